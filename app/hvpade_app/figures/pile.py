"""Toys one by one: the data of the latest, and the intervals of all against the truth."""

import math
from collections.abc import Sequence

import numpy as np

from hvpade import Truth
from hvpade._base import Estimate, Printed
from hvpade.inference import Envelope
from hvpade.physics import Quantity, q2_from_x, x_from_q2

from . import style
from .series import decades_axis
from .style import DATA, ENVELOPE, TRUTH, Figure, Part, Style

MISS = Style("#d55e00", marker="x")
_Q2 = np.geomspace(5e-4, 10, 36)
_PERCENT = 20


def extent_about(true: float, chosen: Estimate, loosest: Estimate) -> tuple[float, float]:
    """Room for toys whose exact data give `chosen`. Tighter bounds show as shorter bars on it."""

    def width(estimate: Estimate) -> float:
        sides = [side for side in estimate.errors or () if side < math.inf]
        return 2 * float(np.mean(sides)) if sides and any(sides) else abs(true)

    reach = max(1.3 * width(chosen), min(1.3 * width(loosest), 5 * width(chosen)))
    return style.steady_range(true - reach, true + reach, steps=12)


def pile_figure(
    intervals: Sequence[Estimate], true: float, quantity: Quantity, extent: tuple[float, float]
) -> Figure:
    """Each toy's interval above the one before, with those that miss the truth marked."""
    rows = next((size for size in (25, 50) if len(intervals) <= size), max(len(intervals), 100))
    table = np.array([(each.value, each.low, each.high) for each in intervals], dtype=float)
    # An infinite end is drawn past the edge.
    value, low, high = np.clip(table, 2 * extent[0] - extent[1], 2 * extent[1] - extent[0]).T
    toys, held = np.arange(1, value.size + 1), np.array([each.holds(true) for each in intervals])
    hints = np.array([f"toy {n}: {Printed(each).ends}" for n, each in enumerate(intervals, 1)])
    traces = []
    for look, name, chosen in ((ENVELOPE, "holds it", held), (MISS, "misses it", ~held)):
        ends = np.column_stack([low, high, np.nan * low])[chosen].ravel()
        bars = Style(look.colour)
        marker = Style(look.colour, marker="circle" if look is ENVELOPE else look.marker)
        traces += [
            style.line(ends, np.repeat(toys[chosen], 3), bars, width=100 / rows, hoverinfo="skip"),
            style.points(
                np.append(value[chosen], np.nan),
                np.append(toys[chosen], np.nan),
                marker,
                name,
                size=3 + 125 / rows,
                hovertext=hints[chosen].tolist(),
                hoverinfo="text",
            ),
        ]
    latest: Part = {"xref": "paper", "xanchor": "right"}
    notes = [style.label(f"toy {value.size} →", 1, value.size, style.INK, **latest)]
    if value.size == 1:
        words = "Each bar is one run.<br>How many will<br>miss the truth?"
        notes.append(
            style.label(
                words, 0.02, 0.75 * rows, size=13, xref="paper", xanchor="left", align="left"
            )
        )
    return style.figure(
        [style.line([true, true], [0, rows + 1], TRUTH, "truth"), *traces],
        style.axis(style.title_of(quantity), extent),
        style.axis("toy", (0, rows + 1), showgrid=False),
        annotations=notes,
        meta={"subject": style.title_of(quantity)},
        margin={"l": 46, "r": 16, "t": 24, "b": 38},
    )


def toy_figure(envelope: Envelope, truth: Truth) -> Figure:
    """One toy's data and the band of the curves that fit them, over the truth."""
    data, x = envelope.data, x_from_q2(_Q2)
    low, best, high = np.clip(100 * (envelope.band(x) / truth.dalpha_had(x) - 1), -200, 200)
    true, window = data.predict(truth), np.clip(q2_from_x(np.array(data.window)), *_Q2[[0, -1]])
    errors = 100 * data.err / true
    measured = 100 * (data.dalpha_had / true - 1)
    return style.figure(
        [
            style.band(_Q2, low, high, ENVELOPE, "envelope", opacity=0.25),
            style.line(_Q2, best, ENVELOPE, "best fit"),
            style.line(_Q2[[0, -1]], [0, 0], TRUTH, "truth"),
            style.points(data.q2, measured, DATA, "data", errors=(errors, errors), size=5),
        ],
        decades_axis(style.Q2_TITLE, (_Q2[0], _Q2[-1])),
        style.axis("Δα<sub>had</sub> / truth − 1 (%)", (-_PERCENT, _PERCENT)),
        shapes=[style.vertical_span(*window)],
        annotations=[
            style.label("measured", np.log10(window).mean(), 1, yref="paper", yanchor="top")
        ],
        margin={"l": 56, "r": 16, "t": 24, "b": 38},
    )
