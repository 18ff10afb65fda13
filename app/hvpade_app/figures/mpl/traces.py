"""Plotly's scatter and bar traces, drawn on matplotlib axes. Lengths are plotly's pixels."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from ..style import INK, Part
from .text import matplotlib_text

POINTS_PER_PIXEL = 72 / 96

_DASHES = {"dot": (1.2, 1.8), "dash": (4.5, 3), "longdash": (8, 3.5), "dashdot": (5, 2, 1.2, 2)}
_MARKERS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "cross": "P",
    "x": "X",
    "x-thin": "x",
    "star": "*",
    "triangle-up": "^",
    "triangle-down": "v",
}


def colour(css: str, opacity: float = 1.0) -> tuple[float, float, float, float]:
    """A CSS colour as red, green, blue and alpha."""
    if match := re.fullmatch(r"rgba?\((.*)\)", css):
        red, green, blue, alpha = [*map(float, match[1].split(",")), 1.0][:4]
        return red / 255, green / 255, blue / 255, alpha * opacity
    red, green, blue, alpha = to_rgba(css)
    return red, green, blue, alpha * opacity


def stroke(line: Part, opacity: float = 1.0) -> dict[str, Any]:
    """Plotly's `line` as the keywords of a matplotlib line."""
    dashes = _DASHES.get(line["dash"])
    return {
        "color": colour(line["color"], opacity),
        "linewidth": line["width"] * POINTS_PER_PIXEL,
        "linestyle": (0, dashes) if dashes else "-",
    }


def _each(value: Any, count: int) -> list[Any]:
    """A plotly attribute that may be one value or one for each point."""
    return list(value) if np.ndim(value) else [value] * count


def _markers(axes: Axes, trace: Part, z: float) -> list[Any]:
    marker, x, y = trace["marker"], trace["x"], trace["y"]
    shape = _MARKERS[marker["symbol"].removesuffix("-open")]
    outlined = marker["symbol"].endswith(("-open", "-thin"))
    colours, drawn = np.array(_each(marker["color"], x.size)), []
    for css in dict.fromkeys(colours):
        ink = colour(css, trace.get("opacity", 1))
        drawn += axes.plot(
            x[colours == css],
            y[colours == css],
            linestyle="none",
            marker=shape,
            markersize=marker["size"] * POINTS_PER_PIXEL * {"*": 1.5, "D": 0.9}.get(shape, 1.1),
            markerfacecolor="none" if outlined else ink,
            markeredgecolor=ink,
            markeredgewidth=1.0 if outlined else 0,
            zorder=z,
        )
    return drawn[:1]


def draw_scatter(axes: Axes, trace: Part, z: float) -> list[Any]:
    """Draw a band, a line or points, and return what stands for it in the legend."""
    x, y, opacity = trace["x"], trace["y"], trace.get("opacity", 1)
    if "fill" in trace:
        return axes.fill(x, y, facecolor=colour(trace["fillcolor"], opacity), linewidth=0, zorder=z)
    drawn: list[Any] = []
    if "lines" in trace["mode"]:
        drawn += axes.plot(x, y, zorder=z, **stroke(trace["line"], opacity))
    if bars := trace.get("error_y"):
        axes.vlines(
            x,
            y - bars["arrayminus"],
            y + bars["array"],
            colors=[colour(bars["color"], opacity)],
            linewidth=bars["thickness"] * POINTS_PER_PIXEL,
            zorder=z,
        )
    return drawn + (_markers(axes, trace, z) if "markers" in trace["mode"] else [])


def draw_bars(axes: Axes, trace: Part, z: float) -> list[Any]:
    """Draw upright bars, or level ones with their `text` at the end."""
    level = trace.get("orientation") == "h"
    places, lengths = (trace[letter] for letter in ("yx" if level else "xy"))
    colours = [colour(css) for css in _each(trace["marker"]["color"], len(places))]
    bars = (axes.barh if level else axes.bar)(
        places, lengths, trace.get("width", 0.8), trace.get("base", 0), color=colours, zorder=z
    )
    if "text" in trace:
        texts = [matplotlib_text(text) for text in trace["text"]]
        axes.bar_label(bars, texts, padding=4, color=INK)
    return bars.patches[:1]
