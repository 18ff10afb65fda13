"""Finding the data's matrix, and joining it with the error columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from ..._base import MAX_CORRELATED_ROWS, BadInputError, Floats, InputError, Mask
from .choices import COV_KINDS, ChoiceNeeded, Interview, find_name, quoted
from .error_columns import Errors
from .matrices import is_matrix, matrix_size, read_matrix
from .sources import Source, choose_table, load_tables
from .table import Table

# Errors are often printed with two digits, so they match a diagonal only this well.
_ROUNDED = 0.05


@contextmanager
def _about(subject: str) -> Iterator[None]:
    try:
        yield
    except ChoiceNeeded:
        raise
    except InputError as error:
        raise BadInputError(f"{subject}: {error}") from None


def find_matrix(
    interview: Interview, tables: Sequence[Table], data: Table, cov: Source, keep: Mask
) -> Floats | None:
    """The matrix for the rows to `keep`: from `cov`, the data's own columns, or another table."""
    size = len(data.rows)
    if cov is not None:
        with _about("The covariance"):
            found = load_tables(cov, interview.choices.encoding)
            table = choose_table(interview, "cov_table", found, list(filter(is_matrix, found)))
            matrix = read_matrix(table, size, data)
        if data.having("cov") or any(map(is_matrix, tables)):
            interview.notes.append("The matrix in the data file is not used.")
    elif columns := data.having("cov"):
        if len(columns) != size:
            raise BadInputError(
                f"There are {len(columns)} cov columns for {size} rows. Give one for each row, or "
                "select rows with an x range."
            )
        columns.sort(key=lambda name: int("0" + re.sub(r"\D", "", name)[:9]))
        matrix = np.column_stack([data.numbers(column) for column in columns])
    elif (own := _choose_own(interview, tables, data)) is not None:
        with _about(f"Table {quoted(own.title)}"):
            matrix = _own_matrix(interview, tables, data, own)
    else:
        return None
    return matrix[np.ix_(keep, keep)]


def _choose_own(interview: Interview, tables: Sequence[Table], data: Table) -> Table | None:
    others = [table for table in tables if table is not data]
    matrices = list(filter(is_matrix, others))
    if (wanted := interview.choices.cov_table) is not None:
        title = find_name(wanted, [table.title for table in tables])
        title = "none" if wanted.lower() == "none" else None if title == data.title else title
        cause = f"The file has no matrix called {quoted(wanted)}."
    elif matrices:
        title = others[0].title if len(others) == 1 else None
        cause = "The file holds a matrix, which may or may not belong to these data."
    else:
        return None
    options = [table.title for table in matrices + [t for t in others if t not in matrices]]
    title = interview.settle("cov_table", [*options, "none"], title, cause)
    return next((table for table in others if table.title == title), None)


def _own_matrix(interview: Interview, tables: Sequence[Table], data: Table, own: Table) -> Floats:
    """A file's matrix may span all its data tables, one after the other."""
    interview.notes.append(f"The matrix is table {quoted(own.title)}.")
    parts = [table for table in tables if table is data or not (table is own or is_matrix(table))]
    sizes = [len(table.rows) for table in parts]
    if len(parts) == 1 or matrix_size(own) != sum(sizes):
        return read_matrix(own, len(data.rows), data)
    start = sum(sizes[: parts.index(data)])
    block = slice(start, start + len(data.rows))
    interview.notes.append(
        f"It spans all {len(parts)} tables; its rows {start + 1} to {block.stop} are used."
    )
    return read_matrix(own, sum(sizes), None)[block, block]


def without_repeats(
    interview: Interview, errors: Errors, matrix: Floats, values: Floats, scale: float
) -> Errors:
    """The errors beside a total covariance, which may hold the correlated ones already."""
    shifts = [*errors.correlated, *(values * relative for relative in errors.normalisation)]
    if not shifts:
        return errors
    diagonal = np.sqrt(np.abs(np.diag(matrix))) / abs(scale)
    alone = np.hypot.reduce([np.zeros(values.size), *errors.independent])
    together = np.hypot.reduce([alone, *shifts])
    if np.abs(together / diagonal - 1).max() <= _ROUNDED and (
        np.linalg.norm(together / diagonal - 1) < np.linalg.norm(alone / diagonal - 1)
    ):
        interview.notes.append(
            "The covariance matches all the error columns together, so none is added to it."
        )
        return Errors([together])
    interview.notes.append(
        "The correlated errors are added to the covariance. If it holds them, ignore their columns."
    )
    return errors


