"""Finding the data's matrix and its unit, and joining it with the error columns."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base import MAX_CORRELATED_ROWS, BadInputError, Floats, InputError, Mask
from ...data import IMPLAUSIBLE
from .choices import COV_KINDS, RELATIVE_COV, ChoiceNeeded, Interview, find_name, quoted
from .error_columns import Errors
from .headers import SHARES, Header
from .matrices import entries_meaning, is_matrix, matrix_size, names_matrix, read_matrix
from .sources import Source, choose_table, load_tables
from .table import Table
from .values import Values

# Errors are often printed with two digits, so they match a diagonal only this well.
_ROUNDED = 0.05
# A unit is possible if it gives errors of this size, relative to Δα_had.
_LEAST, _MOST = 1e-4, 1.0


class Matrix(NamedTuple):
    """A matrix as its file gives it, what is `said` of its unit, and whether that is `sure`."""

    entries: Floats
    said: Header
    sure: bool

    @property
    def diagonal_unit(self) -> int | None:
        """1, or 100 for percent, if the diagonal is that of a correlation matrix."""
        diagonal = np.diag(self.entries)
        return next((unit for unit in (1, 100) if np.allclose(diagonal, unit, rtol=1e-3)), None)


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
) -> Matrix | None:
    """The matrix for the rows to `keep`: from `cov`, the data's own columns, or another table."""
    if cov is not None:
        with _about("The covariance"):
            found = load_tables(cov, interview.choices)
            table = choose_table(interview, "cov_table", found, list(filter(is_matrix, found)))
            entries = _for_kept_rows(interview, table, data, keep)
        if data.having("cov") or any(map(is_matrix, tables)):
            interview.note("matrix", "The matrix in the data file is not used.")
        return Matrix(entries, *entries_meaning(table))
    if data.having("cov"):
        said = data.meanings[data.having("cov")[0]]
        return Matrix(_from_columns(data)[np.ix_(keep, keep)], said, True)
    own = _choose_own(interview, tables, data)
    if own is None:
        return None
    with _about(f"Table {quoted(own.title)}"):
        return Matrix(_own_matrix(interview, tables, data, own, keep), *entries_meaning(own))


def _for_kept_rows(interview: Interview, table: Table, data: Table, keep: Mask) -> Floats:
    """A matrix is for all the rows, but it may pass over those that have no value."""
    value = next(question.answer for question in interview.questions if question.choice == "value")
    present = ~data.missing(str(value)) & (data.numbers_or_nan(str(value)) != 0) | keep
    if matrix_size(table) == present.sum():
        data, keep = data.only(present), keep[present]
    matrix = read_matrix(table, len(data.rows), data)
    return matrix if keep.all() else matrix[np.ix_(keep, keep)]


def _from_columns(data: Table) -> Floats:
    columns, size = data.having("cov"), len(data.rows)
    if len(columns) != size:
        raise BadInputError(
            f"There are {len(columns)} cov columns for {size} rows. Give one for each row, or "
            "select rows with an x range."
        )
    start = data.names.index(columns[0])
    matrix = None
    if list(data.names[start : start + size]) == columns:
        matrix = data.block(range(size), slice(start, start + size))
    if matrix is None or matrix.shape != (size, size):
        matrix = np.column_stack([data.numbers(column) for column in columns])
    numbers = [int(re.findall(r"\d+", name)[0][:9]) for name in columns]
    return matrix[:, np.argsort(numbers, kind="stable")]


def _choose_own(interview: Interview, tables: Sequence[Table], data: Table) -> Table | None:
    others = [table for table in tables if table.title != data.title]
    matrices = list(filter(is_matrix, others))
    wanted = interview.choices.cov_table
    if wanted is not None:
        title = find_name(wanted, [table.title for table in tables])
        title = "none" if wanted.lower() == "none" else None if title == data.title else title
        cause = f"The file has no matrix called {quoted(wanted)}."
    elif matrices:
        title = others[0].title if len(others) == 1 and names_matrix(others[0]) else None
        cause = "The file holds a matrix, which may or may not belong to these data."
        if matrices[1:]:
            cause = f"The file holds {len(matrices)} matrices."
    else:
        return None
    options = [table.title for table in matrices + [t for t in others if t not in matrices]]
    title = interview.settle("cov_table", [*options, "none"], title, cause)
    return next((table for table in others if table.title == title), None)


