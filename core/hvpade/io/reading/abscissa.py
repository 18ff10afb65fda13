"""Where each row lies in x: from x, t, Q², the electron's energy or an angle."""

from dataclasses import dataclass, replace

import numpy as np

from ..._base import BadInputError, Floats, Mask, check_array
from ...data import Cause, rows_in_range
from ...physics import ANGLES, Beam, q2_from_x, x_from_q2
from .axes import Axis, choose_axis, power_factor
from .cells import MASKED
from .choices import BRANCHES, UNITS, VARIABLES, Interview, quoted
from .statements import stated_beam_energy
from .table import Table

# The units of each variable, in GeV², GeV or mrad. The first is the usual one.
_SQUARES, _ENERGIES = {"GeV2": 1.0, "MeV2": 1e-6}, {"GeV": 1.0, "MeV": 1e-3}
_ANGLES = {"mrad": 1.0, "rad": 1e3, "urad": 1e-3, "deg": 1e3 * np.pi / 180}
_UNITS = {"t": _SQUARES, "Q2": _SQUARES, "Q": _ENERGIES, "E_e": _ENERGIES}
_UNITS |= dict.fromkeys(ANGLES, _ANGLES)
_YES_OR_NO = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}
_HIGH_OR_LOW = {"high": True, "low": False, "1": True, "0": False}
# Only angles depend on the beam.
_ANY_BEAM = Beam(160)


@dataclass(frozen=True)
class Scale:
    """How a file's numbers give x. `high` is each row's branch, or that of all, for θ_μ."""

    variable: str
    unit: str | None = None
    factor: float = 1.0
    beam: Beam | None = None
    high: Mask | bool = False

    def x(self, numbers: Floats) -> Floats:
        """NaN where no collision gives the number."""
        if self.variable == "x":
            return self.factor * numbers
        numbers = self.factor * _UNITS[self.variable][self.unit or ""] * numbers
        if self.variable == "Q":
            return x_from_q2(numbers**2)
        q2 = (self.beam or _ANY_BEAM).q2_at(self.variable, numbers, self.high)
        return np.where(q2 < 0, np.nan, x_from_q2(np.abs(q2)))

    def only(self, keep: Mask) -> "Scale":
        return self if isinstance(self.high, bool) else replace(self, high=self.high[keep])


@dataclass(frozen=True)
class Abscissa:
    """The rows of a table that are kept, with their `points` as the file gives them, and in x."""

    axis: Axis
    scale: Scale
    keep: Mask
    points: Floats
    x: Floats

    def only(self, rows: Mask) -> "Abscissa":
        """Without those of the kept rows that are not marked."""
        keep = self.keep.copy()
        keep[keep] = rows
        return Abscissa(self.axis, self.scale.only(rows), keep, self.points[rows], self.x[rows])

    def misread(self) -> dict[Cause, Floats]:
        """The x that the points would have, had their variable, unit or branch been mistaken."""
        scale, variable = self.scale, self.scale.variable
        others = {
            Cause(f"values against {variable} in {UNITS[unit]}", "unit", unit): replace(
                scale, unit=unit
            )
            for unit in _UNITS.get(variable, ())
            if unit != scale.unit
        }
        if variable in ("x", "Q2", "Q"):
            for other, unit in {"x": None, "Q2": "GeV2", "Q": "GeV"}.items():
                cause = Cause(f"values against {VARIABLES[other]}", "variable", other)
                if other != variable:
                    others[cause] = replace(scale, variable=other, unit=unit)
        if variable in ANGLES:
            other = ANGLES[variable == ANGLES[0]]
            cause = Cause(f"values against {VARIABLES[other]}", "variable", other)
            others[cause] = replace(scale, variable=other)
        if variable == "theta_mu" and isinstance(scale.high, bool):
            cause = Cause("values on θ_μ's other branch", "branch", "low" if scale.high else "high")
            others[cause] = replace(scale, high=not scale.high)
        return {cause: other.x(self.points) for cause, other in others.items()}


def read_abscissa(interview: Interview, table: Table, x_range: object) -> Abscissa:
    """Settle the abscissa's column, variable and unit, and select the rows in `x_range`."""
    axis = choose_axis(interview, table)
    present = np.all([np.array(table.cells(name)) != MASKED for name in axis.columns], axis=0)
    if not present.all():
        interview.note("rows-left-out", f"Masked rows were left out: {table.places(~present)}.")
    if not present.any():
        raise BadInputError("Every row is masked. Give some points.")
    rows = table.only(present)
    points = axis.points(rows)
    variable = _choose_variable(interview, rows, axis, points)
    scale = Scale(variable, _choose_unit(interview, rows, axis, variable))
    scale = replace(scale, factor=power_factor(axis.meaning(table)))
    if variable in ANGLES:
        scale = replace(
            scale, beam=choose_beam(interview, table, f"{VARIABLES[variable]} gives Q²")
        )
    if variable == "theta_mu":
        scale = replace(scale, high=_choose_branch(interview, rows))
    place = Abscissa(axis, scale, present, points, checked_x(rows, scale, points))
    return place.only(_in_range(interview, rows, place.x, x_range))


