"""The names of curves, set just outside the plot where each curve leaves it."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np

from . import style
from .style import Part

# In pixels: a letter's width, and the least height of a name.
_LETTER, _LINE = 8.5, 19.0


class Named(NamedTuple):
    """A trace against log x, its name as markup, and how many letters wide that is."""

    trace: Part
    text: str
    letters: float
    size: float = 12


def curve_labels(
    curves: Sequence[Named],
    extent: tuple[float, float],
    reach: float,
    pixels: tuple[float, float],
) -> Iterator[Part]:
    """Labels for a plot of ±`reach` that is at least `pixels` large. Crowded ones move apart."""
    low, high = np.log10(extent)
    leaving: dict[str, list[tuple[float, Named]]] = {"right": [], "top": [], "bottom": []}
    for curve in curves:
        way_out = _exit_of(curve.trace, reach)
        if way_out:
            leaving[way_out[0]].append((way_out[1], curve))
    for edge, found in leaving.items():
        if not found:
            continue
        found.sort(key=lambda pair: pair[0])
        if edge == "right":
            rooms, ends = [_LINE * 2 * reach / pixels[1]] * len(found), (-reach, reach)
        else:
            letter = _LETTER * (high - low) / pixels[0]
            rooms, ends = [(curve.letters + 0.8) * letter for _, curve in found], (low, high)
        places = _spread([place for place, _ in found], rooms, *ends)
        for place, (_, curve) in zip(places, found, strict=True):
            where: Part = {
                "right": {"x": 1, "y": place, "xref": "paper", "xanchor": "left"},
                "top": {"x": place, "y": reach, "yanchor": "bottom", "yshift": -2},
                "bottom": {"x": place, "y": -reach, "yanchor": "top", "yshift": 2},
            }[edge]
            if "meta" in curve.trace:
                where |= {"name": curve.trace["meta"], "captureevents": True}
            colour = curve.trace["line"]["color"]
            yield style.label(curve.text, colour=colour, size=curve.size, **where)


def _exit_of(trace: Part, reach: float) -> tuple[str, float] | None:
    """The edge by which a curve leaves for the last time, and where along it."""
    x, y = np.log10(trace["x"]), trace["y"]
    inside = np.flatnonzero(np.abs(y) <= reach)
    if not inside.size:
        return None
    i = inside[-1]
    if i == y.size - 1:
        return "right", float(y[i])
    beyond = y[i + 1] if np.isfinite(y[i + 1]) else math.copysign(2 * reach, y[i])
    step = (math.copysign(reach, beyond) - y[i]) / (beyond - y[i])
    return "top" if beyond > 0 else "bottom", float(x[i] + step * (x[i + 1] - x[i]))


def _spread(places: list[float], rooms: list[float], low: float, high: float) -> list[float]:
    """The nearest places from `low` to `high` at which each has its room, if there is enough."""
    offsets = np.cumsum(rooms) - np.divide(rooms, 2)
    offsets -= offsets[0]
    offsets *= min(1, (high - low) / (offsets[-1] or 1))
    levels = _rising(np.subtract(places, offsets).tolist())
    return np.clip(np.clip(levels, low, high - offsets[-1]) + offsets, low, high).tolist()


def _rising(values: list[float]) -> list[float]:
    """Isotonic regression by pooling neighbours. SciPy's is slow to import."""
    pools: list[list[float]] = []
    for value in values:
        pools.append([value])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    return [fmean(pool) for pool in pools for _ in pool]
