"""Finding the tables among a file's rows: headers, titles, comments and footers."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from ..._base import MAX_COLUMNS, MAX_FILE_CELLS, MAX_FILE_LINES, MAX_TABLES, BadInputError
from .cells import number
from .choices import listed, printable, quoted
from .headers import understand
from .table import Table

# A spreadsheet's error value begins with # too, but its row is data and must be refused as such.
_SHEET_ERROR = r"#(?:N/A|DIV/0|VALUE|REF|NUM|NULL|NAME\?|SPILL|CALC)|#[A-Z/0]{2,8}[!?][,;\t]|#NV;"
COMMENT = re.compile(rf"""\s*"?(?!{_SHEET_ERROR})(?:[#%!]+:?|//)\s*""")
_UNITS_ONLY = re.compile(
    r"[\[(].*[\])]|.*[gm]ev.*|%|-|[×x]?\s?(?:10\W|1e).*|dimensionless|", re.IGNORECASE
)
_HEADER_REACH = 100


class Row(NamedTuple):
    """A line of a file. Its `text` may be parted in other ways, should it be a header."""

    line: int
    cells: list[str]
    comment: bool = False
    text: str = ""


def trimmed(cells: Iterable[str]) -> list[str]:
    """The cells without the blanks around them, and without empty ones at the end."""
    row = [cell.strip(" \t\u00a0\u202f\u200b\ufeff\u3000") for cell in cells]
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


def check_size(lines: int, columns: int = 0, cells: int = 0) -> None:
    """Refuse a file past the limits on its extent."""
    for count, limit, things in (
        (lines, MAX_FILE_LINES, "lines"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_FILE_CELLS, "cells"),
    ):
        if count > limit:
            raise BadInputError(
                f"The file has more than the limit of {limit:,} {things}. Keep only the data."
            )


def check_table_count(count: int) -> None:
    """Refuse a file with too many tables."""
    if count > MAX_TABLES:
        raise BadInputError(
            f"The file has more than the limit of {MAX_TABLES} tables. Save the one to fit alone."
        )


def _is_data(row: Row) -> bool:
    filled = [cell for cell in row.cells[:50] if cell]
    if row.comment or not filled:
        return False
    if number(filled[0]) is not None:
        return True
    numbers = sum(number(cell) is not None for cell in filled)
    return numbers >= 3 or 2 * numbers > len(filled)


def _is_text(row: Row) -> bool:
    return bool(row.cells) and not row.comment


def _known(cells: list[str]) -> int:
    return sum(bool(understand(cell).role) for cell in cells[:20])


def _header_splits(line: str) -> tuple[list[str], ...]:
    """A header is often typed by hand, and parted differently from the rows under it."""
    if len(line) > 1000 or not line.strip():
        return ()
    with_units = re.findall(r"\S+(?:\s+(?:\[[^\]]*\]|\([^)]*\)))*", line)
    by_mark = [trimmed(line.split(mark)) for mark in ",;" if mark in line and '"' not in line]
    return *by_mark, re.split(r"\s{2,}|\t", line.strip()), with_units


def _is_units(row: Row) -> bool:
    return all(_UNITS_ONLY.fullmatch(cell) for cell in row.cells)


def _find_header(
    above: list[Row], width: int, first: bool, spaced: bool
) -> tuple[int, list[str]] | None:
    """The place in `above` and the cells of the likeliest header of rows `width` cells wide."""
    found = []
    reach = range(max(len(above) - _HEADER_REACH, 0), len(above))
    last = next((at for at in reversed(reach) if not _is_units(above[at])), None)
    for at in reach:
        row = above[at]
        # Rows lose their empty last cells, so the names right above them may be more.
        may_be_wider = at == last and not spaced and (first or not row.comment)
        for rank, cells in enumerate((row.cells, *_header_splits(row.text))):
            known = _known(cells)
            exact = len(cells) == width
            fits = exact or (may_be_wider and rank == 0 and known >= 2 and len(cells) > width)
            # A dash stands for "no unit", so its row is one of units.
            if "-" in cells or any(number(cell) is not None for cell in cells):
                continue
            if row.comment:
                likely = fits and known >= (1 if first else 2)
            else:
                set_apart = first or (at > 0 and not _is_text(above[at - 1]))
                likely = known >= 2 or (len(cells) > 1 and len(cells) >= width and set_apart)
            if likely:
                named = not row.comment and known > 0
                score = (fits, named, exact and known >= 2, known, not row.comment, at, -rank)
                found.append((score, at, cells))
    return max(found)[1:] if found else None


@dataclass
class _Block:
    header: list[str]
    above: list[Row]
    rows: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)
    commented_out: list[Row] = field(default_factory=list)

    def close(self, rest: list[Row]) -> None:
        """Take in the text under the rows. What is shaped like one more row is a faulty row."""
        width = len(self.header or self.rows[0].cells)
        for row in filter(_is_text, rest):
            digits = sum(bool(re.search(r"\d", cell)) for cell in row.cells)
            like_a_row = 1 < len(row.cells) <= width and 2 * digits >= len(row.cells)
            adjoining = not self.rows or row.line == self.rows[-1].line + 1
            (self.rows if like_a_row and adjoining else self.below).append(row)

    def table(self, title: str, line_word: str, spaced: bool) -> Table:
        preamble = tuple(printable(" ".join(row.cells)) for row in self.above if row.cells)
        names = [text[5:].strip() for text in preamble if text.startswith("name:")]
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
        everything = [self.header] * bool(self.header) + [row.cells for row in self.rows]
        margin = min(next(i for i, cell in enumerate(cells) if cell) for cells in everything)
        return Table(
            title or (names[-1] if names else ""),
            tuple(self.header[margin:]),
            [row.cells[margin:] for row in self.rows],
            [row.line for row in self.rows],
            line_word,
            preamble,
            spaced,
            tuple(notes),
        )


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
        if not _is_data(row):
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
    elif found := _find_header(gap, 0, first=True, spaced=spaced):
        # No row reads as numbers: keep them, so that the first bad cell is named.
        faulty = list(filter(_is_text, gap[found[0] + 1 :]))
        if faulty and _known(found[1]):
            blocks.append(_Block(found[1], [], faulty))
    return [block.table(title, line_word, spaced) for block in blocks]


def _cross_gap(blocks: list[_Block], gap: list[Row], width: int, spaced: bool) -> None:
    """Start a new block after `gap` if it holds a header, or parts off a matrix."""
    if found := _find_header(gap, width, first=not blocks, spaced=spaced):
        at, header = found
        under = list(filter(_is_text, gap[at + 1 :]))
        under = [row for row in under if not re.fullmatch(r"[-=_:+ ]+", "".join(row.cells))]
        if under and _is_units(under[0]):
            units = under.pop(0).cells + [""] * len(header)
            header = [
                name if unit in ("", "-") else f"{name} [{unit.strip('[]()')}]"
                for name, unit in zip(header, units, strict=False)
            ]
        if blocks:
            blocks[-1].close(list(takewhile(_is_text, gap[:at])))
        blocks.append(_Block(header, gap[:at], under))
    elif not blocks or any(
        re.fullmatch(r"(?:\w+ )?(?:covariance|correlation)s?(?: matrix)?:?", text, re.IGNORECASE)
        for text in (" ".join(row.cells) for row in gap)
    ):
        blocks.append(_Block([], gap))
    else:
        blocks[-1].rows += filter(_is_text, gap)
