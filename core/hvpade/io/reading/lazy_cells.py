"""Cells that are made only when they are looked at: a large matrix has millions."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from ..._base import Floats


class NumberRows(Sequence[Sequence[str]]):
    """The rows of an array, spelled out only when they are looked at."""

    def __init__(self, array: Floats) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __getitem__(self, index: Any) -> Any:
        picked = self.array[index]
        return NumberRows(picked) if picked.ndim == 2 else list(map(repr, picked.tolist()))


class LongRow(Sequence[str]):
    """A line of plain numbers, which NumPy can read whole. A `separator` of None is blanks."""

    def __init__(self, text: str, separator: str | None) -> None:
        self.text, self.separator = text, separator
        self._length = text.count(separator) + 1 if separator else len(text.split())

    @staticmethod
    def suits(text: str, separator: str | None) -> bool:
        """Whether the line is long, and holds nothing but such numbers."""
        allowed = b"0123456789.eE+-" + (separator or " \t").encode()
        return len(text) > 1000 and not text.encode().translate(None, allowed)

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[str]:
        return iter(self.text.split(self.separator))

    def __getitem__(self, index: Any) -> Any:
        wanted = range(self._length)[index]
        last = max(wanted, default=0) if isinstance(wanted, range) else wanted
        cells = self.text.split(self.separator, last + 1)
        return [cells[at] for at in wanted] if isinstance(wanted, range) else cells[wanted]


def numbers_in(rows: Sequence[Sequence[str]], columns: slice) -> Floats | None:
    """Some columns of the rows, if all their cells are numbers in the plainest spelling."""
    try:
        long_rows = [row for row in rows if isinstance(row, LongRow)]
        if len(long_rows) == len(rows) > 0:
            lines = [row.text for row in long_rows]
            return np.loadtxt(lines, delimiter=long_rows[0].separator, ndmin=2)[:, columns]
        cells = [row[columns] for row in rows]
        # Python reads 1_000 as a number.
        return None if any("_" in "".join(row) for row in cells) else np.array(cells, dtype=float)
    except ValueError:
        return None
