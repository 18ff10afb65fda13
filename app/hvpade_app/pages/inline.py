"""Parts of the dashboard for a notebook cell."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import ipywidgets as ipw

from hvpade import Truth
from hvpade._base import BadInputError
from hvpade.physics import as_truth

from ..settings import Settings
from ..widgets.basics import box, styled
from ..widgets.page import Page
from ..widgets.state import State
from ..widgets.still import Pictured
from .base import open_view

if TYPE_CHECKING:
    from hvpade.inference import Fits


class Excerpt(Pictured):
    """One view, or some of its panels, with a few controls and settings of its own.

    Args:
        view: `fit`, `series`, `toys`, `coverage` or `design`.
        panels: the names of the panels to show; all of them by default.
        controls: the names of the settings to give controls; the view's own by default.
        **settings: starting values, as for `Settings`.

    Examples:
        >>> shown = Excerpt("fit", ["integrand"], controls=["x_max"], source="exact")
        >>> shown.state.settings.source
        'exact'
    """

    def __init__(
        self,
        view: str,
        panels: Sequence[str] | None = None,
        *,
        controls: Sequence[str] | None = None,
        **settings: Any,
    ) -> None:
        self.state = State(Settings(view=view).changed(**settings))
        self.view = open_view(view, self.state, panels, controls)
        classes = ["hvpade", "hvpade-excerpt", *["hvpade-few-controls"] * (controls is not None)]
        parts = [Page(self.state), self.state.banner, self.state.tray, self.view]
        super().__init__(parts, _dom_classes=classes)


def plot(fits: "Fits", x_max: float = 1.0, *, truth: Truth | str | None = None) -> ipw.Box:
    """The dashboard's four plots of `hvpade.fit`'s result, with no controls.

    Each can be zoomed, and saved as SVG or PNG.

    Args:
        fits: what `hvpade.fit` returned.
        x_max: the end of the integral.
        truth: a truth or its name, to draw beside the fits.

    Returns:
        A widget. Its `figures` are plotly's, under `data`, `integrand`, `poles` and `convergence`.

    Examples:
        >>> import hvpade
        >>> fits = hvpade.fit(hvpade.Experiment().toy(seed=1), "P1/1", replicas=0)
        >>> sorted(plot(fits, truth="paper").figures)
        ['convergence', 'data', 'integrand', 'poles']
    """
    from hvpade.inference import Fits
    from hvpade.io import Export

    from ..figures.fit_figures import FIGURES
    from ..figures.fit_scene import Bands, Scene
    from .fit.panels import plot_panels

    if not isinstance(fits, Fits):
        raise BadInputError(f"A {type(fits).__name__} cannot be plotted. Give hvpade.fit's result.")
    allowed = Export(fits, x_max).envelope
    assert allowed is not None
    known = None if truth is None else as_truth(truth)
    scene = Scene(fits, allowed, x_max, known, bands=Bands.of(fits, allowed))
    figures, panels = {name: FIGURES[name](scene) for name in plot_panels()}, plot_panels()
    for name, panel in panels.items():
        panel.plot.name = name
        panel.show(figures[name])
    grid = box("hvpade-main", box("hvpade-panels", *panels.values()))
    state = State()
    shown = styled(Pictured, "hvpade hvpade-excerpt", children=[Page(state), grid])
    shown.state = state
    shown.figures = figures
    return shown
