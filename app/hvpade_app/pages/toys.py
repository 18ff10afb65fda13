"""The Toys tab: how the fits spread over many simulated experiments."""

import html
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from hvpade import Constraints, DataSet, Experiment, Truth
from hvpade._base import BadInputError, Printed, Progress, Table
from hvpade.io import Export, data_csv
from hvpade.studies import Study, study
from hvpade.studies.paper import COLUMNS, final_results

from ..figures.style import Figure, a_mu_title
from ..figures.toys import band_figure, convergence_figure, histograms_figure
from ..settings import Settings
from ..settings.fit import MAX_FREE_REPLICAS
from ..settings.inputs import constraints_of, template_of, truth_of
from ..text.notation import notation
from ..text.script_lines import DATA_FILE
from ..text.scripts import toys_script
from ..text.toy_tables import finals_table, forms_table, provenance
from ..widgets.basics import set_class
from ..widgets.files import DownloadButton
from ..widgets.panels import Panel, PlotPanel, TextPanel, figure_tile, note, table
from ..widgets.python_panel import PythonPanel
from ..widgets.sidebar import Section
from . import sections
from .base import View

_CONVERGENCE = (
    "The median of a<sub>μ</sub> over the toys, with bars from its 16th to 84th percentile. The "
    "grey band uses the data inside the window and the truth outside: no extrapolation can beat "
    "it. “Final” is the mean of the top pair; its thick bar is statistical, and the thin one adds "
    "the systematic error. The Coverage tab measures how often such bars hold the truth."
)
_BAND = (
    "At each point, the median of the fitted curves and their 16th to 84th percentiles. The "
    "measured window is shaded. "
)
_PLOTS = {
    "pade": ("Padé fits, order by order", _CONVERGENCE),
    "dlog": ("D-Log fits, order by order", _CONVERGENCE),
    "histograms": (
        "The distributions of a<sub>μ</sub>",
        "One histogram for each form, scaled to its own peak and darker between its 16th and 84th "
        "percentiles. Low orders are narrow but biased. High orders are wide and skewed, and show "
        "two peaks where their fits end on one limit or the other.",
    ),
    "relative": (
        "Where the spread comes from",
        _BAND + "Inside it the data pin every fit down; outside, the band opens.",
    ),
    "dalpha": ("The band of Δα<sub>had</sub>", _BAND + "The function is uncertain at large Q²."),
    "integrand": (
        "The band of the integrand",
        _BAND
        + "The factor 1−x hides most of that uncertainty: zoom in near x = 1 to see the rest.",
    ),
}

_band_figure = lru_cache(maxsize=6)(band_figure)


@dataclass(frozen=True)
class _Reading:
    """A study as it is shown at one x_max."""

    study: Study
    x_max: float
    figures: dict[str, Figure]
    tables: dict[str, Table]
    tiles: str


def _run(
    template: Experiment | DataSet,
    names: tuple[str, ...],
    truth: Truth,
    toys: int,
    seed: int,
    limits: Constraints,
    progress: Progress,
) -> Study:
    return study(
        template, names, truth=truth, toys=toys, seed=seed, constraints=limits, progress=progress
    )


def _read(
    result: Study,
    x_max: float,
    published: bool,
    band_form: str,
    panels: tuple[str, ...],
    progress: Progress,
) -> _Reading:
    form = band_form if band_form in result else next(iter(result))
    makers: dict[str, Callable[[], Figure]] = {
        "pade": partial(convergence_figure, result, "pade", x_max, published),
        "dlog": partial(convergence_figure, result, "dlog", x_max, published),
        "histograms": partial(histograms_figure, result, x_max, published),
    } | {k: partial(_band_figure, result, form, k) for k in ("relative", "dalpha", "integrand")}
    figures, tables = {}, {}
    for done, name in enumerate(panels):
        progress(done, len(panels))
        if name in makers:
            figures[name] = makers[name]()
        elif name == "table1":
            tables[name] = forms_table(result, x_max, published)
        elif name == "table2":
            tables[name] = finals_table({"these toys": result}, published, x_max)
    return _Reading(result, x_max, figures, tables, _tiles(result, x_max))


def _tiles(result: Study, x_max: float) -> str:
    finals = {COLUMNS[k]: entry for k, entry in final_results(result, x_max).items() if k != "data"}
    tiles = [
        figure_tile(
            f"{a_mu_title(x_max)}, {title}", Printed(entry.estimate, entry.systematic).html()
        )
        for title, entry in finals.items()
    ]
    truth = figure_tile(
        f"Truth ({html.escape(result.truth.name)})", f"{result.truth.a_mu(x_max):.1f}"
    )
    notes = [note(f"{title}: {entry.note}") for title, entry in finals.items() if entry.note]
    return "".join([*tiles, truth, *notes])


