"""What an observable must say of itself, and the kind that is an integral over all Q²."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..._base import Floats, raised
from ..quadrature import FINEST_PANEL, adaptive_rule, gauss_panels

# Panels in ln Q². A pole at any t > 0 stays π from the path, so equal panels serve all alike.
# Beyond 10¹⁵ GeV² only a power of Q² is left.
LOG_Q2_ENDS = np.array([-33, -26, *range(-21, 37, 3), 44, 55, 70, 95, 130, 180, 240, 300], float)
NODES_PER_PANEL = 10
# Within this of the power at which an integral diverges, it comes from Q² beyond any float.
MARGIN = 0.1


class Observable(ABC):
    """A quantity that follows from y = 10⁵ Δα_had at space-like Q², with its name and unit.

    Every curve and every result gives one through `.of(observable)`, which also takes its name.
    Observables are immutable and hashable. All but the NLO term are linear in y.

    Attributes:
        name: as it is typed, such as `a_tau`.
        symbol: as it is printed, such as `a_τ`.
        unit: the unit of its values, such as `1e-8`.
        decimals: how many decimals a value without an error deserves.
        steepest: the power of Q² that y may follow at large Q². A steeper curve has no value.

    Examples:
        >>> import hvpade
        >>> a_tau = hvpade.observable("a_tau")
        >>> print(a_tau.label, "=", round(hvpade.Truth.named("knt18").of(a_tau), 2))
        a_τ × 10⁸ = 332.84
    """

    @property
    @abstractmethod
    def name(self) -> str:
        """Its name as it is typed."""

    @property
    @abstractmethod
    def symbol(self) -> str:
        """Its name in a sentence."""

    @property
    @abstractmethod
    def unit(self) -> str:
        """The unit of its values."""

    @property
    @abstractmethod
    def steepest(self) -> float:
        """The power of Q² that y may follow at large Q²."""

    @property
    def decimals(self) -> int:
        """How many decimals a value with no error deserves."""
        return 1

    @property
    def reach(self) -> float:
        """The highest Q² that it depends on, in GeV²."""
        return math.inf

    @property
    def label(self) -> str:
        """Its symbol with its unit, for a column or an axis."""
        return with_unit(self.symbol, self.unit)

    @abstractmethod
    def rule(self) -> tuple[Floats, Floats]:
        """Its linear part as a sum, for curves with no singularity at t < 10⁻⁴ GeV².

        Returns:
            Nodes in Q² (GeV²) and weights, with which the linear part is weights · y(−Q²).
        """

    @property
    def squares(self) -> Floats | None:
        """The weights, all ≥ 0, of y² at the nodes of `rule`; None if it is linear."""
        return None

    @property
    def linear(self) -> bool:
        """Whether it is linear in y, so that `rule` is all of it."""
        return self.squares is None

    def tangent(self, y_of_t: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
        """The rule of the linear observable that changes as this one does near a curve.

        Args:
            y_of_t: that curve, which gives y at each t = −Q², in GeV².

        Returns:
            Nodes and weights, which are those of `rule` if the observable is linear.
        """
        q2, weights = self.rule()
        return q2, weights if self.squares is None else weights + 2 * self.squares * y_of_t(-q2)

    def from_nodes(self, y: Floats) -> Floats:
        """Its value from the values of curves.

        Args:
            y: each curve's values at the nodes of `rule`, along the last axis.

        Returns:
            One value for each curve.
        """
        linear = y @ self.rule()[1]
        return linear if self.squares is None else linear + y**2 @ self.squares

    def pieces(self) -> tuple["Observable", ...]:
        """Split it, so that related observables share work over many fits.

        Returns:
            Observables that add up to it.
        """
        return (self,)

    def integral(self, y_of_t: Callable[[Floats], Floats]) -> float:
        """Its value for one curve, which may have singularities close to the path.

        Args:
            y_of_t: gives y at each t = −Q², in GeV². It must be no steeper than `steepest`.

        Returns:
            The value, in its `unit`.
        """
        return float(self.from_nodes(y_of_t(-self.rule()[0])))


class Integral(Observable):
    """∫ density · y d ln Q², with a term in y² if it has a `square_density`."""

    @abstractmethod
    def density(self, q2: Floats) -> Floats:
        """The weight of y for each unit of ln Q².

        Args:
            q2: Q² in GeV².

        Returns:
            The weight at each, in the observable's unit.
        """

    def square_density(self, q2: Floats) -> Floats | None:
        """The weight of y² for each unit of ln Q².

        Args:
            q2: Q² in GeV².

        Returns:
            The weight at each, or None for an observable that is linear in y.
        """
        return None

    @property
    def ends(self) -> Floats:
        """The ends in ln Q² of panels on which the densities are smooth."""
        return LOG_Q2_ENDS

    def rule(self) -> tuple[Floats, Floats]:
        return self._rule[:2]

    @property
    def squares(self) -> Floats | None:
        return self._rule[2]

    def integral(self, y_of_t: Callable[[Floats], Floats]) -> float:
        def integrand(log_q2: Floats) -> Floats:
            q2 = np.exp(log_q2)
            y, squares = y_of_t(-q2), self.square_density(q2)
            return (self.density(q2) if squares is None else self.density(q2) + squares * y) * y

        _, terms = adaptive_rule(integrand, self.ends, 1e-10, NODES_PER_PANEL, FINEST_PANEL)
        return float(terms.sum())

    @cached_property
    def _rule(self) -> tuple[Floats, Floats, Floats | None]:
        # It stops where even a straight line in Q², or the steepest curve allowed, has died away.
        falls = MARGIN + max(self.steepest - 1, 0)
        ends = self.ends[: np.searchsorted(self.ends, max(28 / falls, 36)) + 1]
        log_q2, widths = (a.ravel() for a in gauss_panels(ends[:-1], ends[1:], NODES_PER_PANEL))
        q2 = np.exp(log_q2)
        squares = self.square_density(q2)
        return q2, widths * self.density(q2), None if squares is None else widths * squares


def with_unit(symbol: str, unit: str) -> str:
    """A heading such as `a_τ × 10⁸` or `Π₁ (GeV⁻²)`."""
    if unit.startswith("1e-") and unit[3:].isdigit():
        return f"{symbol} × 10{raised(unit[3:])}"
    return f"{symbol} ({unit})" if unit else symbol
