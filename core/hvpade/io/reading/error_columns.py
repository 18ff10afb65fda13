"""The numbers in the error columns: their units, their sides, and what each adds."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..._base import BadInputError, Floats, Mask
from ...data import IMPLAUSIBLE, RATIOS, TOTALS
from .cells import MISSING
from .choices import ERROR_UNITS, Interview, listed, quoted
from .error_sources import ErrorSource, by_source, choose_kinds, find_sources, own_columns
from .headers import SHARES
from .table import Table, distinct
from .values import Values

# Where a header can be read in two ways, a reading is possible if it gives errors of this size.
_LEAST, _MOST = 1e-4, 1.0


@dataclass
class Errors:
    """Errors by kind: in the units of the values' own quantity, but relative for a normalisation.

    `included` are those of the `correlated` that a total covariance holds already.
    """

    independent: list[Floats] = field(default_factory=list)
    correlated: dict[str, Floats] = field(default_factory=dict)
    normalisation: list[Floats] = field(default_factory=list)
    included: dict[str, Floats] = field(default_factory=dict)
    columns: list[str] = field(default_factory=list)


class _Side(NamedTuple):
    """A column's numbers, and which of them carry a percent sign."""

    numbers: Floats
    percent: Mask


def read_errors(
    interview: Interview, table: Table, taken: list[str], values: Values, optional: bool
) -> Errors:
    """Settle and read every error column of the values.

    The columns are `optional` where a total covariance will take their place.
    """
    sources = find_sources(table, [*taken, values.column])
    own = own_columns(table, taken, values.column)
    kinds = choose_kinds(interview, table, sources, own, optional)
    units = by_source(interview.choices.error_units, table, sources)
    errors, told = Errors(), []
    for name, kind in kinds.items():
        if kind == "ignore":
            continue
        source = sources[name]
        sides = _sides(table, source)
        answer, unit, divisor = _choose_unit(
            interview, name, source, sides, kind, values, units.get(name)
        )
        parts = [_as_error(side, answer, unit, divisor, source, values) for side in sides]
        error = _one_sided(interview, table, name, parts, signed=kind != "independent")
        relative = unit != "absolute"
        if kind != "independent" and (relative or kind == "normalisation"):
            # Only where the values are proportional to Δα_had can a model scale the error.
            kind = "correlated" if values.quantity in (*RATIOS, *TOTALS) else "normalisation"
        if kind == "normalisation" and not relative:
            _refuse(
                table, name, error, values.own == 0, "The value there is 0, so give it in percent."
            )
            error = error / np.abs(values.own)
        elif kind != "normalisation" and relative:
            error = error * np.abs(values.own)
        if kind == "correlated":
            errors.correlated[distinct([*errors.correlated, _systematic(name)])[-1]] = error
        else:
            getattr(errors, kind).append(error)
        errors.columns += source.columns
        told.append(f"{quoted(name)} {kind}" + ("" if answer == "absolute" else f" ({answer})"))
    if len(told) > 1 or (told and not told[0].endswith("independent")):
        interview.note("errors", f"Errors: {listed(told)}.")
    return errors


def _systematic(column: str) -> str:
    """What the error budget calls the source in a column such as shift_beam_energy [ppm]."""
    bare = re.sub(r"\s*(?:\[[^\]]*\]|%)\s*$", "", column)
    name = re.sub(r"(?i)^shift[\s_:,]+|[\s_,]+shift$", "", bare)
    return (name.replace("_", " ") if name != bare else name) or column


def _sides(table: Table, source: ErrorSource) -> list[_Side]:
    cells = [table.cells(column) for column in source.columns]
    sides = []
    for column, own, other in zip(source.columns, cells, cells[::-1], strict=True):
        # HEPData leaves the absent side of a one-sided error empty.
        absent = [
            len(cells) == 2 and a in ("", *MISSING) and b != ""
            for a, b in zip(own, other, strict=True)
        ]
        numbers = [
            0.0 if gap else table.value(cell, row, f"column {quoted(column)}")
            for row, (cell, gap) in enumerate(zip(own, absent, strict=True))
        ]
        sides.append(_Side(np.array(numbers), np.array([cell.endswith("%") for cell in own])))
    return sides


def _choose_unit(
    interview: Interview,
    name: str,
    source: ErrorSource,
    sides: list[_Side],
    kind: str,
    values: Values,
    given: str | None,
) -> tuple[str, str, float]:
    """The answer in force, the unit that follows from it, and what the numbers are divided by."""
    readings = _readings(source, sides, values)
    cause, suggested = "", None
    if given in ("absolute", *SHARES):
        same = [reading for reading in readings if reading[0] == given]
        readings = same or [(given, _divisor(given, source.meaning.power, values))]
    several = len(readings) > 1
    if several and kind == "independent":
        sizes = {reading: _size(sides[0], *reading, values) for reading in readings}
        readings = [each for each in readings if _LEAST < sizes[each] < _MOST] or readings
    unit, divisor = readings[0]
    if given is None:
        cause, suggested = _doubt(name, source, sides, kind, values, readings)
    answer = given or (None if cause else unit)
    if answer and several and given is None:
        text = (
            f"Column {quoted(name)} has the size of an error only if it is {unit}, and is read so."
        )
        interview.note("errors", text)
    interview.settle("error_units", ERROR_UNITS, answer, cause, name, suggested)
    return answer or "", unit, divisor


def _divisor(unit: str, power: int | None, values: Values) -> float:
    if unit != "absolute":
        return 10.0 ** abs(power or 0) / SHARES[unit]
    return abs(values.scale) if power is None else 10.0 ** abs(power)


