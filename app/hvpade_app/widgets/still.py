"""A widget whose output also holds a picture of itself, for when the kernel is gone.

JupyterLab shows no other form of an output that has a widget in it, so the picture is an output
of its own. The style sheet, which comes only with a live widget, hides it.
"""

import html
import os
import re
import threading
from collections.abc import Iterator
from typing import Any

import ipywidgets as ipw

from .panels import Panel, PlotPanel, TextPanel
from .python_panel import PythonPanel
from .state import State

_WIDGET = "application/vnd.jupyter.widget-view+json"
# Long enough to compile the solver.
_PATIENCE = 300
_CAPTION = "A still picture. Run this cell to move it."


class Pictured(ipw.Box):
    """A box of panels that leaves them in a saved notebook, as they were when first complete."""

    state: State

    def _ipython_display_(self) -> None:
        from IPython import get_ipython
        from IPython.display import display

        live = {_WIDGET: self._repr_mimebundle_()[_WIDGET], "text/plain": "A live hvpade panel"}
        display(live, raw=True)
        kernel = getattr(get_ipython(), "kernel", None)
        # A served page is never saved, and a terminal shows no picture.
        if "VOILA_REQUEST_URL" in os.environ or kernel is None:
            return
        # A front end that takes no input is a batch run, which stops listening when the cell ends.
        if not kernel.get_parent().get("content", {}).get("allow_stdin"):
            display(self._still(), raw=True)
            return
        handle = display(_bundle([]), raw=True, display_id=True)
        threading.Thread(target=lambda: handle.update(self._still(), raw=True), daemon=True).start()

    def _still(self) -> dict[str, str]:
        from ..figures.plotter import picture

        self.state.worker.wait(_PATIENCE)
        with self.state.lock:
            panels = [panel for panel in _panels_in(self) if not panel.stale]
            shown = [
                (_title(p), _words(p), isinstance(p, PlotPanel) and p.plot.figure) for p in panels
            ]
        parts: list[str] = []
        first: dict[str, str] = {}
        for title, words, figure in shown:
            if figure:
                png, image = picture(figure, re.sub("<[^>]*>", "", html.unescape(title)))
                words, first = words + image, first or {"image/png": png}
            if words:
                parts.append(f"<div><h4>{title}</h4>{words}</div>")
        return _bundle(parts) | first


def _bundle(parts: list[str]) -> dict[str, str]:
    body = f'<div class="hvpade-still">{"".join(parts)}<p><i>{_CAPTION}</i></p></div>'
    return {"text/html": body, "text/plain": _CAPTION}


def _panels_in(widget: Any) -> Iterator[Panel]:
    if "hvpade-hidden" in widget._dom_classes or isinstance(widget, PythonPanel):
        return
    if isinstance(widget, Panel):
        yield widget
        return
    for child in getattr(widget, "children", ()):
        yield from _panels_in(child)


def _title(panel: Panel) -> str:
    return re.findall("<h3>(.*?)</h3>", panel.children[0].value)[0]


def _words(panel: Panel) -> str:
    return panel.text.value if isinstance(panel, TextPanel) or hasattr(panel, "text") else ""
