"""A data set as MUonE would hold it: R_had in a ROOT file, written by uproot."""

import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import Floats
from ...data import DataSet
from ..reading.formats.root import import_uproot
from .data_sets import Parts, parts_of


def measured_root(data: DataSet, variable: str | None = None) -> bytes:
    """The experiment's own points as R_had against a variable, by default the data's own.

    Bins that touch give the histogram `R_had`, beside one for its points and one for each shift.
    Other points give a tree. Correlated errors give the 2-D histogram `covariance`.
    """
    uproot, parts = import_uproot(), parts_of(data, variable)
    order = np.argsort(parts.points, kind="stable")
    unit = f"_{parts.unit.replace('^', '')}" if parts.unit else ""
    columns = {parts.variable + unit: parts.points}
    if parts.branch is not None:
        columns["branch"] = parts.branch.astype(float)
    columns |= {"shift_" + re.sub(r"\W+", "_", name): s for name, s in parts.shifts.items()}
    columns = {name: column[order] for name, column in columns.items()}
    edges = _touching_edges(parts, order)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data.root")
        with uproot.recreate(path) as file:
            file["about"] = "\n".join(parts.comments)
            if edges is None:
                if parts.bins is not None:
                    low, high = parts.bins[order].T
                    columns |= {
                        f"{parts.variable}_low{unit}": low,
                        f"{parts.variable}_high{unit}": high,
                    }
                columns |= {"R_had": parts.r_had[order], "err": parts.err[order]}
                file.mktree("R_had", dict.fromkeys(columns, "float64")).extend(columns)
            else:
                axis = f"{parts.variable} [{parts.unit}]" if parts.unit else parts.variable
                file["R_had"] = _histogram(
                    "R_had", axis, edges, parts.r_had[order], parts.err[order]
                )
                for name, column in columns.items():
                    file[name] = _histogram(name, axis, edges, column, np.zeros(column.size))
            if parts.cov is not None:
                bins = np.arange(order.size + 1.0) if edges is None else edges
                file["covariance"] = (parts.cov[np.ix_(order, order)], bins, bins)
        return path.read_bytes()


def _touching_edges(parts: Parts, order: np.ndarray) -> Floats | None:
    if parts.bins is None:
        return None
    low, high = parts.bins[order].T
    touch = np.allclose(low[1:], high[:-1], rtol=1e-12, atol=0) and (low < high).all()
    return np.append(low, high[-1]) if touch else None


def _histogram(name: str, axis: str, edges: Floats, values: Floats, errors: Floats) -> Any:
    from uproot.writing.identify import to_TAxis, to_TH1x

    middles = (edges[1:] + edges[:-1]) / 2
    return to_TH1x(
        fName=None,
        fTitle=name,
        data=np.pad(values, 1),
        fEntries=float(values.size),
        fTsumw=values.sum(),
        fTsumw2=errors @ errors,
        fTsumwx=values @ middles,
        fTsumwx2=values @ middles**2,
        fSumw2=np.pad(errors**2, 1),
        fXaxis=to_TAxis("xaxis", axis, values.size, edges[0], edges[-1], edges),
        fYaxis=to_TAxis("yaxis", name, 1, 0.0, 1.0),
    )
