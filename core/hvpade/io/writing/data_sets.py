"""A data set as one CSV file: whole, or as MUonE measures it."""

import numpy as np

from ..._base import csv_table
from ...data import DataSet, as_measured
from ..reading.assembly import OWN_FILE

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
    """The experiment's own points as R_had against a variable, by default the data's own."""
    seen = as_measured(data, variable)
    unit = _UNITS.get(seen.variable, "")
    columns = {seen.variable + unit: seen.points}
    if seen.bins is not None and data.averaged:
        low, high = np.sort(seen.bins).T
        columns |= {f"{seen.variable}_low{unit}": low, f"{seen.variable}_high{unit}": high}
    columns |= {"R_had": seen.r_had, "err": seen.err}
    comments = [f"R_had of {data.name}, with leading-order kinematics."]
    comments.append(f"Beam energy: {seen.beam_energy!r} GeV")
    if seen.cov is not None or data.normalisation.size or data.outside.any():
        comments.append("Correlations and outside points are not in this file.")
    return csv_table(list(columns), zip(*columns.values(), strict=True), comments)
