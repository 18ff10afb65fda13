"""Covariance and correlation matrices, square, triangular or in long form, in the data's order."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base import MAX_CORRELATED_ROWS, BadInputError, Floats
from .cells import MISSING, number
from .choices import quoted
from .headers import Header, understand
from .labels import Label, as_label, places_in_bins, places_of_rows
from .table import Table

_MATRIX_WORD = re.compile(r"covariance|correlation|(?<![a-z])(?:cov|corr?)(?![a-z])", re.IGNORECASE)
_ABSENT = ("", "nan", "NaN", "NA", ".", *MISSING)


def is_matrix(table: Table) -> bool:
    """Whether a table is a square histogram, or says that it is a matrix and is not like data."""
    if table.edges:
        return not table.header
    if table.having("value") or table.having("cov"):
        return False
    if _MATRIX_WORD.search(table.names[-1]):
        first = table.cells(table.names[0])
        return len(set(first)) < len(first)
    return names_matrix(table) and not table.having("error")


def names_matrix(table: Table) -> bool:
    """Whether its title, caption or last column says covariance or correlation."""
    said = " ".join((table.title, *table.preamble[-3:], table.names[-1]))
    return bool(_MATRIX_WORD.search(said) or understand(table.title).role == "matrix")


def matrix_size(table: Table) -> int:
    """How many points the matrix in `table` is for."""
    columns = _long_form(table)
    if columns:
        return len({*_keys(table, columns.first), *_keys(table, columns.second)})
    return len(_square_layout(table).body)


def entries_meaning(table: Table) -> tuple[Header, bool]:
    """What is said of the entries' unit, and whether their own header says it, not a caption."""
    columns = _long_form(table)
    if columns and table.header:
        meaning = table.meanings[columns.entries]
        if meaning.power is not None or meaning.unit or meaning.doubts:
            return meaning, True
    captions = [understand(f"cov {line}") for line in (*table.preamble[-3:], table.title)]
    stated = [said for said in captions if said.power is not None or said.unit]
    return (stated[0] if stated else Header()), False


def read_matrix(table: Table, size: int, data: Table | None) -> Floats:
    """The matrix for `size` points, in the order of the rows of `data` where it has labels."""
    found = matrix_size(table)
    if found > MAX_CORRELATED_ROWS:
        raise BadInputError(
            f"The matrix has {found:,} rows; the limit is {MAX_CORRELATED_ROWS:,}. "
            "Use fewer points, or independent errors."
        )
    columns, places = _long_form(table), None
    if found >= size and columns:
        matrix, labels = _read_long(table, columns)
        by_abscissa = table.meanings[columns.first[0]].role == "abscissa"
        places = places_of_rows(labels, data, size, by_abscissa)
        if places is None and found == size:
            raise BadInputError(
                f"The matrix's labels, such as {quoted(labels[0])}, match neither a column of the "
                f"data nor the numbers 1 to {size}. Label each entry with one of those."
            )
    elif found >= size:
        matrix, labels = _read_square(table)
        if table.edges:
            places = places_in_bins(np.array(table.edges), data, size)
        elif labels:
            places = places_of_rows(labels, data, size)
    if places is None and found != size:
        raise BadInputError(
            f"The matrix is for {found} points, but the data have {size} rows. "
            f"Give a {size}×{size} matrix, with a row and a column for every row of the data."
        )
    return matrix if places is None else matrix[np.ix_(places, places)]


class _LongForm(NamedTuple):
    """The columns that label an entry's row, those that label its column, and the entries."""

    first: list[str]
    second: list[str]
    entries: str


