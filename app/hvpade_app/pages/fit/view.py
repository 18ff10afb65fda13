"""The Fit tab: one data set, its fits, and the result that they give."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from hvpade import Truth
from hvpade.inference import Fits

from ...figures.convergence import convergence_figure, convergence_range
from ...figures.extrapolation import extrapolation_figure
from ...figures.fit import measured_figure
from ...figures.fit_figures import FIGURES
from ...figures.fit_scene import Scene
from ...figures.spectrum import by_hand_trace, hand_of
from ...figures.style import Figure, escape
from ...settings import Settings
from ...settings.inputs import (
    bounds_of,
    constraints_of,
    data_of,
    is_simulated,
    known_truth,
    ladder_of,
    quantity_of,
    replicas_of,
    study_bounds,
    tail_of,
)
from ...text.scripts import fit_script
from ...widgets.basics import box
from ...widgets.controls import make_control
from ...widgets.panels import Panel, PlotPanel
from ...widgets.poles import PolesPanel
from ...widgets.python_panel import PythonPanel
from ...widgets.sidebar import Section
from .. import sections
from ..base import View, solver_is_ready
from . import text, work
from .checks import Checks
from .downloads import download_buttons
from .headline import headline_html
from .panels import MAIN_FIGURES, PLOTS, MainPanel, ResultPanel, text_panels

PAPER = '<a href="https://arxiv.org/abs/2405.13638" target="_blank" rel="noopener">{}</a>'
# Up to this many points, a constrained fit takes a few milliseconds and runs in the callback.
_QUICK_POINTS = 400
_WITH_REPLICAS = "integrand", "convergence", "table", "final", "details"
_WRITERS = {"table": text.table_html, "final": text.final_html, "details": text.details_html}


def _needs_truth(settings: Settings) -> bool:
    return is_simulated(settings) or (settings.source, settings.outside) == ("file", "point")


def _twin_truth(settings: Settings, scene: Scene) -> Truth:
    return scene.truth or Truth.named("knt18")


class FitView(View):
    """Fits come at once where they are quick; their replicas and bands follow from the worker."""

    introduction = (
        "MUonE will measure Δα<sub>had</sub> only at low Q², but the muon's g−2 needs it at all "
        f"Q²: this page extrapolates it, as in {PAPER.format('arXiv:2405.13638')}."
    )
    sections = (
        Section("", ("source", "seed", "data", "x_range")),
        Section("", ("approximants", "x_max")),
        replace(sections.ERRORS, title="", when=is_simulated),
        sections.BOUNDS,
        Section(
            "Constraints and replicas",
            ("constraints", "p22_floor", "threshold", "replicas", "delta_chi2"),
            folded=True,
        ),
        replace(sections.BINS, when=is_simulated),
        replace(sections.TRUTH_AND_MODEL, when=_needs_truth),
        sections.OUTSIDE,
        Section("Observable and tail", (*sections.OBSERVABLE.names, "tail", "tail_error"), True),
    )
    on_request = "data", "measured"

    def build(self) -> dict[str, Panel]:
        # What is on the page, which is the last good result if the settings have failed since.
        self.scene: Scene | None = None
        self._result, self._main = ResultPanel(self.state), MainPanel(self.state)
        self._spectrum = PolesPanel(self.state)
        self._plots = {name: PlotPanel(*PLOTS[name]) for name in PLOTS if name != "extrapolation"}
        self._texts = text_panels() | {"python": PythonPanel(self.state, "fit", wide=False)}
        self._checks = Checks(self)
        # For each panel that was out of sight at the last change, what makes its content.
        self._owed: dict[str, Callable[[], Callable[[], None]]] = {}
        self.state.on_sight.append(
            lambda: self._catch_up(self._owed.keys() - self.state.out_of_sight)
        )
        downloads = download_buttons(self.state, lambda: self.scene)
        self._texts["table"].append(box("hvpade-row", *downloads))
        self._highlight = make_control(self.state, "highlight")
        heading, *body = self._texts["details"].children
        self._texts["details"].children = [heading, self._highlight.widget, *body]
        first = {"headline": self._result, "extrapolation": self._main, "spectrum": self._spectrum}
        orders = {name: self._plots[name] for name in ("convergence", "twin")}
        return {**first, **orders, **self._checks.panels, **self._plots, **self._texts}

    def refresh(self, settings: Settings) -> None:
        self._highlight.show(settings)
        data, limits = data_of(settings), constraints_of(settings)
        # The first fit also loads the solver, while the page is on its way to the browser.
        slow = self.scene is None or limits.name == "free" or len(data) > _QUICK_POINTS
        slow = slow or not solver_is_ready()
        self.later(
            work.central_fits,
            data,
            work.labels_of(data),
            settings.approximants,
            limits,
            study_bounds(settings),
            then=partial(self._follow_fits, settings),
            message="Fitting…",
            at_once=not slow,
        )

    def _follow_fits(self, settings: Settings, fits: Fits) -> None:
        """Draw what there is, and again as each slower part arrives."""
        scene, drawn = self._scene_of(settings, fits), False
        earlier = self.scene.bands.fits if self.scene and self.scene.bands else fits

        def add(**parts: Any) -> None:
            nonlocal scene
            scene = replace(scene, **parts)
            if scene.bands:
                replicas = earlier if scene.stale else scene.fits
                scene = replace(scene, bands=replace(scene.bands, fits=replicas))
            if drawn:
                self._draw(settings, scene, at_rest=not scene.stale)

        self.later(
            work.bands,
            fits,
            scene.envelope,
            scene.rungs,
            scene.truth,
            then=lambda bands: add(bands=bands),
            stale=self._panels("extrapolation", "integrand"),
            bands_only=True,
            message="Finding the envelope's band…",
            at_once=solver_is_ready(),
        )
        if settings.pinned is not None:
            self.later(
                work.pinned_result,
                settings.pinned,
                then=lambda pinned: add(pinned=pinned),
                stale=self._panels("headline"),
                bands_only=True,
            )
        if self.shows("twin"):
            self.later(
                work.twin_fits,
                work.twin_data(settings, fits.data, _twin_truth(settings, scene)),
                settings.approximants,
                fits.constraints,
                then=lambda twin: add(twin=twin),
                stale=self._panels("twin"),
                message="Fitting…",
            )
        # With no compiled solver, all that is queued behind the replicas waits for it too.
        self._checks.follow(settings, scene)
        self.later(
            work.with_replicas,
            fits,
            replicas_of(settings),
            settings.seed,
            then=lambda refitted: add(fits=refitted, stale=False),
            stale=self._panels(*_WITH_REPLICAS),
            bands_only=True,
            message="Refitting replicas for the intervals…",
        )
        self._draw(settings, scene, at_rest=False)
        drawn = True
        self._checks.follow_toys(settings, scene, lambda held: add(coverage=held))

    def _scene_of(self, settings: Settings, fits: Fits) -> Scene:
        envelope_under = partial(work.envelope_of, fits.data, settings.delta_chi2)
        ladder = ladder_of(settings) if self.shows("headline", "extrapolation") else {}
        return Scene(
            fits,
            envelope_under(bounds_of(settings)),
            settings.x_max if settings.observable == "a_mu" else 1.0,
            known_truth(settings),
            settings.highlight,
            stale=True,
            observable=None if settings.observable == "a_mu" else quantity_of(settings),
            rungs={name: envelope_under(bounds) for name, bounds in ladder.items()},
            tail=tail_of(settings),
        )

    def _made_twin(self, settings: Settings, scene: Scene, fits: Fits) -> Callable[[], None]:
        panel, truth = self._plots["twin"], _twin_truth(settings, scene)
        title = "The same with noise" if settings.source == "exact" else PLOTS["twin"][0]
        if scene.truth is None:
            title = f"Exact values of {escape(truth.name)} at your points"
        allowed = work.envelope_of(fits.data, settings.delta_chi2, scene.envelope.bounds)
        twin = Scene(fits, allowed, scene.x_max, truth, observable=scene.observable)
        figure = convergence_figure(twin, convergence_range(scene, twin))

        def show() -> None:
            panel.entitle(title, PLOTS["twin"][1])
            panel.show(figure)

        return show

    def _panels(self, *names: str) -> list[Panel]:
        return [self.panels[name] for name in names if name in self.panels]

    def _figure(self, name: str, settings: Settings, scene: Scene) -> Figure:
        data = scene.fits.data
        if name == "measured":
            beam_energy = data.beam_energy or settings.beam_energy
            return measured_figure(scene, data.variable or settings.variable, beam_energy)
        if name == "extrapolation" and self.shows("spectrum"):
            return extrapolation_figure(scene, partial(by_hand_trace, hand_of(data, settings)))
        return FIGURES[name](scene)

    def _made(self, name: str, settings: Settings, scene: Scene) -> Callable[[], None]:
        """Makes what a panel holds, and returns the step that shows it."""
        figure = partial(self._figure, settings=settings, scene=scene)
        if name == "headline":
            words = headline_html(scene, settings)
            return partial(self._result.follow, figure("result"), words, settings)
        if name == "extrapolation":
            return partial(self._main.follow, figure(MAIN_FIGURES[settings.curves]), settings)
        if name == "spectrum":
            return partial(self._spectrum.follow, scene, settings)
        if name == "twin" and scene.twin:
            return self._made_twin(settings, scene, scene.twin)
        if name in self._plots:
            return partial(self._plots[name].show, figure(name))
        content = fit_script(settings) if name == "python" else _WRITERS[name](scene)
        return partial(self._texts[name].show, content)

    def _draw(self, settings: Settings, scene: Scene, *, at_rest: bool) -> None:
        """Fill the panels that are in sight. The others follow once the controls are at rest."""
        names = [name for name in self.panels if name not in self._checks.panels]
        names = [name for name in names if name != "twin" or scene.twin]
        away = [name for name in names if name in self.state.out_of_sight and not at_rest]
        # Everything is made before anything is shown, so that a failure leaves one whole result.
        for step in [self._made(name, settings, scene) for name in names if name not in away]:
            step()
        self.scene = scene
        self._owed = {name: partial(self._made, name, settings, scene) for name in away}
        if away:
            self.later(
                work.pause,
                object(),
                then=lambda _: self._catch_up(self._owed),
                stale=self._panels(*away),
                bands_only=True,
            )

    def _catch_up(self, names: Iterable[str]) -> None:
        for name in list(names):
            self._owed.pop(name)()()
