"""How often intervals hold the truth."""

import math
from collections.abc import Mapping

import numpy as np

from hvpade._base import number_text
from hvpade.forms import family_named, parse_form
from hvpade.inference import ENVELOPE, RECIPE
from hvpade.physics import Quantity
from hvpade.studies import Intervals

from . import style
from .budget import rows_axis
from .pile import MISS
from .style import Figure, Part, Style

NOMINAL = 0.68
_TOYS_DRAWN = 50


def _look(name: str) -> tuple[Style, str]:
    """The style of an interval, and its name for a tick."""
    kind, _, detail = name.partition(" ")
    if kind == ENVELOPE:
        return style.ENVELOPE, "envelope" + ("" if detail == "1" else f", Δχ² = {detail}")
    if kind == RECIPE:
        return style.sequence_style(detail, "lower"), f"{family_named(detail).title} recipe"
    return style.style_of(name), style.escape(parse_form(name).symbol, 24)


def too_seldom(toys: int, level: float = NOMINAL) -> Part:
    """A shape: the coverages, in percent, that are over two standard errors short of `level`."""
    edge = 100 * (level - 2 * math.sqrt(level * (1 - level) / toys))
    return style.vertical_span(-4, edge, MISS.translucent(0.09))


def held_figure(intervals: Mapping[str, Intervals]) -> Figure:
    """How often each kind of interval held the truth."""
    return _rows_figure(intervals, [_look(name) for name in intervals], NOMINAL)


def truths_figure(intervals: Mapping[str, Intervals], level: float = NOMINAL) -> Figure:
    """How often one interval held each of several truths."""
    looks = [(style.ENVELOPE, style.escape(name, 40)) for name in intervals]
    return _rows_figure(intervals, looks, level)


def _rows_figure(
    intervals: Mapping[str, Intervals], looks: list[tuple[Style, str]], level: float
) -> Figure:
    """A row for each, with the binomial error of its coverage, and its width in the margin."""
    margin: Part = {"xref": "paper", "xanchor": "left", "xshift": 4}
    above: Part = {"yref": "paper", "yanchor": "bottom"}
    toys = min(each.value.size for each in intervals.values())
    data, notes = [], [style.label("width", 1, 1, **margin, **above)]
    for row, (name, each) in enumerate(intervals.items()):
        (look, tick), error = looks[row], [100 * each.held_error]
        marks: Part = {
            "hollow": name.startswith(RECIPE),
            "meta": name,
            "hovertemplate": f"{tick}: %{{x:.1f}}% ± {error[0]:.1f}%<extra></extra>",
        }
        data.append(
            style.level_points([100 * each.held], [row], look, (error, error), size=9, **marks)
        )
        width = number_text(each.width, ".3g" if each.width < 1e3 else ".0f")
        notes.append(style.label(width, 1, row, style.INK, **margin))
    seldom = too_seldom(toys, level)
    notes += [
        style.label(f"aim: {100 * level:g}%", 100 * level, 1, style.INK, **above),
        style.label("too seldom", seldom["x1"] / 2, 1, style.DOUBT.colour, **above),
    ]
    return style.figure(
        data,
        style.axis(f"held the truth (% of {toys:,} toys)", (-4, 104), dtick=20),
        rows_axis([tick for _, tick in looks]),
        shapes=[seldom, style.vertical_line(100 * level, Style(style.INK, "dash"))],
        annotations=notes,
        margin={"l": 56, "r": 46, "t": 18, "b": 38},
        meta={"size": (600, 100 + 24 * len(looks))},
    )


def toys_figure(name: str, intervals: Intervals | None, quantity: Quantity) -> Figure:
    """The first toys' intervals about the truth, with those that miss it marked."""
    xaxis, first = style.axis("toy", (0, _TOYS_DRAWN + 1), showgrid=False), slice(_TOYS_DRAWN)
    if intervals is None or np.isnan(intervals.low[first]).all():
        why = "Add it to the approximants." if intervals is None else "Its fits gave none."
        notice = style.label(f"No such interval. {why}", 0.5, 0.5, xref="paper", yref="paper")
        return style.figure(
            [],
            xaxis,
            style.axis(style.title_of(quantity), (0, 1), visible=False),
            annotations=[notice],
        )
    value, low, high = intervals.value[first], intervals.low[first], intervals.high[first]
    toy, holds = np.arange(1, value.size + 1), intervals.holds[first]
    truth, data = intervals.true_a_mu, []
    # Percentiles keep one wild fit from flattening the rest.
    ends = np.concatenate([low, high, value])
    bottom, top = np.percentile(np.append(ends[np.isfinite(ends)], truth), [1, 99])
    extent = style.steady_range(min(truth, bottom), max(truth, top), steps=8)
    # An infinite end is drawn past the edge.
    low, value, high = np.clip(
        [low, value, high], 2 * extent[0] - extent[1], 2 * extent[1] - extent[0]
    )
    absent = np.isnan(low)
    missed = f"miss it, {absent.sum()} gave none" if absent.any() else "miss it"
    held_look, tick = _look(name)
    for look, words, rows in (
        (Style(held_look.colour), "hold it", holds),
        (MISS, missed, ~holds & ~absent),
    ):
        errors = (value - low)[rows], (high - value)[rows]
        title = f"{rows.sum()} {words}"
        data.append(style.points(toy[rows], value[rows], look, title, errors=errors, size=5))
    data.insert(0, style.line([0, _TOYS_DRAWN + 1], [truth] * 2, style.TRUTH, "truth"))
    xaxis["title"]["text"] = f"toy, with its interval from: {tick}"
    return style.figure(data, xaxis, style.axis(style.title_of(quantity), extent))