def checked_x(rows: Table, scale: Scale, numbers: Floats) -> Floats:
    """The x of one number for each row."""
    x = scale.x(numbers)
    if not np.isnan(x).any():
        return x
    row = int(np.argmax(np.isnan(x)))
    fault = "which is time-like. Give space-like points only: t < 0, or Q2 > 0."
    if scale.variable == "E_e":
        fault = "which is less than the electron's mass. Check its unit."
    elif scale.variable in ANGLES:
        peak = " θ_μ is at most 4.84 mrad." if scale.variable == "theta_mu" else ""
        fault = f"which no elastic collision gives in {scale.unit}.{peak} Check its unit."
    raise BadInputError(f"{rows.place(row)}: {scale.variable} is {numbers[row]:g}, {fault}")


def choose_beam(interview: Interview, table: Table, purpose: str | None = None) -> Beam | None:
    """The beam that the user or the file states. One that has a `purpose` is asked for."""
    given, stated = interview.choices.beam_energy, stated_beam_energy(table)
    if stated is not None and not 1 <= stated <= 2e5:
        stated = None
    energy = stated if given is None else given
    if energy is None and purpose is None:
        return None
    cause = f"The beam energy is not stated, and only with it {purpose}."
    energy = interview.settle("beam_energy", {150.0: "150", 160.0: "160"}, energy, cause)
    if stated is not None and stated != energy:
        text = f"The file states a beam energy of {stated:g} GeV, but {energy:g} GeV is used."
        interview.warn("beam-energy", text)
    return Beam(energy)


def check_reach(rows: Table, x: Floats, beam: Beam) -> None:
    """Refuse a point of the experiment that its beam cannot give."""
    beyond = (x > beam.reach * (1 + 1e-9)) & (x < 1) & ~marks(rows, "outside")
    if beyond.any():
        row = int(np.argmax(beyond))
        raise BadInputError(
            f"{rows.place(row)}: Q² is {q2_from_x(x[row]):.4g} GeV², but a {beam.energy:g} GeV "
            f"beam reaches only {beam.q2_max:.4g} GeV². Check the beam energy, or the x range."
        )


def _choose_variable(interview: Interview, table: Table, axis: Axis, points: Floats) -> str:
    meaning, given = axis.meaning(table), interview.choices.variable
    variable, name = given or axis.variable(table), quoted(axis.name)
    cause, suggested = f"The header does not say which variable {name} holds.", None
    if given is not None and given not in VARIABLES:
        variable, cause = None, f"{given} is a variable of R(s) tables, not of data."
    elif variable is None and meaning.doubts and meaning.variable:
        cause = f"The {quoted(' '.join(meaning.doubts))} in {name} may change its numbers."
    elif variable == "t" and points.min() >= 0 and points.any():
        variable, suggested = None, "Q2"
        cause = f"Column {name} is positive, but space-like t is negative. Is it Q²?"
    elif variable == "Q2" and points.max() <= 0 and points.any():
        variable, suggested = None, "t"
        cause = f"Column {name} is negative, but Q² = −t is positive. Is it t?"
    elif (
        not given
        and variable in ("x", "Q")
        and meaning.unit not in (None, *_UNITS.get(variable, ()))
    ):
        variable, cause = None, f"Column {name} has a unit that {variable} cannot have."
    return interview.settle("variable", VARIABLES, variable, cause, suggested=suggested)


def _choose_unit(interview: Interview, table: Table, axis: Axis, variable: str) -> str | None:
    if variable == "x":
        return None
    units, name = _UNITS[variable], quoted(axis.name)
    said = {table.meanings[column].unit for column in axis.columns} - {None}
    if interview.choices.variable not in (None, axis.meaning(table).variable):
        # The user has overruled the header, and with it any unit of another variable.
        said &= {*units, *(unit.removesuffix("2") for unit in units)}
    unit = interview.choices.unit or (said.pop() if len(said) == 1 else None)
    if unit in _ENERGIES and units is _SQUARES:
        unit = f"{unit}2"
    cause = f"The header does not give the unit of the angle {name}."
    if unit is not None and unit not in units:
        unit, cause = None, f"{unit} is not a unit of {variable}."
    elif unit is None and said:
        cause = f"The columns of {name} have different units."
    elif unit is None and variable not in ANGLES:
        unit = next(iter(units))
        interview.note("unit", f"Column {name} is taken to be in {UNITS[unit]}.")
    return interview.settle("unit", {each: UNITS[each] for each in units}, unit, cause)


def _choose_branch(interview: Interview, table: Table) -> Mask | bool:
    if interview.choices.branch is None and table.having("branch"):
        return marks(table, "branch")
    cause = (
        "θ_μ rises to 4.84 mrad and falls again, so each angle has two Q². If the rows lie on both "
        "branches, add a column called branch that holds low or high."
    )
    return interview.settle("branch", BRANCHES, interview.choices.branch, cause) == "high"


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
    """The rows marked in the column `outside`, `averaged` or `branch`; none if it is absent."""
    words = _HIGH_OR_LOW if role == "branch" else _YES_OR_NO
    for column in table.having(role):
        cells = [cell.lower().removesuffix(".0").removesuffix(",0") for cell in table.cells(column)]
        for row, cell in enumerate(cells):
            if cell not in words:
                cure = "low or high" if role == "branch" else "0 or 1"
                raise BadInputError(f"{table.place(row)}: {role} is {quoted(cell)}. Give {cure}.")
        return np.array([words[cell] for cell in cells])
    return np.zeros(len(table.rows), bool)
