"""The extremes of any observable among the spectra that fit one set of values."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base import Floats
from ...physics import Bounds, Observable
from .cone import Cone, Extreme, pole_sums
from .spectrum import Spectrum

_MOST_TANGENTS, _SETTLED = 30, 1e-7
# Between these √Δχ² a profile is resolved. Below, a value fits as well as the best one.
_LEAST_SIGMA, _MOST_SIGMA = 3e-3, 1e9
# Where the best fit's value diverges, the nearest finite one within this Δχ² stands in.
NEARLY_BEST = 0.01
_POLES_IN_CELL = 60
# A truth on the very edge of the bounds is held if it misses an end by less than this share.
ON_THE_END = 3e-8


class End(NamedTuple):
    """The least or the greatest value of an observable, and the search that reached it."""

    value: float
    extreme: Extreme


@dataclass(frozen=True, eq=False)
class Search:
    """Whitened values in a cone, with their best fit. It holds no data set, so toys are cheap."""

    cone: Cone
    target: Floats
    unresolved: float
    best: Extreme

    @staticmethod
    def of(cone: Cone, white: Floats) -> "Search":
        # No curve changes the part of the values outside the resolved directions.
        target = cone.directions @ white
        unresolved = float(np.sum((white - target @ cone.directions) ** 2))
        return Search(cone, target, unresolved, cone.best_fit(target))

    @property
    def chi2(self) -> float:
        return self.unresolved + self.best.chi2

    def spectrum(self, extreme: Extreme) -> Spectrum:
        return Spectrum._from_u(*self.cone.poles(extreme), self.unresolved + extreme.chi2)

    def value(self, observable: Observable) -> float:
        """The best fit's value, or the nearest finite one if its linear term makes it diverge."""
        sign = infinite_side(observable, self.cone.bounds)
        if sign and self.spectrum(self.best).linear:
            return self.end(observable, -sign, NEARLY_BEST).value
        return float(observable.from_nodes(self._y(self.best, observable.rule()[0])))

    def end(self, observable: Observable, sign: int, delta_chi2: float) -> End:
        """The greatest value within `delta_chi2` of the best fit; for a `sign` of −1, the least."""
        aim = self.cone.aim_at(observable, sign)
        extreme = self.cone.extreme(self.target, self.best, delta_chi2, aim)
        if infinite_side(observable, self.cone.bounds) == sign:
            return End(sign * math.inf, extreme)
        if observable.linear:
            return End(0.0 + sign * extreme.value, extreme)
        return self._by_tangents(observable, sign, delta_chi2, extreme)

    def ends(self, observable: Observable, delta_chi2: float) -> tuple[End, End]:
        return self.end(observable, -1, delta_chi2), self.end(observable, 1, delta_chi2)

    def reaches(self, observable: Observable, value: float, delta_chi2: float) -> bool:
        """Whether `value` lies in the interval, for which one end is enough."""
        sign = 1 if value > self.value(observable) else -1
        beyond = sign * (value - self.end(observable, sign, delta_chi2).value)
        return beyond <= ON_THE_END * abs(value)

    def profile(self, observable: Observable, value: float) -> float:
        """The least Δχ² of any spectrum with this value; infinite if the bounds allow none."""
        from scipy.optimize import brentq

        sign = 1 if value > self.value(observable) else -1

        def overshoot(sigma: float) -> float:
            reached = self.end(observable, sign, sigma**2).value
            return sign * (reached - value) + ON_THE_END * abs(value)

        if overshoot(_LEAST_SIGMA) >= 0:
            return 0.0
        low, high, short = _LEAST_SIGMA, 2.0, -math.inf
        while (reached := overshoot(high)) < 0:
            if high > _MOST_SIGMA or reached <= short:
                return math.inf
            low, high, short = high, 4 * high, reached
        return float(brentq(overshoot, low, high, xtol=1e-5, rtol=1e-5)) ** 2

    def _by_tangents(
        self, observable: Observable, sign: int, delta_chi2: float, extreme: Extreme
    ) -> End:
        """For an observable with a term in y²: follow its tangent until the end stops moving."""
        value = math.nan
        for _ in range(_MOST_TANGENTS):
            q2, weights = observable.tangent(self.spectrum(extreme))
            aim = self.cone.aim(q2, sign * weights)
            extreme = self.cone.extreme(self.target, self.best, delta_chi2, aim, extreme)
            last, value = value, float(observable.from_nodes(self._y(extreme, q2)))
            if abs(value - last) <= _SETTLED * abs(value):
                return End(value, extreme)
        return End(value, extreme._replace(gap=math.inf))

    def _y(self, extreme: Extreme, q2: Floats) -> Floats:
        u, weights = self.cone.poles(extreme)
        return q2 * ((1 / (1 + q2[:, None] * u)) @ weights)


def infinite_side(observable: Observable, bounds: Bounds) -> int:
    """The sign with which a term c·Q² makes it diverge; 0 if not, or if the bounds forbid one."""
    if observable.steepest >= 1 or bounds.cells[0].u_high > 0:
        return 0
    q2, weights = observable.rule()
    return -1 if weights @ q2 < 0 else 1


def without_data(observable: Observable, bounds: Bounds) -> tuple[float, float]:
    """The least and the greatest value that the bounds alone allow."""
    cells = bounds.cells
    least, most = np.array([cell[2:] for cell in cells]).T
    shares = np.linspace(0, 1, _POLES_IN_CELL)
    u = np.array([cell.u_low ** (1 - shares) * cell.u_high**shares for cell in cells])

    def extreme(sign: int) -> float:
        q2, weights = observable.rule()
        for _ in range(1 if observable.linear else _MOST_TANGENTS // 10):
            gains = pole_sums(q2, sign * weights, u.ravel()).reshape(u.shape)
            chosen = u[np.arange(len(u)), gains.argmax(axis=1)]
            amounts = np.asarray(np.where(gains.max(axis=1) > 0, most, least), dtype=float)
            if np.isinf(amounts).any():
                return sign * math.inf
            spectrum = Spectrum._from_u(chosen, amounts, math.nan)
            q2, weights = observable.tangent(spectrum)
        # A term in y² outgrows any other where the weight has no limit.
        if sign > 0 and not observable.linear and np.isinf(most).any():
            return math.inf
        return float(observable.from_nodes(spectrum(-q2)))

    return extreme(-1), extreme(1)
