"""Where each row lies in x: from x, t or Q², as points or as bin edges."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._base import BadInputError, Floats, InputError, Mask, check_array
from ...data import rows_in_range
from ...physics import x_from_q2
from .choices import UNITS, VARIABLES, Interview, find_name, quoted
from .table import Table


@dataclass(frozen=True)
class Axis:
    """The columns that hold one variable: its points, its bin edges, or both."""

    centre: str | None
    edges: tuple[str, str] | None = None

    @property
    def name(self) -> str:
        return self.centre or "..".join(self.columns)

    @property
    def columns(self) -> list[str]:
        return [name for name in (self.centre, *(self.edges or ())) if name]

    def variable(self, table: Table) -> str | None:
        named = table.meanings[self.columns[0]].variable
        return named if named in VARIABLES else None

    def points(self, table: Table) -> Floats:
        """The points, or else the middles of the bins, as the file gives them."""
        if self.centre:
            return table.numbers(self.centre)
        return sum(map(table.numbers, self.columns), np.zeros(1)) / 2


@dataclass(frozen=True)
class Abscissa:
    """The rows of a table that lie in the x range, with their x and bins."""

    columns: list[str]
    keep: Mask
    x: Floats
    bins: Floats | None


def find_axes(table: Table) -> list[Axis]:
    """The axes that the header names, those in x first."""
    axes: list[Axis] = []
    named = {name: table.meanings[name] for name in table.having("abscissa")}
    for variable in (*VARIABLES, None):
        centres, lows, highs = (
            [name for name, m in named.items() if (m.variable, m.side) == (variable, side)]
            for side in (0, -1, 1)
        )
        edges = (lows[0], highs[0]) if lows and highs else None
        if variable is None and edges and len(axes) == 1 and not axes[0].edges:
            axes[0] = Axis(axes[0].centre, edges)
        elif centres or edges:
            axes += [Axis(centre, edges) for centre in centres or [""]]
    # HEPData marks the edges of any variable so.
    for name in table.names:
        stem = name.removesuffix(" LOW")
        if name not in named and stem != name and f"{stem} HIGH" in table.names:
            axes.append(Axis(stem if stem in table.names else None, (name, f"{stem} HIGH")))
    return axes


def read_abscissa(interview: Interview, table: Table, x_range: object) -> Abscissa:
    """Settle the abscissa's column, variable and unit, and select the rows in `x_range`."""
    axis = _choose_axis(interview, table)
    points = axis.points(table)
    variable = _choose_variable(interview, table, axis, points)
    factor = 1.0 if variable == "x" else _choose_unit(interview, table, axis)
    factor *= _power_factor(table, axis)

    def to_x(rows: Table, numbers: Floats) -> Floats:
        if variable == "x":
            return factor * numbers
        q2 = -numbers if variable == "t" else numbers
        if (q2 < 0).any():
            row = int(np.argmax(q2 < 0))
            raise BadInputError(
                f"{rows.place(row)}: {variable} is {numbers[row]:g}, which is time-like. "
                "Give space-like points only: t < 0, or Q2 > 0."
            )
        return x_from_q2(factor * np.abs(q2))

    x = to_x(table, points)
    keep = _in_range(interview, table, x, x_range)
    bins = None
    if axis.edges:
        rows = table.only(keep)
        bins = np.column_stack([to_x(rows, rows.numbers(edge)) for edge in axis.edges])
        bins = bins if variable == "x" else np.sort(bins, axis=1)
    return Abscissa(axis.columns, keep, x[keep], bins)


def _power_factor(table: Table, axis: Axis) -> float:
    """Both t × 10³ and t [10⁻³ GeV²] hold a thousand times t; t [10³ GeV²] does not."""
    name = axis.columns[0]
    power = table.meanings[name].power or 0
    as_unit = any(part.lstrip().startswith("1") for part in name.replace("(", "[").split("[")[1:])
    return 10.0 ** (power if as_unit else -abs(power))


def _choose_axis(interview: Interview, table: Table) -> Axis:
    found = find_axes(table)
    named = [axis for axis in found if axis.variable(table)]
    taken = {column for axis in found for column in axis.columns}
    rest = [name for name in table.names[:30] if name not in taken and table.is_numeric(name)]
    axes = found + [Axis(name) for name in rest]
    if not found:
        axes += [Axis(None, pair) for pair in pairwise(rest[:4])]
    if (wanted := interview.choices.abscissa) is not None:
        axis = _axis_called(wanted, table, found)
        cause = f"There is no column {quoted(wanted)}."
    elif not named:
        axis, cause = None, "No column is called x, t or Q2."
        if not any(table.header):
            cause = "The table has no header, so it is not known which column is the abscissa."
    else:
        axis, cause = named[0], ""
        for other in named[1:]:
            if not _agree(table, named[0], other):
                axis = None
                cause = f"Columns {quoted(named[0].name)} and {quoted(other.name)} disagree."
        if axis and not axis.edges:
            axis = next((other for other in named if other.edges), axis)
        if axis and len(named) > 1:
            interview.notes.append(f"The abscissa is column {quoted(axis.name)}.")
    options = dict.fromkeys(option.name for option in [*axes, *filter(None, [axis])])
    interview.settle("abscissa", list(options), axis and axis.name, cause)
    assert axis is not None
    return axis


