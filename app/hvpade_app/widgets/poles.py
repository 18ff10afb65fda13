"""Poles that can be dragged over R(s). The browser does the arithmetic while one is held."""

import math
from typing import Any

import anywidget
import numpy as np
import traitlets

from hvpade.inference import PoleProblem
from hvpade.physics import WEIGHT_PER_R, AMu

from ..figures.fit_scene import Scene
from ..figures.spectrum import hand_of, pole_problem, spectrum_figure
from ..figures.style import a_mu_symbol
from ..settings import Settings
from ..settings.by_hand import HIGHEST_POLE, MOST_POLES, SPECTRA
from .basics import static, styled
from .panels import PlotPanel
from .state import State

_EXPLANATION = (
    "Δα<sub>had</sub> is an integral over the spectrum R(s), and a pole stands for a lump of it: "
    "its weight is the area ∫ R ds/s. Drag yours, or use the arrow keys, and watch χ². Poles far "
    "apart fit the data almost equally well, yet give another a<sub>μ</sub>: that is the "
    "extrapolation's error. Your poles need not obey the bounds. The lanes above show where each "
    "fit put its own. “The extremes” are the spectra at the two ends of the envelope, as means "
    "where R is bounded and as poles elsewhere. What lies beyond an axis is drawn at its end."
)


def problem_for_browser(problem: PoleProblem, x_max: float) -> dict[str, Any]:
    """All that pole_sums.js needs for χ² and a_μ(x_max)."""
    return {
        **{name: getattr(problem, name).tolist() for name in ("nodes", "design", "target")},
        "rest": problem.rest,
        "weight_per_area": WEIGHT_PER_R,
        "rule": np.array(AMu(x_max).rule()).tolist(),
        "symbol": a_mu_symbol(x_max),
        "lowest": math.sqrt(problem.threshold),
        "highest": HIGHEST_POLE,
        "most": MOST_POLES,
    }


class PoleHandles(anywidget.AnyWidget):
    """The handles over the plot beside it, and their χ², a_μ and buttons.

    `turn` repeats that of the browser's last message, so that it can ignore older answers.
    """

    _esm = static("saving.js") + static("pole_sums.js") + static("poles.js")
    _css = static("poles.css")
    _choices = traitlets.Dict(SPECTRA).tag(sync=True)
    value = traitlets.Dict().tag(sync=True)
    poles = traitlets.Tuple().tag(sync=True)
    spectra = traitlets.Unicode().tag(sync=True)
    turn = traitlets.Float().tag(sync=True)


class PolesPanel(PlotPanel):
    """R(s) with the fits' singularities, and the control of the settings `poles` and `spectra`."""

    def __init__(self, state: State) -> None:
        super().__init__("Drag the poles over R(s)", _EXPLANATION)
        self._state = state
        self._problem: PoleProblem | None = None
        self.handles: PoleHandles = styled(PoleHandles)
        self.append(self.handles)
        self.add_class("hvpade-poles")
        self.handles.on_msg(state.guarded(self._moved))
        state.listen(self._place)
        self._place(state.settings)

    def follow(self, scene: Scene, settings: Settings) -> None:
        """Show a scene, and let the poles be judged by its data."""
        data = scene.fits.data
        self.show(spectrum_figure(scene, hand_of(data, settings), settings.spectra))
        self._problem = pole_problem(data, settings.threshold)
        self.handles.value = problem_for_browser(self._problem, scene.x_max)

    def _place(self, settings: Settings) -> None:
        self.handles.poles, self.handles.spectra = settings.poles, settings.spectra

    def _moved(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        try:
            poles = self._state.settings.changed(poles=message["poles"]).poles
            if message.get("fit") and self._problem:
                best = self._problem.best([pole[0] for pole in poles], HIGHEST_POLE)
                rows = np.column_stack([best.sqrt_s, best.areas])[:, : len(poles[0])]
                poles = tuple(tuple(float(f"{value:.6g}") for value in row) for row in rows)
            self._state.change(poles=poles, spectra=message.get("spectra", self.handles.spectra))
        finally:
            self.handles.turn = message["turn"]
