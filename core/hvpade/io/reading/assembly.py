"""From tables to a data set."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._base import MAX_ROWS, BadInputError, Finding
from ...data import TOO_SMOOTH, DataSet, RowError
from .abscissa import find_axes, marks, read_abscissa, settle_bins
from .choices import Interview, listed, quoted
from .covariance import combine, find_matrix, may_be_total, without_repeats
from .error_columns import read_errors
from .matrices import is_matrix
from .sources import Source, choose_table
from .table import Table
from .values import choose_scale, choose_value, known_size

# The first line of a data set that hvpade wrote, whose order and units are beyond doubt.
OWN_FILE = "hvpade data set (format 1)"


def choose_data_table(interview: Interview, tables: Sequence[Table]) -> Table:
    """Settle which table holds the data."""
    likely = [table for table in tables if not is_matrix(table)]
    # A title or a list of settings above the data can look like a small table of its own.
    named = [table for table in likely if find_axes(table) or table.having("value")]
    return choose_table(interview, "table", tables, named or likely)


# An absurd number may overflow on the way; the data set then refuses it by its row.
@np.errstate(all="ignore")
def assemble(
    interview: Interview,
    tables: Sequence[Table],
    table: Table,
    name: str,
    cov: Source,
    x_range: object,
) -> DataSet:
    """The data set in `table`, one of `tables`."""
    interview.notes += table.notes
    if others := [t.title for t in tables if t is not table and not is_matrix(t)]:
        interview.notes.append(
            f"The data are {quoted(table.title)}, from {table.place(0).lower()}; "
            f"not used: {listed(map(quoted, others), 5)}."
        )
    if interview.choices.columns:
        renamed = table.renamed(interview.choices.columns)
        tables, table = [renamed if t is table else t for t in tables], renamed
    table.check_widths()
    own_file = OWN_FILE in table.preamble
    if own_file:
        interview.choices = replace(
            interview.choices,
            scale=interview.choices.scale or 1.0,
            error_units=(
                *[("err", "absolute")] * ("err" in table.names),
                *interview.choices.error_units,
            ),
        )

    place = read_abscissa(interview, table, x_range)
    if place.x.size > MAX_ROWS:
        raise BadInputError(
            f"The data have {place.x.size:,} rows; the limit is {MAX_ROWS:,}. "
            "Narrow the x range, or merge bins."
        )
    rows = table.only(place.keep)
    column = choose_value(interview, table, place.columns)
    values = rows.numbers(column)
    scale = choose_scale(interview, rows, column, place.x, values)
    values = values / scale
    matrix = find_matrix(interview, tables, table, cov, place.keep)
    optional = matrix is not None and may_be_total(interview, matrix)
    errors = read_errors(interview, rows, place.columns, column, place.x, values, scale, optional)
    if matrix is not None and optional:
        errors = without_repeats(interview, errors, matrix, values, scale)
    err, covariance = combine(interview, errors, matrix, scale)
    bins, averaged = settle_bins(interview, rows, place)
    try:
        data = DataSet(
            place.x,
            values,
            err,
            cov=covariance,
            normalisation=errors.normalisation,
            bins=bins,
            averaged=averaged,
            outside=marks(rows, "outside"),
            name=name,
            notes=tuple(interview.notes),
            checked=True,
        )
    except RowError as error:
        raise BadInputError(f"{rows.place(error.row)}: {error.problem}") from None
    return data if own_file else _noting_smoothness(_in_order(data))


def _noting_smoothness(data: DataSet) -> DataSet:
    """A compilation's errors are strongly correlated, which its table does not say."""
    if len(data) < 10 or data.cov is not None:
        return data
    size = known_size(data.x)
    roughness = np.abs(np.diff(data.dalpha_had / size, 2)) / (data.err / size)[1:-1]
    # Independent noise gives a median of about 1.7.
    if np.median(roughness) > 0.1:
        return data
    warning = Finding.warning(
        TOO_SMOOTH,
        "The errors are taken as independent, but the values scatter far less than that. If the "
        "errors are correlated, give their covariance, or the interval on a_μ will be too narrow.",
    )
    return replace(data, notes=(*data.notes, warning))


def _in_order(data: DataSet) -> DataSet:
    """The rows by rising x, so that a seed gives the same replicas however a file is sorted."""
    order = np.lexsort((data.err, data.dalpha_had, data.x))
    return data if (np.diff(order) > 0).all() else data._rows(order)
