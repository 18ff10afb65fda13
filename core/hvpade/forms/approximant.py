"""What every approximant can tell."""

import math
from abc import abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base import Complexes, Finding, Floats
from ..physics import MARGIN, AMu, Curve, Observable, Quantity, as_observable, x_from_q2


class Cut(NamedTuple):
    """A branch point in t (GeV²), near which y goes as (t − point)^(−exponent)."""

    point: complex
    exponent: complex


def tidy(values: ArrayLike) -> Floats | Complexes:
    """The values as a real array if all of them are real."""
    array = np.asarray(values, dtype=complex)
    return array if array.imag.any() else array.real


class Approximant(Curve):
    """A curve y(t) = 10⁵ Δα_had(t) that knows its singularities. Call it with t in GeV².

    Positions are in t, nearest to 0 first. A fit and a match to a series each have one.

    Examples:
        >>> import hvpade
        >>> curve = hvpade.from_series("paper", "P1/1")["P1/1"].approximant
        >>> curve.poles.round(3), round(curve.a_mu(), 1)
        (array([0.524]), 6876.8)
    """

    @property
    def poles(self) -> Floats | Complexes:
        """The poles, repeated by their multiplicity."""
        return np.empty(0)

    @property
    def residues(self) -> Floats | Complexes:
        """The residue of y at each of `poles`."""
        return np.empty(0)

    @property
    @abstractmethod
    def zeros(self) -> Floats | Complexes:
        """The zeros, that at t = 0 included."""

    @property
    def cuts(self) -> tuple[Cut, ...]:
        """The branch points with their exponents."""
        return ()

    @property
    @abstractmethod
    def growth(self) -> float:
        """The power of Q² that y follows at large Q²; infinite for an exponential."""

    def obstacle(self, x_max: Quantity = 1.0) -> Finding | None:
        observable = as_observable(x_max)
        if reason := self._on_path(observable) or self._runaway(observable):
            return Finding.warning("no-value", f"No {observable.symbol}: {reason}")
        return None

    @property
    def unlisted(self) -> tuple[str, ...]:
        """Which of `zeros`, `poles`, `residues` and `cuts` it may have more of than it lists."""
        return ()

    @property
    def on_path(self) -> tuple[tuple[float, str], ...]:
        """The Q² in GeV² and the kind of each singularity at space-like t."""
        found = [(complex(t), "pole") for t in self.poles]
        found += [(complex(cut.point), "branch point") for cut in self.cuts]
        return tuple((-t.real, kind) for t, kind in found if not t.imag and t.real < 0)

    def _on_path(self, observable: Observable) -> str:
        if not (met := [each for each in self.on_path if each[0] <= observable.reach]):
            return ""
        q2, kind = min(met)
        cure = ", or an x_max below that x" if isinstance(observable, AMu) else " or other limits"
        return (
            f"a {kind} at t = −{q2:.4g} GeV² (x = {x_from_q2(q2):.5g}) lies on the integration "
            f"path. Use another order{cure}."
        )

    def _runaway(self, observable: Observable) -> str:
        if self.growth <= observable.steepest:
            return ""
        if math.isinf(observable.reach) and isinstance(observable, AMu):
            return "the curve grows too fast at large Q². Use an x_max below 1."
        if math.isinf(observable.reach):
            power = f"(Q²)^{self.growth:.3g}" if math.isfinite(self.growth) else "an exponential"
            power = "Q²" if self.growth == 1 else power
            nearly = ", or all but," if self.growth < observable.steepest + MARGIN - 1e-9 else ""
            return (
                f"it diverges{nearly} since the curve grows as {power} at large Q². Use a form "
                "that grows more slowly, such as a Padé with N = M."
            )
        if not np.abs(self(-observable.reach)) < 1e200:
            return "the curve overflows before x_max. Use a lower x_max."
        return ""


def product_series(
    points: Complexes, powers: Complexes, count: int, exponent: tuple[float, ...] = ()
) -> Complexes:
    """The first `count` coefficients of Π (1 − t/point)^power · exp(Σₖ exponent[k−1]·tᵏ)."""
    orders = np.arange(1, count + 1)
    log_derivative = -(powers * (1 / points) ** orders[:, None]).sum(axis=1).astype(complex)
    polynomial = np.array(exponent[:count])
    log_derivative[: polynomial.size] += orders[: polynomial.size] * polynomial
    series = np.ones(count, dtype=complex)
    for n in range(1, count):
        series[n] = log_derivative[:n] @ series[n - 1 :: -1] / n
    return series


def shifted_taylor(series: Complexes, scale: float, power: int, count: int) -> Floats:
    """a₁ … a_count of scale · t^power · series."""
    return np.append(np.zeros(power), scale * series.real)[1 : count + 1]
