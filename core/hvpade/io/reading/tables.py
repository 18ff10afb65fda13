"""Which of a file's tables holds the data: a block of one, or the ratio of two histograms."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..._base import Finding
from .axes import find_axes
from .choices import Interview, find_name, listed, quoted
from .matrices import is_matrix
from .sources import choose_table
from .statements import BINS_BY_RATE
from .table import Table, table_of

_MOST_BLOCKS = 20


def choose_data_table(interview: Interview, tables: Sequence[Table]) -> Table:
    """Settle which table holds the data."""
    likely = [table for table in tables if not is_matrix(table)]
    # A title or a list of settings above the data can look like a small table of its own.
    likely = [table for table in likely if find_axes(table) or table.having("value")] or likely
    return choose_block(interview, tables, likely)


def choose_block(interview: Interview, tables: Sequence[Table], likely: Sequence[Table]) -> Table:
    """Settle which table is meant, where one may be several blocks over the same points."""
    blocks = {table: _blocks(table, named=len(tables) > 1) for table in likely}
    parts = [part for found in blocks.values() for part in found]
    if not parts:
        return choose_table(interview, "table", tables, likely)
    options = [*tables, *parts] if tables[1:] else [*parts, replace(tables[0], title="all")]
    starts = listed((part.place(0).lower() for part in parts), 5)
    cause = f"The rows form {len(parts)} blocks over the same points, from {starts}."
    return choose_table(interview, "table", options, [], cause)


def _blocks(table: Table, named: bool) -> list[Table]:
    """The runs of rows between empty lines or comments, if they go over the same range again."""
    if not 0 < len(table.breaks) < _MOST_BLOCKS:
        return []
    axes = find_axes(table)
    points = table.numbers_or_nan(axes[0].columns[0] if axes else table.names[0])
    starts = [(0, table.preamble[-1] if table.preamble else ""), *table.breaks]
    runs = list(pairwise([*(start for start, _ in starts), len(table.rows)]))
    if min(end - start for start, end in runs) < 2 or not np.isfinite(points).all():
        return []
    spans = sorted((points[start:end].min(), points[start:end].max()) for start, end in runs)
    if all(low >= high for (_, high), (low, _) in pairwise(spans)):
        return []
    rows, parts = np.arange(len(table.rows)), []
    for number, ((start, end), (_, caption)) in enumerate(zip(runs, starts, strict=True), 1):
        title = f"{caption[:30]} (block {number})" if caption else f"block {number}"
        part = table.only((rows >= start) & (rows < end))
        parts.append(replace(part, title=f"{table.title[:20]}: {title}" if named else title))
    return parts


def note_other_rows(interview: Interview, tables: Sequence[Table], table: Table) -> None:
    """Say which tables are not used, and which captions stand between the rows that are."""
    taken = (table.title, interview.choices.denominator)
    others = [each.title for each in tables if each.title not in taken and not is_matrix(each)]
    if others and table.title != "all":
        unused = f"; not used: {listed(map(quoted, others), 5)}" if tables[1:] else ""
        text = f"The data are {quoted(table.title)}, from {table.place(0).lower()}{unused}."
        interview.note("table", text)
    for row, caption in [each for each in table.breaks if each[1]][:3]:
        text = (
            f"The rows from {table.place(row).lower()} on, under {quoted(caption)}, are data too."
        )
        interview.note("table", text)


def divided(interview: Interview, tables: Sequence[Table], table: Table) -> Table:
    """The histogram `table`, over another with the same bins if it holds counts."""
    alike = {
        each.title: each
        for each in tables
        if each is not table and each.header and each.edges == table.edges and table.edges
    }
    wanted = interview.choices.denominator
    if not (alike and table.header):
        return table
    contents = table.numbers_or_nan(table.names[2])
    if wanted is not None:
        title = "none" if wanted.lower() == "none" else find_name(wanted, [t.title for t in tables])
        title = title if title in (*alike, "none") else None
        cause = f"No histogram called {quoted(wanted)} has the bins of {quoted(table.title)}."
    else:
        says = table.meanings[table.names[2]].role == "value" or interview.choices.scale
        title = "none" if says or not np.median(np.nan_to_num(contents)) > 2 else None
        cause = (
            f"Histogram {quoted(table.title)} looks like counts or a cross section. R_had is their "
            "ratio to the histogram with leptonic running alone."
        )
    title = interview.settle("denominator", [*alike, "none"], title, cause)
    return table if title == "none" else _ratio(table, alike[title])


def _ratio(top: Table, bottom: Table) -> Table:
    above, below = (table.numbers_or_nan(table.names[2]) for table in (top, bottom))
    ratio = above / below
    columns = [(top.header[at], top.cells(top.names[at])) for at in (0, 1)]
    columns.append(("R_had", [repr(r) if np.isfinite(r) else "-" for r in ratio.tolist()]))
    for name, table, contents in (("numerator", top, above), ("denominator", bottom, below)):
        if "err" in table.names:
            errors = np.abs(ratio * table.numbers_or_nan("err") / contents)
            columns.append((f"stat {name}", list(map(repr, errors.tolist()))))
    text = (
        f"R_had is {quoted(top.title)} over {quoted(bottom.title)}, whose errors are taken as "
        "independent. If the denominator is exact, ignore the error 'stat denominator'."
    )
    return table_of(
        top.title,
        columns,
        line_word="Bin",
        preamble=(*top.preamble, BINS_BY_RATE),
        notes=(*top.notes, Finding.note("ratio", text)),
        edges=top.edges,
    )