class ToysView(View):
    """The study is one job and reading it at an x_max another, so the slider refits nothing."""

    introduction = (
        "A toy is one simulated run of the experiment. Fitting many shows what one run cannot: "
        "how far each approximant's a<sub>μ</sub> scatters, and how far off its middle is."
    )
    sections = (
        Section("", ("toys", "seed", "published", "band_form")),
        Section("", sections.FITS.names),
        replace(sections.ERRORS, folded=True),
        sections.BINS,
        sections.TRUTH_AND_MODEL,
        sections.OUTSIDE,
        Section("Limits on poles", ("threshold", "p22_floor"), folded=True),
    )

    def build(self) -> dict[str, Panel]:
        self.reading: _Reading | None = None
        self._plots = {name: PlotPanel(*words) for name, words in _PLOTS.items()}
        self._texts = {
            "headline": TextPanel(
                "Final results",
                "a<sub>μ</sub> × 10¹¹ by the paper's recipe, from the medians over the toys. The "
                "errors reach the 16th and 84th percentiles, and the ± is the systematic error.",
                wide=True,
            ),
            "warnings": TextPanel(
                "Take care",
                "Percentiles of a few surviving fits describe the selection, not the method.",
                wide=True,
            ),
            "table1": TextPanel(
                "Each form (the paper's Table 1)",
                "“With the data in the window” sums each toy's own bins, and uses its fit only "
                "outside them. A fit “reduces” when the data leave its extra parameters unused, "
                "and is discarded, under the paper's constraints, when it shows a defect.",
                *self._table_downloads("table1"),
                self._download("All results as JSON", "toys.json", lambda: self._export().json()),
                self._download("Curves and bands", "bands.csv", lambda: self._export().curves()),
                self._download("Every toy", "toys.csv", lambda: self._export().toys()),
                DownloadButton(
                    self.state,
                    "↓ The exact data",
                    DATA_FILE,
                    lambda: data_csv(self._shown().study.exact),
                ),
                wide=True,
            ),
            "table2": TextPanel(
                "Final results (the paper's Table 2)",
                "For each family, the mean of the two highest medians, the smaller of their "
                "errors, and half their distance. The QED template's systematic error is its bias "
                "on exact data. “Data sets” uses the truth outside the window.",
                *self._table_downloads("table2"),
                wide=True,
            ),
            "python": PythonPanel(self.state, "toys"),
        }
        self._texts["warnings"].add_class("hvpade-hidden")
        return {
            **{name: self._texts[name] for name in ("headline", "warnings")},
            **self._plots,
            **self._texts,
        }

    def refresh(self, settings: Settings) -> None:
        limits = constraints_of(settings)
        toys = min(settings.toys, MAX_FREE_REPLICAS) if limits.name == "free" else settings.toys

        def read(result: Study) -> None:
            choices = settings.x_max, settings.published, settings.band_form, tuple(self.panels)
            draw = partial(self._draw, settings)
            self.later(_read, result, *choices, then=draw, message="Integrating…")

        inputs = template_of(settings), settings.approximants, truth_of(settings)
        message = f"Fitting {toys:,} toys…"
        self.later(_run, *inputs, toys, settings.seed, limits, then=read, message=message)

    def _draw(self, settings: Settings, reading: _Reading) -> None:
        result = reading.study
        cautions: list[str] = [*result.warnings, *result.exact.notes]
        if result.toys < settings.toys:
            cautions.append(f"Free fits are slow, so the page makes only {result.toys} toys.")
        if settings.published and result.exact != _papers_data():
            cautions.append("The published values are for the paper's set-up, which this is not.")
        for name, figure in reading.figures.items():
            self._plots[name].show(figure)
        for name, source in reading.tables.items():
            notes = "".join(f'<p class="hvpade-note">{notation(n)}</p>' for n in source.notes)
            self._texts[name].show(table(*source.html_cells(), source.words) + notes)
        self._texts["headline"].show(reading.tiles)
        self._texts["warnings"].show("".join(note(text, "warning") for text in cautions))
        set_class(self._texts["warnings"], "hvpade-hidden", not cautions)
        self._texts["python"].show(toys_script(settings, result.toys))
        self.reading = reading

    def _shown(self) -> _Reading:
        if self.reading is None:
            raise BadInputError("The toys are not ready. Download once they have come.")
        return self.reading

    def _export(self) -> Export:
        return Export(self._shown().study, self._shown().x_max)

    def _download(self, label: str, name: str, make: Callable[[], str]) -> DownloadButton:
        return DownloadButton(self.state, f"↓ {label}", f"hvpade-{name}", make)

    def _table_downloads(self, name: str) -> list[DownloadButton]:
        def written(write: Callable[[Table, list[str]], str]) -> str:
            reading = self._shown()
            return write(reading.tables[name], [f"From {provenance(reading.study)}."])

        return [
            self._download("CSV", f"{name}.csv", partial(written, Table.csv)),
            self._download("LaTeX", f"{name}.tex", partial(written, Table.latex)),
        ]


@lru_cache(maxsize=1)
def _papers_data() -> DataSet:
    return Experiment().exact()
