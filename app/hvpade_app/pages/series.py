"""The Series tab: approximants from Taylor coefficients alone, order by order."""

import html
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from hvpade import Truth
from hvpade._base import BadInputError, Estimate, Printed, number_text
from hvpade.forms import family_named, parse_form
from hvpade.inference import SeriesApproximants, from_series, without_data
from hvpade.physics import Bounds, Curve, Quantity, as_observable

from ..figures import series as figures, style
from ..figures.style import Figure, steady_range, title_of
from ..settings import Settings
from ..settings.inputs import bounds_of, quantity_of, truth_of
from ..settings.tabs import HIGHEST_ORDER
from ..text.notation import notation
from ..text.scripts import series_script
from ..widgets.files import DownloadButton
from ..widgets.panels import Panel, PlotPanel, TextPanel, figure_tile, note
from ..widgets.python_panel import PythonPanel
from ..widgets.sidebar import Section
from . import sections
from .base import View

if TYPE_CHECKING:
    from hvpade.io import Export

_PLOTS = {
    "curves": (
        "The same coefficients, three ways",
        "The Taylor polynomial and the two highest approximants all use the coefficients at t = 0 "
        "and nothing else. The polynomial holds only up to the threshold (shaded), and fails "
        "sooner with every term. The approximants lie on either side of the truth, far beyond.",
    ),
    "bracket": (
        "The bracket closes",
        "For a Stieltjes function, a theorem makes the lower Padé sequence rise to the true "
        "a<sub>μ</sub> and the upper one fall to it. The D-Logs do the same at low orders, with "
        "no theorem. A gap is a form with no value: the table says why. Green is what the chosen "
        "bounds on R(s) allow with no coefficient at all; they do not enter the approximants.",
    ),
    "poles": (
        "Poles and zeros pile up on the cut",
        "Each row is one approximant. The true function has a cut (shaded) from the threshold "
        "upwards. A Padé imitates it with poles and zeros that alternate, a D-Log with many weak "
        "cuts. “Elsewhere” holds any that are negative, complex or off the scale: point at them.",
    ),
    "distance": (
        "How fast it closes",
        "The distance of each value from the truth, on a logarithmic scale that stops at the last "
        "digit. A hollow marker lies on the wrong side of the truth. With your own coefficients "
        "there is no truth, and the distance is from the middle of the last bracket.",
    ),
}


def _own_coefficients(settings: Settings) -> list[str]:
    return settings.series_coefficients.replace(",", " ").split()


def _has_truth(settings: Settings) -> bool:
    return not _own_coefficients(settings)


def _families(settings: Settings) -> tuple[str, ...]:
    return ("pade", "dlog") if settings.series_family == "both" else (settings.series_family,)


def _names(settings: Settings, highest: int) -> list[str]:
    counts = range(2, highest + 1)
    return [family_named(family).member(n).name for family in _families(settings) for n in counts]


class SeriesView(View):
    """Everything is computed in the callback: each form is built once, in milliseconds."""

    introduction = (
        "Suppose that only the first Taylor coefficients of Δα<sub>had</sub> at t = 0 were known, "
        "exactly. Add them one by one: the Taylor polynomial gets worse, while two sequences of "
        "approximants close in on the true a<sub>μ</sub> from both sides."
    )
    sections = (
        Section("", ("series_order", "series_family", "x_max")),
        replace(sections.TRUTH, title="", when=_has_truth),
        sections.BOUNDS,
        sections.OBSERVABLE,
        replace(sections.MODEL, when=_has_truth),
        Section("Your own series", ("series_coefficients",)),
    )
    needs_solver = False

    def build(self) -> dict[str, Panel]:
        self.result: SeriesApproximants | None = None
        self._quantity: Quantity = 1.0
        self._plots = {name: PlotPanel(*words) for name, words in _PLOTS.items()}
        downloads: dict[str, tuple[str, Callable[[], str]]] = {
            "Results as JSON": ("hvpade-series.json", lambda: self._export().json()),
            "Results as CSV": ("hvpade-series.csv", lambda: self._export().csv()),
            "LaTeX table": ("hvpade-series.tex", lambda: self._export().latex()),
            "Curves": ("hvpade-series-curves.csv", lambda: self._export().curves()),
        }
        self._texts = {
            "headline": TextPanel(
                "The bracket",
                "From the highest lower and upper members that have a value. Bounds on R(s) do not "
                "enter them; what they allow alone is there to compare with.",
                wide=True,
            ),
            "table": TextPanel(
                "Every approximant",
                "The Hankel test asks whether the coefficients can be those of a Stieltjes "
                "function: no determinant made from them may be negative. The Padé theorem needs "
                "it of the function, and one for D-Logs would need it of d/dt ln(y/t).",
                *(DownloadButton(self.state, f"↓ {k}", *file) for k, file in downloads.items()),
                wide=True,
            ),
            "python": PythonPanel(self.state, "series"),
        }
        return {"headline": self._texts["headline"], **self._plots, **self._texts}

    def refresh(self, settings: Settings) -> None:
        own, names = _own_coefficients(settings), _names(settings, settings.series_order)
        source = own or truth_of(settings)
        result = from_series(source, names)
        drawn = _figures(settings, result, source)
        texts = {
            "headline": _headline(settings, result),
            "table": _table(result, quantity_of(settings)),
            "python": series_script(settings, own, names),
        }
        for name in self.panels:
            if name in drawn:
                self._plots[name].show(drawn[name])
            else:
                self._texts[name].show(texts[name])
        self.result, self._quantity = result, quantity_of(settings)

    def _export(self) -> "Export":
        from hvpade.io import Export

        if self.result is None:
            raise BadInputError("There is no result yet. Correct the settings first.")
        return Export(self.result, self._quantity)  # type: ignore[arg-type]


