"""Which columns are errors of the values, and how each is correlated."""

import re
from dataclasses import dataclass, replace
from functools import partial
from itertools import takewhile

import numpy as np

from ..._base import BadInputError, Floats
from .choices import ERROR_KINDS, Interview, find_name, listed, quoted
from .headers import Header
from .statements import stated_of_errors
from .table import Table, distinct
from .values import value_columns

_SIDE = re.compile(
    r"^[+-]\s*|(?:[\s_]*[+-]|[\s_]+(?i:plus|minus|up|down|upper|lower|high|low|hi|lo|pos|neg|dn)"
    r"|(?<=[a-z])(?:Up|Down|Plus|Minus|High|Low))(?=\s*(?:[\[(][^\[(]*[\])]|%)?$)"
)


@dataclass(frozen=True)
class ErrorSource:
    """One column, or an upward and a downward one, that may hold an error."""

    columns: tuple[str, ...]
    meaning: Header


def find_sources(table: Table, taken: list[str]) -> dict[str, ErrorSource]:
    """Every column that could be an error, with the two sides of one error joined."""
    stated = stated_of_errors(table)
    free = {
        name: _completed(meaning, stated)
        for name, meaning in table.meanings.items()
        if name not in taken
        and (meaning.role == "error" or (meaning.role in ("", "matrix") and table.is_numeric(name)))
    }
    stems = [tuple(word for word in m.stem if not word.isdigit()) for m in free.values()]
    found = []
    while free:
        name = next(iter(free))
        meaning = free.pop(name)
        if meaning.squared is None and stems.count(meaning.stem[:-1]) > 1:
            # Beside err1 or err, err2 is the second error.
            meaning = replace(meaning, squared=False)
        sides = [
            n for n, m in free.items() if m.side * meaning.side == -1 and m.stem == meaning.stem
        ]
        if sides and meaning.role == "error":
            other = free.pop(sides[0])
            meaning = replace(meaning, unit=meaning.unit or other.unit)
            own = table.header[table.names.index(name)].replace("−", "-")
            stem = _SIDE.sub("", own, count=1).strip()
            stem = stem if stem != own and meaning.stem else " ".join(meaning.stem)
            found.append((stem or "error", ErrorSource((name, sides[0])[:: meaning.side], meaning)))
        else:
            lone = meaning.side and meaning.kind == "plain"
            found.append(
                (name, ErrorSource((name,), replace(meaning, kind=None) if lone else meaning))
            )
    names = distinct(name for name, _ in found)
    return {name: source for name, (_, source) in zip(names, found, strict=True)}


def _completed(meaning: Header, stated: Header | None) -> Header:
    """A header, with what the lines above the table say where it is silent."""
    if stated is None:
        return meaning
    return replace(
        meaning,
        unit=meaning.unit or stated.unit,
        power=stated.power if meaning.power is None else meaning.power,
        sigmas=stated.sigmas if meaning.sigmas == 1 else meaning.sigmas,
        squared=stated.squared or meaning.squared,
    )


def own_columns(table: Table, taken: list[str], value: str) -> list[str]:
    """The errors of `value`. Where there are several value columns, each one's errors follow it."""
    errors = [name for name in table.having("error") if table.meanings[name].quantity is None]
    rivals = set(value_columns(table, taken)) - {value}
    others = {*table.having("value"), *table.having("other")} - {value}
    following = table.names[table.names.index(value) + 1 :]
    if not (rivals or others):
        return errors
    own = [
        name for name in takewhile(lambda n: n not in rivals | others, following) if name in errors
    ]
    if own or rivals:
        return own
    return [name for name in errors if name in following]


def by_source(
    given: tuple[tuple[str, str], ...], table: Table, sources: dict[str, ErrorSource]
) -> dict[str, str]:
    """The user's words, under the names of the sources that they are about."""
    owners = {column: name for name, source in sources.items() for column in source.columns}
    words = {}
    for wanted, word in given:
        column = table.find(wanted)
        name = owners.get(column or "") if column else find_name(wanted, list(sources))
        if name is not None:
            words[name] = word
        elif column is None or word not in ("ignore", "absolute"):
            raise BadInputError(
                f"There is no error column {quoted(wanted)}. "
                f"The candidates are: {listed(map(quoted, sources)) or 'none'}."
            )
    return words


