"""Quantities that are linear in Δα_had. a_μ(x_max) is the one that results give by default."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from .._base import Floats, check_number
from .kinematics import ALPHA, MUON_MASS, Y_SCALE, q2_from_x
from .quadrature import adaptive_rule, gauss_panels

# a_μ = A_MU_PER_Y · ∫ (1−x) y dx
A_MU_PER_Y = ALPHA / math.pi * 1e11 / Y_SCALE

# Panels in v = −ln(1−x). In v, a power of Q² at large Q² is a plain exponential.
_PANEL_ENDS = (0.0, 0.04, 0.2, 0.8, 2.2, 4.6, 7.5, 12.0, 18.0, 28.0)
_FAR_PANEL_ENDS = (40.0, 60.0, 100.0, 160.0, 240.0, 340.0)
_PANEL_STARTS_IN_X = tuple(-math.expm1(-v) for v in _PANEL_ENDS[:-1])
_NODES_PER_PANEL = 8


class Observable(ABC):
    """A label, a unit, and a linear functional of y = 10⁵ Δα_had at space-like Q².

    Observables are immutable and hashable. Every result gives one through `.of(observable)`.

    Attributes:
        symbol: its name in a sentence.
        unit: the unit of its values.
        reach: the highest Q² that it depends on, in GeV².
        steepest: the power of Q² that y may follow at large Q² before it diverges.
    """

    symbol: str
    unit: str
    steepest: float

    @property
    def reach(self) -> float:
        return math.inf

    @property
    @abstractmethod
    def label(self) -> str:
        """Its name with its unit, for a column or an axis."""

    @abstractmethod
    def rule(self) -> tuple[Floats, Floats]:
        """Nodes in Q² and weights, with which its value is weights · y(−Q²)."""

    def pieces(self) -> tuple["Observable", ...]:
        """Observables that add up to it. Many fits remember each, so related ones share work."""
        return (self,)

    def integral(self, y_of_t: Callable[[Floats], Floats]) -> float:
        """Its value for one curve, which may have singularities close to the path."""
        q2, weights = self.rule()
        return float(weights @ y_of_t(-q2))


@dataclass(frozen=True)
class AMu(Observable):
    """(α/π) ∫ (1−x) Δα_had dx from `x_min` to `x_max`, the space-like integral for a_μ."""

    x_max: float = 1.0
    x_min: float = 0.0

    symbol = "a_μ"
    unit = "1e-11"
    # At a power of 2 the integral diverges; just below, it comes from Q² beyond any float.
    steepest = 1.9

    @property
    def reach(self) -> float:
        return float(q2_from_x(self.x_max))

    @property
    def label(self) -> str:
        return "a_μ × 10¹¹" if self.x_max == 1 else f"a_μ({self.x_max:g}) × 10¹¹"

    def rule(self) -> tuple[Floats, Floats]:
        """Good to 1e-8 for a y that grows no faster than Q² and is analytic off t ≥ 1e-4 GeV²."""
        return _a_mu_rule(self)

    def pieces(self) -> tuple[Observable, ...]:
        """Its panels, so that another x_max costs only the panel that it ends in."""
        inner = [x for x in _PANEL_STARTS_IN_X if self.x_min < x < self.x_max]
        return tuple(AMu(high, low) for low, high in pairwise([self.x_min, *inner, self.x_max]))

    def integral(self, y_of_t: Callable[[Floats], Floats]) -> float:
        def integrand(v: Floats) -> Floats:
            q2, measure = _q2_and_measure(v)
            return measure * y_of_t(-q2)

        ends = _panel_ends(self, _PANEL_ENDS + _FAR_PANEL_ENDS)
        return float(adaptive_rule(integrand, ends, 1e-10, order=10)[1].sum())


# What a result is read at: the x_max of a_μ, or any observable.
Quantity = float | Observable


def check_x_max(x_max: object) -> float:
    """Return `x_max` as a float in (0, 1]."""
    return check_number("x_max", x_max, above=0, at_most=1)


def as_observable(quantity: Quantity) -> Observable:
    """Accept an observable, or the x_max of a_μ."""
    return quantity if isinstance(quantity, Observable) else AMu(check_x_max(quantity))


def label_of(quantity: Quantity) -> str:
    """The heading of a column of `quantity`."""
    return as_observable(quantity).label


def _panel_ends(part: AMu, ends: tuple[float, ...]) -> Floats:
    first, last = (ends[-1] if x == 1 else -math.log1p(-x) for x in (part.x_min, part.x_max))
    # An end that was turned into x and back must not leave a sliver of a panel.
    inner = (end for end in ends if first + 1e-7 < end < last - 1e-7)
    return np.array([first, *inner, max(first, last)])


def _q2_and_measure(v: Floats) -> tuple[Floats, Floats]:
    rest = np.exp(-v)
    return (MUON_MASS * np.expm1(-v)) ** 2 / rest, A_MU_PER_Y * rest**2


@lru_cache(maxsize=256)
def _a_mu_rule(part: AMu) -> tuple[Floats, Floats]:
    ends = _panel_ends(part, _PANEL_ENDS)
    v, weights = gauss_panels(ends[:-1], ends[1:], _NODES_PER_PANEL)
    q2, measure = _q2_and_measure(v.ravel())
    return q2, weights.ravel() * measure
