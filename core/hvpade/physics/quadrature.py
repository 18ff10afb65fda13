"""Gauss–Legendre rules on panels, fixed and adaptive."""

from collections.abc import Callable
from functools import cache

import numpy as np

from .._base import Floats, Integers, NumericalError

_MAX_PANELS = 20_000
_MOST_OPEN_PANELS = 40
_UNSETTLED = "The integral does not settle. Give a finite, smoother function."
# A panel of ln Q² this narrow that still does not hold has a pole in it.
FINEST_PANEL = 1e-11


@cache
def _legendre(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2


def gauss_panels(low: Floats, high: Floats, order: int) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights, one row for each interval."""
    nodes, weights = _legendre(order)
    width = (high - low)[:, None]
    return low[:, None] + width * nodes, width * weights


def adaptive_rule(
    integrand: Callable[[Floats], Floats],
    ends: Floats,
    tolerance: float,
    order: int = 16,
    finest: float = 0.0,
) -> tuple[Floats, Floats]:
    """Nodes, and weights times `integrand`, halving the panels between `ends` until each holds.

    A panel holds when halving it moves its sum by less than `tolerance` of the whole integral.
    One that must be halved below the width `finest` is an error.
    """

    def terms(low: Floats, high: Floats) -> tuple[Floats, Floats]:
        nodes, weights = gauss_panels(low, high, order)
        return nodes, weights * integrand(nodes.ravel()).reshape(nodes.shape)

    low, high = ends[:-1], ends[1:]
    nodes, weights = terms(low, high)
    allowed = tolerance * np.abs(weights).sum()
    kept_nodes, kept_weights = [], []
    while low.size:
        if low.size > _MAX_PANELS or not np.isfinite(weights).all():
            raise NumericalError(_UNSETTLED)
        middle = (low + high) / 2
        low, high = np.append(low, middle), np.append(middle, high)
        half_nodes, half_weights = terms(low, high)
        change = half_weights.sum(axis=1).reshape(2, -1).sum(axis=0) - weights.sum(axis=1)
        holds = np.abs(change) <= allowed
        if np.any((high - low)[: holds.size][~holds] < finest):
            raise NumericalError(_UNSETTLED)
        kept_nodes.append(nodes[holds].ravel())
        kept_weights.append(weights[holds].ravel())
        again = np.tile(~holds, 2)
        low, high, nodes, weights = low[again], high[again], half_nodes[again], half_weights[again]
    return np.concatenate(kept_nodes), np.concatenate(kept_weights)


def adaptive_sums(
    integrand: Callable[[Integers, Floats], Floats], count: int, ends: Floats, tolerance: float
) -> Floats:
    """The sums of `adaptive_rule` for `count` functions at once; NaN for one that is slow to hold.

    `integrand` gets, for each row of nodes, the index of the function that is wanted there.
    """

    def sums(owners: Integers, low: Floats, high: Floats) -> Floats:
        nodes, weights = gauss_panels(low, high, 10)
        return np.einsum("ij,ij->i", weights, integrand(owners, nodes))

    owners = np.repeat(np.arange(count), ends.size - 1)
    low, high = np.tile(ends[:-1], count), np.tile(ends[1:], count)
    whole, totals = sums(owners, low, high), np.zeros(count)
    allowed = tolerance * np.bincount(owners, np.abs(whole))
    while owners.size:
        middle = (low + high) / 2
        left, right = sums(owners, low, middle), sums(owners, middle, high)
        holds = np.abs(left + right - whole) <= allowed[owners]
        totals += np.bincount(owners[holds], (left + right)[holds], count)
        crowded = np.bincount(owners[~holds], minlength=count) > _MOST_OPEN_PANELS
        hopeless = crowded[owners] | ~np.isfinite(left + right) | (high - low < FINEST_PANEL)
        totals[owners[hopeless & ~holds]] = np.nan
        again = ~holds & ~np.isnan(totals[owners])
        owners, whole = np.tile(owners[again], 2), np.append(left[again], right[again])
        low, high = np.append(low[again], middle[again]), np.append(middle[again], high[again])
    return totals
