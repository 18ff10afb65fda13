"""The checks that a data set's columns pass."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from .._base import (
    MAX_CORRELATED_ROWS,
    BadInputError,
    Finding,
    Floats,
    Mask,
    check_array,
    check_number,
)

# Matrices are published to six or seven digits, so a smaller asymmetry is only rounding.
_ROUNDING = 1e-5
_SMALLEST_ERROR = 1e-30


class RowError(BadInputError):
    """A bad value, with its index so that a reader can name the line of the file."""

    def __init__(self, row: int, problem: str) -> None:
        super().__init__(row, problem)
        self.row, self.problem = row, problem

    def __str__(self) -> str:
        return f"Row {self.row + 1}: {self.problem}"


class SingularError(BadInputError):
    """A covariance that is not positive definite."""


def refuse_rows(name: str, values: Floats, bad: Mask, cure: str) -> None:
    """Raise for the first row marked `bad`."""
    if bad.any():
        row, others = int(np.argmax(bad)), int(bad.sum()) - 1
        more = f" (and {others} more like it)" if others else ""
        raise RowError(row, f"{name} is {values[row]:g}{more}. {cure}")


def checked_column(name: str, values: ArrayLike, size: int, *, broadcast: bool = False) -> Floats:
    """One finite number for each of `size` points."""
    column = check_array(name, values)
    if broadcast and column.ndim == 0:
        column = check_array(name, np.full(size, column))
    if column.shape != (size,):
        raise BadInputError(
            f"{name} has shape {column.shape}. Give one value for each of {size} x."
        )
    refuse_rows(name, column, ~np.isfinite(column), "Give a finite number, or remove the row.")
    return column


def checked_covariance(
    err: ArrayLike | None, cov: ArrayLike | None, size: int
) -> tuple[Floats, Floats | None]:
    """The errors and the symmetric, positive definite covariance, which is None if diagonal."""
    if cov is None:
        if err is None:
            raise BadInputError("The data have no errors. Give err or cov.")
        errors = checked_column("err", err, size, broadcast=True)
        refuse_rows("err", errors, errors < _SMALLEST_ERROR, "Give an error above zero.")
        refuse_rows("err", errors, errors > 1e3, "Give errors in the units of Δα_had.")
        return errors, None
    matrix = _checked_matrix(check_array("cov", cov), size)
    errors = checked_covariance(np.sqrt(np.diag(matrix)), None, size)[0]
    if err is not None:
        given = checked_column("err", err, size, broadcast=True)
        refuse_rows(
            "err",
            given,
            np.abs(given / errors - 1) > 1e-3,
            "That is not the root of the covariance's diagonal. Give the total covariance alone.",
        )
    return errors, matrix if np.count_nonzero(matrix) > size else None


def _checked_matrix(matrix: Floats, size: int) -> Floats:
    if matrix.shape != (size, size):
        shape = "×".join(map(str, matrix.shape)) or "one number"
        raise BadInputError(
            f"The covariance is {shape} for {size} points. Give a {size}×{size} one."
        )
    if size > MAX_CORRELATED_ROWS:
        raise BadInputError(
            f"The covariance has {size:,} rows; the limit is {MAX_CORRELATED_ROWS:,}. "
            "Use fewer points, or independent errors."
        )
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0] + 1
        raise BadInputError(
            f"The covariance is not finite in row {row}, column {column}. Fill it in."
        )
    variance = np.diag(matrix)
    refuse_rows("the covariance's diagonal", variance, variance <= 0, "Give variances above zero.")
    correlation = matrix / np.outer(np.sqrt(variance), np.sqrt(variance))
    asymmetry = np.abs(correlation - correlation.T)
    if asymmetry.max() > _ROUNDING:
        row, column = np.argwhere(asymmetry == asymmetry.max())[0]
        raise BadInputError(
            f"The covariance is not symmetric: row {row + 1}, column {column + 1} holds "
            f"{matrix[row, column]:g} but its mirror holds {matrix[column, row]:g}. "
            "Give the full symmetric matrix."
        )
    matrix = (matrix + matrix.T) / 2
    correlation = (correlation + correlation.T) / 2
    try:
        np.linalg.cholesky(correlation - 1e-14 * size * np.eye(size))
    except np.linalg.LinAlgError:
        smallest = np.linalg.eigvalsh(correlation)[0]
        raise SingularError(
            "The covariance is not positive definite: its smallest eigenvalue is "
            f"{np.linalg.eigvalsh(matrix)[0]:.3g} ({smallest:.3g} for the correlation matrix). "
            "Give it with more digits, or add the independent errors to its diagonal."
        ) from None
    return check_array("cov", matrix)


def rows_in_range(x: Floats, low: float, high: float) -> tuple[Mask, Finding]:
    """The rows with low ≤ x ≤ high, of which there must be one, and a note that counts them."""
    low = check_number("The low end of the x range", low, at_least=0, at_most=1)
    high = check_number("The high end of the x range", high, above=low, at_most=1)
    inside = (x >= low) & (x <= high)
    if not inside.any():
        raise BadInputError(
            f"No point lies in {low:g} ≤ x ≤ {high:g}: the data span {x.min():g} to {x.max():g}. "
            "Widen the x range."
        )
    text = f"Using the {inside.sum()} of {x.size} rows in {low:g} ≤ x ≤ {high:g}."
    return inside, Finding.note("x-range", text)


def checked_bins(bins: ArrayLike | None, x: Floats, averaged: bool) -> Floats | None:
    """Bin edges that hold their points."""
    if bins is None:
        if averaged:
            raise BadInputError("Bin averages need bin edges. Give each bin's low and high end.")
        return None
    edges = check_array("bins", bins)
    if edges.shape != (x.size, 2):
        raise BadInputError(
            f"bins has shape {edges.shape}. Give a low and a high x for each point."
        )
    low, high = edges.T
    refuse_rows("the low bin edge", low, ~((low >= 0) & (low <= x)), "Give one from 0 to x.")
    refuse_rows("the high bin edge", high, ~((high >= x) & (high < 1)), "Give one from x to 1.")
    return edges


def checked_systematics(shifts: Mapping[str, ArrayLike] | None, err: Floats) -> dict[str, Floats]:
    """Named shifts, each with one value for each of the errors."""
    if not isinstance(shifts, Mapping | None):
        raise BadInputError("The systematics have no names. Give a dict from names to shifts.")
    return {
        str(name): checked_column(str(name), shift, err.size, broadcast=True)
        for name, shift in (shifts or {}).items()
    }
