"""The Δχ² profile of an observable, under one or more assumptions."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import cycle

import numpy as np

from hvpade import Truth
from hvpade._base import Floats, NumericalError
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
_LOOKS = (
    style.ENVELOPE,
    Style("#0072b2", "dash"),
    Style("#d55e00", "dashdot"),
    Style("#b5477f", "dot"),
    Style("#8b50d6", "longdash"),
)


def _crossings(rung: Envelope, observable: Observable) -> Floats:
    """The values at each level, from left to right. A side that nothing limits has none."""
    found = rung.of(observable)
    pairs = [replace(rung, delta_chi2=level).extremes(observable) for level in _LEVELS]
    low, high = np.array([[end.estimate(observable).value for end in p] for p in pairs], float).T
    for side, end in ((low, found.low), (high, found.high)):
        if end is None or not math.isfinite(end):
            side[:] = np.nan
    middle = np.nan if np.isnan([low, high]).all() else found.value
    return np.concatenate([low[::-1], np.array([middle], float), high])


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
    shapes = [style.horizontal_line(sigma**2, Style(style.GRID)) for sigma in _SIGMAS]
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
