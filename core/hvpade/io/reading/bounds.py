"""Bounds on R(s) from a file."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base import BadInputError, Floats
from ...physics import (
    TWO_PION_THRESHOLD,
    Bounds,
    around,
    as_bounds,
    check_threshold,
    checked_ranges,
)
from .axes import power_factor
from .choices import Interview, listed, quoted
from .headers import words_of
from .r_table import choose_energy, choose_r_table, energy_columns, interview_on_r, truth_in
from .sources import Source, load_tables, source_name
from .table import Table

_RANGE_COLUMNS = ("sqrt_s_low", "sqrt_s_high", "R_low", "R_high")


def read_bounds(
    source: Source,
    *,
    threshold: float = TWO_PION_THRESHOLD,
    tolerance: float | None = None,
    free: Sequence[float] | None = None,
    name: str | None = None,
    **choices: Any,
) -> Bounds:
    """Read limits on R(s): a table of ranges, or one of R(s) to draw them around.

    Args:
        source: any that `read` takes. Ranges have the columns `sqrt_s_low`, `sqrt_s_high` (GeV),
            `R_low` and `R_high`, where `inf` is allowed. With one column `R` in place of the last
            two, or for a table that `Truth.read` takes, the limits lie around that R.
        threshold: the lowest s of any spectrum, in GeV².
        tolerance: the share by which the mean of a tabulated R may differ; the default is 0.1.
        free: the low and high √s in GeV where a tabulated R sets no limits. The default is the ρ,
            0.6 to 0.9; `()` leaves nothing free.
        name: a label; the default is the file's name.
        **choices: those of `Truth.read`.

    Returns:
        The bounds.

    Examples:
        >>> ranges = b"sqrt_s_low,sqrt_s_high,R_low,R_high\\n2,3,2.0,2.5\\n3,inf,2,6"
        >>> print(read_bounds(ranges).title)
        R within the limits of 2 ranges, free below 2 GeV
    """
    interview = interview_on_r(choices)
    table = choose_r_table(interview, load_tables(source, interview.choices))
    label = source_name(source, name, "your bounds")
    return bounds_in(interview, table, label, threshold, tolerance, free)


@np.errstate(all="ignore")
def bounds_in(
    interview: Interview,
    table: Table,
    label: str,
    threshold: float = TWO_PION_THRESHOLD,
    tolerance: float | None = None,
    free: Sequence[float] | None = None,
) -> Bounds:
    """The bounds that `table` gives, or that lie around its R."""
    threshold = check_threshold(threshold)
    margins: dict[str, Any] = {
        "tolerance": 0.1 if tolerance is None else tolerance,
        "free": (0.6, 0.9) if free is None else free,
    }
    edges = sorted(energy_columns(table), key=lambda name: table.meanings[name].side)
    if [table.meanings[name].side for name in edges] != [-1, 1]:
        truth = truth_in(interview, table, label)
        for note in truth.notes:
            raise BadInputError(f"{note} Bounds cannot be drawn around it.")
        return as_bounds(Bounds.from_truth(truth, **margins), threshold)
    others = {n: table.meanings[n] for n in table.names if n not in edges and table.is_numeric(n)}
    limits = {_side_of(name): name for name in others if _side_of(name) is not None}
    has_limits = {-1, 1} <= limits.keys()
    columns = [limits[-1], limits[1]] if has_limits else [limits.get(0) or ""]
    if not columns[0] or any(others[name].doubts for name in columns):
        raise BadInputError(f"The bounds need the columns {listed(_RANGE_COLUMNS)}. Name them so.")
    if interview.choices.value or interview.choices.quantity or interview.choices.abscissa:
        raise BadInputError("A table of ranges has fixed columns. Leave out the choice of one.")
    scale = interview.choices.scale
    r = [_with_inf(table, n) * (1 / scale if scale else power_factor(others[n])) for n in columns]
    to_gev = choose_energy(interview, table, edges[0], np.ones(len(table.rows)))
    rows = np.column_stack([*(to_gev(_with_inf(table, name)) for name in edges), r[0], r[-1]])
    ranges = checked_ranges(rows, threshold, list(map(table.place, range(len(rows)))))
    if not has_limits:
        means = [(low, high, mean) for low, high, mean, _ in ranges]
        return around(
            means, threshold=threshold, name=label, source=f"its mean in “{label}”", **margins
        )
    if tolerance is not None or free is not None:
        raise BadInputError(
            "The file gives its own limits on R, so a tolerance and a free region do not apply. "
            "Leave them out."
        )
    return Bounds(threshold, ranges, label)


def _side_of(column: str) -> int | None:
    """Which limit on R a column such as R_low is; 0 for R itself."""
    words = [word for word in words_of(column) if word.sense not in ("bracket", "value", "power")]
    if not any(word.text in ("r", "r h") for word in words):
        return None
    sides = [1 if word.text == "r h" else word.meaning for word in words if word.sense == "side"]
    return sides[0] if sides else None if any(word.sense == "error" for word in words) else 0


def _with_inf(table: Table, column: str) -> Floats:
    endless = ("inf", "+inf", "infinity", ".inf", "∞")
    return np.array(
        [
            np.inf
            if cell.lower() in endless
            else table.value(cell, row, f"column {quoted(column)}")
            for row, cell in enumerate(table.cells(column))
        ]
    )