def _long_form(table: Table) -> _LongForm | None:
    """How to read a table that has a row for each entry; None for a square one."""
    count = len(table.rows)
    if count < 3 or table.width > 12 or max(table.lengths) > table.width or table.edges:
        return None
    names = [name for name in table.names if table.is_numeric(name)]
    if len(names) == 1 and table.width == 3:
        names = list(table.names)
    named = [name for name in names if _MATRIX_WORD.search(name)]
    if len(names) not in (3, 5, 7):
        return None
    entries = named[0] if len(named) == 1 else names[-1]
    names.remove(entries)
    labels = set(map(as_label, table.cells(names[0])))
    # A square matrix has no more rows than columns, but for one of labels.
    indexed = labels in ({0, 1}, {1, 2}) and labels == set(map(as_label, table.cells(names[1])))
    if len(labels) == count or (count <= table.width + 1 and len(named) != 1 and not indexed):
        return None
    return _LongForm(names[: len(names) // 2], names[len(names) // 2 :], entries)


def _keys(table: Table, columns: list[str]) -> list[Label]:
    """A point's label: its name, its number, its abscissa, or the middle of its two edges."""
    if not table.is_numeric(columns[0]):
        return list(table.cells(columns[0]))
    columns = columns if len(columns) == 2 else columns[:1]
    return np.mean([table.numbers(column) for column in columns], axis=0).tolist()


def _read_long(table: Table, columns: _LongForm) -> tuple[Floats, list[Label]]:
    first, second = _keys(table, columns.first), _keys(table, columns.second)
    labels = sorted({*first, *second}, key=lambda label: (isinstance(label, str), label))
    place = {label: at for at, label in enumerate(labels)}
    i, j = ([place[key] for key in keys] for keys in (first, second))
    entries = table.numbers(columns.entries)
    matrix = np.full((len(labels), len(labels)), np.nan)
    matrix[i, j] = entries
    clash = matrix[i, j] != entries
    if clash.any():
        raise BadInputError(
            f"{table.place(int(np.argmax(clash)))}: this entry of the matrix is given again with "
            "another value. Keep one."
        )
    matrix = np.where(np.isnan(matrix), matrix.T, matrix)
    if np.isnan(matrix).any():
        absent = [labels[at] for at in np.argwhere(np.isnan(matrix))[0]]
        row, column = (
            quoted(label) if isinstance(label, str) else f"{label:g}" for label in absent
        )
        raise BadInputError(
            f"The matrix has no entry for {row} and {column}. Give every entry of at least "
            "one triangle, zeros too."
        )
    return _mirrored(matrix), labels


class _Layout(NamedTuple):
    """The rows that hold the matrix, how many cells of each are labels, and the labels on top."""

    body: range
    skip: int
    top: Sequence[str]


def _square_layout(table: Table) -> _Layout:
    count, widest, first = len(table.rows), max(table.lengths), table.rows[0]
    if table.edges:
        return _Layout(range(count), 0, ())
    labelled_top = len(set(first[1:])) == len(first) - 1
    if count == widest > 1 and not table.header:
        corner = number(first[0])
        if corner is None or (not corner > 0 and labelled_top and count > 2):
            return _Layout(range(1, count), 1, first[1:])
    if count == widest > 2 and len(first) == widest - 1 and table.lengths[-1] == widest:
        return _Layout(range(1, count), 1, first)
    if count == widest + 1 and len(first) == widest and labelled_top and not table.header:
        return _Layout(range(1, count), 0, first)
    skip = widest - count if widest - count in (1, 2) else 0
    return _Layout(range(count), skip, table.index_of_columns or table.header[-count:])


def _read_square(table: Table) -> tuple[Floats, list[Label]]:
    body, skip, top = _square_layout(table)
    size = len(body)
    matrix = None
    if all(table.lengths[row] == size + skip for row in body):
        matrix = table.block(body, slice(skip, None))
    if matrix is None:
        matrix = _read_cells(table, body, skip)
    across = list(map(as_label, top)) if len(top) == size else []
    down = [_row_label(table.rows[row][:skip]) for row in body] if skip else []
    down = down or list(map(as_label, table.index))
    in_other_order = down != across and len(set(down)) == size and set(down) == set(across)
    if in_other_order and not np.allclose(matrix, matrix.T, rtol=1e-5, atol=0):
        matrix = matrix[:, [across.index(label) for label in down]]
    # The default index of a DataFrame says less than the names of its columns.
    if across and (not down or (not skip and down == list(range(size)) and not in_other_order)):
        down = across
    return _mirrored(matrix), down


def _row_label(cells: Sequence[str]) -> Label:
    """A name or a number; or, of two, the middle of a bin's edges or the point after its number."""
    first, last = as_label(cells[0]), as_label(cells[-1])
    if isinstance(first, str) or isinstance(last, str) or cells[0].isdigit():
        return last
    return (first + last) / 2


def _read_cells(table: Table, body: range, skip: int) -> Floats:
    """The entries one by one: of a triangle, or with an odd spelling, or to name a bad one."""
    size = len(body)
    rows = [list(table.rows[row][skip:]) for row in body]
    if all(len(cells) == size - i for i, cells in enumerate(rows)):
        rows = [[""] * i + cells for i, cells in enumerate(rows)]
    lower = all(
        len(cells) > i and set(cells[i + 1 :]) <= set(_ABSENT) for i, cells in enumerate(rows)
    )
    upper = all(
        len(cells) == size and set(cells[:i]) <= set(_ABSENT) for i, cells in enumerate(rows)
    )
    matrix = np.zeros((size, size))
    for i, (row, cells) in enumerate(zip(body, rows, strict=True)):
        if len(cells) > size or (len(cells) < size and not lower):
            raise BadInputError(
                f"{table.place(row)} has {len(cells)} entries, but the matrix has {size} rows. "
                f"Give a {size}×{size} matrix."
            )
        start, end = i if upper else 0, i + 1 if lower else size
        matrix[i, start:end] = table.values(cells[start:end], row, start + skip + 1)
    return matrix


def _mirrored(matrix: Floats) -> Floats:
    """The whole matrix, if one triangle holds nothing but zeros."""
    if np.triu(matrix, 1).any() and np.tril(matrix, -1).any():
        return matrix
    return matrix + matrix.T - np.diag(np.diag(matrix))
