"""Plotly's scatter and bar traces, drawn on matplotlib axes. Lengths are plotly's pixels."""

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from .static_text import matplotlib_text
from .style import INK, Part

POINTS_PER_PIXEL = 72 / 96

_DASHES = {
    "dot": (1.2, 1.8),
    "dash": (4.5, 3),
    "longdash": (8, 3.5),
    "dashdot": (5, 2, 1.2, 2),
    "longdashdot": (8, 2.5, 1.2, 2.5),
}
_MARKERS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "cross": "P",
    "x": "X",
    "cross-thin": "+",
    "x-thin": "x",
    "star": "*",
    "pentagon": "p",
    "hexagon": "h",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
    "triangle-right": ">",
    "line-ns": "|",
    "line-ew": "_",
}
_STEPS: dict[str, Any] = {"hv": "post", "vh": "pre", "hvh": "mid"}


def colour(css: str, opacity: float = 1.0) -> tuple[float, float, float, float]:
    """A CSS colour as red, green, blue and alpha."""
    if match := re.fullmatch(r"rgba?\((.*)\)", css):
        red, green, blue, alpha = [*map(float, match[1].split(",")), 1.0][:4]
        return red / 255, green / 255, blue / 255, alpha * opacity
    red, green, blue, alpha = to_rgba("none" if css == "transparent" else css)
    return red, green, blue, alpha * opacity


def stroke(line: Part, opacity: float = 1.0) -> dict[str, Any]:
    """Plotly's `line` as the keywords of a matplotlib line."""
    width = line.get("width", 2) * POINTS_PER_PIXEL
    dashes = _DASHES.get(line.get("dash", "solid")) if width else None
    return {
        "color": colour(line.get("color", INK), opacity),
        "linewidth": width,
        "linestyle": (0, dashes) if dashes else "-",
    }


def coordinates(axes: Axes, trace: Part, letter: str) -> np.ndarray:
    """A trace's x or y as numbers; categories are numbered in the order in which they appear."""
    values = trace.get(letter, ())
    if any(isinstance(value, str) for value in values[:1]):
        axis = getattr(axes, f"{letter}axis")
        names = [matplotlib_text(value) for value in values]
        axis.update_units(names)
        values = axis.convert_units(names)
    return np.array(values, dtype=float)


def _each(value: Any, count: int) -> list[Any]:
    """A plotly attribute that may be one value or one for each point."""
    return list(value) if np.ndim(value) else [value] * count


def _error_bars(axes: Axes, trace: Part, x: np.ndarray, y: np.ndarray, z: float) -> None:
    for letter, along, across in (("x", x, y), ("y", y, x)):
        bars = trace.get(f"error_{letter}")
        if not bars or not bars.get("visible", True):
            continue
        up = np.array(bars["array"], dtype=float)
        down = up if bars.get("symmetric") else np.array(bars.get("arrayminus", up), dtype=float)
        (axes.hlines if letter == "x" else axes.vlines)(
            across,
            along - down,
            along + up,
            colors=[colour(bars.get("color", INK), trace.get("opacity", 1))],
            linewidth=bars.get("thickness", 2) * POINTS_PER_PIXEL,
            zorder=z,
        )


def _markers(axes: Axes, trace: Part, x: np.ndarray, y: np.ndarray, z: float) -> list[Any]:
    marker = trace.get("marker", {})
    opacity = trace.get("opacity", 1) * marker.get("opacity", 1)
    looks = zip(
        _each(marker.get("symbol", "circle"), x.size),
        _each(marker.get("color", trace.get("line", {}).get("color", INK)), x.size),
        _each(marker.get("size", 6), x.size),
        strict=True,
    )
    groups: dict[tuple[str, str, float], list[int]] = {}
    for index, look in enumerate(looks):
        groups.setdefault(look, []).append(index)
    drawn = []
    for (symbol, css, size), chosen in groups.items():
        shape = _MARKERS[symbol.removesuffix("-open")]
        outlined = symbol.endswith("-open") or shape in "+x|_"
        drawn += axes.plot(
            x[chosen],
            y[chosen],
            linestyle="none",
            marker=shape,
            markersize=size * POINTS_PER_PIXEL * {"*": 1.5, "D": 0.9}.get(shape, 1.1),
            markerfacecolor="none" if outlined else colour(css, opacity),
            markeredgecolor=colour(css, opacity),
            markeredgewidth=1.0 if outlined else 0,
            zorder=z,
        )
    return drawn[:1]


