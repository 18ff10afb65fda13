"""The reader's choices as flags."""

import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import click

from hvpade._base import BadInputError

from .parsing import FILE, section, together

# Each flag is named after the keyword of `hvpade.read` that it sets.
CHOICE_FLAGS = {
    name: "--" + name.replace("_", "-")
    for name in (
        *("table", "columns", "abscissa", "variable", "unit", "value", "scale", "errors"),
        *("error_units", "averaged", "cov_table", "cov_kind", "encoding"),
    )
}

# How a file that takes no flag can settle a choice by itself.
_PLAIN_HEADER = "Give it a header such as Q2,dalpha_had,err, with no other columns."
_EDITS = {
    "table": "Save the one table alone.",
    "cov_table": "Save the data and their matrix in a file each.",
    "cov_kind": "Give the total covariance, and remove the error columns.",
    "variable": "Call the column x, Q2 if it is positive, or t if it is negative.",
    "scale": "Put the factor in the header, as in dalpha_had*1e4.",
    "errors": "Put independent, correlated or normalisation in each error's name.",
    "error_units": "Put % or rel in the error's name, or give it in the values' units.",
}


def _pairs(ctx: click.Context, option: click.Parameter, values: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in value for value in values):
        raise click.BadParameter(f"Write {option.metavar}.")
    return dict(value.rpartition("=")[::2] for value in values)


_data = section("Data")
_files = partial(_data, type=FILE, metavar="FILE", multiple=True)
_choice = section("Reading FILE (a column or table goes by its name, or its number from 1)")

data_options = together(
    _data("--cov", type=FILE, metavar="FILE", help="A covariance or correlation matrix."),
    _data("--x-range", type=float, nargs=2, metavar="A B", help="Fit only the rows in A ≤ x ≤ B."),
    _files("--outside", help="Lattice or other points to add. May be repeated."),
    _files("--outside-cov", help="The matrix of those points: none, or one for each file."),
)
choice_options = together(
    _choice("--table", metavar="TABLE", help="The table or sheet that holds the data."),
    _choice("--columns", metavar="A,B,...", help="Names for all columns, as in x,dalpha_had,err."),
    _choice("--abscissa", metavar="COLUMN", help="The points, or LOW..HIGH for bin edges."),
    _choice("--variable", metavar="x|t|Q2", help="What the abscissa is."),
    _choice("--unit", metavar="GeV2|MeV2", help="The unit of t or Q²."),
    _choice("--value", metavar="COLUMN", help="The values of Δα_had."),
    _choice("--scale", type=float, metavar="F", help="The file holds Δα_had × F, as in 1e5."),
    _choice(
        "--errors",
        multiple=True,
        callback=_pairs,
        metavar="COLUMN=KIND",
        help="independent, correlated, normalisation or ignore. Repeat for each column.",
    ),
    _choice(
        "--error-units",
        multiple=True,
        callback=_pairs,
        metavar="COLUMN=UNIT",
        help="absolute, percent or relative. Repeat for each column.",
    ),
    _choice(
        "--averaged/--no-averaged",
        default=None,
        help="Whether the values are averages over their bins.",
    ),
    _choice("--cov-table", metavar="TABLE", help="The table that holds the matrix, or none."),
    _choice(
        "--cov-kind",
        metavar="KIND",
        help="The matrix is the total covariance, an extra one to add, or a correlation.",
    ),
    _choice("--encoding", metavar="NAME", help="The text encoding, such as cp1252."),
)


@contextmanager
def naming_flags(file: Path | str, flags: Mapping[str, str]) -> Iterator[None]:
    """Make the reader's errors name `file`, and the one of `flags` that answers a question."""
    from hvpade import InputError
    from hvpade.io import ChoiceNeeded

    try:
        yield
    except ChoiceNeeded as needed:
        asked = needed.question
        flag = flags.get(asked.choice)
        slot = "…" if asked.column is None else f"{shlex.quote(asked.column)}=…"
        cure = f"Give {flag} {slot} with one of: {asked.answers}."
        if flag is None:
            cure = f"No flag applies to this file. {_EDITS.get(asked.choice, _PLAIN_HEADER)}"
        elif asked.choice == "abscissa":
            cure += " Or name all the columns, as in --columns x,dalpha_had,err."
        raise BadInputError(f"{file}: {asked.cause} {cure}") from None
    except InputError as error:
        raise BadInputError(f"{file}: {error}") from None
