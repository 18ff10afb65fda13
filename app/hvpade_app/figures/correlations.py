"""The correlations between observables, as a triangle of coloured numbers."""

import math

from hvpade._base import number_text
from hvpade.inference import Correlations

from . import style
from .budget import rows_axis
from .style import Figure, Part, Style

_TOGETHER, _OPPOSED = Style("#3aa9e0"), Style("#e69f00")


def correlations_figure(found: Correlations) -> Figure:
    """Each coefficient once. A dash stands for an observable that was left out."""
    names = [style.symbol_of(each) for each in found.observables]
    cells, numbers = [], []
    for row, values in enumerate(found.matrix.tolist()):
        for column, value in enumerate(values[: row + 1]):
            known = not math.isnan(value)
            look = _TOGETHER if value > 0 else _OPPOSED
            fill = look.translucent(round(0.85 * abs(value), 3)) if known else style.SHADE
            place: Part = {"yref": "y", "y0": row - 0.48, "y1": row + 0.48}
            cells.append(style.vertical_span(column - 0.48, column + 0.48, fill) | place)
            text = number_text(value, "z.2f") if known else "–"
            numbers.append(style.label(text, column, row, style.INK, size=12))
    across = rows_axis(names, tickangle=-35 if max(map(len, names)) > 14 else 0, showline=False)
    across["range"] = across["range"][::-1]
    size = 120 + 62 * len(names), 60 + 42 * len(names)
    down = rows_axis(names, showline=False)
    return style.figure([], across, down, shapes=cells, annotations=numbers, meta={"size": size})
