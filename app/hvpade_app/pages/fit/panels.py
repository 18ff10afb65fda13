"""The Fit tab's panels, with their titles and explanations."""

from ...figures.style import Figure
from ...settings import Settings
from ...widgets.basics import box, button, markup, set_class
from ...widgets.controls import make_control
from ...widgets.panels import PlotPanel, TextPanel
from ...widgets.state import State

_CONVERGENCE = (
    "In each family the lower sequence (N = M) and the upper one should close in on the truth; "
    "the area between them is shaded. A hollow marker, or =, is a copy: "
    "the fit left its extra parameters "
    "unused and gave the curve of a lower order, so its agreement is no sign of convergence. The "
    "data fix as many parameters as it takes to come within 1 of the least χ²."
)
PLOTS = {
    "extrapolation": (
        "The fits agree on the data, and part beyond them",
        "Δα<sub>had</sub>, the hadronic part of the running of α, divided by the truth, or for "
        "your own data by the best fit. Green holds every spectrum R(s) ≥ 0 that fits the data, "
        "and dark green those within your bounds. Below is the integrand of a<sub>μ</sub>: equal "
        "areas are equal shares. Point at a curve to light it everywhere; drag to zoom, and "
        "double-click to zoom out.",
    ),
    "data": (
        "The data and the fits",
        "Δα<sub>had</sub> is the hadronic part of the running of α, and x stands for the "
        "momentum transfer Q² = x²m<sub>μ</sub>²/(1−x). Where there are data, all good fits "
        "lie on top of one another. Below are the pulls of the highlighted fit: (data − fit) "
        "over the error. Drag to zoom; double-click to zoom out.",
    ),
    "measured": (
        "The data as MUonE measures them",
        "R<sub>had</sub> is the μe cross section over the one with leptonic running alone. Small "
        "electron angles are large Q². The conversion from Δα<sub>had</sub> is exact at leading "
        "order, and leaves out outside points. The axis and the beam are the file's, or else those "
        "under “Beam, bins and systematics”.",
    ),
    "convergence": (
        "Does the result settle as the order rises?",
        f"{_CONVERGENCE} Boxes hold the central 68% of each fit's replicas; the Coverage tab "
        "measures how often they hold the truth.",
    ),
    "twin": (
        "The same without noise",
        "The same forms, points and error bars, with the truth's exact values if the data beside "
        f"them are noisy, and with noise if those are exact. {_CONVERGENCE}",
    ),
    "integrand": (
        "a<sub>μ</sub> is the area under this curve",
        "a<sub>μ</sub> = (α/π) ∫ (1−x) Δα<sub>had</sub> dx, up to x<sub>max</sub>. The grey "
        "window is measured. In the amber strip there are no data, and the fits part company: "
        "zoom in on it to see them, the envelope, and the 16th to 84th percentiles of the "
        "highlighted fit's replicas.",
    ),
    "poles": (
        "Poles, zeros and cuts in the complex plane",
        "Each strip is the t plane of one fit, near the real axis. The true function has a "
        "cut from the threshold upwards and no other singularity: a Padé imitates it with "
        "poles, a D-Log with cuts. A pole on top of a zero is a doublet that fits only noise, "
        "and one at t &lt; 0 spoils the integral. The axis is logarithmic away from 0, and "
        "ends at ±300 GeV², where anything farther is drawn.",
    ),
}
# The figure that each choice of `curves` shows in the main panel.
MAIN_FIGURES = {"ratio": "extrapolation", "plain": "data", "measured": "measured"}


class ResultPanel(PlotPanel):
    """The result in words beside its number line, and the button that pins it."""

    def __init__(self, state: State) -> None:
        super().__init__(
            "Result",
            "The result to quote is an envelope: the range over every spectrum R(s) that fits the "
            "data, with no approximant. Each bar is that range under one assumption, with its "
            "half-width; click a bar to assume it. † marks bounds that the simulated truth lies "
            "outside. The grey bands are the Theory Initiative's white papers, and σ is √Δχ² at "
            "their central values, unchecked by toys.",
            wide=True,
        )
        self._state = state
        self.text = markup("hvpade-text")
        self._pin = button(
            "Pin", "Keep this result, to compare with the next", state.guarded(self._pin_it)
        )
        self._unpin = button(
            "Unpin", "Drop the pinned result", state.guarded(lambda: state.change(pinned=None))
        )
        self.append(self.text, box("hvpade-row", self._pin, self._unpin))
        self.plot.on_pick = self._assume
        self._shown = state.settings

    def follow(self, figure: Figure, words: str, settings: Settings) -> None:
        """Show the result of `settings`."""
        self.show(figure)
        self.text.value, self._shown = words, settings
        set_class(self._unpin, "hvpade-hidden", settings.pinned is None)
        set_class(self, "hvpade-has-pin", settings.pinned is not None)
        set_class(self, "hvpade-has-warning", "hvpade-warning" in words)

    def _pin_it(self) -> None:
        self._state.change(pinned=self._shown)

    def _assume(self, rung: str) -> None:
        if rung != self._state.settings.bounds:
            self._state.change(bounds=rung, bounds_tolerance=None, bounds_free=None)


class MainPanel(PlotPanel):
    """The extrapolation, with the switch to the plain data and to the data as measured."""

    def __init__(self, state: State) -> None:
        super().__init__(*PLOTS["extrapolation"])
        self._switch = make_control(state, "curves")
        self.append(self._switch.widget)
        self.add_class("hvpade-extrapolation")

    def follow(self, figure: Figure, settings: Settings) -> None:
        """Show the figure that `settings.curves` asks for."""
        self._switch.show(settings)
        self.entitle(*PLOTS[MAIN_FIGURES[settings.curves]])
        self.show(figure)


def text_panels() -> dict[str, TextPanel]:
    """Empty panels of words and tables."""
    return {
        "table": TextPanel(
            "Every fit",
            "Errors reach the 16th and 84th percentiles of refitted replicas; the Coverage tab "
            "measures how often they hold the truth. A fit “reduces” when the data leave its "
            "extra parameters unused.",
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
    }


def plot_panels() -> dict[str, PlotPanel]:
    """Empty panels for the plots that need no control."""
    return {name: PlotPanel(*PLOTS[name]) for name in ("data", "integrand", "poles", "convergence")}
