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
    "triangle-left": "<",
    "triangle-right": ">",
    "pentagon": "p",
    "hexagon": "h",
    "line-ns": "|",
    "line-ew": "_",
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
    dashes = _DASHES.get(line.get("dash", "solid"))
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
    rim = marker.get("line", {})
    given = marker["symbol"], marker["color"], marker["size"], rim.get("color", marker["color"])
    looks = list(zip(*(_each(value, x.size) for value in given), strict=True))
    drawn = []
    for look in dict.fromkeys(looks):
        symbol, css, size, rim_css = look
        shape, rows = _MARKERS[symbol.removesuffix("-open")], [each == look for each in looks]
        hollow = symbol.endswith(("-open", "-thin")) or symbol.startswith("line")
        ink, edge = (colour(each, trace.get("opacity", 1)) for each in (css, rim_css))
        drawn += axes.plot(
            x[rows],
            y[rows],
            linestyle="none",
            marker=shape,
            markersize=size * POINTS_PER_PIXEL * {"*": 1.5, "D": 0.9}.get(shape, 1.1),
            markerfacecolor="none" if hollow else ink,
            markeredgecolor=ink if symbol.endswith("-open") else edge,
            markeredgewidth=max(np.max(rim.get("width", 0)) * POINTS_PER_PIXEL, float(hollow)),
            clip_on=trace.get("cliponaxis", True),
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
    for key, lines, at, middle in (("error_y", axes.vlines, x, y), ("error_x", axes.hlines, y, x)):
        if bars := trace.get(key):
            lines(
                at,
                middle - bars.get("arrayminus", bars["array"]),
                middle + bars["array"],
                colors=[colour(bars["color"], opacity)],
                linewidth=bars["thickness"] * POINTS_PER_PIXEL,
                zorder=z,
            )
    return drawn + (_markers(axes, trace, z) if "markers" in trace["mode"] else [])


def draw_bars(axes: Axes, trace: Part, z: float) -> list[Any]:
    """Draw upright bars, or level ones with their `text` at the end."""
    level = trace.get("orientation") == "h"
    places, lengths = (trace[letter] for letter in ("yx" if level else "xy"))
    opacity = trace.get("opacity", 1)
    colours = [colour(css, opacity) for css in _each(trace["marker"]["color"], len(places))]
    bars = (axes.barh if level else axes.bar)(
        places, lengths, trace.get("width", 0.8), trace.get("base", 0), color=colours, zorder=z
    )
    if "text" in trace and trace.get("textposition") != "none":
        texts = [matplotlib_text(text) for text in trace["text"]]
        axes.bar_label(bars, texts, padding=4, color=INK)
    return bars.patches[:1]