def _readings(source: ErrorSource, sides: list[_Side], values: Values) -> list[tuple[str, float]]:
    """The units and divisors that the header allows."""
    meaning = source.meaning
    unit = meaning.unit
    marked = all((side.percent | (side.numbers == 0)).all() for side in sides)
    if unit in (None, "relative") and marked and any(side.percent.any() for side in sides):
        unit = "percent"
    unit = unit or "absolute"
    readings = [(unit, _divisor(unit, meaning.power, values))]
    if not meaning.sure:
        readings.append((unit, _divisor(unit, None, values)))
    # Of R_had, which is 1, a millionth is a millionth either way.
    as_values = unit in ("ppm", values.share) and values.quantity != "ratio"
    if as_values and not meaning.of_value:
        readings.append(("absolute", _divisor(unit, meaning.power, values)))
    if meaning.size is not None and not np.allclose(np.abs(sides[0].numbers), meaning.size):
        readings.append(("absolute", _divisor("absolute", meaning.power, values)))
    return list(dict.fromkeys(readings))


def _size(side: _Side, unit: str, divisor: float, values: Values) -> float:
    """The typical error over Δα_had."""
    error = np.abs(side.numbers) / divisor
    error = error * ~side.percent if unit == "absolute" else error * np.abs(values.own)
    return float(np.median(error / values.signal))


def _doubt(
    name: str,
    source: ErrorSource,
    sides: list[_Side],
    kind: str,
    values: Values,
    readings: list[tuple[str, float]],
) -> tuple[str, str | None]:
    """Why the column may not be one standard deviation as it stands, and the likely answer."""
    meaning, column, (unit, divisor) = source.meaning, f"Column {quoted(name)}", readings[0]
    numbers, not_sigma = sides[0].numbers, "not one standard deviation."
    as_variance = _size(_Side(np.sqrt(np.abs(numbers)), sides[0].percent), unit, divisor, values)
    if meaning.squared:
        return f"{column} says that it is a variance, {not_sigma}", "variance"
    if meaning.squared is None and as_variance < _MOST:
        return f"{column} may be a variance, {not_sigma}", None
    if meaning.sigmas != 1:
        return f"{column} says that it spans {meaning.sigmas:.3g}σ, {not_sigma}", "interval"
    if meaning.doubts:
        words = quoted(" ".join(meaning.doubts))
        return f"The {words} in {quoted(name)} may make it {not_sigma}", None
    if len(sides) == 2 and unit == "absolute" and _is_band(sides, abs(values.scale) * values.own):
        return (
            f"The two sides of {quoted(name)} lie around the values, as a band's edges do.",
            "edges",
        )
    if len(readings) > 1:
        return f"{column} may be in the values' units, or relative to the values.", None
    if _size(sides[0], unit, divisor, values) > IMPLAUSIBLE and unit == "absolute":
        return f"{column} is far larger than Δα_had, so it may not be in the values' units.", None
    constant = np.ptp(numbers) == 0 < np.ptp(values.own) and values.quantity != "ratio"
    if kind == "normalisation" and constant and meaning.unit is None and unit == "absolute":
        same = "is the same in every row, as only a relative normalisation would be"
        return f"{column} {same}, so it may not be in the values' units.", None
    return "", None


def _is_band(sides: list[_Side], numbers: Floats) -> bool:
    low, high = np.sort([side.numbers for side in sides], axis=0)
    off_centre = np.abs((low + high) / 2 - numbers)
    # Signed errors lie around zero, and so around any value that is small beside them.
    return bool(np.mean(off_centre < 0.4 * np.minimum(high - low, np.abs(numbers))) > 0.7)


def _as_error(
    side: _Side, answer: str, unit: str, divisor: float, source: ErrorSource, values: Values
) -> Floats:
    """One standard deviation: absolute, or else a fraction of the value."""
    numbers = side.numbers
    if answer == "edges":
        return numbers / values.scale - values.own
    if answer == "variance":
        # A power of ten in its own header scales the variance, and the values' scale its root.
        own_power = 10.0 ** (abs(source.meaning.power or 0) / 2)
        numbers = np.sqrt(numbers) * own_power
    elif answer == "interval":
        if source.meaning.sigmas == 1:
            raise BadInputError(
                f"Column {quoted(source.columns[0])} names no interval. Put one such as 2σ or "
                "95% CL in its name."
            )
        numbers = numbers / source.meaning.sigmas
    if values.share == "percent" and side.percent.all() and unit == "absolute":
        return numbers / divisor
    as_percent = numbers / 100 * (np.abs(values.own) if unit == "absolute" else 1)
    return np.where(side.percent, as_percent, numbers / divisor)


def _one_sided(
    interview: Interview, table: Table, name: str, sides: list[Floats], signed: bool
) -> Floats:
    """One error for each row: the mean size of two sides, signed as the upward one is."""
    if len(sides) == 1:
        if not signed:
            _refuse(table, name, sides[0], ~(sides[0] >= 0), "Give an error above zero.")
        return sides[0]
    up, down = sides
    if not np.allclose(np.abs(up), np.abs(down), rtol=1e-9, atol=0):
        text = f"Error {quoted(name)} is asymmetric; the mean size of its two sides is used."
        interview.note("errors", text)
    return np.where(up != 0, np.sign(up), 1) * (np.abs(up) + np.abs(down)) / 2


def _refuse(table: Table, name: str, error: Floats, bad: Mask, cure: str) -> None:
    if bad.any():
        row = int(np.argmax(bad))
        raise BadInputError(f"{table.place(row)}: error {quoted(name)} is {error[row]:g}. {cure}")
