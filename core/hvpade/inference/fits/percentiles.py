"""The median and the central 68% of many fits, some of which may have no value."""

import numpy as np

from ..._base import QUANTILES, Estimate, Finding, Floats


def median_and_interval(values: Floats, findings: tuple[Finding, ...] = ()) -> Estimate:
    """The median with the 16th and 84th percentiles, of the values that are not NaN."""
    ordered = np.sort(values[~np.isnan(values)])
    if not ordered.size:
        return Estimate(None, findings=findings)
    places = np.array([0.5, *QUANTILES]) * (ordered.size - 1)
    median, low, high = np.interp(places, np.arange(ordered.size), ordered).tolist()
    return Estimate(median, low, high, findings)


def percentiles(values: Floats) -> Floats:
    """The 16th, 50th and 84th percentiles of each row. NaN sorts last, and is left out."""
    ordered = np.sort(values, axis=1)
    last = np.maximum((~np.isnan(ordered)).sum(axis=1) - 1, 0)
    places, rows = np.outer([QUANTILES[0], 0.5, QUANTILES[1]], last), np.arange(len(ordered))
    below, above = (ordered[rows, to(places).astype(int)] for to in (np.floor, np.ceil))
    with np.errstate(invalid="ignore"):
        return below + (places % 1) * (above - below)