def _own_matrix(
    interview: Interview, tables: Sequence[Table], data: Table, own: Table, keep: Mask
) -> Floats:
    """A file's matrix may span all its data tables, one after the other."""
    interview.note("matrix", f"The matrix is table {quoted(own.title)}.")
    sizes = {t.title: len(t.rows) for t in tables if t is not own and not is_matrix(t)}
    total = sum(sizes.values())
    if len(sizes) == 1 or data.title not in sizes or matrix_size(own) != total:
        return _for_kept_rows(interview, own, data, keep)
    start = sum(list(sizes.values())[: list(sizes).index(data.title)])
    block = slice(start, start + len(data.rows))
    text = f"It spans all {len(sizes)} tables; its rows {start + 1} to {block.stop} are used."
    interview.note("matrix", text)
    return read_matrix(own, total, None)[block, block][np.ix_(keep, keep)]


def may_be_total(interview: Interview, matrix: Matrix) -> bool:
    """Whether the matrix may hold all of the errors, so that no error column is needed."""
    kind = interview.choices.cov_kind
    return kind == "total" if kind else matrix.diagonal_unit is None


def combine(
    interview: Interview, errors: Errors, matrix: Matrix | None, values: Values
) -> tuple[Errors, Floats | None, Floats | None]:
    """The errors that remain apart, and either independent errors or a covariance."""
    cov = None
    if matrix is not None:
        cov = matrix.entries
        kind = interview.choices.cov_kind
        if kind != "correlation" and (kind or matrix.diagonal_unit is None):
            cov = _in_own_units(interview, matrix, errors, values)
        if may_be_total(interview, matrix):
            errors = _without_repeats(interview, errors, cov, values)
    err = _quadrature(errors)
    if matrix is not None and cov is not None:
        cov = _with_matrix(interview, err, cov, matrix.diagonal_unit)
    elif err is None:
        raise BadInputError(
            "The data have no independent errors. Add a column called err, or give a covariance."
        )
    elif not errors.correlated:
        return errors, err, None
    else:
        check_correlated_rows(err.size)
        cov = np.diag(err**2)
    return errors, None, cov + sum(np.outer(shift, shift) for shift in errors.correlated.values())


def check_correlated_rows(size: int) -> None:
    if size > MAX_CORRELATED_ROWS:
        raise BadInputError(
            f"{size:,} rows are correlated; the limit is {MAX_CORRELATED_ROWS:,}. "
            "Narrow the x range, or use independent errors."
        )


def _quadrature(errors: Errors) -> Floats | None:
    return np.hypot.reduce(np.abs(errors.independent)) if errors.independent else None


def _in_own_units(interview: Interview, matrix: Matrix, errors: Errors, values: Values) -> Floats:
    """Settle the covariance's unit, and divide it out."""

    def factors(unit: float | str) -> Floats:
        if isinstance(unit, str):
            return (
                values.own * SHARES[unit] / 10.0 ** (abs(said.power or 0) / 2 if matrix.sure else 0)
            )
        return np.full(values.own.size, unit**-0.5)

    def size(unit: float | str, of: Floats) -> float:
        return float(
            np.median(np.sqrt(np.abs(np.diag(matrix.entries))) * np.abs(factors(unit)) / of)
        )

    said, usual, err = matrix.said, values.scale**2, _quadrature(errors)
    stated: float | str | None = said.unit if said.unit in RELATIVE_COV else None
    if stated is None and said.power is not None:
        stated = 10.0 ** abs(said.power)
    options: list[float | str] = list(dict.fromkeys([stated or usual, usual, 1.0, *RELATIVE_COV]))
    possible = [unit for unit in options if _LEAST < size(unit, values.signal) < _MOST]
    matching = [unit for unit in options if err is not None and abs(size(unit, err) - 1) < _ROUNDED]
    unit = stated if stated and (matrix.sure or usual not in possible) else usual
    times = size(unit, values.signal)
    cause = f"The matrix gives errors of about {times:.2g} times Δα_had, so its unit may differ."
    doubtful = times > IMPLAUSIBLE or (
        times < _LEAST
        and unit not in matching
        and ((bool(possible) and unit != 1) or bool(matching))
    )
    if matching and unit not in matching and not 0.03 < size(unit, err) < 30:  # type: ignore[arg-type]
        doubtful = True
    if stated in possible and unit != stated and unit not in matching:
        doubtful, cause = (
            True,
            "The matrix's caption names a unit. Is it that of the entries?",
        )
    if matrix.sure and (said.doubts or said.unit not in (None, "absolute", *RELATIVE_COV)):
        words = quoted(" ".join(said.doubts) or said.unit)
        doubtful, cause = True, f"The {words} in the matrix's header may change its numbers."
    given = interview.choices.cov_unit
    labels = {u: RELATIVE_COV[u] if isinstance(u, str) else f"covariance × {u:g}" for u in options}
    suggested = next(iter(matching or [u for u in possible if not isinstance(u, str)]), None)
    if doubtful and isinstance(suggested, float):
        cause += " It looks like the covariance of the unscaled values"
        cause += "." if suggested == 1 else f", × {suggested:g}."
    answer = given or (None if doubtful else unit)
    unit = interview.settle("cov_unit", labels, answer, cause, suggested=suggested)
    if unit == usual:
        return matrix.entries / usual
    if given is None:
        interview.note("matrix", f"The matrix is read as its file says: {labels[unit]}.")
    return matrix.entries * np.outer(factors(unit), factors(unit))


