"""Bias, width and coverage of each method on each truth, side by side."""

import math
from itertools import cycle, groupby

import numpy as np

from hvpade.inference import LEAST_COVERAGE
from hvpade.studies import Comparison, Method

from ..text.notation import symbol
from ..text.toy_tables import unit_text
from . import style
from .budget import rows_axis
from .coverage import NOMINAL
from .design import log_axis
from .pile import MISS
from .style import Figure, Part, Style

# Okabe and Ito's colours, each with a marker of its own.
_LOOKS = (
    Style(style.INK, marker="circle"),
    Style("#0072b2", marker="square"),
    Style("#e69f00", marker="diamond"),
    Style("#009e73", marker="triangle-up"),
    Style("#d55e00", marker="triangle-down"),
    Style("#cc79a7", marker="star"),
    Style("#3aa9e0", marker="pentagon"),
)
_DOMAINS = (0, 0.33), (0.365, 0.635), (0.67, 1)
# A row's markers are spread over this much of it, so that equal values do not hide each other.
_SPREAD = 0.8


def comparison_figure(result: Comparison) -> Figure:
    """One row for each method, and one marker for each truth."""
    methods, truths = result.methods, list(result.truths)
    cells = [[result[method.name, truth] for method in methods] for truth in truths]
    bias, width, held = (
        np.array([[getattr(cell, field) for cell in row] for row in cells])
        for field in ("bias", "width", "held")
    )
    reach = _reach(bias)
    widths = width[np.isfinite(width) & (width > 0)]
    narrowest, widest = (widths.min() / 1.3, widths.max() * 1.3) if widths.size else (1, 10)
    columns = np.clip(bias, -reach, reach), np.minimum(width, widest), 100 * held

    traces = []
    offsets = np.linspace(-_SPREAD / 2, _SPREAD / 2, len(truths) + 2)[1:-1]
    for number, (truth, look) in enumerate(zip(truths, cycle(_LOOKS), strict=False)):
        hollow = [result.outside(method.name, truth) for method in methods]
        name = style.escape(truth, 24)
        hints = [
            f"{style.escape(method.label)} on {name}<br>bias {cell.bias:+.3g}, width "
            f"{cell.width:.3g}, held {cell.held:.0%} ± {cell.held_error:.0%}"
            for method, cell in zip(methods, cells[number], strict=True)
        ]
        shared: Part = {"legendgroup": name, "size": 6}
        for axis, values in zip(("x", "x2", "x3"), columns, strict=True):
            rows = np.arange(len(methods)) + offsets[number]
            marks = style.points(values[number], rows, look, xaxis=axis, **shared)
            marks |= {"hovertext": hints, "hoverinfo": "text", "cliponaxis": False}
            marks["marker"]["symbol"] = [look.marker + ("-open" if h else "") for h in hollow]
            traces.append(marks)
        traces.append(style.points([np.nan], [np.nan], look, name, **shared))
    if any(result.outside(method.name, truth) for method in methods for truth in truths):
        key = Style(style.MUTED)
        traces.append(style.points([np.nan], [np.nan], key, "out of bounds", hollow=True))

    unit = style.escape(unit_text(result.observable.unit))
    ends = "; ends are “or more”" if np.any(np.abs(bias) > reach) else ""
    titles = f"bias ({unit}){ends}", f"width ({unit})", "held the truth (%)"
    axes = (
        style.axis(titles[0], (-1.06 * reach, 1.06 * reach), nticks=6),
        log_axis(titles[1], narrowest, widest * 1.05, most=4),
        style.axis(titles[2], (-4, 104), tickvals=[0, 25, 50, 68, 100], showgrid=False),
    )
    first, second, third = (a | {"domain": d} for a, d in zip(axes, _DOMAINS, strict=True))
    shapes = [
        *_stripes(methods),
        style.vertical_line(0, Style(style.MUTED)),
        style.vertical_span(-4, 100 * LEAST_COVERAGE, MISS.translucent(0.1)) | {"xref": "x3"},
        style.vertical_line(100 * NOMINAL, Style(style.INK, "dash")) | {"xref": "x3"},
    ]
    what = f"{style.symbol_of(result.observable)}, {result.toys:,} toys"
    corner: Part = {"xref": "paper", "yref": "paper", "xanchor": "right", "yanchor": "top"}
    short: Part = {"tickfont": {"size": 9}, "tickangle": 0}
    narrow = {
        "yaxis": rows_axis([_name(method, True) for method in methods], **short),
        "xaxis": first | short | {"title": {"text": "bias"}, "nticks": 3},
        "xaxis2": second | short | {"title": {"text": "width"}},
        "xaxis3": third | short | {"title": {"text": "held (%)"}, "tickvals": [0, 68, 100]},
        "annotations": [],
    }
    return style.figure(
        traces,
        first,
        rows_axis([_name(method, False) for method in methods]),
        xaxis2=second,
        xaxis3=third,
        shapes=shapes,
        annotations=[
            style.label(what, 0, 0, xshift=-14, yshift=-18, **corner),
            style.label("too seldom", 40, len(methods) - 1, style.DOUBT.colour, xref="x3"),
        ],
        margin={"l": 60, "r": 12, "t": 26, "b": 40},
        meta={"size": (760, 100 + 25 * len(methods)), "subject": unit, "narrow": narrow},
    )


def _reach(bias: np.ndarray) -> float:
    """A round bias that holds all but the wildest, which would flatten the rest."""
    sizes = np.abs(bias[np.isfinite(bias)])
    if not sizes.any():
        return 1.0
    needed = min(sizes.max(), 2 * np.percentile(sizes, 90)) or sizes.max()
    decade = 10.0 ** math.floor(math.log10(needed))
    return next(lead * decade for lead in (1, 1.5, 2, 3, 4, 5, 6, 8, 10) if lead * decade >= needed)


def _name(method: Method, short: bool) -> str:
    if method.bounds is not None:
        rung = style.escape(method.bounds.name, 20) if method.bounds.ranges else "R ≥ 0"
        return rung if short else f"<b>Envelope, {rung}</b>"
    if method.form is None:
        return "recipe" if short else f"{style.escape(method.group)}, paper's recipe"
    if short or method.form.symbol in method.group or len(method.form.family.forms) < 2:
        return symbol(method.form)
    return f"{style.escape(method.group.split()[0])} {style.escape(method.form.symbol)}"


def _stripes(methods: tuple[Method, ...]) -> list[Part]:
    """Every other group of methods is shaded."""
    stripes = []
    groups = groupby(range(len(methods)), lambda row: methods[row].group)
    for number, rows in enumerate([*rows] for _, rows in groups):
        if number % 2 == 0:
            stripe = style.horizontal_span(
                rows[0] - 0.5, rows[-1] + 0.5, style.STALE.translucent(0.09)
            )
            stripes += [stripe | {"xref": f"{axis} domain"} for axis in ("x", "x2", "x3")]
    return stripes
