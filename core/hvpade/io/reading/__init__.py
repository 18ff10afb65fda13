"""The one reader of users' files, for the library, the command line and the page."""

from functools import cache
from importlib.resources import files
from typing import Any

from ..._base import warns_of
from ...data import DataSet
from .assembly import assemble
from .choices import Choices, Interview
from .sources import Source, load_tables, source_name
from .tables import choose_data_table


@warns_of(lambda data: data.notes)
def read(
    source: Source,
    *,
    name: str | None = None,
    cov: Source = None,
    x_range: tuple[float, float] | None = None,
    **choices: Any,
) -> DataSet:
    """Read Δα_had, or R_had, sorted by x. Whatever was assumed or left out is in the `notes`.

    A table with the columns `x` (or `t`, or `Q2`), `dalpha_had` and `err` needs no choice, and one
    with `theta_e [mrad]`, `R_had` and `err` only `beam_energy`. Where a file can be read in several
    ways, the error names the choice that settles it. Tables and columns go by name, or by number
    from 1.

    Args:
        source: a path, bytes or an open file (a text table, xlsx, JSON, HEPData or ROOT), a
            DataFrame, an astropy table, a dict of columns, or an array of rows.
        name: a label; the default is the file's name.
        cov: a covariance or correlation matrix from any such source: square, triangular or in
            long form.
        x_range: the lowest and highest x to use.
        **choices: any of the following.
            table: the table, block or ROOT object that holds the data.
            denominator: the ROOT histogram to divide that one by, which gives R_had.
            columns: names for all the columns, in place of the header.
            abscissa: the column of points, or `"LOW..HIGH"` for two columns of bin edges.
            variable: what that holds: `x`, `t`, `Q2`, `Q`, `E_e`, `theta_e` or `theta_mu`.
            unit: its unit: `GeV2`, `MeV2`, `GeV`, `MeV`, `mrad`, `rad`, `urad` or `deg`.
            beam_energy: the muons' energy in GeV.
            branch: whether θ_μ belongs to its `low` or its `high` Q².
            value: the column of values.
            quantity: what that holds: `dalpha_had`, `ratio` (R_had), `ratio-1`, `pi` (Π),
                `total` (with the leptons) or `integrand`.
            scale: the factor in the values and absolute errors, such as 1e4 or 1e5.
            errors: a dict from columns to `independent`, `correlated`, `normalisation`, `ignore`.
            error_units: a dict from columns to `absolute`, `relative`, `percent`, `permille`,
                `ppm`, `variance`, `interval` or `edges`.
            averaged: whether the values are bin averages, flat in x; `"rate"` if over events.
            cov_table: the table that holds the matrix, or `none`.
            cov_kind: `total`, `extra` (added to the errors) or `correlation`.
            cov_unit: the factor in the covariance, or `relative` or `percent`.
            normalisation: the relative error of the cross section, as a named systematic.
            beam_energy_error: the same for the beam's energy, in GeV.
            angle_scale_error: the same for the angle's scale, relative.
            encoding: the text encoding.

    Returns:
        The data set, always in Δα_had against x.

    Raises:
        BadInputError: naming the line at fault, or the choice that is needed.

    Examples:
        >>> len(read({"x": [0.5, 0.9], "dalpha_had": [5.1, 71.0], "err": 0.3}, scale=1e5))
        2
        >>> measured = {"theta_e [mrad]": [2.0594], "R_had": [1.001434371], "err": 1e-5}
        >>> data = read(measured, beam_energy=150)
        >>> print(f"{data.x[0]:.4f} {data.dalpha_had[0]:.4e}")
        0.9000 7.0974e-04
    """
    interview = Interview(Choices.of(choices))
    tables = load_tables(source, interview.choices)
    table = choose_data_table(interview, tables)
    return assemble(interview, tables, table, source_name(source, name), cov, x_range)


@cache
def example() -> DataSet:
    """A simulated MUonE result: 30 noisy points around F. Ignatov's Novosibirsk compilation."""
    table = files("hvpade").joinpath("tables/muone_like_nsk.csv")
    return read(table.read_bytes(), name="MUonE-like example (NSK)")
