"""A plotly figure as a widget. All plots on a page share one copy of plotly.js."""

import math
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import anywidget
import numpy as np
import traitlets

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
    """Draws only while it is shown, keeps its zoom, follows the theme, and saves as SVG or PNG."""

    _esm = static("saving.js") + static("plot.js")
    _packed = traitlets.Dict().tag(sync=True)
    _dark = traitlets.Dict(DARK).tag(sync=True)
    name = traitlets.Unicode("figure").tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.figure: Figure = {}
        self.on_msg(self._answer)

    def show(self, figure: Figure) -> None:
        """Draw `figure`; nothing is sent if it is what is drawn already."""
        self._packed = _packed(figure)
        self.figure = figure

    def _answer(self, _widget: object, request: object, _buffers: object) -> None:
        if request == "plotly.js":
            self.send("plotly.js", [PLOTLY_JS.read_bytes()])