def _figures(
    settings: Settings, result: SeriesApproximants, source: Truth | list[str]
) -> dict[str, Figure]:
    quantity, truth = quantity_of(settings), result.truth
    built = {name: m.approximant for name, m in result.items() if m.approximant}
    top = max((parse_form(name).parameters for name in built), default=0)
    curves: dict[str, Curve] = {
        n: c for n, c in built.items() if parse_form(n).parameters >= top - 1
    }
    terms = f"P{min(settings.series_order, result.coefficients.size - 1)}/0"
    if polynomial := from_series(source, terms)[terms].approximant:
        curves[terms] = polynomial
    values = figures.a_mu_values(result, quantity)
    exact = truth.estimate(quantity).value if truth else None
    # The first two members are the farthest out, so the order slider leaves the axis alone.
    outermost = figures.a_mu_values(from_series(source, _names(settings, 3)), quantity).values()
    ends = [value for value in (*outermost, exact) if value is not None]
    if None in outermost:
        ends += [value for value in values.values() if value is not None]
    extent = steady_range(min(ends), max(ends), 8) if ends else None
    reference = exact or result.bracket(_families(settings)[0], quantity).value
    bracket = figures.bracket_figure(values, exact, HIGHEST_ORDER, quantity, extent)
    if extent and settings.bounds != "none":
        alone = _allowed_by(bounds_of(settings), quantity)
        low, high = max(alone.low or 0, extent[0]), min(alone.high or 0, extent[1])
        if low < high:
            across = 0, HIGHEST_ORDER + 1
            band = style.band(across, low, high, style.ENVELOPE, "bounds alone", opacity=0.12)
            bracket["data"].insert(0, band)
    return {
        "curves": figures.taylor_figure(curves, truth),
        "bracket": bracket,
        "poles": figures.singularities_figure(
            list(result.values()), truth.threshold if truth else None, HIGHEST_ORDER
        ),
        "distance": figures.distance_figure(
            values if reference else {},
            reference or 0,
            HIGHEST_ORDER,
            quantity,
            "truth" if truth else "last middle",
        ),
    }


@lru_cache(maxsize=8)
def _allowed_by(bounds: Bounds, quantity: Quantity) -> Estimate:
    return Estimate(None, *without_data(as_observable(quantity), bounds))


def _headline(settings: Settings, result: SeriesApproximants) -> str:
    quantity, tiles, cautions = quantity_of(settings), [], list(result.warnings)
    digits = as_observable(quantity).decimals + 1

    def between(pair: Estimate) -> str:
        return Printed(pair, digits=digits).ends.replace(" to ", " <small>to</small> ")

    for family in _families(settings):
        pair = result.bracket(family, quantity)
        ends = "none" if pair.value is None else between(Estimate(None, pair.low, pair.high))
        title = f"{title_of(quantity)} from {family_named(family).title}"
        tiles.append(figure_tile(title, ends, notation(pair.note)))
    if result.truth is not None:
        exact = number_text(result.truth.estimate(quantity).value, f".{digits}f")
        tiles.append(figure_tile("Truth", exact, html.escape(result.truth.name)))
    if settings.bounds != "none":
        bounds = bounds_of(settings)
        alone = between(_allowed_by(bounds, quantity))
        tiles.append(figure_tile("The bounds alone allow", alone, notation(bounds.title)))
        if result.truth is not None:
            cautions += bounds.findings_on(result.truth)
    return "".join([*tiles, *(note(text, "warning") for text in cautions)])


def _table(result: SeriesApproximants, quantity: Quantity) -> str:
    summary = result.summary(quantity)
    lines = "".join(f"<p>{notation(line)}</p>" for line in summary.lines if "bracket:" not in line)
    return lines + summary.html(notation)
