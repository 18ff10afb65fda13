"""The lines of a text file or a sheet, parted into cells."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .extent import check_size

BLANKS = " \t\u00a0\u202f\u200b\ufeff\u3000"
# A spreadsheet's error value begins with # too, but its row is data and must be refused as such.
_SHEET_ERROR = r"#(?:N/A|DIV/0|VALUE|REF|NUM|NULL|NAME\?|SPILL|CALC)|#[A-Z/0]{2,8}[!?][,;\t]|#NV;"
COMMENT = re.compile(rf"""\s*"?(?!{_SHEET_ERROR})(?:[#%!]+:?|//|\*+(?!\*|[^*]*\w\*\*))\s*""")


class Row(NamedTuple):
    """A line of a file. Its `text` may be parted in other ways, should it be a header.

    `indent` is how many characters a comment's mark took from the start of that text.
    """

    line: int
    cells: Sequence[str]
    comment: bool = False
    text: str = ""
    indent: int = 0

    @property
    def is_text(self) -> bool:
        return bool(self.cells) and not self.comment


def trimmed(cells: Iterable[str]) -> list[str]:
    """The cells without the blanks around them, and without empty ones at the end."""
    row = [cell.strip(BLANKS) for cell in cells]
    while row and not row[-1]:
        row.pop()
    return row


def within_limits(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows, until there are too many."""
    cells = 0
    for count, row in enumerate(rows, 1):
        cells += len(row.cells)
        check_size(count, len(row.cells), cells)
        yield row
