"""Where an error comes from, and how far the data pull each systematic."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hvpade._base import Estimate, Printed, number_text
from hvpade.physics import Quantity

from . import style
from .style import ENVELOPE, Figure, Part


def rows_axis(names: Sequence[str], **extra: Any) -> Part:
    """An axis of named rows, from the top down."""
    ticks: Part = {"tickvals": list(range(len(names))), "ticktext": list(names), "ticks": ""}
    still: Part = {"showgrid": False, "fixedrange": True, "automargin": True}
    return style.axis("", (len(names) - 0.4, -0.6), **ticks, **still | extra)


def _bars(lengths: Sequence[float], size: float, sign: str, **extra: object) -> Part:
    decimals = Printed(Estimate(0.0, -size, size)).decimals
    return {
        "type": "bar",
        "orientation": "h",
        "x": np.array(lengths, dtype=float),
        "y": np.arange(len(lengths), dtype=float),
        "text": [number_text(length, f"{sign}z.{decimals}f") for length in lengths],
        "textposition": "outside",
        "hoverinfo": "skip",
        "showlegend": False,
    } | extra


def budget_figure(budget: Mapping[str, float], quantity: Quantity) -> Figure:
    """The sources of the error, each bar starting where the last one ends."""
    title, total = f"error on {style.title_of(quantity)}", sum(budget.values())
    names = [*map(style.escape, budget), "total"]
    meta = {"size": (640, 90 + 36 * len(names)), "subject": title}
    if not math.isfinite(total):
        words = f"Nothing limits {style.symbol_of(quantity)}.<br>Bound R(s) at high energies."
        notice = style.label(words, 0.5, 0.5, style.INK, size=13, xref="paper", yref="paper")
        across = style.axis(title, (0, 1), tickvals=[])
        return style.figure([], across, rows_axis(names), annotations=[notice], meta=meta)
    parts = np.array([*budget.values()])
    bars = _bars(
        [*parts, total],
        total,
        "",
        base=np.append(np.cumsum(parts) - parts, 0),
        marker={"color": [ENVELOPE.translucent(0.55)] * parts.size + [ENVELOPE.colour]},
    )
    _, end = style.steady_range(0, 1.12 * max(np.cumsum(parts)), steps=16)
    return style.figure(
        [bars],
        style.axis(title, (0, end)),
        rows_axis(names),
        margin={"l": 60, "r": 16, "t": 8, "b": 38},
        meta=meta,
    )


def pulls_figure(
    pulls: Mapping[str, Estimate], impacts: Mapping[str, float], quantity: Quantity
) -> Figure:
    """Each systematic's fitted size against its prior, beside what 1σ of it does to the result."""
    value, low, high = np.array([(e.value, e.low, e.high) for e in pulls.values()], float).T
    marks = style.level_points(
        value, np.arange(value.size), style.DATA, (value - low, high - value)
    )
    shifts = [impacts[name] if math.isfinite(impacts[name]) else math.nan for name in pulls]
    size = max((abs(shift) for shift in shifts if shift and math.isfinite(shift)), default=1.0)
    bars = _bars(shifts, size, "+", xaxis="x2", width=0.5, marker={"color": ENVELOPE.colour})
    reach = max(2.5, math.ceil(max(-low.min(), high.max())) + 0.5)
    moved = f"shift of {style.title_of(quantity)} per σ"
    return style.figure(
        [marks, bars],
        style.axis("pull (σ); the prior is shaded", (-reach, reach), domain=[0, 0.47]),
        rows_axis([style.escape(name, 30) for name in pulls]),
        xaxis2=style.axis(moved, (-1.7 * size, 1.7 * size), domain=[0.53, 1]),
        shapes=[style.vertical_span(-1, 1), style.vertical_line(0) | {"xref": "x2"}],
        meta={"size": (640, 90 + 36 * value.size)},
    )
