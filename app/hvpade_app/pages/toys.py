"""The Toys tab: how the fits spread over many simulated experiments."""

import html
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from hvpade import Constraints, DataSet, Experiment, Truth
from hvpade._base import BadInputError, Printed, Progress, Table
from hvpade.io import Export, data_csv
from hvpade.physics import Bounds, Quantity, as_observable
from hvpade.studies import Study, study
from hvpade.studies.paper import COLUMNS

from ..figures.style import Figure, title_of
from ..figures.toys import band_figure, convergence_figure, histograms_figure
from ..settings import Settings
from ..settings.fit import MAX_FREE_REPLICAS
from ..settings.inputs import constraints_of, quantity_of, study_bounds, template_of, truth_of
from ..text.notation import notation
from ..text.script_lines import DATA_FILE
from ..text.scripts import toys_script
from ..text.toy_tables import finals_of, finals_table, forms_table, provenance
from ..widgets.basics import set_class
from ..widgets.files import DownloadButton
from ..widgets.panels import Panel, PlotPanel, TextPanel, figure_tile, note
from ..widgets.python_panel import PythonPanel
from ..widgets.sidebar import Section
from . import sections
from .base import View
from .playing import Playing

_CONVERGENCE = (
    "The median over the toys, with bars from its 16th to 84th percentile. The "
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
        "How each form's results are spread",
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
    """A study as it is shown for one observable."""

    study: Study
    quantity: Quantity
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
    bounds: Bounds | str,
    progress: Progress,
) -> Study:
    return study(
        template,
        names,
        truth=truth,
        toys=toys,
        seed=seed,
        constraints=limits,
        bounds=bounds,
        progress=progress,
    )


def _read(
    result: Study,
    quantity: Quantity,
    published: bool,
    band_form: str,
    panels: tuple[str, ...],
    progress: Progress,
) -> _Reading:
    form = band_form if band_form in result else next(iter(result))
    makers: dict[str, Callable[[], Figure]] = {
        "pade": partial(convergence_figure, result, "pade", quantity, published),
        "dlog": partial(convergence_figure, result, "dlog", quantity, published),
        "histograms": partial(histograms_figure, result, quantity, published),
    } | {k: partial(_band_figure, result, form, k) for k in ("relative", "dalpha", "integrand")}
    figures, tables = {}, {}
    for done, name in enumerate(panels):
        progress(done, len(panels))
        if name in makers:
            figures[name] = makers[name]()
        elif name == "table1":
            tables[name] = forms_table(result, quantity, published)
        elif name == "table2":
            tables[name] = finals_table({"these toys": result}, published, quantity)
    return _Reading(result, quantity, figures, tables, _tiles(result, quantity))


def _tiles(result: Study, quantity: Quantity) -> str:
    finals = {COLUMNS[k]: entry for k, entry in finals_of(result, quantity).items() if k != "data"}
    tiles = [
        figure_tile(
            f"{title_of(quantity)}, {title}", Printed(entry.estimate, entry.systematic).html()
        )
        for title, entry in finals.items()
    ]
    true = Printed(result.truth.estimate(quantity), digits=as_observable(quantity).decimals)
    truth = figure_tile(f"Truth ({html.escape(result.truth.name)})", str(true))
    notes = [note(f"{title}: {entry.note}") for title, entry in finals.items() if entry.note]
    return "".join([*tiles, truth, *notes])


class ToysView(View):
    """The study is one job and reading it at an x_max another, so the slider refits nothing."""

    introduction = (
        "A toy is one simulated run of the experiment. Play them: the truth stays still, and the "
        "intervals jump about it."
    )
    sections = (
        Section("", ("seed", "x_max")),
        sections.BOUNDS,
        Section("", ("toys", "approximants", "constraints", "band_form", "published")),
        replace(sections.ERRORS, folded=True),
        sections.OBSERVABLE,
        sections.BINS,
        sections.TRUTH_AND_MODEL,
        sections.OUTSIDE,
        Section("Envelope and limits", ("delta_chi2", "threshold", "p22_floor"), folded=True),
    )

    def build(self) -> dict[str, Panel]:
        self.reading: _Reading | None = None
        self.playing = Playing(self)
        self._plots = {name: PlotPanel(*words) for name, words in _PLOTS.items()}
        self._texts = {
            "headline": TextPanel(
                "Many toys at once, by the paper's recipe",
                "From the medians over the toys. The errors reach the 16th and 84th percentiles, "
                "and the ± is the systematic error. Bounds on R(s) do not enter these fits.",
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
            **self.playing.panels,
            **{name: self._texts[name] for name in ("headline", "warnings")},
            **self._plots,
            **self._texts,
        }

    def refresh(self, settings: Settings) -> None:
        if self.shows(*self.playing.panels):
            self.playing.refresh(settings)
        panels = {k: panel for k, panel in self.panels.items() if k not in self.playing.panels}
        if not panels:
            return
        limits, stale = constraints_of(settings), list(panels.values())
        toys = min(settings.toys, MAX_FREE_REPLICAS) if limits.name == "free" else settings.toys

        def read(result: Study) -> None:
            choices = quantity_of(settings), settings.published, settings.band_form, tuple(panels)
            draw = partial(self._draw, settings)
            self.later(_read, result, *choices, then=draw, stale=stale, message="Integrating…")

        inputs = template_of(settings), settings.approximants, truth_of(settings)
        message = f"Fitting {toys:,} toys…"
        self.later(
            _run,
            *inputs,
            toys,
            settings.seed,
            limits,
            study_bounds(settings),
            then=read,
            stale=stale,
            message=message,
        )

    def _draw(self, settings: Settings, reading: _Reading) -> None:
        result = reading.study
        cautions: list[str] = [*result.warnings, *result.exact.notes]
        if result.toys < settings.toys:
            cautions.append(f"Free fits are slow, so the page makes only {result.toys} toys.")
        if settings.published and settings.observable == "a_mu" and result.exact != _papers_data():
            cautions.append("The published values are for the paper's set-up, which this is not.")
        for name, figure in reading.figures.items():
            self._plots[name].show(figure)
        for name, source in reading.tables.items():
            notes = "".join(map(note, source.lines))
            self._texts[name].show(source.html(notation) + notes)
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
        return Export(self._shown().study, self._shown().quantity)  # type: ignore[arg-type]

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
