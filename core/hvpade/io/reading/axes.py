"""Which columns say where each row lies: points, bin edges, or both."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..._base import Floats, InputError
from ...physics import x_from_q2
from .choices import VARIABLES, Interview, quoted
from .headers import Header
from .table import Table

# These give x with no more ado, so they are preferred to an energy or an angle.
_DIRECT = ("x", "t", "Q2")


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

    def meaning(self, table: Table) -> Header:
        return table.meanings[self.columns[0]]

    def variable(self, table: Table) -> str | None:
        meaning = self.meaning(table)
        return meaning.variable if meaning.variable in VARIABLES and not meaning.doubts else None

    def points(self, table: Table) -> Floats:
        """The points, or else the middles of the bins, as the file gives them."""
        if self.centre:
            return table.numbers(self.centre)
        return sum(map(table.numbers, self.columns), np.zeros(1)) / 2


def power_factor(meaning: Header) -> float:
    """Both t × 10³ and t [10⁻³ GeV²] hold a thousand times t; t [10³ GeV²] does not."""
    power = meaning.power or 0
    return 10.0 ** (power if meaning.as_unit else -abs(power))


def find_axes(table: Table) -> list[Axis]:
    """The axes that the header names, those in x first."""
    axes: list[Axis] = []
    named = {name: table.meanings[name] for name in table.having("abscissa")}
    if not any(meaning.variable in VARIABLES for meaning in named.values()):
        # With no plain x, a column such as x_true will do.
        labelled = {n: m for n, m in table.meanings.items() if m.variable and not m.role}
        named |= {name: m for name, m in labelled.items() if not m.doubts}
    for variable in (*VARIABLES, "angle", None):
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
    taken = {column for axis in axes for column in axis.columns}
    for name in table.names:
        stem = name.removesuffix(" LOW")
        if name not in taken and stem != name and f"{stem} HIGH" in table.names:
            axes.append(Axis(stem if stem in table.names else None, (name, f"{stem} HIGH")))
    return axes


def choose_axis(interview: Interview, table: Table) -> Axis:
    """Settle which columns are the abscissa."""
    found = find_axes(table)
    named = [axis for axis in found if axis.variable(table) in _DIRECT]
    if not named:
        known = [axis for axis in found if axis.meaning(table).variable in (*VARIABLES, "angle")]
        first = known and known[0].meaning(table).variable
        named = [axis for axis in known if axis.meaning(table).variable == first]
    if not named and table.edges:
        named = found[:1]
    taken = {column for axis in found for column in axis.columns}
    rest = [name for name in table.names[:30] if name not in taken and table.is_numeric(name)]
    axes = found + [Axis(name) for name in rest]
    if not found:
        axes += [Axis(None, pair) for pair in pairwise(rest[:4])]
    wanted = interview.choices.abscissa
    if wanted is not None:
        axis = _axis_called(wanted, table, found)
        cause = f"There is no column {quoted(wanted)}."
    elif not named and table.names[0] == "axis":
        axis, cause = Axis("axis"), ""
    elif not named:
        axis, cause = None, "No column is called x, t, Q2, theta_e, theta_mu or E_e."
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
        if axis and len(found) > 1:
            interview.note("abscissa", f"The abscissa is column {quoted(axis.name)}.")
    options = dict.fromkeys(option.name for option in [*axes, *filter(None, [axis])])
    interview.settle("abscissa", list(options), axis and axis.name, cause)
    assert axis is not None
    return axis


def _axis_called(wanted: str, table: Table, found: list[Axis]) -> Axis | None:
    centre = table.find(wanted)
    if centre:
        return next((axis for axis in found if axis.centre == centre), Axis(centre))
    low, _, high = (table.find(part) for part in wanted.partition(".."))
    return Axis(None, (low, high)) if low and high else None


def _agree(table: Table, first: Axis, second: Axis) -> bool:
    """Whether two axes give the same points, but for rounding."""

    def x(axis: Axis) -> Floats:
        meaning = axis.meaning(table)
        points = np.abs(axis.points(table)) * power_factor(meaning)
        in_mev = meaning.unit in ("MeV", "MeV2")
        return x_from_q2(points / 1e6**in_mev) if meaning.variable in ("t", "Q2") else points

    try:
        return bool(np.median(np.abs(x(first) - x(second))) < 0.005)
    except InputError:
        # The bad cell is reported by its line if that column is the one in use.
        return first.variable(table) != second.variable(table)
