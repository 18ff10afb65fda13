"""The hadronic vacuum polarisation at next-to-leading order, from space-like Δα_had.

The kernels are those of Balzani, Laporta and Passera, arXiv:2112.05704.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import spence

from ..._base import Floats
from ..kinematics import ALPHA, ELECTRON_MASS, Y_SCALE
from ..scattering import TAU_MASS, dalpha_lepton
from .a_mu import A_MU_PER_Y, leading_density, path_at
from .base import MARGIN, Integral

# Near x = 1 the closed form cancels, and κ = Σ (plain + with_log · ln(−v)) vⁿ takes its place.
_SERIES_BELOW = 0.03
_PLAIN = (
    *(-23 / 18, 185 / 108, 869 / 200, -3679 / 1350, 768059 / 88200, -642641 / 70560),
    *(44706569 / 3175200, -27939679 / 1905120, 7475983217 / 384199200),
)
_WITH_LOG = (
    *(0, -19 / 36, -233 / 60, -397 / 180, 3469 / 420, -2479 / 168),
    *(78109 / 2520, -292321 / 7560, 1788491 / 27720),
)


@dataclass(frozen=True)
class Nlo(Integral):
    """The sum of some of the three classes of diagrams, named by the letters in `classes`.

    4a has a further photon or muon loop, 4b an electron or τ loop, and 4c a second hadronic one.
    """

    classes: str = "abc"

    unit = "1e-11"
    decimals = 2

    @property
    def name(self) -> str:
        return "nlo" if self.classes == "abc" else f"nlo_4{self.classes}"

    @property
    def symbol(self) -> str:
        parts = " + ".join(f"4{letter}" for letter in self.classes)
        return "a_μ(NLO)" if self.classes == "abc" else f"a_μ({parts})"

    @property
    def steepest(self) -> float:
        return (2 if self.classes == "b" else 1) - MARGIN

    def density(self, q2: Floats) -> Floats:
        total = np.zeros(q2.shape)
        if "a" in self.classes:
            x, rest, dx = path_at(q2)
            total += A_MU_PER_Y * ALPHA / math.pi * kappa(x, rest) * dx
        if "b" in self.classes:
            running = dalpha_lepton(q2, ELECTRON_MASS) + dalpha_lepton(q2, TAU_MASS)
            total += 2 * running * leading_density(q2)
        return total

    def square_density(self, q2: Floats) -> Floats | None:
        return leading_density(q2) / Y_SCALE if "c" in self.classes else None


def kappa(x: Floats, rest: Floats) -> Floats:
    """The kernel of the class 4a. `rest` is 1 − x, which a float x cannot hold near 1."""
    values = polyval(-rest, _PLAIN) + polyval(-rest, _WITH_LOG) * np.log(rest)
    far = rest >= _SERIES_BELOW
    values[far] = _closed_kappa(x[far], -rest[far])
    return values


def _closed_kappa(x: Floats, v: Floats) -> Floats:
    log_rest, log_x, log_other = -np.log1p(-x / v), np.log(x), np.log1p(-v)
    r1 = polyval(v, (78, 99, -57, -86, 124, -37, 23)) / (72 * v * (v - 1) ** 2 * x)
    r2 = polyval(v, (6, 13, 0, -15, 4, 21, -78, -11, 12)) / (12 * v * (v - 1) ** 3 * x**2)
    r3 = x * polyval(v, (6, 8, 7, -1)) / (12 * v**2)
    r4 = polyval(v, (7, 8, 0, -8, -7)) / (12 * v**2)
    r5 = -polyval(v, (3, 5, 7, 5, 3)) / (6 * v**2)
    # Li₂(z) is spence(1 − z).
    dilogs = 4 * spence(1 - v) + 2 * spence(x) + log_rest * (2 * log_other + log_x)
    return 2 * (1 - v) * (r1 + r2 * log_rest + r3 * log_x + r4 * log_other + r5 * dilogs) / (v * x)
