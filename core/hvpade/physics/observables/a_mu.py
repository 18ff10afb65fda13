"""a_μ(x_max), which results give by default, and the same integral for the other leptons."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from ..._base import Floats, Integers, check_number
from ..kinematics import ALPHA, ELECTRON_MASS, MUON_MASS, Y_SCALE, q2_from_x
from ..quadrature import FINEST_PANEL, adaptive_rule, adaptive_sums, gauss_panels
from ..scattering import TAU_MASS
from .base import MARGIN, Integral, Observable, with_unit

# a_μ = A_MU_PER_Y · ∫ (1−x) y dx
A_MU_PER_Y = ALPHA / math.pi * 1e11 / Y_SCALE

# Panels in v = −ln(1−x). In v, a power of Q² at large Q² is a plain exponential.
_PANEL_ENDS = (0.0, 0.04, 0.2, 0.8, 2.2, 4.6, 7.5, 12.0, 18.0, 28.0)
_FAR_PANEL_ENDS = (40.0, 60.0, 100.0, 160.0, 240.0, 340.0)
_PANEL_STARTS_IN_X = tuple(-math.expm1(-v) for v in _PANEL_ENDS[:-1])
_NODES_PER_PANEL = 8


@dataclass(frozen=True)
class AMu(Observable):
    """(α/π) ∫ (1−x) Δα_had dx from `x_min` to `x_max`, the space-like integral for a_μ."""

    x_max: float = 1.0
    x_min: float = 0.0

    symbol = "a_μ"
    unit = "1e-11"
    steepest = 2 - MARGIN

    @property
    def name(self) -> str:
        start = f"{self.x_min!r}:" if self.x_min else ""
        return "a_mu" if self == AMu() else f"a_mu@{start}{self.x_max!r}"

    @property
    def reach(self) -> float:
        return float(q2_from_x(self.x_max))

    @property
    def label(self) -> str:
        return with_unit("a_μ" if self.x_max == 1 else f"a_μ({self.x_max:g})", self.unit)

    def rule(self) -> tuple[Floats, Floats]:
        """Good to 1e-8 for a y that grows no faster than Q² and is analytic off t ≥ 1e-4 GeV²."""
        return _a_mu_rule(self)

    def pieces(self) -> tuple[Observable, ...]:
        """Its panels, so that another x_max costs only the panel that it ends in."""
        return _panels(self)

    def integral(self, y_of_t: Callable[[Floats], Floats]) -> float:
        def integrand(v: Floats) -> Floats:
            q2, measure = _q2_and_measure(v)
            return measure * y_of_t(-q2)

        ends = _panel_ends(self, _PANEL_ENDS + _FAR_PANEL_ENDS)
        return float(adaptive_rule(integrand, ends, 1e-10, 10, FINEST_PANEL)[1].sum())

    def integrals(self, y_of_q2: Callable[[Integers, Floats], Floats], count: int) -> Floats:
        """`integral` for many curves, each called by its index; NaN where it needs more care."""

        def integrand(curves: Integers, v: Floats) -> Floats:
            q2, measure = _q2_and_measure(v)
            return measure * y_of_q2(curves, q2)

        with np.errstate(all="ignore"):
            ends = _panel_ends(self, _PANEL_ENDS + _FAR_PANEL_ENDS)
            return adaptive_sums(integrand, count, ends, 1e-9)


@dataclass(frozen=True)
class Lepton(Integral):
    """The leading hadronic term of another lepton's g−2: a_μ's integral with its mass in Q²(x)."""

    lepton: str
    letter: str
    mass: float
    power_of_ten: int

    decimals = 2
    steepest = 2 - MARGIN

    @property
    def name(self) -> str:
        return f"a_{self.lepton}"

    @property
    def symbol(self) -> str:
        return f"a_{self.letter}"

    @property
    def unit(self) -> str:
        return f"1e-{self.power_of_ten}"

    def density(self, q2: Floats) -> Floats:
        return 10.0 ** (self.power_of_ten - 11) * leading_density(q2, self.mass)


A_E = Lepton("e", "e", ELECTRON_MASS, 14)
A_TAU = Lepton("tau", "τ", TAU_MASS, 8)


def path_at(q2: Floats, mass: float = MUON_MASS) -> tuple[Floats, Floats, Floats]:
    """x, 1 − x and dx/d ln Q² for a lepton of `mass`, none of which cancels at either end."""
    x = 2 / (1 + np.sqrt(1 + 4 * mass**2 / q2))
    rest = (x * mass) ** 2 / q2
    return x, rest, x * rest / (1 + rest)


def leading_density(q2: Floats, mass: float = MUON_MASS) -> Floats:
    """The weight of y in a lepton's g−2, in units of 1e-11, for each unit of ln Q²."""
    _, rest, dx = path_at(q2, mass)
    return A_MU_PER_Y * rest * dx


def check_x_max(x_max: object) -> float:
    """Return `x_max` as a float in (0, 1]."""
    return check_number("x_max", x_max, above=0, at_most=1)


def _panel_ends(part: AMu, ends: tuple[float, ...]) -> Floats:
    first, last = (ends[-1] if x == 1 else -math.log1p(-x) for x in (part.x_min, part.x_max))
    # An end that was turned into x and back must not leave a sliver of a panel.
    inner = (end for end in ends if first + 1e-7 < end < last - 1e-7)
    return np.array([first, *inner, max(first, last)])


def _q2_and_measure(v: Floats) -> tuple[Floats, Floats]:
    rest = np.exp(-v)
    return (MUON_MASS * np.expm1(-v)) ** 2 / rest, A_MU_PER_Y * rest**2


@lru_cache(maxsize=256)
def _panels(part: AMu) -> tuple[AMu, ...]:
    inner = [x for x in _PANEL_STARTS_IN_X if part.x_min < x < part.x_max]
    return tuple(AMu(high, low) for low, high in pairwise([part.x_min, *inner, part.x_max]))


@lru_cache(maxsize=256)
def _a_mu_rule(part: AMu) -> tuple[Floats, Floats]:
    ends = _panel_ends(part, _PANEL_ENDS)
    v, weights = gauss_panels(ends[:-1], ends[1:], _NODES_PER_PANEL)
    q2, measure = _q2_and_measure(v.ravel())
    return q2, weights.ravel() * measure
