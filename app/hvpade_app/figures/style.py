"""The look that all figures share. A figure is a plain plotly dict, drawn for a light page.

    figure(
        [band(x, low, high, ENVELOPE, "envelope"), line(x, y, style_of("P2/2"), symbol("P2/2"))],
        axis(X_TITLE, (0, 1)),
        axis(a_mu_title(x_max), steady_range(low.min(), high.max())),
        shapes=[horizontal_line(6992.35, TRUTH)],
    )

Plotly leaves LaTeX blank, so text is Unicode with <sub> and <sup>. Users' text goes through
`escape`. Take colours from here alone: the plot widget swaps those in `DARK` on a dark page.

The plot widget reads these keys of a layout's `meta`:

    subject    when it changes, the axes show something else, and a zoom is dropped
    relative   the axes can hold still while x_max moves, as they do for other sliders
    narrow     parts of the layout that take the place of others on a phone
    size       its width and height in a file, in pixels
    copies     for a form that is not drawn, the one that stands for it
    pickable   a click on a trace sends its `meta` to `Plot.on_pick`
"""

import html
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hvpade.forms import Form, family_named, fittable_forms, parse_form
from hvpade.physics import Quantity, as_observable, label_of

from ..text.notation import notation

Figure = dict[str, Any]
Part = dict[str, Any]

X_TITLE = "x"
T_TITLE = "t (GeV²)"
Q2_TITLE = "Q² (GeV²)"
DALPHA_TITLE = "Δα<sub>had</sub> × 10⁵"
INTEGRAND_TITLE = "(1−x) Δα<sub>had</sub> × 10⁵"
X_MAX = "x<sub>max</sub>"

INK = "#1f2933"
MUTED = "#6b7684"
GRID = "#e6e9ed"
SHADE = "rgba(128,138,152,0.14)"
DARK = {
    INK: "#e8ecf1",
    MUTED: "#a3adba",
    GRID: "#30363f",
    "#0072b2": "#3d8fe6",
    "#3aa9e0": "#a8def7",
    "#8b50d6": "#bb94f7",
    "#00684c": "#5fd6b2",
    "#9a4300": "#ffb570",
    "#b5477f": "#f09ac6",
    "#9922ee": "#d580ff",
    "#994433": "#e0a08c",
}


@dataclass(frozen=True)
class Style:
    """A colour, with the line and the marker that tell it apart without colour."""

    colour: str
    dash: str = "solid"
    marker: str = "circle"
    label: str = ""

    def translucent(self, opacity: float = 0.18) -> str:
        """The colour as a fill."""
        red, green, blue = bytes.fromhex(self.colour[1:])
        return f"rgba({red},{green},{blue},{opacity})"


# Colours are from Okabe and Ito's palette, as the families' own are.
ENVELOPE = Style("#009e73", "solid", "triangle-up", "envelope")
# The envelope's colour where it must be read as text.
ENVELOPE_INK = "#00684c"
TRUTH = Style(INK, "dot", "cross", "truth")
DATA = Style(INK, "solid", "circle", "data")
# For what is only there to compare with: published values, a Taylor polynomial, a threshold.
REFERENCE = Style(MUTED, "dash", "x", "reference")
PINNED = Style("#b5477f", "dash", "diamond", "pinned")
# What lies beyond the data, and what must not be taken at its word.
BEYOND = Style("#e69f00")
DOUBT = Style("#9a4300")
STALE = Style(MUTED)


def style_of(form: Form | str) -> Style:
    """The style of the sequence that a form, or the form of that name, belongs to."""
    return Style(*parse_form(form).look)


def sequence_style(family: str, side: str | None = "lower") -> Style:
    """The style of a bracketing family's lower or upper sequence."""
    return style_of(family_named(family).member(3 if side == "upper" else 2))


def all_styles() -> list[Style]:
    """The style of every sequence, in the order of a legend."""
    return list(dict.fromkeys(map(style_of, fittable_forms().values())))


def a_mu_symbol(x_max: float) -> str:
    """The symbol of the integral, with its end unless that is 1."""
    return "a<sub>μ</sub>" + ("" if x_max == 1 else f"({x_max:g})")


def a_mu_title(x_max: float) -> str:
    """The same with its unit, for an axis or a column."""
    return f"{a_mu_symbol(x_max)} × 10¹¹"


def symbol_of(quantity: Quantity) -> str:
    """Any observable's symbol, with the end of a_μ's integral unless that is 1."""
    observable = as_observable(quantity)
    is_cut = observable.symbol == "a_μ" and observable.label.startswith("a_μ(")
    return notation(observable.label.split()[0] if is_cut else observable.symbol)


def title_of(quantity: Quantity) -> str:
    """Any observable with its unit, for an axis or a column."""
    return notation(label_of(quantity))


def escape(text: object, longest: int = 60) -> str:
    """A user's label, shortened, as text that plotly reads as neither HTML, LaTeX nor template."""
    plain = " ".join(str(text).split())
    if len(plain) > longest:
        plain = plain[: longest - 1] + "…"
    return html.escape(plain, quote=False).replace("$", "&#36;").replace("%", "&#37;")


def _trace(x: ArrayLike, y: ArrayLike, name: str | None, mode: str) -> Part:
    return {
        "type": "scatter",
        "mode": mode,
        "x": np.asarray(x, dtype=float),
        "y": np.asarray(y, dtype=float),
        "name": name or "",
        "showlegend": name is not None,
    }


def line(
    x: ArrayLike,
    y: ArrayLike,
    style: Style,
    name: str | None = None,
    *,
    width: float = 1.8,
    **extra: Any,
) -> Part:
    """A curve, in the legend if it has a name. `extra` holds further plotly keys."""
    stroke = {"color": style.colour, "dash": style.dash, "width": width}
    return _trace(x, y, name, "lines") | {"line": stroke} | extra


