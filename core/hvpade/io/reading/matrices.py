"""Covariance and correlation matrices, square or in long form, put in the order of the data."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base import MAX_CORRELATED_ROWS, BadInputError, Floats, Integers
from .abscissa import find_axes
from .cells import number
from .choices import quoted
from .table import Table

_MATRIX_WORD = re.compile(r"covariance|correlation|\b(?:cov|corr?)\b", re.IGNORECASE)


def is_matrix(table: Table) -> bool:
    """Whether a table says that it is a matrix, and is not shaped like data."""
    if table.having("value") or table.having("cov"):
        return False
    if _MATRIX_WORD.search(table.names[-1]):
        first = table.cells(table.names[0])
        return len(set(first)) < len(first)
    labels = " ".join((table.title, *table.preamble[-3:]))
    return bool(_MATRIX_WORD.search(labels)) and not table.having("error")


def matrix_size(table: Table) -> int:
    """How many points the matrix in `table` is for."""
    if columns := _long_form(table):
        return len({*_keys(table, columns.first), *_keys(table, columns.second)})
    return len(_square_body(table)[0])


def read_matrix(table: Table, size: int, data: Table | None) -> Floats:
    """The matrix for `size` points, in the order of the rows of `data` where it has labels."""
    found = matrix_size(table)
    if found > MAX_CORRELATED_ROWS:
        raise BadInputError(
            f"The matrix has {found:,} rows; the limit is {MAX_CORRELATED_ROWS:,}. "
            "Use fewer points, or independent errors."
        )
    if found != size:
        raise BadInputError(
            f"The matrix is for {found} points, but the data have {size} rows. "
            f"Give a {size}×{size} matrix, with a row and a column for every row of the data."
        )
    if columns := _long_form(table):
        return _read_long(table, columns, size, data)
    return _read_square(table, size, data)


class _LongForm(NamedTuple):
    """The columns that label an entry's row, those that label its column, and the entries."""

    first: list[str]
    second: list[str]
    entries: str


def _long_form(table: Table) -> _LongForm | None:
    """How to read a table that has a row for each entry; None for a square one."""
    count = len(table.rows)
    if count < 3 or table.width > 12 or any(len(row) > table.width for row in table.rows):
        return None
    names = [name for name in table.names if table.is_numeric(name)]
    named = [name for name in names if _MATRIX_WORD.search(name)]
    if len(names) not in (3, 5, 7):
        return None
    entries = named[0] if len(named) == 1 else names[-1]
    names.remove(entries)
    labels = set(table.cells(names[0]))
    # A square matrix has no more rows than columns, but for one of labels.
    indexed = labels in ({"0", "1"}, {"1", "2"}) and labels == set(table.cells(names[1]))
    if len(labels) == count or (count <= table.width + 1 and len(named) != 1 and not indexed):
        return None
    return _LongForm(names[: len(names) // 2], names[len(names) // 2 :], entries)


def _keys(table: Table, columns: list[str]) -> list[float]:
    """A point's label: its number, its abscissa, or the middle of its two edges."""
    columns = columns if len(columns) == 2 else columns[:1]
    return np.mean([table.numbers(column) for column in columns], axis=0).tolist()


def _read_long(table: Table, columns: _LongForm, size: int, data: Table | None) -> Floats:
    first, second = _keys(table, columns.first), _keys(table, columns.second)
    labels = np.unique(first + second)
    rows = _match(labels, data, table.meanings[columns.first[0]].role == "abscissa")
    if rows is None:
        raise BadInputError(
            f"The matrix's labels, {labels[0]:g} to {labels[-1]:g}, match neither the data's "
            f"abscissa nor the numbers 1 to {size}. Label each entry with one of those."
        )
    i, j = rows[np.searchsorted(labels, first)], rows[np.searchsorted(labels, second)]
    entries = table.numbers(columns.entries)
    matrix = np.full((size, size), np.nan)
    matrix[i, j] = entries
    if (clash := matrix[i, j] != entries).any():
        raise BadInputError(
            f"{table.place(int(np.argmax(clash)))}: this entry of the matrix is given again with "
            "another value. Keep one."
        )
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    if np.isnan(matrix).any():
        row, column = labels[np.argsort(rows)][np.argwhere(np.isnan(matrix))[0]]
        raise BadInputError(
            f"The matrix has no entry for {row:g} and {column:g}. Give every entry of at least "
            "one triangle, zeros too."
        )
    return matrix


def _match(labels: Floats, data: Table | None, by_abscissa: bool) -> Integers | None:
    """The row of the data that each distinct label stands for."""
    counted = any(np.array_equal(np.sort(labels), np.arange(labels.size) + s) for s in (0, 1))
    if data is not None and (by_abscissa or not counted):
        columns = [axis.points(data) for axis in find_axes(data)] or [data.numbers(data.names[0])]
        for points in columns:
            # Rounding keeps the order, so the k-th smallest label is the k-th smallest point.
            ordered = np.sort(points)
            gaps = np.diff(ordered, prepend=-np.inf, append=np.inf)
            near = np.minimum(np.minimum(gaps[:-1], gaps[1:]) / 4, 0.02 * np.abs(ordered))
            if (np.abs(np.sort(labels) - ordered) < near).all():
                return np.argsort(points)[np.argsort(np.argsort(labels))]
    return np.argsort(np.argsort(labels)) if counted else None


def _square_body(table: Table) -> tuple[range, int]:
    """The rows that hold the matrix, and how many cells of each are a label."""
    rows, widest = table.rows, max(map(len, table.rows))
    if len(rows) == widest > 1 and number(rows[0][0]) is None and not table.header:
        return range(1, len(rows)), 1
    if len(rows) == widest + 1 and _counts(rows[0]):
        return range(1, len(rows)), 0
    labels = [row[0] for row in rows]
    values = [number(label) for label in labels]
    labelled = widest == len(rows) + 1 and (
        bool(table.header) or _counts(labels) or values.count(None) == len(rows)
    )
    return range(len(rows)), int(labelled)


def _counts(cells: Sequence[str]) -> bool:
    values = [number(cell) for cell in cells]
    return values in (list(range(len(cells))), list(range(1, len(cells) + 1)))


def _read_square(table: Table, size: int, data: Table | None) -> Floats:
    body, skip = _square_body(table)
    rows = [table.rows[row][skip:] for row in body]
    lower = all(len(cells) == i + 1 for i, cells in enumerate(rows))
    upper = all(len(cells) == size and not any(cells[:i]) for i, cells in enumerate(rows))
    matrix = np.zeros((size, size))
    for i, (row, cells) in enumerate(zip(body, rows, strict=True)):
        if len(cells) != size and not lower:
            raise BadInputError(
                f"{table.place(row)} has {len(cells)} entries, but the matrix has {size} rows. "
                f"Give a {size}×{size} matrix."
            )
        start = i if upper else 0
        matrix[i, start : len(cells)] = [
            table.value(cell, row, f"column {column}")
            for column, cell in enumerate(cells[start:], start + skip + 1)
        ]
    if lower or upper:
        matrix += matrix.T - np.diag(np.diag(matrix))
    labels = [number(table.rows[row][0]) for row in body]
    if skip and None not in labels and len(set(labels)) == size:
        order = _match(np.array(labels, dtype=float), data, by_abscissa=False)
        if order is None:
            raise BadInputError(
                f"The matrix's row labels, such as {quoted(table.rows[body[0]][0])}, match neither "
                "the data's abscissa nor their row numbers. Correct the labels, or remove them."
            )
        matrix = matrix[np.ix_(np.argsort(order), np.argsort(order))]
    return matrix
