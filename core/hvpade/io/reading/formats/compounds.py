"""Columns whose cells hold a value with its errors, or a range, parted into plain columns."""

import re
from dataclasses import replace

from ..cells import Compound, compound
from ..lazy_cells import NumberRows
from ..table import Table

_WIDEST = 60
Column = tuple[str, list[str]]


def with_plain_cells(table: Table) -> Table:
    """The table with one number in each cell."""
    if isinstance(table.rows, NumberRows) or table.width > _WIDEST:
        return table
    start = table.rows[:20]
    if not any(compound(cell) for row in start for cell in row[:_WIDEST]):
        return table
    width = max(table.lengths)
    if width > max(table.width, _WIDEST):
        return table
    names = [*table.header, *[""] * width]
    columns = [
        column
        for at in range(width)
        for column in _parted(names[at], [row[at] if at < len(row) else "" for row in table.rows])
    ]
    header = tuple(name for name, _ in columns)
    # "x value err" may stand over "0.3 1.2 ± 0.1".
    if len(table.header) == len(columns) or not table.header:
        header = table.header
    elif len(table.header) < width:
        header = header[: len(columns) - width + len(table.header)]
    rows = [list(row) for row in zip(*(cells for _, cells in columns), strict=True)]
    for row, length in zip(rows, table.lengths, strict=True):
        del row[len(row) - (width - length) :]
    return replace(table, header=header, rows=rows, tags=())


def _parted(name: str, cells: list[str]) -> list[Column]:
    found = [compound(cell) for cell in cells]
    if 2 * sum(map(bool, found)) < len(cells):
        return [(name, cells)]
    parts = [part or Compound(cell) for part, cell in zip(found, cells, strict=True)]
    if any(part.edges for part in parts):
        ends = [part.edges or (cell, cell) for part, cell in zip(parts, cells, strict=True)]
        return [
            (f"{name} {side}", [end[at] for end in ends]) for at, side in enumerate(("LOW", "HIGH"))
        ]
    own, *given = [part.strip() for part in re.split(r"±|\+/?-", name)]
    count = max(len(part.errors) for part in parts)
    columns = [(own, [part.value for part in parts])]
    if len(given) != count:
        columns, given = [(name if not given else own, columns[0][1])], []
    # A unit at the end of "value ± err [1e-5]" is the value's too.
    unit = (
        re.search(r"\s*(?:\[[^\]]*\]|[(×*][^a-zA-Z]*\d[^a-zA-Z]*)$", given[-1]) if given else None
    )
    if unit:
        columns[0], given[-1] = (own + unit[0], columns[0][1]), given[-1][: unit.start()]
    for at in range(count):
        errors = [part.errors[at] if at < len(part.errors) else ("", "", "") for part in parts]
        labels, ups, downs = map(list, zip(*errors, strict=True))
        label = given[at] if given else max(labels)
        label = label or ("err" if count == 1 else f"err {'abcdefgh'[at % 8]}")
        columns += [(label, ups)] if ups == downs else [(f"{label} +", ups), (f"{label} -", downs)]
    return columns
