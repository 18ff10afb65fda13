"""A data set as one CSV file: whole, or as MUonE measures it."""

import numpy as np

from ..._base import BadInputError, csv_table
from ...data import DataSet, as_measured
from ...physics import Beam, dalpha_per_ratio, q2_from_x
from ..reading.assembly import OWN_FILE

# What rounding leaves of a systematic that was taken out of a covariance.
_UNCORRELATED = 1e-9
_UNITS = {"theta_e": " [mrad]", "theta_mu": " [mrad]", "E_e": " [GeV]"}
_UNITS |= {"t": " [GeV^2]", "Q2": " [GeV^2]"}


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
    if data.cov is not None:
        columns |= {f"cov_{number}": column for number, column in enumerate(data.cov.T, 1)}
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    comments = [OWN_FILE, f"Name: {data.name}", *(f"Note: {note}" for note in data.notes)]
    return csv_table(list(columns), rows, comments)


def measured_csv(data: DataSet, variable: str | None = None) -> str:
    """The experiment's own points as R_had against a variable, by default the data's own.

    Each named systematic is a column of shifts, and the errors hold only the rest.
    """
    seen, rest, inside = as_measured(data, variable), data, ~data.outside
    comments = [f"R_had of {data.name}, with leading-order kinematics."]
    comments.append(f"Beam energy: {seen.beam_energy!r} GeV")
    unit = _UNITS.get(seen.variable, "")
    columns: dict[str, np.ndarray] = {seen.variable + unit: seen.points}
    if seen.bins is not None and data.averaged:
        low, high = np.sort(seen.bins).T
        columns |= {f"{seen.variable}_low{unit}": low, f"{seen.variable}_high{unit}": high}
        comments.append("Bins: averaged by rate" if data.rate_weighted else "Bins: averaged")
    if seen.variable == "theta_mu":
        columns["branch"] = _branches(data, Beam(seen.beam_energy))[inside]
    for name in data.systematics:
        rest = rest.without_systematic(name)
    errors = as_measured(rest, variable)
    columns |= {"R_had": seen.r_had, "err": errors.err}
    shifts = {name: shift for name, shift in data.systematics.items() if shift[inside].any()}
    for number, source in enumerate(data.normalisation, 1):
        shifts[f"relative normalisation {number}"] = source * data.dalpha_had
    slope = dalpha_per_ratio(seen.r_had, data.q2[inside])
    columns |= {f"shift: {name}": shift[inside] / slope for name, shift in shifts.items()}
    if errors.cov is not None:
        correlation = errors.cov / np.outer(errors.err, errors.err)
        if np.abs(correlation - np.eye(len(correlation))).max() > _UNCORRELATED:
            columns |= {f"cov_{number}": column for number, column in enumerate(errors.cov.T, 1)}
    if not inside.all():
        comments.append("The outside points are left out, as MUonE does not measure them.")
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return csv_table(list(columns), rows, comments)


def _branches(data: DataSet, beam: Beam) -> np.ndarray:
    """Which of the two Q² of its θ_μ each row has."""
    if data.averaged and data.bins is not None:
        low, high = (q2_from_x(data.bins) > beam.q2_at_widest_muon).T
        if (low != high).any():
            raise BadInputError(
                "A bin reaches across the widest θ_μ, so two angles cannot describe it. Write the "
                "data against theta_e."
            )
    return np.where(data.q2 > beam.q2_at_widest_muon, "high", "low")
