"""The reader's choices as flags."""

import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from hvpade._base import BadInputError

from .parsing import FILE, section, together

# Each flag is named after the keyword of `hvpade.read` that it sets.
CHOICE_FLAGS = {
    name: "--" + name.replace("_", "-")
    for name in (
        *("table", "columns", "abscissa", "variable", "unit", "value", "scale", "errors"),
        *("error_units", "averaged", "cov_table", "cov_kind", "encoding"),
        *("quantity", "beam_energy", "branch", "denominator", "cov_unit"),
        *("normalisation", "beam_energy_error", "angle_scale_error"),
    )
}

# How a file that takes no flag can settle a choice by itself.
_PLAIN_HEADER = "Give it a header such as Q2,dalpha_had,err, with no other columns."
_EDITS = {
    "table": "Save the one table alone.",
    "cov_table": "Save the data and their matrix in a file each.",
    "cov_kind": "Give the total covariance, and remove the error columns.",
    "variable": "Call the column x, Q2 if it is positive, or t if it is negative.",
    "unit": "Put the unit in the header, as in Q2 [MeV^2] or sqrt_s [MeV].",
    "quantity": "Convert the values, and name their column dalpha_had (R in a table of R).",
    "beam_energy": "Put a line such as '# Beam energy: 160 GeV' above the header.",
    "branch": "Add a column called branch that holds low or high.",
    "cov_unit": "Give the matrix in the square of the values' units.",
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
_number = partial(_data, type=float)
_choice = section("Reading FILE (a column or table goes by its name, or its number from 1)")

data_options = together(
    _data("--cov", type=FILE, metavar="FILE", help="A covariance or correlation matrix."),
    _data("--x-range", type=float, nargs=2, metavar="A B", help="Fit only the rows in A ≤ x ≤ B."),
    _number("--beam-energy", metavar="E", help="The muons' energy in GeV, for angles and R_had."),
    _number("--normalisation", metavar="R", help="The cross section's error; 1e-5 is 10 ppm."),
    _number("--beam-energy-error", metavar="E", help="The error of the beam's energy, in GeV."),
    _number("--angle-scale-error", metavar="R", help="The relative error of the angle's scale."),
    _files("--outside", help="Lattice or other points to add. May be repeated."),
    _files("--outside-cov", help="The matrix of those points: none, or one for each file."),
)
choice_options = together(
    _choice("--table", metavar="TABLE", help="The table, sheet or ROOT object with the data."),
    _choice("--denominator", metavar="TABLE", help="The ROOT histogram to divide it by."),
    _choice("--columns", metavar="A,B,...", help="Names for all columns, as in x,dalpha_had,err."),
    _choice("--abscissa", metavar="COLUMN", help="The points, or LOW..HIGH for bin edges."),
    _choice(
        "--variable", metavar="NAME", help="What it is: x, t, Q2, Q, E_e, theta_e or theta_mu."
    ),
    _choice("--unit", metavar="UNIT", help="Its unit: GeV2, MeV2, GeV, MeV, mrad, rad, urad, deg."),
    _choice("--branch", metavar="low|high", help="Which of its two Q² each θ_μ stands for."),
    _choice("--value", metavar="COLUMN", help="The column of values."),
    _choice(
        "--quantity",
        metavar="NAME",
        help="What they are: dalpha_had, ratio (R_had), ratio-1, pi, total (with the leptons), "
        "total-e or integrand.",
    ),
    _choice("--scale", type=float, metavar="F", help="The file holds Δα_had × F, as in 1e5."),
    _choice(
        "--errors",
        multiple=True,
        callback=_pairs,
        metavar="COLUMN=KIND",
        help="independent, correlated (a named systematic), normalisation or ignore. Repeat "
        "for each column.",
    ),
    _choice(
        "--error-units",
        multiple=True,
        callback=_pairs,
        metavar="COLUMN=UNIT",
        help="absolute, relative, percent, permille, ppm, variance, interval or edges. Repeat "
        "for each column.",
    ),
    _choice(
        "--averaged/--no-averaged",
        default=None,
        help="Whether the values are averages over their bins.",
    ),
    _choice(
        "--by-rate",
        is_flag=True,
        help="The values are averages over their bins' events, as a ratio of counts is.",
    ),
    _choice("--cov-table", metavar="TABLE", help="The table that holds the matrix, or none."),
    _choice(
        "--cov-kind",
        metavar="KIND",
        help="The matrix is the total covariance, an extra one to add, or a correlation.",
    ),
    _choice("--cov-unit", metavar="F", help="It holds the covariance × F; or relative, percent."),
    _choice("--encoding", metavar="NAME", help="The text encoding, such as cp1252."),
)


def choices_in(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `hvpade.read` that the flags stand for."""
    choices = {name: flags[name] for name in CHOICE_FLAGS}
    if flags["by_rate"] and flags["averaged"] is False:
        raise BadInputError("--by-rate and --no-averaged contradict each other. Give one.")
    return choices | {"averaged": "rate"} if flags["by_rate"] else choices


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
        cure = asked.cure(f"{flag} {slot}")
        if flag is None:
            cure = f"No flag applies to this file. {_EDITS.get(asked.choice, _PLAIN_HEADER)}"
        elif flag == "--abscissa":
            cure += " Or name all the columns, as in --columns x,dalpha_had,err."
        raise BadInputError(f"{file}: {asked.cause} {cure}") from None
    except InputError as error:
        raise BadInputError(f"{file}: {error}") from None
