"""Which line above a table is its header, and the row of units that may follow it."""

import re

from ...._base import BadInputError
from ..cells import number
from ..choices import quoted
from ..headers import is_unit, understand
from .rows import Row, trimmed

_HEADER_REACH = 100
# What stands in a row of units over a column that has none; polars prints types there.
_NO_UNIT = re.compile(r"-*|–|1|\[ ?[-1]? ?\]|\(-?\)|dimensionless|none|[fi](?:32|64)|str", re.I)
_WITH_BRACKETS = r"\S+(?:\s+(?:\[[^\]]*\]|\([^)]*\)))*"


def known_names(cells: list[str]) -> int:
    return sum(bool(understand(cell).role) for cell in cells[:20])


def _header_splits(line: str) -> tuple[list[str], ...]:
    """A header is often typed by hand, and parted differently from the rows under it."""
    if len(line) > 1000 or not line.strip():
        return ()
    with_units = re.findall(_WITH_BRACKETS, line)
    by_mark = [trimmed(line.split(mark)) for mark in ",;" if mark in line and '"' not in line]
    return *by_mark, re.split(r"\s{2,}|\t", line.strip()), with_units


def is_units(row: Row) -> bool:
    """Whether every cell is a unit, stands in brackets, or says that there is no unit."""
    return all(
        _NO_UNIT.fullmatch(cell) or re.fullmatch(r"[\[(].*[\])]", cell) or is_unit(cell)
        for cell in _unit_cells(row)
    )


def _names_units(row: Row) -> bool:
    return any(map(is_unit, _unit_cells(row)[:50]))


def _unit_cells(row: Row) -> list[str]:
    parted_by_blanks = row.cells == row.text.split()
    return re.findall(r"\[[^\]]*\]|\([^)]*\)|\S+", row.text) if parted_by_blanks else [*row.cells]


def find_header(
    above: list[Row], width: int, first: bool, spaced: bool
) -> tuple[int, list[str]] | None:
    """The place in `above` and the cells of the likeliest header of rows `width` cells wide."""
    found = []
    reach = range(max(len(above) - _HEADER_REACH, 0), len(above))
    last = next((at for at in reversed(reach) if not is_units(above[at])), None)
    for at in reach:
        row = above[at]
        if at > 0 and _names_units(row) and is_units(row):
            continue
        # Rows lose their empty last cells, so the names right above them may be more.
        may_be_wider = at == last and not spaced and (first or not row.comment)
        for rank, cells in enumerate(([*row.cells], *_header_splits(row.text))):
            known = known_names(cells)
            if rank and not spaced and row.is_text and known_names([*row.cells]) >= 2:
                continue
            exact = len(cells) == width
            fits = exact or (may_be_wider and rank == 0 and known >= 2 and len(cells) > width)
            # A dash stands for "no unit", so its row is one of units.
            if "-" in cells or any(number(cell) is not None for cell in cells):
                continue
            if row.comment:
                likely = fits and known >= (1 if first else 2)
            else:
                set_apart = first or (at > 0 and not above[at - 1].is_text)
                likely = known >= 2 or (len(cells) > 1 and len(cells) >= width and set_apart)
            if likely:
                named = not row.comment and known > 0
                score = (fits, named, exact and known >= 2, known, not row.comment, at, -rank)
                found.append((score, at, cells))
    return max(found)[1:] if found else None


def with_units(header: list[str], line: Row, under: list[Row], spaced: bool) -> list[str]:
    """The header with the units from the first of the rows `under` it, which is then removed."""
    row = next((row for row in under if row.is_text or _names_units(row)), None)
    if row is None or not is_units(row):
        return header
    under.remove(row)
    units = _unit_cells(row)
    if len(units) != len(header) and (spaced or len(units) > len(header)):
        units = _aligned(header, line, units, row)
    return [
        name if _NO_UNIT.fullmatch(unit) else f"{name} [{unit.strip('[]()')}]"
        for name, unit in zip(header, units + [""] * len(header), strict=False)
    ]


def _aligned(header: list[str], line: Row, units: list[str], row: Row) -> list[str]:
    """The unit under each name, where blanks leave only their places to tell."""
    names, placed = _spans(header, line), [""] * len(header)
    for unit, (start, end) in zip(units, _spans(units, row), strict=True):
        over = [at for at, (first, last) in enumerate(names) if first < end and start < last]
        if len(over) != 1 and understand(f"t {unit}").unit:
            over = [at for at, name in enumerate(header) if understand(name).role == "abscissa"]
        if _NO_UNIT.fullmatch(unit):
            continue
        if len(over) != 1 or placed[over[0]]:
            raise BadInputError(
                f"Line {row.line} holds units, but {quoted(unit)} stands under no one column. "
                "Give one entry for each column, with - for those that have no unit."
            )
        placed[over[0]] = unit
    return placed


def _spans(cells: list[str], row: Row) -> list[tuple[int, int]]:
    text, spans, end = (" " * row.indent + row.text).expandtabs(), [], 0
    for cell in cells:
        start = max(text.find(cell, end), end)
        end = start + len(cell)
        spans.append((start, end))
    return spans
