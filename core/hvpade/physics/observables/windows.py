"""The Euclidean windows of a_μ that lattice QCD quotes, as integrals over space-like Q².

A window is ∫ k(t) Θ(t) C(t) dt (RBC/UKQCD, arXiv:1801.07224; k is from Bernecker and Meyer,
arXiv:1107.4388). The correlator C is the cosine transform of Q² Δα_had, so the window is
(1/π) ∫ G(Q) Q² Δα_had dQ, where G is the cosine transform of kΘ. Times are in GeV⁻¹.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import digamma, gamma

from ..._base import Floats
from ..kinematics import MUON_MASS
from ..quadrature import gauss_panels
from .a_mu import A_MU_PER_Y, leading_density
from .base import LOG_Q2_ENDS, MARGIN, Integral

_FM = 1 / 0.1973269804
_SHORT, _LONG, _SMEARING = 0.4 * _FM, 1.0 * _FM, 0.15 * _FM

# G oscillates as it dies away. Beyond this Q (GeV) only a smooth tail is left, which t ≈ 0 sets.
_SMOOTH_ABOVE = 33.0
_WAVY_ENDS = 2 * np.log([0.45, 0.9, *np.arange(1.5, _SMOOTH_ABOVE + 1, 1.5), 48, 90])
_ENDS = np.sort([*LOG_Q2_ENDS[(LOG_Q2_ENDS < -2) | (LOG_Q2_ENDS > 10)], *_WAVY_ENDS])


@dataclass(frozen=True)
class Window(Integral):
    """The part of a_μ from short (`sd`), intermediate (`w`) or long (`ld`) Euclidean times."""

    part: str

    unit = "1e-11"
    # Θ has a slope at t = 0, which leaves G a tail of Q⁻⁶.
    steepest = 1.5 - MARGIN

    @property
    def name(self) -> str:
        return f"window_{self.part}"

    @property
    def symbol(self) -> str:
        return f"a_μ({self.part.upper()})"

    @property
    def ends(self) -> Floats:
        return _ENDS

    def density(self, q2: Floats) -> Floats:
        if self.part == "sd":
            return _density_before(_SHORT, q2)
        if self.part == "w":
            return _density_before(_LONG, q2) - _density_before(_SHORT, q2)
        # k grows without end, so it has no transform of its own.
        return leading_density(q2) - _density_before(_LONG, q2)


def kernel_over_t4(t: np.ndarray) -> np.ndarray:
    """∫ (1−x) [t² − 4 sin²(Qt/2)/Q²] dx / t⁴, for real or complex t up to 5 fm.

    The series sums the double poles of the Mellin–Barnes integral for it.
    """
    n = np.arange(3, 22)
    with_log = 1 / (n * (2 * n - 1) * gamma(n + 2) * gamma(n - 2))
    plain = -with_log * (1 / n + 2 / (2 * n - 1) + digamma(n + 2) + digamma(n - 2))
    z = MUON_MASS * t
    series = polyval(z**2, plain) + 2 * np.log(z) * polyval(z**2, with_log)
    return MUON_MASS**2 * (1 / 36 + z**2 * series)


def _density_before(edge: float, q2: Floats) -> Floats:
    """The density of the window that runs from t = 0 to `edge`: Q³G/2π."""
    return _transform(edge, q2.tobytes())


# Every curve's integral asks for the same few sets of nodes.
@lru_cache(maxsize=64)
def _transform(edge: float, nodes: bytes) -> Floats:
    def shape(t: np.ndarray) -> np.ndarray:
        return kernel_over_t4(t) / (1 + np.exp(2 * (t - edge) / _SMEARING))

    q2 = np.frombuffer(nodes)
    q = np.sqrt(q2)
    wavy, q3_g = q < _SMOOTH_ABOVE, np.empty(q.shape)
    t, dt = _nodes(0.4, edge + 24 * _SMEARING)
    q3_g[wavy] = q[wavy] ** 3 * (np.cos(np.outer(q[wavy], t)) * (dt * t**4 * shape(t))).sum(axis=1)
    # Along t = iz/Q nothing oscillates. The poles of Θ that the turn crosses add e⁻³⁹ at most.
    z, dz = _nodes(6.0, 54.0)
    turned = shape(1j * z / q[~wavy, None]).imag
    q3_g[~wavy] = -(turned * (dz * z**4 * np.exp(-z))).sum(axis=1) / q2[~wavy]
    return A_MU_PER_Y * q3_g / (2 * math.pi)


def _nodes(step: float, last: float) -> tuple[Floats, Floats]:
    """A rule from 0 to `last`, with finer panels at the logarithm at 0."""
    ends = np.append([0, step / 16, step / 4], np.arange(step, last + step, step))
    nodes, weights = gauss_panels(ends[:-1], ends[1:], 18)
    return nodes.ravel(), weights.ravel()
