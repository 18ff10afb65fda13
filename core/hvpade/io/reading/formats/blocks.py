"""Finding the tables among a file's rows: headers, titles, comments and footers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import takewhile

from ...._base import Finding
from ..cells import holds_numbers, number
from ..choices import listed, printable, quoted
from ..headers import understand
from ..table import Table
from .extent import check_table_count
from .header_rows import find_header, is_units, known_names, with_units
from .rows import Row

_RULE = re.compile(r"[-=_:+ ]+")
_MATRIX_TITLE = re.compile(
    r"(?:\w+ )?(?:covariance|correlation)s?(?: matrix)?:?(?: ?[(\[].*| (?:in units|[x×*]).*)?", re.I
)


def _is_data(row: Row, first: bool) -> bool:
    """Whether it is a row of numbers. The `first` under some text may be one of units."""
    filled = [cell for cell in row.cells[:50] if cell]
    if row.comment or not filled:
        return False
    if first and number(row.cells[0]) is None and is_units(row):
        return False
    if holds_numbers(filled[0]):
        return True
    numbers = sum(map(holds_numbers, filled))
    return numbers >= 3 or 2 * numbers > len(filled)


def _texts(rows: list[Row]) -> list[Row]:
    return [row for row in rows if row.is_text]


@dataclass
class _Block:
    header: list[str]
    above: list[Row]
    rows: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)
    commented_out: list[Row] = field(default_factory=list)
    breaks: list[tuple[int, str]] = field(default_factory=list)

    def close(self, rest: list[Row]) -> None:
        """Take in the text under the rows. What is shaped like one more row is a faulty row."""
        width = len(self.header or self.rows[0].cells)
        for row in _texts(rest):
            digits = sum(bool(re.search(r"\d", cell)) for cell in row.cells)
            like_a_row = 1 < len(row.cells) <= width and 2 * digits >= len(row.cells)
            adjoining = not self.rows or row.line == self.rows[-1].line + 1
            (self.rows if like_a_row and adjoining else self.below).append(row)

    def table(self, title: str, line_word: str, spaced: bool) -> Table:
        preamble = tuple(row.text.strip() or " ".join(row.cells) for row in self.above if row.cells)
        names = [printable(text[5:]).strip('",; ') for text in preamble if text.startswith("name:")]
        notes = [
            f"{line_word} {row.line} is text, not data, and was left out: "
            f"{quoted(' '.join(row.cells))}."
            for row in self.below[:5]
        ]
        if self.below[5:]:
            notes.append(f"So were {len(self.below) - 5} more after it.")
        if self.commented_out:
            lines = listed((str(row.line) for row in self.commented_out), 5)
            notes.append(f"Rows that are commented out were left out: {line_word.lower()} {lines}.")
        # A margin of empty cells, as in a sheet whose table starts at B2, is no column.
        everything = [cells for cells in (self.header, *(row.cells for row in self.rows)) if cells]
        margin = min(next(i for i, cell in enumerate(cells) if cell) for cells in everything)
        return Table(
            title or (names[-1] if names else ""),
            tuple(self._over_index()[margin:]),
            [row.cells[margin:] if margin else row.cells for row in self.rows],
            [row.line for row in self.rows],
            line_word,
            preamble,
            spaced,
            tuple(Finding.note("rows-left-out", note) for note in notes),
            tuple(self._qualifiers()[margin:]),
            tuple(self.breaks),
        )

    def _over_index(self) -> list[str]:
        """The header, with a blank over the row numbers that pandas and R print."""
        firsts = [row.cells[0] for row in self.rows]
        longer = all(len(row.cells) == len(self.header) + 1 for row in self.rows)
        numbered = all(map(str.isdigit, firsts)) and len(set(firsts)) == len(firsts) > 1
        return ["", *self.header] if self.header and longer and numbered else self.header

    def _qualifiers(self) -> list[str]:
        """HEPData writes over each column of values what tells it from the others."""
        twins = [at for at, name in enumerate(self.header) if self.header.count(name) > 1]
        rows = [row.cells for row in self.above if row.comment and len(row.cells) > 2]
        tags = [""] * len(self.header)
        for cells in rows:
            given = {at: cells[at] for at in twins if 0 < at < len(cells) and cells[at]}
            if len(set(given.values())) > 1 and all(
                understand(self.header[at]).role != "error" for at in given
            ):
                for at, value in given.items():
                    tags[at] = f"{tags[at]} {cells[0]} {value}".strip()
        return tags


def find_tables(
    rows: Iterable[Row], title: str = "", line_word: str = "Line", spaced: bool = False
) -> list[Table]:
    """Every table among `rows`. Text inside a table stays there, to be refused by its line."""
    blocks: list[_Block] = []
    gap: list[Row] = []
    disabled: list[Row] = []
    for row in rows:
        if row.comment and len(row.cells) > 1 and None not in map(number, row.cells[:3]):
            (blocks[-1].commented_out if blocks else disabled).append(row)
        if not _is_data(row, first=bool(gap) and bool(gap[-1].cells)):
            gap.append(row)
            continue
        if gap or not blocks:
            _cross_gap(blocks, gap, len(row.cells), spaced)
            check_table_count(len(blocks))
            gap = []
        blocks[-1].rows.append(row)
    if blocks:
        blocks[-1].close(gap)
        blocks[0].commented_out[:0] = disabled
    else:
        # No row reads as numbers: keep them, so that the first bad cell is named.
        found = find_header(gap, 0, first=True, spaced=spaced)
        faulty = _texts(gap[found[0] + 1 :]) if found else []
        if found and faulty and known_names(found[1]):
            blocks.append(_Block(found[1], [], faulty))
    return [block.table(title, line_word, spaced) for block in blocks]


def _cross_gap(blocks: list[_Block], gap: list[Row], width: int, spaced: bool) -> None:
    """Start a new block after `gap` if it holds a header, or parts off a matrix."""
    found = find_header(gap, width, first=not blocks, spaced=spaced)
    if found:
        at, header = found
        under = [row for row in gap[at + 1 :] if not _RULE.fullmatch("".join(row.cells))]
        if len(header) == width - 1 and [len(row.cells) for row in _texts(under)] == [1]:
            # pandas prints the name of an index on a line of its own.
            name = _texts(under)[0]
            if understand(name.cells[0]).role == "abscissa":
                header, under = [name.cells[0], *header], []
        header = with_units(header, gap[at], under, spaced)
        if blocks:
            blocks[-1].close(list(takewhile(lambda row: row.is_text, gap[:at])))
        blocks.append(_Block(header, gap[:at], _texts(under)))
    elif not blocks or any(_MATRIX_TITLE.fullmatch(" ".join(row.cells)) for row in gap):
        blocks.append(_Block([], gap))
    else:
        block = blocks[-1]
        captions = [row for row in gap if row.cells and row not in block.commented_out]
        titles = [row for row in _texts(gap) if _is_title(row, gap)]
        block.below += titles
        block.rows += [row for row in _texts(gap) if row not in titles]
        block.breaks.append((len(block.rows), " ".join(captions[-1].cells) if captions else ""))


def _is_title(row: Row, gap: list[Row]) -> bool:
    """Words after an empty line head what follows; they are no faulty row."""
    return (
        not gap[0].cells
        and not any(map(holds_numbers, (*row.cells[:1], *row.cells[2:])))
        and (len(row.cells) == 1 or row.cells == row.text.split())
    )
