"""The error columns: which there are, their units, and how each is correlated."""

from dataclasses import dataclass, field
from itertools import takewhile

import numpy as np

from ..._base import BadInputError, Floats
from .choices import ERROR_KINDS, ERROR_UNITS, Interview, find_name, listed, quoted
from .headers import Header, without_unit
from .table import Table, distinct
from .values import IMPLAUSIBLE, known_size, value_columns


@dataclass(frozen=True)
class ErrorSource:
    """One column, or an upward and a downward one, that may hold an error."""

    columns: tuple[str, ...]
    meaning: Header


@dataclass
class Errors:
    """Errors by kind: absolute on Δα_had, but relative for a normalisation."""

    independent: list[Floats] = field(default_factory=list)
    correlated: list[Floats] = field(default_factory=list)
    normalisation: list[Floats] = field(default_factory=list)


def read_errors(
    interview: Interview,
    table: Table,
    taken: list[str],
    value: str,
    x: Floats,
    values: Floats,
    scale: float,
    optional: bool,
) -> Errors:
    """Settle and read every error column of `value`, whose Δα_had at `x` is `values`.

    The columns are `optional` where a total covariance will take their place.
    """
    sources = _sources(table, [*taken, value])
    kinds = _choose_kinds(interview, table, sources, _own_columns(table, taken, value), optional)
    units = _by_source(interview.choices.error_units, table, sources)
    expected = np.maximum(known_size(x), np.abs(values))
    errors, told = Errors(), []
    for name, kind in kinds.items():
        if kind == "ignore":
            continue
        source = sources[name]
        if not source.meaning.one_sigma:
            raise BadInputError(
                f"Column {quoted(name)} says that it is a variance, or more than one standard "
                "deviation. Give one standard deviation, under a name such as err."
            )
        sides = [_numbers(table, column) for column in source.columns]
        unit = units.get(name) or source.meaning.unit
        if unit is None and all((percent | (size == 0)).all() for size, percent in sides):
            unit = "percent" if sides[0][1].any() else None
        power = source.meaning.power
        divisor = abs(scale) if power is None else 10.0 ** abs(power)
        size, percent = sides[0]
        too_large = np.median(np.abs(size) * ~percent / divisor / expected) > IMPLAUSIBLE
        doubt = "is far larger than Δα_had" if too_large else ""
        if kind == "normalisation" and np.ptp(size) == 0 < np.ptp(values):
            doubt = "is the same in every row, as only a relative normalisation would be"
        unit = interview.settle(
            "error_units",
            ERROR_UNITS,
            unit or (None if doubt else "absolute"),
            f"Column {quoted(name)} {doubt}, so it may not be in the values' units.",
            name,
        )
        if unit == "absolute":
            parts = [
                np.where(percent, s / 100 * np.abs(values), s / divisor) for s, percent in sides
            ]
        else:
            parts = [np.where(percent | (unit == "percent"), s / 100, s) for s, percent in sides]
        error = _one_sided(interview, table, name, parts, signed=kind != "independent")
        if kind == "correlated" and unit != "absolute":
            kind = "normalisation"
        if kind == "normalisation" and unit == "absolute":
            _refuse(table, name, error, values == 0, "The value there is 0, so give it in percent.")
            error = error / np.abs(values)
        elif kind != "normalisation" and unit != "absolute":
            error = error * np.abs(values)
        getattr(errors, kind).append(error)
        told.append(f"{quoted(name)} {kind}" + ("" if unit == "absolute" else f" ({unit})"))
    if len(told) > 1 or (told and not told[0].endswith("independent")):
        interview.notes.append(f"Errors: {listed(told)}.")
    used = {column for name in kinds if kinds[name] != "ignore" for column in sources[name].columns}
    spare = [name for name in table.names if name not in {*taken, value, *used}]
    spare = [n for n in spare if table.meanings[n].role in ("", "value", "error", "matrix")]
    if spare := [name for name in spare if any(table.cells(name))]:
        interview.notes.append(f"Columns not used: {listed(map(quoted, spare))}.")
    return errors