def combine(
    interview: Interview, errors: Errors, matrix: Floats | None, scale: float
) -> tuple[Floats | None, Floats | None]:
    """Either independent errors or a covariance, with everything but the normalisations."""
    err = np.hypot.reduce(np.abs(errors.independent)) if errors.independent else None
    if matrix is not None:
        cov = _with_matrix(interview, err, matrix, scale)
    elif err is None:
        raise BadInputError(
            "The data have no independent errors. Add a column called err, or give a covariance."
        )
    elif not errors.correlated:
        return err, None
    elif err.size > MAX_CORRELATED_ROWS:
        raise BadInputError(
            f"{err.size:,} rows are correlated; the limit is {MAX_CORRELATED_ROWS:,}. "
            "Narrow the x range, or use independent errors."
        )
    else:
        cov = np.diag(err**2)
    return None, cov + sum(np.outer(shift, shift) for shift in errors.correlated)


def may_be_total(interview: Interview, matrix: Floats) -> bool:
    """Whether the matrix may hold all of the errors, so that no error column is needed."""
    kind = interview.choices.cov_kind
    return kind == "total" if kind else _diagonal_unit(matrix) is None


def _diagonal_unit(matrix: Floats) -> int | None:
    """1, or 100 for percent, if the diagonal is that of a correlation matrix."""
    return next((unit for unit in (1, 100) if np.allclose(np.diag(matrix), unit, rtol=1e-3)), None)


def _with_matrix(interview: Interview, err: Floats | None, matrix: Floats, scale: float) -> Floats:
    unit, cov = _diagonal_unit(matrix), matrix / scale**2
    ratio = np.ones(1)
    if err is not None:
        ratio = np.sqrt(np.abs(np.diag(cov))) / np.maximum(err, 1e-100)
    low, high = ratio.min(), ratio.max()
    span = f"{low:.2g}" if f"{low:.2g}" == f"{high:.2g}" else f"{low:.2g} to {high:.2g}"
    compared = f"The covariance's diagonal gives {span} times the errors in the data's columns."
    kind, cause = interview.choices.cov_kind, compared
    if kind is None and unit and err is None:
        cause = "The matrix looks like correlations, but the data have no error column for them."
    elif kind is None and unit:
        kind = "correlation"
    elif kind is None and (np.diag(matrix) <= 0).any():
        kind = "total"
    elif kind is None and low < 1 - _ROUNDED:
        cause += " It cannot include them: is it a part to add, or does it replace them?"
    elif kind is None and low > 100:
        cause += " Check that it is in the square of the values' units."
    else:
        kind = kind or "total"
    kind = interview.settle("cov_kind", COV_KINDS, kind, cause)
    if kind == "total":
        if err is not None and max(1 - low, high - 1) > _ROUNDED:
            interview.notes.append(f"{compared} It is used as the total, in their place.")
        elif err is not None:
            interview.notes.append("The covariance is used as the total; the errors match it.")
        return cov
    if err is None:
        raise BadInputError("The matrix needs the data's errors. Add a column called err.")
    if kind == "extra":
        interview.notes.append("The covariance is added to the independent errors.")
        return cov + np.diag(err**2)
    if not unit:
        raise BadInputError(
            "A correlation matrix has 1, or 100, all along its diagonal. Correct it."
        )
    if np.abs(matrix).max() > unit * 1.001:
        row, column = np.unravel_index(np.abs(matrix).argmax(), matrix.shape)
        raise BadInputError(
            f"The correlation in row {row + 1}, column {column + 1} is {matrix[row, column]:g}. "
            f"Give one from −{unit} to {unit}."
        )
    interview.notes.append("The matrix is used as the correlations of the errors.")
    return matrix / unit * np.outer(err, err)
