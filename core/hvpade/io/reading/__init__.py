"""The one reader of users' files, for the library, the command line and the page."""

from functools import cache
from importlib.resources import files
from typing import Any

from ..._base import warns_of
from ...data import DataSet
from .assembly import assemble, choose_data_table
from .choices import Choices, Interview
from .sources import Source, load_tables, source_name


@warns_of(lambda data: data.notes)
def read(
    source: Source,
    *,
    name: str | None = None,
    cov: Source = None,
    x_range: tuple[float, float] | None = None,
    **choices: Any,
) -> DataSet:
    """Read values of Δα_had, sorted by x. Whatever was assumed or left out is in the `notes`.

    A table with the columns `x` (or `t`, or `Q2`), `dalpha_had` and `err` needs no choice. Where
    a file can be read in several ways, the error names the choice that settles it. Tables and
    columns go by name, or by number from 1.

    Args:
        source: a path, bytes or an open file (CSV, TSV, spaced columns, xlsx, HEPData YAML or
            CSV), a DataFrame, a dict of columns, or an array of rows.
        name: a label; the default is the file's name.
        cov: a covariance or correlation matrix from any such source, square or in long form.
        x_range: the lowest and highest x to use.
        **choices: any of the following.
            table: the table that holds the data.
            columns: names for all the columns, in place of the header.
            abscissa: the column of points, or `"LOW..HIGH"` for two columns of bin edges.
            variable: what that holds: `x`, `t` or `Q2`.
            unit: the unit of t or Q², `GeV2` or `MeV2`.
            value: the column of values.
            scale: the factor in the values and absolute errors, such as 1e4 or 1e5.
            errors: a dict from columns to `independent`, `correlated`, `normalisation`, `ignore`.
            error_units: a dict from columns to `absolute`, `percent` or `relative`.
            averaged: whether the values are bin averages.
            cov_table: the table that holds the matrix, or `none`.
            cov_kind: `total`, `extra` (added to the errors) or `correlation`.
            encoding: the text encoding.

    >>> len(read({"x": [0.5, 0.9], "dalpha_had": [5.1, 71.0], "err": 0.3}, scale=1e5))
    2
    """
    interview = Interview(Choices.of(choices))
    tables = load_tables(source, interview.choices.encoding)
    table = choose_data_table(interview, tables)
    return assemble(interview, tables, table, source_name(source, name), cov, x_range)


@cache
def example() -> DataSet:
    """A simulated MUonE result: 30 noisy points around F. Ignatov's Novosibirsk compilation."""
    table = files("hvpade").joinpath("tables/muone_like_nsk.csv")
    return read(table.read_bytes(), name="MUonE-like example (NSK)")
