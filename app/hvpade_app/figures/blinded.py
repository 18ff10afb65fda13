"""A blinded result: each rung and each form on one axis, with nothing to compare them with."""

import math

from hvpade import Blinded
from hvpade._base import Estimate

from ..text.notation import symbol
from . import style
from .style import Figure, Part, Style


def blinded_figure(result: Blinded) -> Figure:
    """The ladder above the forms, over the span of the recommended interval."""
    rows = [
        (f"envelope, {style.escape(name, 24)}", each, style.ENVELOPE)
        for name, each in result.ladder.items()
    ]
    rows += [(symbol(name), each, style.style_of(name)) for name, each in result.fits.items()]
    numbers = [end for _, each, _ in rows for end in (each.low, each.value, each.high)]
    finite = [end for end in numbers if end is not None and math.isfinite(end)] or [0.0]
    traces = [_point(-row, each, look) for row, (_, each, look) in enumerate(rows)]
    titles = [f"⚠ {title}" if each.level == "warning" else title for title, each, _ in rows]
    shapes, notes = [], [style.label("<b>BLINDED</b>", 1, 0.8, xref="paper", xanchor="right")]
    if result.result.low is not None and result.result.high is not None:
        fill = style.ENVELOPE.translucent(0.13)
        shapes.append(style.vertical_span(result.result.low, result.result.high, fill))
        middle = (result.result.low + result.result.high) / 2
        words = f"result ({style.escape(result.record['bounds']['name'], 24)})"
        notes.append(style.label(words, middle, 0.8, style.ENVELOPE.colour))
    return style.figure(
        traces,
        style.axis(
            f"{style.a_mu_title(result.x_max)} + hidden offset",
            style.steady_range(min(finite), max(finite), 8),
            tickformat="~g",
        ),
        style.axis(
            "",
            (0.4 - len(rows), 1.3),
            tickvals=[-row for row in range(len(rows))],
            ticktext=titles,
            showgrid=False,
            showline=False,
            ticks="",
        ),
        shapes=shapes,
        annotations=notes,
        margin={"l": 160, "r": 18, "t": 6, "b": 38},
        meta={"size": (620, 80 + 22 * len(rows))},
    )


def _point(y: int, estimate: Estimate, look: Style) -> Part:
    """A value that must not be used is hollow."""
    down, up = (max(side, 0) for side in estimate.errors or (0, 0))
    x = math.nan if estimate.value is None else estimate.value
    trace = style.points([x], [y], look, errors=([down], [up]), hollow=estimate.level == "warning")
    trace["error_x"] = trace.pop("error_y") | {"thickness": 1.8}
    return trace