def _sources(table: Table, taken: list[str]) -> dict[str, ErrorSource]:
    """Every column that could be an error, with the two sides of one error joined."""
    free = [
        name
        for name, meaning in table.meanings.items()
        if name not in taken
        and (meaning.role == "error" or (meaning.role in ("", "matrix") and table.is_numeric(name)))
    ]
    found = []
    while free:
        name = free.pop(0)
        meaning = table.meanings[name]
        other = table.meanings[free[0]] if free else Header()
        if meaning.side * other.side == -1 and meaning.stem.lower() == other.stem.lower():
            pair = (name, free.pop(0))[:: meaning.side]
            found.append((meaning.stem or "error", ErrorSource(pair, meaning)))
        else:
            found.append((name, ErrorSource((name,), meaning)))
    names = distinct(name for name, _ in found)
    return {name: source for name, (_, source) in zip(names, found, strict=True)}


def _own_columns(table: Table, taken: list[str], value: str) -> list[str]:
    """Where there are several value columns, each one's errors follow it."""
    rivals = set(value_columns(table, taken)) - {value}
    if not rivals:
        return table.having("error")
    following = table.names[table.names.index(value) + 1 :]
    own = takewhile(lambda name: name not in rivals, following)
    return [name for name in own if table.meanings[name].role == "error"]


def _by_source(
    given: tuple[tuple[str, str], ...], table: Table, sources: dict[str, ErrorSource]
) -> dict[str, str]:
    """The user's words, under the names of the sources that they are about."""
    owners = {column: name for name, source in sources.items() for column in source.columns}
    words = {}
    for wanted, word in given:
        column = find_name(wanted, table.names)
        name = owners.get(column or "") if column else find_name(wanted, list(sources))
        if name is not None:
            words[name] = word
        elif column is None:
            raise BadInputError(
                f"There is no error column {quoted(wanted)}. "
                f"The candidates are: {listed(map(quoted, sources)) or 'none'}."
            )
    return words


def _choose_kinds(
    interview: Interview,
    table: Table,
    sources: dict[str, ErrorSource],
    own: list[str],
    optional: bool,
) -> dict[str, str]:
    given = _by_source(interview.choices.errors, table, sources)
    expected = [name for name, source in sources.items() if source.columns[0] in own]
    in_use = [n for n in sources if given.get(n, "" if n in expected else "ignore") != "ignore"]
    totals = [name for name in in_use if sources[name].meaning.kind == "total"]
    plain = [name for name in in_use if sources[name].meaning.kind == "plain"]
    kinds = {}
    for name, source in sources.items():
        kind, said = given.get(name), source.meaning.kind
        cause = f"Is the error {quoted(name)} independent from row to row, or fully correlated?"
        if kind is None and not in_use and not optional:
            cause = f"No column is called err. Is {quoted(name)} an error?"
        elif kind is None and name not in expected:
            kind = "ignore"
        elif kind is None and totals and len(in_use) > 1:
            cause = (
                f"Column {quoted(totals[0])} may already include the other errors. "
                "If so, ignore either it or them."
            )
        elif kind is None and (twins := _twins(name, in_use)):
            cause = f"Is {quoted(name)} the error {quoted(twins[0])} again? If so, ignore it."
        elif kind is None and said in ("independent", "correlated", "normalisation"):
            kind = said
        elif kind is None and (plain == [name] or len(in_use) == 1 or optional):
            kind = "independent"
        kinds[name] = interview.settle("errors", ERROR_KINDS, kind, cause, name)
    return kinds


def _twins(name: str, names: list[str]) -> list[str]:
    """The names before `name` that differ from it only by a unit, as stat does from stat %."""
    earlier = takewhile(lambda other: other != name, names)
    return [other for other in earlier if without_unit(other) == without_unit(name)]


def _numbers(table: Table, column: str) -> tuple[Floats, np.ndarray]:
    """A column's numbers, and which of them carry a percent sign."""
    return table.numbers(column), np.array([cell.endswith("%") for cell in table.cells(column)])


def _one_sided(
    interview: Interview, table: Table, name: str, sides: list[Floats], signed: bool
) -> Floats:
    """One error for each row: the mean size of two sides, signed as the upward one is."""
    if len(sides) == 1:
        if not signed:
            _refuse(table, name, sides[0], sides[0] < 0, "Give an error above zero.")
        return sides[0]
    up, down = sides
    if (np.abs(up) != np.abs(down)).any():
        interview.notes.append(
            f"Error {quoted(name)} is asymmetric; the mean size of its two sides is used."
        )
    return np.where(up != 0, np.sign(up), 1) * (np.abs(up) + np.abs(down)) / 2


def _refuse(table: Table, name: str, error: Floats, bad: np.ndarray, cure: str) -> None:
    if bad.any():
        row = int(np.argmax(bad))
        raise BadInputError(f"{table.place(row)}: error {quoted(name)} is {error[row]:g}. {cure}")
