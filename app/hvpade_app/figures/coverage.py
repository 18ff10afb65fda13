"""The Coverage view's figures."""

import numpy as np

from hvpade.forms import family_named
from hvpade.inference import ENVELOPE, RECIPE
from hvpade.studies import Intervals

from ..text.notation import symbol
from . import style
from .style import Figure, Part, Style

_TOYS_DRAWN = 50
_MOST_LEVEL_TICKS = 13
_MISS = Style(style.MUTED, marker="x")


def _look(name: str) -> tuple[Style, str]:
    """The style of an interval, and its name for a tick."""
    kind, _, detail = name.partition(" ")
    if kind == ENVELOPE:
        return style.ENVELOPE, "envelope"
    if kind == RECIPE:
        return style.sequence_style(detail, "lower"), f"{family_named(detail).title}<br>recipe"
    return style.style_of(name), symbol(name)


def held_figure(intervals: dict[str, Intervals]) -> Figure:
    """How often each interval held the truth, with its binomial error, beside 68%."""
    level = len(intervals) <= _MOST_LEVEL_TICKS
    # A name in words needs more room than a form's symbol.
    room = np.array([1.8 if " " in name and level else 1.0 for name in intervals])
    places, ticks = np.cumsum(room) - room / 2, []
    data = [style.line([0, room.sum()], [68, 68], style.REFERENCE, "68%", width=1.2)]
    for place, (name, each) in zip(places, intervals.items(), strict=True):
        (look, tick), error = _look(name), [100 * each.held_error]
        marks: Part = {
            "errors": (error, error),
            "hollow": name.startswith(RECIPE),
            "hovertemplate": f"{tick}: %{{y:.1f}}%, {each.width:.0f} wide<extra></extra>",
        }
        data.append(style.points([place], [100 * each.held], look, size=9, **marks))
        ticks.append(tick if level else tick.replace("<br>", " "))
    names: Part = {"tickvals": places.tolist(), "ticktext": ticks, "tickfont": {"size": 11}}
    return style.figure(
        data,
        style.axis("", (0, room.sum()), showgrid=False, tickangle=0 if level else -90, **names),
        style.axis("held the truth (%)", (-3, 104), dtick=20),
        margin={"l": 56, "r": 12, "t": 26, "b": 38 if level else 82},
    )


def toys_figure(name: str, intervals: Intervals | None, x_max: float) -> Figure:
    """The first toys' intervals about the truth, with those that miss it marked."""
    xaxis, first = style.axis("toy", (0, _TOYS_DRAWN + 1), showgrid=False), slice(_TOYS_DRAWN)
    if intervals is None or not np.isfinite(intervals.low[first]).any():
        why = "Add it to the approximants." if intervals is None else "Its fits gave none."
        notice = style.label(f"No such interval. {why}", 0.5, 0.5, xref="paper", yref="paper")
        return style.figure(
            [],
            xaxis,
            style.axis(style.a_mu_title(x_max), (0, 1), visible=False),
            annotations=[notice],
        )
    value, low, high = intervals.value[first], intervals.low[first], intervals.high[first]
    toy, holds = np.arange(1, value.size + 1), intervals.holds[first]
    truth, data = intervals.true_a_mu, []
    absent = np.isnan(low)
    missed = "miss it" + f", {absent.sum()} gave none" * bool(absent.any())
    for look, words, rows in (
        (_look(name)[0], "hold it", holds),
        (_MISS, missed, ~holds & ~absent),
    ):
        errors = (value - low)[rows], (high - value)[rows]
        title = f"{rows.sum()} {words}"
        data.append(style.points(toy[rows], value[rows], look, title, errors=errors, size=5))
    data.insert(0, style.line([0, _TOYS_DRAWN + 1], [truth] * 2, style.TRUTH, "truth"))
    # Percentiles keep one wild fit from flattening the rest.
    bottom, top = float(np.nanpercentile(low, 2)), float(np.nanpercentile(high, 98))
    extent = style.steady_range(min(truth, bottom), max(truth, top), steps=8)
    return style.figure(data, xaxis, style.axis(style.a_mu_title(x_max), extent))
