"""A table of text cells, the one shape that every format is brought to."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..._base import BadInputError, Finding, Floats, Mask
from .cells import MISSING, UNSAVED, doubtful_mark, number
from .choices import find_name, listed, printable, quoted
from .headers import Header, understand
from .lazy_cells import NumberRows, numbers_in


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    """The names, with (2), (3), … after those that repeat."""
    taken: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for name in names:
        free = name
        while free in taken:
            seen[name] += 1
            free = f"{name} ({seen[name] + 1})"
        taken[free] = None
    return tuple(taken)


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of cells under a header, which is empty if the file has none.

    Args:
        lines: where each row stands in the file, and `line_word` what such a place is called.
        preamble: the titles and comments above it.
        spaced: whether blanks part the cells, so that a short row hides which cell is missing.
        notes: what was assumed or left out in making it.
        tags: for each column, what tells it from another of the same name.
        breaks: the rows that follow an empty line or a comment, and that comment.
        index: a DataFrame's labels for its rows, and `index_of_columns` those for its columns.
        edges: a histogram's bin edges.
    """

    title: str
    header: tuple[str, ...]
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    line_word: str = "Row"
    preamble: tuple[str, ...] = ()
    spaced: bool = False
    notes: tuple[Finding, ...] = ()
    tags: tuple[str, ...] = ()
    breaks: tuple[tuple[int, str], ...] = ()
    index: tuple[str, ...] = ()
    index_of_columns: tuple[str, ...] = ()
    edges: tuple[float, ...] = ()

    @cached_property
    def lengths(self) -> list[int]:
        """How many cells each row has."""
        if isinstance(self.rows, NumberRows):
            return [self.rows.array.shape[1]] * len(self.rows)
        return list(map(len, self.rows))

    @cached_property
    def width(self) -> int:
        return len(self.header) or Counter(self.lengths).most_common(1)[0][0]

    @cached_property
    def _untagged(self) -> tuple[str, ...]:
        header = self.header or ("",) * self.width
        return distinct(printable(name) or f"column {i}" for i, name in enumerate(header, 1))

    @cached_property
    def names(self) -> tuple[str, ...]:
        """A distinct name for each column."""
        tagged = zip(self._untagged, self.header, self.tags, strict=False)
        names = [printable(f"{own} ({tag})") if tag else name for name, own, tag in tagged]
        return distinct((*names, *self._untagged[len(names) :]))

    def find(self, wanted: str) -> str | None:
        """The column that the user means: by its name, with or without a tag, or its number."""
        untagged = dict(zip(self._untagged, self.names, strict=True))
        return find_name(wanted, self.names) or untagged.get(
            find_name(wanted, self._untagged) or ""
        )

    @cached_property
    def meanings(self) -> dict[str, Header]:
        """What the header says of each column, in the light of the others."""
        header = self.header or ("",) * self.width
        meanings = dict(zip(self.names, map(understand, header), strict=True))
        for name in self._sides_of_value(meanings):
            meanings[name] = replace(meanings[name], role="error", stem=(), quantity=None)
        return meanings

    def _sides_of_value(self, meanings: dict[str, Header]) -> list[str]:
        """Columns such as dalpha_low and dalpha_high, or a low and a high that are not bins."""
        values = [name for name, m in meanings.items() if m.role == "value"]
        sided = [name for name in values if meanings[name].side]
        if {meanings[name].side for name in sided} == {-1, 1} and len(values) > len(sided):
            return sided
        axes = {name: m for name, m in meanings.items() if m.role == "abscissa"}
        bare = [name for name, m in axes.items() if m.variable is None]
        points = [name for name, m in axes.items() if m.variable and not m.side]
        if len(bare) != 2 or not points:
            return []
        low, high = np.sort([self.numbers_or_nan(name) for name in bare], axis=0)
        inside = [(low <= p) & (p <= high) for p in map(self.numbers_or_nan, points)]
        return [] if np.any(inside, axis=0).mean() > 0.5 else bare

    def having(self, role: str) -> list[str]:
        """The columns whose headers give them `role`."""
        return [name for name, meaning in self.meanings.items() if meaning.role == role]

    def renamed(self, names: Sequence[str]) -> "Table":
        """The same rows under the user's own header."""
        width = max(self.lengths)
        if len(names) not in (width, self.width):
            raise BadInputError(
                f"{len(names)} names were given for {width} columns. Name each one."
            )
        return replace(self, header=tuple(names), tags=())

    def only(self, keep: Mask) -> "Table":
        """The rows marked in `keep`."""
        if keep.all():
            return self
        kept = np.flatnonzero(keep).tolist()
        header = self.header or ("",) * self.width
        rows, lines = [self.rows[i] for i in kept], [self.lines[i] for i in kept]
        index = tuple(self.index[i] for i in kept) if self.index else ()
        return replace(self, header=header, rows=rows, lines=lines, index=index, breaks=())

    def place(self, row: int) -> str:
        """Where a row stands in the file."""
        return f"{self.line_word} {self.lines[row]}"

    def places(self, rows: Mask) -> str:
        """Where the marked rows stand, for the middle of a sentence."""
        lines = [str(self.lines[row]) for row in np.flatnonzero(rows).tolist()]
        return f"{self.line_word.lower()}{'s' if lines[1:] else ''} {listed(lines, 8)}"

    def check_widths(self) -> None:
        """Refuse a row whose cells do not line up with the columns."""
        for index, length in enumerate(self.lengths):
            if length > self.width or (self.spaced and length < self.width):
                raise BadInputError(
                    f"{self.place(index)} has {length} cells, but the table has {self.width} "
                    "columns. Give one cell for each column, with no separator inside a number or "
                    "a name, or put # before the line."
                )

    def cells(self, column: str) -> list[str]:
        at = self.names.index(column)
        if isinstance(self.rows, NumberRows):
            return list(map(repr, self.rows.array[:, at].tolist()))
        return [row[at] if at < len(row) else "" for row in self.rows]

    def numbers(self, column: str) -> Floats:
        """The finite numbers of a column."""
        name = f"column {quoted(column)}"
        return np.array([self.value(cell, i, name) for i, cell in enumerate(self.cells(column))])

    def numbers_or_nan(self, column: str) -> Floats:
        """The same, with NaN for a cell that holds none."""
        return np.array([number(cell) for cell in self.cells(column)], dtype=float)

    def missing(self, column: str) -> Mask:
        """Where the column says, by a dash or a mask, that it has no entry."""
        return np.array([cell in MISSING for cell in self.cells(column)], dtype=bool)

    def block(self, rows: range, columns: slice) -> Floats | None:
        """Many cells at once, if all are finite numbers in their plainest spelling."""
        numbers = None
        if isinstance(self.rows, NumberRows):
            numbers = self.rows.array[rows.start : rows.stop, columns]
        elif "," not in self._decimal_marks:
            numbers = numbers_in([self.rows[row] for row in rows], columns)
        return numbers if numbers is not None and np.isfinite(numbers).all() else None

    def values(self, cells: Sequence[str], row: int, first_column: int) -> Floats:
        """The finite numbers in a run of one row's cells."""
        with suppress(ValueError):
            numbers = np.array(cells, dtype=float)
            plain = "," not in self._decimal_marks and "_" not in "".join(cells)
            if plain and np.isfinite(numbers).all():
                return numbers
        numbered = enumerate(cells, first_column)
        return np.array([self.value(cell, row, f"column {at}") for at, cell in numbered])

    def value(self, cell: str, row: int, column: str) -> float:
        """The finite number in one cell."""
        value = number(cell)
        if cell == UNSAVED:
            raise BadInputError(
                f"{self.place(row)}, {column}: the formulas have no saved values. Open the "
                "workbook in a spreadsheet program and save it again, or write numbers."
            )
        if value is None or value - value != 0:
            found = f"{quoted(cell)} is not a finite number" if cell else "the cell is empty"
            raise BadInputError(
                f"{self.place(row)}, {column}: {found}. Give a number there, or remove the row."
            )
        mark = doubtful_mark(cell)
        if mark and self._decimal_marks == {".", ","} - {mark}:
            raise BadInputError(
                f"{self.place(row)}, {column}: the '{mark}' in {quoted(cell)} may mark decimals or "
                "thousands. Use one decimal mark throughout, and none for thousands."
            )
        return value

    @cached_property
    def _decimal_marks(self) -> set[str]:
        cells = [cell for row in self.rows[:200] for cell in row[:50] if number(cell) is not None]
        sure = [cell for cell in cells if not doubtful_mark(cell)]
        return {max(".,", key=cell.rfind) for cell in sure if "." in cell or "," in cell}

    def is_numeric(self, column: str) -> bool:
        """Whether the column holds numbers rather than labels."""
        at = self.names.index(column)
        if isinstance(self.rows, NumberRows):
            return True
        return any(at < len(row) and number(row[at]) is not None for row in self.rows[:50])


def table_of(title: str, columns: Iterable[tuple[str, Sequence[str]]], **rest: Any) -> Table:
    """The table with these names and cells for its columns, which are equally long."""
    header, cells = zip(*columns, strict=True)
    rows = list(zip(*cells, strict=True))
    return Table(title, header, rows, range(1, len(rows) + 1), **rest)
