"""Results, curves and data sets as JSON, CSV and LaTeX."""

import os
from pathlib import Path

from ..._base import BadInputError
from ...data import DataSet
from ...inference import Fits, SeriesApproximants
from ...studies import Study
from .data_sets import data_csv
from .export import Export
from .files import write_atomically, write_folder

_BY_SUFFIX = {".json": Export.json, ".csv": Export.csv, ".tex": Export.latex}


def write(
    result: Fits | Study | SeriesApproximants | DataSet,
    path: str | os.PathLike[str],
    *,
    x_max: float = 1.0,
    delta_chi2: float = 1.0,
    threshold: float | None = None,
    tail: tuple[float, float] | None = None,
) -> Path:
    """Write a result with its provenance, or a data set that `read` gives back equal.

    Args:
        result: what `fit`, `study`, `from_series` or `read` returns.
        path: a `.json`, `.csv` or `.tex` file; `.csv` for a data set. A folder, or a name with
            no suffix, gets all three, the curves with their bands, and the data.
        x_max: the upper end of the integral.
        delta_chi2: that of the envelope, for fits.
        threshold: that of the envelope; the default follows the fits' constraints.
        tail: the value and error of the part of a_μ above `x_max`, to complete it with.
    """
    suffix = Path(path).suffix.lower()
    if isinstance(result, DataSet):
        if suffix != ".csv":
            raise BadInputError(f"A data set is written as CSV. End the name {path} with .csv.")
        return write_atomically(path, data_csv(result))
    export = Export(result, x_max, delta_chi2=delta_chi2, threshold=threshold, tail=tail)
    if not suffix or os.fspath(path).endswith(("/", os.sep)) or Path(path).is_dir():
        return write_folder(path, export.files())
    if suffix not in _BY_SUFFIX:
        raise BadInputError(
            f"{suffix} is not a format. Use .json, .csv or .tex, or end a folder with /."
        )
    return write_atomically(path, _BY_SUFFIX[suffix](export))
