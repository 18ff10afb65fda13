"""A data set as one CSV file: whole, or as MUonE measures it."""

from typing import NamedTuple

import numpy as np

from ..._base import BadInputError, csv_table
from ...data import DataSet, as_measured
from ...physics import Beam, dalpha_per_ratio, x_from_q2
from ..reading.statements import (
    BINS_AVERAGED,
    BINS_BY_RATE,
    OWN_FILE,
    SHIFT,
    beam_line,
    note_line,
    variable_line,
)

# What rounding leaves of a systematic that was taken out of a covariance.
_UNCORRELATED = 1e-9
_UNITS = {"theta_e": "mrad", "theta_mu": "mrad", "E_e": "GeV", "t": "GeV^2", "Q2": "GeV^2"}


def data_csv(data: DataSet) -> str:
    """Every number of `data` at full precision, under its name and notes."""
    columns: dict[str, np.ndarray] = {"x": data.x}
    if data.bins is not None:
        columns |= {"x_low": data.bins[:, 0], "x_high": data.bins[:, 1]}
        columns["averaged"] = np.full(len(data), int(data.averaged))
    columns |= {"dalpha_had": data.dalpha_had, "err": data.err}
    for number, source in enumerate(data.normalisation, 1):
        columns[f"relative_normalisation_{number}"] = source
    if data.outside.any():
        columns["outside"] = data.outside.astype(int)
    columns |= {SHIFT + name: shift for name, shift in data.systematics.items()}
    if data.cov is not None:
        columns |= {f"cov_{number}": column for number, column in enumerate(data.cov.T, 1)}
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    comments = [OWN_FILE, f"Name: {data.name}", *map(note_line, data.notes)]
    if data.beam_energy:
        comments.append(beam_line(data.beam_energy))
    if data.variable:
        comments.append(variable_line(data.variable))
    if data.rate_weighted:
        comments.append(BINS_BY_RATE)
    return csv_table(list(columns), rows, comments)


class Parts(NamedTuple):
    """An experiment's own points, with each systematic apart from the rest of the errors."""

    variable: str
    unit: str | None
    points: np.ndarray
    bins: np.ndarray | None
    branch: np.ndarray | None
    r_had: np.ndarray
    err: np.ndarray
    cov: np.ndarray | None
    shifts: dict[str, np.ndarray]
    comments: list[str]


def parts_of(data: DataSet, variable: str | None = None) -> Parts:
    """The data as R_had against a variable, by default their own."""
    seen, rest, inside = as_measured(data, variable), data, ~data.outside
    comments = [
        f"R_had of {data.name}, with leading-order kinematics.",
        beam_line(seen.beam_energy),
    ]
    if data.averaged:
        comments.append(BINS_BY_RATE if data.rate_weighted else BINS_AVERAGED)
    if not inside.all():
        comments.append("The outside points are left out, as MUonE does not measure them.")
    branch, bins = None, seen.bins
    if seen.variable == "theta_mu":
        peak = x_from_q2(Beam(seen.beam_energy).q2_at_widest_muon)
        branch = data.x[inside] > peak
        if data.bins is not None and np.diff(data.bins[inside] > peak).any():
            if data.averaged:
                raise BadInputError(
                    f"A bin holds the peak of θ_μ, at x = {peak:.4f}, so two angles cannot give "
                    "its edges. Write the data against theta_e."
                )
            bins = None
    for name in data.systematics:
        rest = rest.without_systematic(name)
    errors = as_measured(rest, variable)
    cov = errors.cov
    if cov is not None:
        correlation = cov / np.outer(errors.err, errors.err)
        cov = cov if np.abs(correlation - np.eye(len(cov))).max() > _UNCORRELATED else None
    shifts = {name: shift for name, shift in data.systematics.items() if shift[inside].any()}
    for number, source in enumerate(data.normalisation, 1):
        shifts[f"normalisation {number}"] = source * data.dalpha_had
    slope = dalpha_per_ratio(seen.r_had, data.q2[inside])
    return Parts(
        seen.variable,
        _UNITS.get(seen.variable),
        seen.points,
        None if bins is None else np.sort(bins),
        branch,
        seen.r_had,
        errors.err,
        cov,
        {name: shift[inside] / slope for name, shift in shifts.items()},
        comments,
    )


def measured_csv(data: DataSet, variable: str | None = None) -> str:
    """The experiment's own points as R_had against a variable, by default the data's own.

    Each named systematic is a column of shifts, and the errors hold only the rest.
    """
    parts = parts_of(data, variable)
    unit = f" [{parts.unit}]" if parts.unit else ""
    columns = {parts.variable + unit: parts.points}
    if parts.bins is not None and data.averaged:
        low, high = parts.bins.T
        columns |= {f"{parts.variable}_low{unit}": low, f"{parts.variable}_high{unit}": high}
    if parts.branch is not None:
        columns["branch"] = np.where(parts.branch, "high", "low")
    columns |= {"R_had": parts.r_had, "err": parts.err}
    columns |= {SHIFT + name: shift for name, shift in parts.shifts.items()}
    if parts.cov is not None:
        columns |= {f"cov_{number}": column for number, column in enumerate(parts.cov.T, 1)}
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return csv_table(list(columns), rows, parts.comments)