def _without_repeats(interview: Interview, errors: Errors, cov: Floats, values: Values) -> Errors:
    """The errors beside a total covariance, which may hold the correlated ones already."""
    shifts = [*errors.correlated.values(), *(values.own * each for each in errors.normalisation)]
    if not shifts:
        return errors
    diagonal = np.sqrt(np.abs(np.diag(cov)))
    alone = np.hypot.reduce([np.zeros(diagonal.size), *errors.independent])
    together = np.hypot.reduce([alone, *shifts])
    if np.abs(together / diagonal - 1).max() <= _ROUNDED and (
        np.linalg.norm(together / diagonal - 1) < np.linalg.norm(alone / diagonal - 1)
    ):
        text = "The covariance matches all the error columns together, so none is added to it."
        interview.note("matrix", text)
        rest = cov - sum(np.outer(shift, shift) for shift in errors.correlated.values())
        # Rounded columns may not be part of the matrix exactly enough to be taken out again.
        included = errors.correlated if np.linalg.eigvalsh(rest)[0] > 0 else {}
        return replace(Errors([together]), included=included, columns=errors.columns)
    interview.note(
        "matrix",
        "The correlated errors are added to the covariance. If it has them, ignore their columns.",
    )
    return errors


def _with_matrix(interview: Interview, err: Floats | None, cov: Floats, unit: int | None) -> Floats:
    ratio = np.ones(1)
    if err is not None:
        ratio = np.sqrt(np.abs(np.diag(cov))) / np.maximum(err, 1e-100)
    low, high = ratio.min(), ratio.max()
    span = f"{low:.2g}" if f"{low:.2g}" == f"{high:.2g}" else f"{low:.2g} to {high:.2g}"
    compared = f"The covariance's diagonal gives {span} times the errors in the columns."
    kind, cause = interview.choices.cov_kind, compared
    if kind is None and unit and err is None:
        cause = "The matrix looks like correlations, but the data have no error column for them."
    elif kind is None and unit:
        kind = "correlation"
    elif kind is None and (np.diag(cov) <= 0).any():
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
            interview.note("matrix", f"{compared} It is used as the total, in their place.")
        elif err is not None:
            interview.note("matrix", "The covariance is used as the total; the errors match it.")
        return cov
    if err is None:
        raise BadInputError("The matrix needs the data's errors. Add a column called err.")
    if kind == "extra":
        interview.note("matrix", "The covariance is added to the independent errors.")
        return cov + np.diag(err**2)
    if not unit:
        raise BadInputError(
            "A correlation matrix has 1, or 100, all along its diagonal. Correct it."
        )
    if np.abs(cov).max() > unit * 1.001:
        row, column = np.unravel_index(np.abs(cov).argmax(), cov.shape)
        raise BadInputError(
            f"The correlation in row {row + 1}, column {column + 1} is {cov[row, column]:g}. "
            f"Give one from −{unit} to {unit}."
        )
    interview.note("matrix", "The matrix is used as the correlations of the errors.")
    return cov / unit * np.outer(err, err)
