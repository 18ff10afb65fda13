"""The integral a_μ(x_max) = (α/π) ∫₀^x_max (1−x) Δα_had dx, in units of 1e-11."""

import math
from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from .._base import Floats, InputError, check_number
from .kinematics import ALPHA, MUON_MASS, Y_SCALE

# a_μ = A_MU_PER_Y · ∫ (1−x) y dx
A_MU_PER_Y = ALPHA / math.pi * 1e11 / Y_SCALE

# Panels in v = −ln(1−x). In v, a power of Q² at large Q² is a plain exponential.
_PANEL_ENDS = (0.0, 0.04, 0.2, 0.8, 2.2, 4.6, 7.5, 12.0, 18.0, 28.0)
PANEL_EDGES = np.append(-np.expm1(-np.array(_PANEL_ENDS[:-1])), 1.0)  # the same, in x
_FAR_PANEL_ENDS = (40.0, 60.0, 100.0, 160.0, 240.0, 340.0)
_MAX_PANELS = 20_000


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
    integrand: Callable[[Floats], Floats], ends: Floats, tolerance: float, order: int = 16
) -> tuple[Floats, Floats]:
    """Nodes, and weights times `integrand`, halving the panels between `ends` until each holds.

    A panel holds when halving it moves its sum by less than `tolerance` of the whole integral.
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
            raise InputError("The integral does not settle. Give a finite, smoother function.")
        middle = (low + high) / 2
        low, high = np.append(low, middle), np.append(middle, high)
        half_nodes, half_weights = terms(low, high)
        change = half_weights.sum(axis=1).reshape(2, -1).sum(axis=0) - weights.sum(axis=1)
        holds = np.abs(change) <= allowed
        kept_nodes.append(nodes[holds].ravel())
        kept_weights.append(weights[holds].ravel())
        again = np.tile(~holds, 2)
        low, high, nodes, weights = low[again], high[again], half_nodes[again], half_weights[again]
    return np.concatenate(kept_nodes), np.concatenate(kept_weights)


def check_x_max(x_max: object) -> float:
    """Return `x_max` as a float in (0, 1]."""
    return check_number("x_max", x_max, above=0, at_most=1)


def _panel_ends(x_min: float, x_max: float, ends: tuple[float, ...]) -> Floats:
    first, last = (ends[-1] if x == 1 else -math.log1p(-x) for x in (x_min, x_max))
    return np.array([first, *(end for end in ends if first < end < last), max(first, last)])


def _q2_and_measure(v: Floats) -> tuple[Floats, Floats]:
    rest = np.exp(-v)
    return (MUON_MASS * np.expm1(-v)) ** 2 / rest, A_MU_PER_Y * rest**2


@lru_cache(maxsize=256)
def a_mu_rule(x_max: float, x_min: float = 0.0, order: int = 8) -> tuple[Floats, Floats]:
    """Q² nodes and weights with a_μ = weights · y(−Q²), from `x_min` to `x_max`.

    Good to 1e-8 for a y that grows no faster than Q² and is analytic off t ≥ 1e-4 GeV².
    """
    ends = _panel_ends(x_min, check_x_max(x_max), _PANEL_ENDS)
    v, weights = gauss_panels(ends[:-1], ends[1:], order)
    q2, measure = _q2_and_measure(v.ravel())
    return q2, weights.ravel() * measure


def integrate_a_mu(y_of_t: Callable[[Floats], Floats], x_max: float) -> float:
    """a_μ(x_max) of any curve, refining the rule near singularities close to the path."""

    def integrand(v: Floats) -> Floats:
        q2, measure = _q2_and_measure(v)
        return measure * y_of_t(-q2)

    ends = _panel_ends(0.0, check_x_max(x_max), _PANEL_ENDS + _FAR_PANEL_ENDS)
    return float(adaptive_rule(integrand, ends, 1e-10, order=10)[1].sum())
