"""Curves and their bands as CSV."""

import numpy as np

from ..._base import Floats, csv_table
from ...forms import Approximant
from ...inference import Envelope, Fits, SeriesApproximants
from ...physics import q2_from_x
from ...studies import Study

# Even steps, and then ever finer ones towards x = 1, where the extrapolation matters.
_GRID = np.concatenate([np.arange(1, 99) / 100, 1 - np.geomspace(1e-2, 1e-5, 31)]).round(8)


def _banded(name: str, band: tuple[Floats, Floats, Floats]) -> dict[str, Floats]:
    low, middle, high = band
    return {name: middle, f"{name} low": low, f"{name} high": high}


def _along(curve: Approximant | None) -> Floats:
    if curve is None:
        return np.full(_GRID.size, np.nan)
    with np.errstate(all="ignore"):
        return curve.dalpha_had(_GRID)


def curves_csv(
    result: Fits | Study | SeriesApproximants, envelope: Envelope | None, comments: list[str]
) -> str:
    """Δα_had of every form against x, with its band, beside the envelope or the truth."""
    columns = {"x": _GRID, "Q2": q2_from_x(_GRID)}
    if isinstance(result, Fits):
        meaning = "Low and high are the 16th and 84th percentiles of the replicas at each x."
        for name, fit in result.items():
            columns[name] = _along(fit.approximant)
            if fit.replicas is not None:
                low, _, high = fit.replicas.band(_GRID)
                columns |= _banded(name, (low, columns[name], high))
    elif isinstance(result, Study):
        meaning = "Each curve is the median of the toys at each x; low and high are their 16th "
        meaning += "and 84th percentiles."
        for name, ensemble in result.items():
            columns |= _banded(name, ensemble.band(_GRID))
    else:
        meaning = "A cell is empty where the approximant has no real value."
        columns |= {name: _along(member.approximant) for name, member in result.items()}
    if envelope is not None:
        meaning += " For the envelope they are the extremes of all the functions that fit."
        columns |= _banded("envelope", envelope.band(_GRID))
    if not isinstance(result, Fits) and result.truth is not None:
        columns["truth"] = result.truth.dalpha_had(_GRID)
    units = "Values are dalpha_had; Q2 is in GeV^2. The integrand of a_mu is (1-x) dalpha_had."
    rows = zip(*columns.values(), strict=True)
    return csv_table(list(columns), rows, [*comments, units, meaning])
