"""A table of text cells, the one shape that every format is brought to."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..._base import BadInputError, Floats, Mask
from .cells import doubtful_mark, number
from .choices import printable, quoted
from .headers import Header, understand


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
    """

    title: str
    header: tuple[str, ...]
    rows: Sequence[Sequence[str]]
    lines: Sequence[int]
    line_word: str = "Row"
    preamble: tuple[str, ...] = ()
    spaced: bool = False
    notes: tuple[str, ...] = ()

    @cached_property
    def width(self) -> int:
        return len(self.header) or Counter(map(len, self.rows)).most_common(1)[0][0]

    @cached_property
    def names(self) -> tuple[str, ...]:
        """A distinct name for each column."""
        header = self.header or ("",) * self.width
        return distinct(printable(name) or f"column {i}" for i, name in enumerate(header, 1))

    @cached_property
    def meanings(self) -> dict[str, Header]:
        """What the header says of each column."""
        header = self.header or ("",) * self.width
        return dict(zip(self.names, map(understand, header), strict=True))

    def having(self, role: str) -> list[str]:
        """The columns whose headers give them `role`."""
        return [name for name, meaning in self.meanings.items() if meaning.role == role]

    def renamed(self, names: Sequence[str]) -> "Table":
        """The same rows under the user's own header."""
        width = max(map(len, self.rows))
        if len(names) not in (width, self.width):
            raise BadInputError(
                f"{len(names)} names were given for {width} columns. Name each one."
            )
        return replace(self, header=tuple(names))

    def only(self, keep: Mask) -> "Table":
        """The rows marked in `keep`."""
        kept = np.flatnonzero(keep).tolist()
        header = self.header or ("",) * self.width
        rows, lines = [self.rows[i] for i in kept], [self.lines[i] for i in kept]
        return replace(self, header=header, rows=rows, lines=lines)

    def place(self, row: int) -> str:
        """Where a row stands in the file."""
        return f"{self.line_word} {self.lines[row]}"

    def check_widths(self) -> None:
        """Refuse a row whose cells do not line up with the columns."""
        for index, row in enumerate(self.rows):
            if len(row) > self.width or (self.spaced and len(row) < self.width):
                raise BadInputError(
                    f"{self.place(index)} has {len(row)} cells, but the table has {self.width} "
                    "columns. Give one cell for each column, with no separator inside a number or "
                    "a name, or put # before the line."
                )

    def cells(self, column: str) -> list[str]:
        at = self.names.index(column)
        return [row[at] if at < len(row) else "" for row in self.rows]

    def numbers(self, column: str) -> Floats:
        """The finite numbers of a column."""
        name = f"column {quoted(column)}"
        return np.array([self.value(cell, i, name) for i, cell in enumerate(self.cells(column))])

    def value(self, cell: str, row: int, column: str) -> float:
        """The finite number in one cell."""
        value = number(cell)
        if value is None or value - value != 0:
            found = f"{quoted(cell)} is not a finite number" if cell else "the cell is empty"
            raise BadInputError(
                f"{self.place(row)}, {column}: {found}. Give a number there, or remove the row."
            )
        if (mark := doubtful_mark(cell)) and self._decimal_marks == {".", ","} - {mark}:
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
        return any(at < len(row) and number(row[at]) is not None for row in self.rows[:50])