def points(
    x: ArrayLike,
    y: ArrayLike,
    style: Style,
    name: str | None = None,
    *,
    errors: tuple[ArrayLike, ArrayLike] | None = None,
    joined: bool = False,
    hollow: bool = False,
    size: float = 7,
    **extra: Any,
) -> Part:
    """Markers, with `errors` as the distances (down, up), and a line through them if `joined`."""
    trace = line(x, y, style, name, width=1.4, mode="lines+markers" if joined else "markers")
    shape = style.marker + ("-open" if hollow else "")
    trace["marker"] = {"color": style.colour, "symbol": shape, "size": size}
    if errors is not None:
        down, up = (np.asarray(side, dtype=float) for side in errors)
        trace["error_y"] = {
            "type": "data",
            "symmetric": False,
            "array": up,
            "arrayminus": down,
            "color": style.colour,
            "thickness": 1.2,
            "width": 0,
        }
    return trace | extra


def level_points(
    x: ArrayLike, y: ArrayLike, style: Style, errors: tuple[ArrayLike, ArrayLike], **extra: Any
) -> Part:
    """`points` with their `errors` as the distances (left, right)."""
    trace = points(x, y, style, errors=errors, **extra)
    trace["error_x"] = trace.pop("error_y")
    return trace


def band(
    x: ArrayLike,
    low: ArrayLike,
    high: ArrayLike,
    style: Style,
    name: str | None = None,
    *,
    opacity: float = 0.18,
    **extra: Any,
) -> Part:
    """The area between two curves as one closed trace, leaving out x where either is not finite."""
    table = np.array(np.broadcast_arrays(x, low, high), dtype=float)
    x, low, high = table[:, np.isfinite(table).all(axis=0)]
    outline = _trace(np.append(x, x[::-1]), np.append(low, high[::-1]), name, "lines")
    fill = {"fill": "toself", "fillcolor": style.translucent(opacity), "hoverinfo": "skip"}
    return outline | fill | {"line": {"width": 0, "color": style.colour}} | extra


def _stroke(style: Style) -> Part:
    return {"type": "line", "line": {"color": style.colour, "dash": style.dash, "width": 1.2}}


def _across(low: float, high: float) -> Part:
    return {"xref": "paper", "x0": 0, "x1": 1, "yref": "y", "y0": low, "y1": high}


def _upright(low: float, high: float) -> Part:
    return {"xref": "x", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1}


def _area(fill: str) -> Part:
    return {"type": "rect", "fillcolor": fill, "line": {"width": 0}, "layer": "below"}


def horizontal_line(y: float, style: Style = REFERENCE) -> Part:
    """A shape: a line across the plot."""
    return _stroke(style) | _across(y, y)


def vertical_line(x: float, style: Style = REFERENCE) -> Part:
    """A shape: a line up the plot."""
    return _stroke(style) | _upright(x, x)


def horizontal_span(low: float, high: float, fill: str = SHADE) -> Part:
    """A shape: the shaded range low ≤ y ≤ high."""
    return _area(fill) | _across(low, high)


def vertical_span(low: float, high: float, fill: str = SHADE) -> Part:
    """A shape: the shaded range low ≤ x ≤ high."""
    return _area(fill) | _upright(low, high)


def label(
    text: str, x: float, y: float, colour: str = MUTED, *, size: float = 11, **extra: Any
) -> Part:
    """An annotation at (x, y); `xref="paper"` or `yref="paper"` measure from 0 to 1 instead."""
    font = {"color": colour, "size": size}
    return {"text": text, "x": x, "y": y, "showarrow": False, "font": font} | extra


def steady_range(low: float, high: float, steps: int = 4) -> tuple[float, float]:
    """Round ends that hold low…high, so that an axis stays put while its values move a little."""
    span = high - low or abs(high) or 1.0
    decade = 10.0 ** math.floor(math.log10(span / steps))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade * steps >= span)
    return step * math.floor(low / step - 0.1), step * math.ceil(high / step + 0.1)


def axis(
    title: str, extent: tuple[float, float] | None = None, *, log: bool = False, **extra: Any
) -> Part:
    """An axis. Give its `extent`, in the data's own units, so that it does not jump."""
    made: Part = {
        "title": {"text": title, "standoff": 4, "font": {"size": 12}},
        "type": "log" if log else "linear",
        "gridcolor": GRID,
        "linecolor": MUTED,
        "showline": True,
        "zeroline": False,
        "ticks": "outside",
        "ticklen": 3,
        "tickcolor": MUTED,
        "exponentformat": "power",
    }
    if extent is not None:
        made["range"] = [math.log10(end) if log else float(end) for end in extent]
    return made | extra


def figure(
    data: Iterable[Part],
    xaxis: Part,
    yaxis: Part,
    *,
    shapes: Iterable[Part] = (),
    annotations: Iterable[Part] = (),
    **layout: Any,
) -> Figure:
    """A whole figure, with its legend in a row on top. Its title belongs to the panel around it."""
    shared = {
        "xaxis": xaxis,
        "yaxis": yaxis,
        "shapes": list(shapes),
        "annotations": list(annotations),
        "font": {"color": INK, "size": 12},
        "margin": {"l": 56, "r": 12, "t": 6, "b": 38},
        "legend": {
            "orientation": "h",
            "traceorder": "normal",
            "x": 0,
            "y": 1,
            "yref": "container",
            "yanchor": "top",
            "font": {"size": 11},
        },
        "hovermode": "closest",
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
    }
    return {"data": list(data), "layout": shared | layout}
