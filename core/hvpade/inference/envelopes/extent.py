"""An envelope seen along many directions at once: its band, and the correlations across it."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from ..._base import BadInputError, Floats, check_array
from ...physics import Y_SCALE, Observable, q2_from_x
from .search import Search

# Stands for the infinite Q² of x = 1, in GeV²: it is beyond every x < 1 that a float holds.
_FAR_Q2 = 1e15


def band_of(search: Search, delta_chi2: float, x: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """The least, the best-fitting and the greatest Δα_had at each x."""
    x = check_array("x", x)
    if not np.all((x >= 0) & (x <= 1)):
        raise BadInputError("The band is defined for 0 ≤ x ≤ 1. Give x in that range.")
    q2 = np.minimum(q2_from_x(x), _FAR_Q2)
    distinct, places = np.unique(q2, return_inverse=True)
    low, high = (_edge(search, delta_chi2, distinct, s)[places].reshape(x.shape) for s in (-1, 1))
    high = np.where(x == 1, np.inf, high)
    best = np.fmin(np.fmax(search.spectrum(search.best)(-q2), low), high)
    return low / Y_SCALE, best / Y_SCALE, high / Y_SCALE


def _edge(search: Search, delta_chi2: float, q2: Floats, sign: int) -> Floats:
    """The greatest y at each rising Q², or for a `sign` of −1 the least; NaN if not converged."""
    cone, edge, extreme = search.cone, np.zeros(q2.size), None
    for i in np.flatnonzero(q2):
        aim = cone.aim(q2[i : i + 1], sign / q2[i : i + 1])
        extreme = cone.extreme(search.target, search.best, delta_chi2, aim, extreme)
        edge[i] = q2[i] * abs(extreme.value) if extreme.converged(delta_chi2) else math.nan
    return edge


def correlations_across(
    search: Search, delta_chi2: float, observables: Sequence[Observable]
) -> Floats:
    """From the widths w₊ and w₋ of a/w_a ± b/w_b, as (w₊² − w₋²)/(w₊² + w₋²).

    That is exact for an ellipse (Gnanadesikan and Kettenring, Biometrics 28 (1972) 81).
    """
    best = search.spectrum(search.best)

    def width(q2: Floats, weights: Floats) -> float:
        aims = (search.cone.aim(q2, sign * weights) for sign in (-1, 1))
        return sum(
            search.cone.extreme(search.target, search.best, delta_chi2, aim).value for aim in aims
        )

    scaled = {}
    for index, observable in enumerate(observables):
        low, high = search.ends(observable, delta_chi2)
        if 0 < high.value - low.value < math.inf:
            q2, weights = observable.tangent(best)
            scaled[index] = q2, weights / width(q2, weights)
    matrix = np.full((len(observables), len(observables)), math.nan)
    matrix[list(scaled), list(scaled)] = 1.0
    for (i, (q2_a, a)), (j, (q2_b, b)) in combinations(scaled.items(), 2):
        plus, minus = (width(np.append(q2_a, q2_b), np.append(a, s * b)) ** 2 for s in (1, -1))
        matrix[i, j] = matrix[j, i] = (plus - minus) / (plus + minus)
    return matrix
