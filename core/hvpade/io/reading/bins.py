"""The bins of the rows, and whether the values are averages over them."""

import numpy as np

from ..._base import BadInputError, Floats
from .abscissa import Abscissa, checked_x, marks
from .choices import BY_RATE, Interview, listed, quoted
from .statements import stated_averaging
from .table import Table

_OPTIONS = {
    False: "the value at its point",
    True: "the average over its bin, flat in x",
    BY_RATE: "the average over its bin's events",
}


def settle_bins(
    interview: Interview, rows: Table, place: Abscissa
) -> tuple[Floats | None, bool | str]:
    """The low and high x of each bin, and how the values are averaged over them."""
    averaged, bins = interview.choices.averaged, None
    if place.axis.edges:
        bins = _in_x(rows, place, *map(rows.numbers, place.axis.edges))
    if averaged is None:
        averaged = stated_averaging(rows)
    if averaged is None and rows.having("averaged"):
        marked = marks(rows, "averaged")
        if marked.any() != marked.all():
            raise BadInputError("Column 'averaged' mixes 0 and 1. Give the same in every row.")
        averaged = bool(marked.any())
    if averaged is None and bins is not None:
        interview.note(
            "bin-centres",
            "The values are taken at the bin centres. If they are averages over the bins, say so: "
            "that moves a_μ by more than its statistical error.",
        )
    averaged = interview.settle("averaged", _OPTIONS, averaged or False)
    if averaged == BY_RATE:
        interview.note("bins", "Each value is taken as the average over its bin's events.")
    spreads = rows.having("spread")
    if averaged and bins is None and len(spreads) != 2:
        bins = _touching(interview, place.x)
    if averaged and bins is None and len(spreads) in (1, 2):
        below, above = (sorted(spreads, key=lambda name: rows.meanings[name].side) * 2)[:2]
        low, high = place.points - abs(rows.numbers(below)), place.points + rows.numbers(above)
        interview.note("bins", "The errors on the abscissa are taken as the bins' half widths.")
        return _in_x(rows, place, low, high), averaged
    if spreads:
        text = f"Errors on the abscissa are not used: {listed(map(quoted, spreads))}."
        interview.note("not-used", text)
    return bins, averaged


def _in_x(rows: Table, place: Abscissa, low: Floats, high: Floats) -> Floats:
    bins = np.column_stack([checked_x(rows, place.scale, edge) for edge in (low, high)])
    return bins if place.scale.variable == "x" else np.sort(bins, axis=1)


def _touching(interview: Interview, x: Floats) -> Floats | None:
    steps = np.diff(np.unique(x))
    if not (steps.size and np.ptp(steps) < 0.01 * steps.mean()):
        return None
    interview.note("bins", f"The bins are taken to be {steps.mean():.4g} wide, and to touch.")
    return x[:, None] + np.array([-0.5, 0.5]) * steps.mean()
