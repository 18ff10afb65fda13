"""A data set as one CSV file that reads back equal."""

import numpy as np

from ..._base import csv_table
from ...data import DataSet
from ..reading.assembly import OWN_FILE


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
