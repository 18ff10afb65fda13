"""A plotly figure as a widget. All plots on a page share one copy of plotly.js."""

import math
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

from hvpade.forms import fittable_forms

from ..figures.style import DARK, Figure
from .basics import static

# Found without importing plotly, which is slow.
_PLOTLY = find_spec("plotly")
assert _PLOTLY and _PLOTLY.origin
PLOTLY_JS = Path(_PLOTLY.origin).parent / "package_data" / "plotly.min.js"


def _packed(figure: Figure, _widget: object = None) -> dict[str, Any]:
    """The figure as JSON, with all its float arrays in one binary block."""
    block = bytearray()

    def pack(value: Any) -> Any:
        if isinstance(value, (str, int)):
            return value
        if isinstance(value, dict):
            return {key: pack(item) for key, item in value.items()}
        if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind == "f":
            start = len(block) // 8
            block.extend(value.astype("<f8").tobytes())
            return {"floats": [start, value.size]}
        if isinstance(value, np.ndarray | np.generic):
            return pack(value.tolist())
        if isinstance(value, list | tuple):
            return [pack(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return {"tree": pack(figure), "block": bytes(block)}


class Plot(anywidget.AnyWidget):
    """Draws only while it is shown, keeps its zoom, follows the theme, and saves as a file."""

    _esm = static("saving.js") + static("lighting.js") + static("plot.js")
    _packed = traitlets.Dict().tag(sync=True)
    _dark = traitlets.Dict(DARK).tag(sync=True)
    _forms: traitlets.List = traitlets.List().tag(sync=True)
    name = traitlets.Unicode("figure").tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(_forms=list(fittable_forms()), **traits)
        self.figure: Figure = {}
        # A view sets these two: what a click on a trace with a `meta` does, and `State.guarded`.
        self.on_pick: Callable[[str], None] = lambda meta: None
        self.guarded: Callable[..., Callable[..., None]] = lambda callback: callback
        self.on_msg(self._answer)

    def show(self, figure: Figure) -> None:
        """Draw `figure`; nothing is sent if it is what is drawn already."""
        self._packed = _packed(figure)
        self.figure = figure

    def _answer(self, _widget: object, request: object, _buffers: object) -> None:
        if request == "plotly.js":
            self.send("plotly.js", [PLOTLY_JS.read_bytes()])
        elif isinstance(request, dict) and "picked" in request:
            self.guarded(self.on_pick)(str(request["picked"]))
        elif isinstance(request, dict) and "pdf" in request and self.figure:
            self.guarded(self._send_pdf)(request["pdf"], request["zoom"])

    def _send_pdf(self, ticket: str, zoom: dict[str, list[float]]) -> None:
        from ..figures.mpl.render import to_pdf

        layout = dict(self.figure["layout"])
        for axis in zoom.keys() & layout.keys():
            layout[axis] = layout[axis] | {"range": [float(end) for end in zoom[axis]]}
        pdf = to_pdf(self.figure | {"layout": layout})
        self.send({"pdf": ticket}, [pdf])
