"""An envelope seen along many directions at once: its band, and the correlations across it."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..._base import Floats
from ...physics import Observable
from .search import Search


def band_edge(search: Search, delta_chi2: float, q2: Floats, sign: int) -> Floats:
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


def profile_with_error(search: Search, observable: Observable, value: float, error: float) -> float:
    """The least of Δχ² plus the squared pull of a value that has an error of its own."""
    from scipy.optimize import minimize_scalar

    distance = value - search.value(observable)
    sign = 1 if distance > 0 else -1

    def total(sigma: float) -> float:
        short = sign * (value - search.end(observable, sign, sigma**2).value)
        return sigma**2 + (max(short, 0) / error) ** 2

    # The best fit itself pulls by this much, so the optimum has no larger √Δχ².
    least = 1e-3
    most = max(abs(distance) / error, 2 * least)
    return float(minimize_scalar(total, bounds=(least, most), options={"xatol": 1e-4}).fun)
