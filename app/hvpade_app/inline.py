"""Parts of the dashboard for a notebook cell."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as ipw

from .settings import Settings
from .state import State
from .views.base import open_view
from .widgets.page import Page


class Excerpt(ipw.Box):
    """One view, or some of its panels, with a few controls and settings of its own.

        Excerpt("fit", ["headline", "integrand"], controls=["x_max"], source="exact")

    Args:
        view: `fit`, `series`, `toys`, `coverage` or `design`.
        panels: the names of the panels to show; all of them by default.
        controls: the names of the settings to give controls; the view's own by default.
        settings: starting values, as for `Settings`.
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
        parts = [Page(), self.state.banner, self.state.tray, self.view]
        super().__init__(parts, _dom_classes=classes)