def choose_kinds(
    interview: Interview,
    table: Table,
    sources: dict[str, ErrorSource],
    own: list[str],
    optional: bool,
) -> dict[str, str]:
    """Settle how each source is correlated. They are `optional` beside a total covariance."""
    given = by_source(interview.choices.errors, table, sources)
    expected = [name for name, source in sources.items() if source.columns[0] in own]
    filled = [name for name in expected if any(any(table.cells(c)) for c in sources[name].columns)]
    # An empty column is asked about only if there is no other.
    expected = filled if filled or optional else expected
    expected = [name for name in expected if not _squares_another(table, sources, name, expected)]
    in_use = [n for n in sources if given.get(n, "" if n in expected else "ignore") != "ignore"]
    totals = [name for name in in_use if sources[name].meaning.kind == "total"]
    plain = [name for name in in_use if sources[name].meaning.kind == "plain"]
    twins = {name: _twin(name, in_use, sources) for name in in_use if name not in given}
    kinds = {}
    for name, source in sources.items():
        kind, said = given.get(name), source.meaning.kind
        cause = f"Is the error {quoted(name)} independent from row to row, or fully correlated?"
        may_be_total = plain == [name] and not (optional or any(twins.values()))
        if kind is None and not in_use and not optional:
            cause = f"No column is called err. Is {quoted(name)} an error?"
        elif kind is None and name not in expected:
            kind = "ignore"
        elif kind is None and totals and len(in_use) > 1:
            cause = _may_include(totals[0])
        elif kind is None and twins[name]:
            cause = f"Is {quoted(name)} the error {quoted(twins[name])} again? If so, ignore it."
        elif kind is None and may_be_total and _holds_others(table, sources, name, in_use):
            cause = _may_include(name)
        elif kind is None and said in ("independent", "correlated", "normalisation"):
            kind = said
        elif kind is None and (said == "stat" or plain == [name] or len(in_use) == 1 or optional):
            kind = "independent"
        kinds[name] = interview.settle("errors", ERROR_KINDS, kind, cause, name)
    return kinds


def _may_include(name: str) -> str:
    return (
        f"Column {quoted(name)} may be a total that already includes the other errors. "
        "If so, ignore either it or them."
    )


def _twin(name: str, names: list[str], sources: dict[str, ErrorSource]) -> str | None:
    """An earlier name that differs only by a unit, as stat does from stat %."""
    own = sources[name].meaning
    for other in takewhile(lambda other: other != name, names):
        meaning = sources[other].meaning
        if own.stem and (meaning.stem, meaning.side) == (own.stem, own.side):
            return other
    return None


def _size(table: Table, source: ErrorSource) -> Floats:
    return np.abs([table.numbers_or_nan(column) for column in source.columns]).mean(axis=0)


def _squares_another(
    table: Table, sources: dict[str, ErrorSource], name: str, names: list[str]
) -> bool:
    """Whether it is the variance of an error that has a column of its own."""
    root = np.sqrt(_size(table, sources[name]))
    others = (sources[other] for other in names if not sources[other].meaning.squared)
    return bool(sources[name].meaning.squared) and any(
        np.allclose(root, _size(table, other), 0.05, 0) for other in others
    )


def _holds_others(
    table: Table, sources: dict[str, ErrorSource], name: str, in_use: list[str]
) -> bool:
    """Whether a plain err exceeds a statistical error, or is the sum of several others."""
    size = partial(_size, table)
    own, others = sources[name], [sources[other] for other in in_use if other != name]
    for other in others:
        alike = (other.meaning.unit, other.meaning.power) == (own.meaning.unit, own.meaning.power)
        if other.meaning.kind == "stat" and not (alike and (size(own) < 0.99 * size(other)).any()):
            return True
    return len(others) > 1 and np.allclose(
        np.hypot.reduce(list(map(size, others))), size(own), 0.05, 0
    )
