"""The Fit tab: one data set, its fits, and the a_μ that they give."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from hvpade import Constraints, DataSet
from hvpade._base import BadInputError, Progress
from hvpade.inference import Envelope, Fits, envelope, fit

from ...figures.fit_scene import Bands, Scene
from ...settings import Settings
from ...settings.inputs import (
    constraints_of,
    data_of,
    is_simulated,
    known_truth,
    replicas_of,
    simulated_point,
    tail_of,
)
from ...text.script_lines import DATA_FILE
from ...text.scripts import fit_script
from ...widgets.controls import make_control
from ...widgets.files import DownloadButton
from ...widgets.panels import Panel, TextPanel
from ...widgets.python_panel import PythonPanel
from ...widgets.sidebar import Section
from .. import sections
from ..base import View
from . import text as fit_text
from .panels import FIGURES, plot_panels

if TYPE_CHECKING:
    from hvpade.io import Export

# Up to this many points, a constrained fit takes a few milliseconds and runs in the callback.
_QUICK_POINTS = 400


def _needs_truth(settings: Settings) -> bool:
    return is_simulated(settings) or (settings.source, settings.outside) == ("file", "point")


def _fit(
    data: DataSet, _words: object, names: tuple[str, ...], limits: Constraints, progress: Progress
) -> Fits:
    """`_words` tells apart data sets whose numbers are equal, but not their names or notes."""
    return fit(data, names, constraints=limits, replicas=0, progress=progress)


@lru_cache(maxsize=2)
def _envelope(data: DataSet, delta_chi2: float, threshold: float) -> Envelope:
    return envelope(data, delta_chi2=delta_chi2, threshold=threshold)


def _bands(fits: Fits, allowed: Envelope, replicas: int, seed: int, progress: Progress) -> Bands:
    data, names, limits = fits.data, list(fits), fits.constraints
    refitted = fit(data, names, constraints=limits, replicas=replicas, seed=seed, progress=progress)
    return Bands.of(refitted, allowed)


class FitView(View):
    """Fits come at once where they are quick; their replicas and bands follow from the worker."""

    introduction = (
        "MUonE will measure Δα<sub>had</sub> only up to x ≈ 0.93, but the hadronic part of the "
        "muon's g−2, a<sub>μ</sub>, is its integral up to x = 1. This page extrapolates the data "
        "with Padé and D-Log approximants, and shows how far to trust the answer."
    )
    sections = (
        Section("", ("source", "seed", "data", "x_range")),
        Section("", sections.FITS.names),
        replace(sections.ERRORS, title="", when=is_simulated),
        replace(sections.BINS, when=is_simulated),
        replace(sections.TRUTH_AND_MODEL, when=_needs_truth),
        sections.OUTSIDE,
        Section(
            "Envelope, replicas and tail",
            ("delta_chi2", "threshold", "p22_floor", "replicas", "tail", "tail_error"),
            folded=True,
        ),
    )

    def build(self) -> dict[str, Panel]:
        # What is on the page, which is the last good result if the settings have failed since.
        self.scene: Scene | None = None
        self._shown = self.state.settings
        self._highlight = make_control(self.state, "highlight")
        self._plots = plot_panels()
        self._texts = {
            "headline": TextPanel(
                "Result",
                "The result to quote, in units of 10⁻¹¹, chosen for how often its interval holds "
                "the truth. The envelope is the range of a<sub>μ</sub> over every physically "
                "allowed (Stieltjes) function that fits the data; it needs no approximant.",
                wide=True,
            ),
            "table": TextPanel(
                "Every fit",
                "Errors reach the 16th and 84th percentiles of refitted replicas; the Coverage tab "
                "measures how often they hold the truth. A fit “reduces” when the data leave its "
                "extra parameters unused.",
                *self._downloads(),
                wide=True,
            ),
            "final": TextPanel(
                "The paper's recipe",
                "The mean of each family's two highest approximants, with the smaller of their "
                "statistical errors, and half their distance as the systematic error.",
                wide=True,
            ),
            "details": TextPanel(
                "One fit in detail",
                "Parameters are in powers of GeV, for y = 10⁵ Δα<sub>had</sub>. A Stieltjes "
                "function passes the Hankel test. Defects are the paper's near-cancellations.",
            ),
            "python": PythonPanel(self.state, "fit", wide=False),
        }
        heading, *body = self._texts["details"].children
        self._texts["details"].children = [heading, self._highlight.widget, *body]
        return {"headline": self._texts["headline"], **self._plots, **self._texts}

    def refresh(self, settings: Settings) -> None:
        self._highlight.show(settings)
        data, limits = data_of(settings), constraints_of(settings)
        # The first fit also loads the solver, while the page is on its way to the browser.
        slow = self.scene is None or limits.name == "free" or len(data) > _QUICK_POINTS
        self.later(
            _fit,
            data,
            (data.name, data.notes),
            settings.approximants,
            limits,
            then=lambda fits: self._add_bands(settings, fits),
            message="Fitting…",
            at_once=not slow,
        )

    def _add_bands(self, settings: Settings, fits: Fits) -> None:
        allowed = _envelope(fits.data, settings.delta_chi2, settings.threshold)
        old = self.scene.bands if self.scene else None
        truth, highlight = known_truth(settings), settings.highlight
        scene = Scene(fits, allowed, settings.x_max, truth, highlight, old, stale=True)

        def with_bands(bands: Bands) -> None:
            self._draw(settings, replace(scene, fits=bands.fits, bands=bands, stale=False))

        banded = ("headline", "integrand", "convergence", "table", "final", "details")
        ready = self.later(
            _bands,
            fits,
            allowed,
            replicas_of(settings),
            settings.seed,
            then=with_bands,
            stale=[self.panels[name] for name in banded if name in self.panels],
            bands_only=True,
            message="Refitting replicas for the intervals…",
        )
        if not ready:
            self._draw(settings, scene)

    def _draw(self, settings: Settings, scene: Scene) -> None:
        writers: dict[str, Callable[[], str]] = {
            "headline": lambda: self._headline(settings, scene),
            "table": lambda: fit_text.table_html(scene),
            "final": lambda: fit_text.final_html(scene),
            "details": lambda: fit_text.details_html(scene),
            "python": lambda: fit_script(settings),
        }
        # Everything is made before anything is shown, so that a failure leaves one whole result.
        figures = {name: draw(scene) for name, draw in FIGURES.items() if self.shows(name)}
        texts = {name: write() for name, write in writers.items() if self.shows(name)}
        for name, figure in figures.items():
            self._plots[name].show(figure)
        for name, text in texts.items():
            self._texts[name].show(text)
        self.scene, self._shown = scene, settings

    def _headline(self, settings: Settings, scene: Scene) -> str:
        remarks: list[str] = (
            [*scene.envelope.bounds.findings_on(scene.truth)] if scene.truth else []
        )
        if (settings.tail or settings.tail_error) and settings.x_max == 1:
            remarks.append(
                "The tail is not added, since x_max is 1. Lower x_max to where it starts."
            )
        if (settings.source, settings.outside) == ("file", "point"):
            remarks += simulated_point(settings).notes
        recommended = scene.fits.headline(scene.x_max)
        return fit_text.headline_html(scene, recommended, tail_of(settings), remarks)

    def _export(self) -> "Export":
        from hvpade.io import Export

        if self.scene is None or self.scene.stale:
            raise BadInputError("The intervals are not ready. Download once they have come.")
        shown = self._shown
        options = {"delta_chi2": shown.delta_chi2, "threshold": shown.threshold}
        return Export(self.scene.fits, shown.x_max, tail=tail_of(shown), **options)

    def _data_csv(self) -> str:
        from hvpade.io import data_csv

        return data_csv(data_of(self._shown))

    def _downloads(self) -> list[DownloadButton]:
        files: dict[str, tuple[str, Callable[[], str]]] = {
            "Results as JSON": ("hvpade-results.json", lambda: self._export().json()),
            "Results as CSV": ("hvpade-results.csv", lambda: self._export().csv()),
            "LaTeX table": ("hvpade-results.tex", lambda: self._export().latex()),
            "Curves and bands": ("hvpade-curves.csv", lambda: self._export().curves()),
            "The data": (DATA_FILE, self._data_csv),
        }
        return [DownloadButton(self.state, f"↓ {label}", *file) for label, file in files.items()]