def draw_scatter(axes: Axes, trace: Part, previous: Part | None, z: float) -> list[Any]:
    """Draw a trace, and return what stands for it in the legend."""
    x, y = coordinates(axes, trace, "x"), coordinates(axes, trace, "y")
    mode, line = trace.get("mode", "lines"), trace.get("line", {})
    opacity, step = trace.get("opacity", 1), _STEPS.get(line.get("shape"))
    drawn: list[Any] = []
    if (fill := trace.get("fill", "none")) != "none":
        own = colour(line.get("color", INK), opacity / 2)
        face = colour(trace["fillcolor"], opacity) if "fillcolor" in trace else own
        look: Part = {"facecolor": face, "linewidth": 0, "zorder": z}
        if fill == "toself":
            drawn += axes.fill(x, y, **look)
        elif fill == "tonexty" and previous:
            below = [coordinates(axes, previous, letter)[::-1] for letter in "xy"]
            drawn += axes.fill(np.append(x, below[0]), np.append(y, below[1]), **look)
        else:
            drawn.append(axes.fill_between(x, y, step=step, **look))
    if "lines" in mode and line.get("width", 2):
        drawstyle = f"steps-{step}" if step else "default"
        drawn += axes.plot(x, y, drawstyle=drawstyle, zorder=z, **stroke(line, opacity))
    _error_bars(axes, trace, x, y, z)
    if "markers" in mode:
        drawn += _markers(axes, trace, x, y, z)
    if "text" in mode:
        _labels(axes, trace, x, y, trace.get("textposition", "middle center"))
    return drawn


def _labels(axes: Axes, trace: Part, x: np.ndarray, y: np.ndarray, position: Any) -> None:
    font = trace.get("textfont", {})
    texts, positions = _each(trace.get("text", ""), x.size), _each(position, x.size)
    for *place, text, words in zip(x, y, texts, positions, strict=True):
        right = ("right" in words) - ("left" in words)
        up = ("top" in words) - ("bottom" in words)
        axes.annotate(
            matplotlib_text(text),
            (place[0], place[1]),
            xytext=(4 * right, 4 * up),
            textcoords="offset points",
            horizontalalignment=("center", "left", "right")[right],
            verticalalignment=("center", "bottom", "top")[up],
            color=colour(font.get("color", INK)),
            fontsize=font.get("size", 12) * POINTS_PER_PIXEL,
        )


def draw_bars(axes: Axes, trace: Part, peers: list[Part], layout: Part, z: float) -> list[Any]:
    """Draw one of the bar traces `peers` that share these axes."""
    sideways = trace.get("orientation") == "h"
    across, along = "yx" if sideways else "xy"
    places, lengths = coordinates(axes, trace, across), coordinates(axes, trace, along)
    rank = next(index for index, peer in enumerate(peers) if peer is trace)
    every_place = np.unique(np.concatenate([coordinates(axes, peer, across) for peer in peers]))
    spacing = np.diff(every_place).min() if every_place.size > 1 else 1.0
    width = spacing * (1 - layout.get("bargap", 0.2))
    base = np.zeros(places.size) + trace.get("base", 0)
    if (mode := layout.get("barmode", "group")) == "group":
        width /= len(peers)
        places = places + width * (rank - (len(peers) - 1) / 2)
    elif mode != "overlay":
        for peer in peers[:rank]:
            same = places[:, None] == coordinates(axes, peer, across)
            base += same @ np.nan_to_num(coordinates(axes, peer, along))
    marker = trace.get("marker", {})
    opacity = trace.get("opacity", 1) * marker.get("opacity", 1)
    edge = marker.get("line", {})
    bars = (axes.barh if sideways else axes.bar)(
        places,
        lengths,
        trace.get("width", width),
        base,
        color=[colour(css, opacity) for css in _each(marker.get("color", INK), places.size)],
        edgecolor=colour(edge.get("color", INK), opacity),
        linewidth=edge.get("width", 0) * POINTS_PER_PIXEL,
        zorder=z,
    )
    x, y = (base + lengths, places) if sideways else (places, base + lengths)
    _error_bars(axes, trace, x, y, z)
    if "text" in trace and trace.get("textposition") != "none":
        _labels(axes, trace, x, y, "right" if sideways else "top")
    return bars.patches[:1]