def _axis_called(wanted: str, table: Table, found: list[Axis]) -> Axis | None:
    if centre := find_name(wanted, table.names):
        return next((axis for axis in found if axis.centre == centre), Axis(centre))
    low, _, high = (find_name(part, table.names) for part in wanted.partition(".."))
    return Axis(None, (low, high)) if low and high else None


def _agree(table: Table, first: Axis, second: Axis) -> bool:
    """Whether two axes give the same points, but for rounding."""

    def x(axis: Axis) -> Floats:
        points = np.abs(axis.points(table)) * _power_factor(table, axis)
        in_mev = table.meanings[axis.columns[0]].unit == "MeV2"
        return points if axis.variable(table) == "x" else x_from_q2(points / 1e6**in_mev)

    try:
        return bool(np.median(np.abs(x(first) - x(second))) < 0.005)
    except InputError:
        # The bad cell is reported by its line if that column is the one in use.
        return first.variable(table) != second.variable(table)


def _choose_variable(interview: Interview, table: Table, axis: Axis, points: Floats) -> str:
    variable = interview.choices.variable or axis.variable(table)
    cause = f"The header does not say whether {quoted(axis.name)} holds x, t or Q² = −t."
    if variable == "t" and points.min() >= 0 and points.any():
        variable = None
        cause = f"Column {quoted(axis.name)} is positive, but space-like t is negative. Is it Q²?"
    elif variable == "Q2" and points.max() <= 0 and points.any():
        variable = None
        cause = f"Column {quoted(axis.name)} is negative, but Q² = −t is positive. Is it t?"
    return interview.settle("variable", VARIABLES, variable, cause)


def _choose_unit(interview: Interview, table: Table, axis: Axis) -> float:
    unit = interview.choices.unit or table.meanings[axis.columns[0]].unit
    if unit is None:
        interview.notes.append(f"Column {quoted(axis.name)} is taken to be in GeV².")
    return 1e-6 if interview.settle("unit", UNITS, unit or "GeV2") == "MeV2" else 1.0


def _in_range(interview: Interview, table: Table, x: Floats, x_range: object) -> Mask:
    if x_range is None:
        return np.ones(x.size, bool)
    ends = check_array("The x range", x_range)  # type: ignore[arg-type]
    if ends.shape != (2,):
        raise BadInputError("The x range is not two numbers. Give its low and its high end.")
    inside, note = rows_in_range(x, ends[0], ends[1])
    # An impossible x is a fault to report, not a row to leave out.
    keep = inside | (x < 0) | (x > 1) | marks(table, "outside")
    if not keep.all():
        interview.notes.append(note)
    return keep


def marks(table: Table, role: str) -> Mask:
    """The rows marked in the column `outside` or `averaged`; none if there is no such column."""
    words = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
    for column in table.having(role):
        cells = [cell.lower().removesuffix(".0").removesuffix(",0") for cell in table.cells(column)]
        for row, cell in enumerate(cells):
            if cell not in words:
                raise BadInputError(f"{table.place(row)}: {role} is {quoted(cell)}. Give 0 or 1.")
        return np.array([words[cell] for cell in cells])
    return np.zeros(len(table.rows), bool)


def settle_bins(interview: Interview, table: Table, place: Abscissa) -> tuple[Floats | None, bool]:
    """The bins, and whether the values are averages over them."""
    averaged, bins = interview.choices.averaged, place.bins
    if averaged is None and table.having("averaged"):
        marked = marks(table, "averaged")
        if marked.any() != marked.all():
            raise BadInputError("Column 'averaged' mixes 0 and 1. Give the same in every row.")
        averaged = bool(marked.any())
    if averaged is None and bins is not None:
        interview.notes.append(
            "The values are taken at the bin centres. If they are averages over the bins, say so: "
            "that moves a_μ by more than its statistical error."
        )
    options = {False: "the value at its point", True: "the average over its bin"}
    if interview.settle("averaged", options, bool(averaged)) and bins is None:
        steps = np.diff(np.unique(place.x))
        if steps.size and np.ptp(steps) < 0.01 * steps.mean():
            bins = place.x[:, None] + np.array([-0.5, 0.5]) * steps.mean()
            interview.notes.append(
                f"The bins are taken to be {steps.mean():.4g} wide, and to touch."
            )
    return bins, bool(averaged)
