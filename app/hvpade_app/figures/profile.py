"""The Δχ² profile of an observable, under one or more assumptions."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import cycle

import numpy as np

from hvpade import Truth
from hvpade._base import Floats, NumericalError, number_text
from hvpade.inference import Envelope
from hvpade.physics import (
    WHITE_PAPER_2020,
    WHITE_PAPER_2025,
    AMu,
    Observable,
    Quantity,
    as_observable,
)

from . import style
from .style import Figure, Part, Style

_SIGMAS, _TOP = (1, 2, 3, 4, 5), 28.0
# The profile is read where it crosses these levels, so that a narrow one is drawn as finely.
_LEVELS = np.linspace(0.1, math.sqrt(_TOP + 2), 19) ** 2
_FAINT = Style(style.GRID)
_LOOKS = (
    style.ENVELOPE,
    Style("#0072b2", "dash"),
    Style("#d55e00", "dashdot"),
    Style("#b5477f", "dot"),
    Style("#8b50d6", "longdash"),
)


def _crossings(rung: Envelope, observable: Observable, levels: Floats = _LEVELS) -> Floats:
    """The values at each level, from left to right. A side that nothing limits has none."""
    found = rung.of(observable)
    pairs = [replace(rung, delta_chi2=level).extremes(observable) for level in levels]
    low, high = np.array([[end.estimate(observable).value for end in p] for p in pairs], float).T
    for side, end in ((low, found.low), (high, found.high)):
        if end is None or not math.isfinite(end):
            side[:] = np.nan
    middle = np.nan if np.isnan([low, high]).all() else found.value
    return np.concatenate([low[::-1], np.array([middle], float), high])


def apart_figure(
    allowed: Mapping[Truth, Envelope], sigmas: Sequence[float], quantity: Quantity, wanted: float
) -> Figure:
    """If each of two truths is right, how strongly its exact data exclude every other value."""
    observable, traces, notes = as_observable(quantity), [], []
    values = [truth.of(observable) for truth in allowed]
    top = 1.3 * max([wanted, *(sigma for sigma in sigmas if sigma < 4 * wanted)])
    levels = np.linspace(0.02, 1.05, _LEVELS.size) * top
    heights = np.concatenate([levels[::-1], [0], levels])
    for row, (truth, rung) in enumerate(allowed.items()):
        look, other, sigma = _LOOKS[1 + row], values[1 - row], min(sigmas[row], 0.95 * top)
        crossings = _crossings(rung, observable, levels**2)
        stroke = Style(look.colour, "dash" if row else "solid")
        name = f"if {style.escape(truth.name, 20)} is true"
        traces += [
            style.line(crossings, heights, stroke, name, width=2.2),
            style.line([other] * 2, [0, sigma], Style(look.colour, "dot"), width=1.2),
            style.points([other], [sigma], look, size=10, hoverinfo="skip"),
        ]
        side: Part = {"xanchor": "left" if other > values[row] else "right"}
        side |= {"xshift": 8 if other > values[row] else -8}
        words = f"<b>{number_text(sigmas[row])}σ</b>"
        notes.append(style.label(words, other, sigma, style.INK, size=13, **side))
        own: Part = {"yanchor": "bottom", "yref": "paper"}
        notes.append(style.label(style.escape(truth.name, 20), values[row], 1, look.colour, **own))
    room = 0.6 * abs(values[1] - values[0])
    corner: Part = {"xref": "paper", "xanchor": "right", "yanchor": "bottom"}
    return style.figure(
        traces,
        style.axis(style.title_of(observable), (min(values) - room, max(values) + room)),
        style.axis("excluded by (σ, nominal)", (0, top)),
        shapes=[style.horizontal_line(wanted), *(style.vertical_line(v, _FAINT) for v in values)],
        annotations=[*notes, style.label(f"aim: {wanted:g}σ", 1, wanted, **corner)],
        margin={"l": 46, "r": 12, "t": 44, "b": 38},
        meta={"subject": observable.symbol},
    )


def profile_figure(
    rungs: Mapping[str, Envelope], quantity: Quantity = 1.0, truth: Truth | None = None
) -> Figure:
    """The least Δχ² of any spectrum with each value, beside the white papers if it is a_μ."""
    observable, traces, shown = as_observable(quantity), [], []
    heights = np.concatenate([_LEVELS[::-1], [0], _LEVELS])
    for (name, rung), look in zip(rungs.items(), cycle(_LOOKS), strict=False):
        values = _crossings(rung, observable)
        words = f"bounds: {style.escape(name)}" + (" (⚠ do not fit)" if rung.warnings else "")
        traces.append(style.line(values, heights, look, words, width=2.2))
        shown += values[(heights <= 9) & np.isfinite(values)].tolist()
    if not shown:
        raise NumericalError(f"Nothing limits {observable.symbol}. Bound R(s) at high energies.")
    shapes = [style.horizontal_line(sigma**2, _FAINT) for sigma in _SIGMAS]
    margin: Part = {"xref": "paper", "xanchor": "left"}
    notes = [style.label(f"{sigma}σ", 1, sigma**2, **margin) for sigma in _SIGMAS]
    notes.append(style.label("nominal", 1, _TOP, yanchor="top", **margin))
    if observable == AMu():
        for paper in (WHITE_PAPER_2020, WHITE_PAPER_2025):
            shown += [paper.value - paper.error, paper.value + paper.error]
            shapes.append(style.vertical_span(*shown[-2:]))
            text = paper.label.replace("paper ", "paper<br>")
            notes.append(style.label(text, paper.value, _TOP, style.INK, yanchor="top"))
    true = truth.estimate(observable).value if truth else None
    if true is not None:
        traces.append(style.line([true, true], [0, _SIGMAS[-1] ** 2], style.TRUTH, "truth"))
        shown.append(true)
    return style.figure(
        traces,
        style.axis(
            style.title_of(observable),
            style.steady_range(min(shown), max(shown), 8),
            showgrid=False,
        ),
        style.axis("Δχ²", (0, _TOP), showgrid=False),
        shapes=shapes,
        annotations=notes,
        margin={"l": 46, "r": 52, "t": 26, "b": 38},
        showlegend=True,
    )
