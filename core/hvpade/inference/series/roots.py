"""Roots of an extended-precision polynomial, each good to the last digit of a double."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base import Complexes
from .precision import MARGIN, MP, Shaken

_MAX_SWEEPS = 1_000
_SAME = 1e-12
# Rounding splits a k-fold root by its k-th root; no more than this is taken for such a split.
_WIDEST_SPLIT = 0.02


def evaluate(polynomial: Sequence[Any], t: complex) -> tuple[Any, Any]:
    """The value and the slope at `t`; the lowest power comes first."""
    point = MP.mpc(t) if t.imag else MP.mpf(t.real)
    value = slope = MP.zero
    for coefficient in reversed(polynomial):
        value, slope = value * point + coefficient, slope * point + value
    return value, slope


def find_roots(polynomial: Shaken) -> list[complex]:
    """All roots of a polynomial whose first and last coefficients are not zero.

    Real roots are exactly real, the others exact conjugates, and a multiple root is repeated
    exactly. Raises ArithmeticError if they do not fit in doubles.
    """
    if len(polynomial) < 2:
        return []
    coefficients = list(polynomial[:, 0])
    with np.errstate(all="ignore"):
        roots = _merged(_polished(coefficients, _guesses(coefficients)), polynomial)
    real = [complex(t.real) for t in roots if abs(t.imag) <= _SAME * abs(t)]
    upper = [complex(t) for t in roots if t.imag > _SAME * abs(t)]
    if len(real) + 2 * len(upper) != len(roots):
        raise ArithmeticError
    return real + upper + [t.conjugate() for t in upper]


def _guesses(coefficients: list[Any]) -> Complexes:
    degree = len(coefficients) - 1
    unit = MP.mpf(2) ** round((MP.mag(coefficients[0]) - MP.mag(coefficients[-1])) / degree)
    scaled = np.array([float(c * unit**k / coefficients[0]) for k, c in enumerate(coefficients)])
    if not np.isfinite(scaled).all():
        raise ArithmeticError
    # Rounding may have made real roots complex or the reverse; the twist lets them cross back.
    twist = np.exp(1j * np.arange(1, degree + 1))
    guesses = np.roots(scaled[::-1])
    return float(unit) * np.where(guesses == 0, 1e-16 * twist, guesses * (1 + 1e-5 * twist))


def _polished(coefficients: list[Any], roots: Complexes) -> Complexes:
    """Aberth's iteration, in which only the polynomial's value needs extended precision."""
    moving = set(range(len(roots)))
    for _ in range(_MAX_SWEEPS):
        if not np.all((np.abs(roots) > 1e-300) & (np.abs(roots) < 1e300)):
            break
        if not moving:
            return roots
        for i in sorted(moving):
            value, slope = evaluate(coefficients, complex(roots[i]))
            repulsion = (1 / (roots[i] - roots[roots != roots[i]])).sum()
            step = complex(value / (slope - value * complex(repulsion))) if value else 0
            roots[i] -= step
            if abs(step) <= 1e-15 * abs(roots[i]):
                moving.remove(i)
    raise ArithmeticError


def _merged(roots: Complexes, polynomial: Shaken) -> Complexes:
    """Put the roots that the input's precision cannot tell apart at their mean."""
    distance = np.abs(roots[:, None] - roots) / np.abs(roots)
    near = distance <= _WIDEST_SPLIT
    blur = np.zeros(len(roots))
    for i in np.flatnonzero(near.sum(axis=1) > 1):
        (value, slope), *copies = (evaluate(list(c), complex(roots[i])) for c in polynomial.T)
        shift = max(abs(copy - value) for copy, _ in copies)
        blur[i] = float(shift / abs(slope)) / abs(roots[i]) if slope else np.inf
    same = near & (distance <= np.maximum(MARGIN * np.minimum.outer(blur, blur), _SAME))
    clusters = np.linalg.matrix_power(same | same.T, len(roots))
    return np.array([roots[cluster].mean() for cluster in clusters])
