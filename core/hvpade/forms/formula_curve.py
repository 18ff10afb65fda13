"""A curve that is known only by its values, so that all else about it must be found by trying."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Chebyshev, polynomial
from numpy.typing import ArrayLike

from .._base import Floats
from ..physics import check_t
from .approximant import Approximant

# Formulae often cancel below _NEAR and overflow above _FAR (GeV²), so they are continued there.
_NEAR, _FAR = 1e-4, 1e12
_STEPS = np.arange(1.0, 8.0)
_SCANNED = np.geomspace(1e-10, _FAR, 1101)
# The ranges of Q² (GeV²) on which polynomials are matched, for the Taylor coefficients.
_TAYLOR_RANGES, _TAYLOR_DEGREE = 0.32 / 2.0 ** np.arange(12), 12


@dataclass(frozen=True)
class FormulaCurve(Approximant):
    """y = `y_of_q2`(Q²), which may be singular anywhere, and need not take a complex Q²."""

    y_of_q2: Callable[[np.ndarray], np.ndarray]

    def __call__(self, t: ArrayLike) -> Floats:
        q2 = -check_t(t)
        with np.errstate(all="ignore"):
            if np.iscomplexobj(q2):
                return self.y_of_q2(q2)
            y = np.array(self.y_of_q2(np.minimum(q2, _FAR)), dtype=float)
            far = q2 > _FAR
            if far.any():
                y[far] *= (q2[far] / _FAR) ** self.growth
            near = (q2 >= 0) & (q2 < _NEAR)
            if near.any() and self._near_zero is not None:
                y[near] = q2[near] * polynomial.polyval(q2[near] / _NEAR, self._near_zero)
        return y

    def taylor(self, count: int) -> Floats:
        """From space-like values. NaN where no two ranges of Q² agree on one to 10⁻⁴."""
        found = np.array([self._taylor_on(end, count) for end in _TAYLOR_RANGES])
        # A coefficient that vanishes is judged by the size of the first.
        scale = np.abs(found[1:]) + 1e-3 * np.abs(found[1:, :1])
        with np.errstate(all="ignore"):
            change = np.nan_to_num(np.abs(np.diff(found, axis=0)) / scale, nan=np.inf)
        best, orders = change.argmin(axis=0), np.arange(count)
        return np.where(change[best, orders] < 1e-4, found[best + 1, orders], np.nan)

    @property
    def zeros(self) -> Floats:
        return np.zeros(int(self.vanishes_at_zero))

    @property
    def unlisted(self) -> tuple[str, ...]:
        return ("zeros", "poles", "residues", "cuts")

    @cached_property
    def growth(self) -> float:
        with np.errstate(all="ignore"):
            before, last = np.abs(self.y_of_q2(np.array([_FAR / 100, _FAR])))
            power = float(np.log(last / before) / math.log(100))
        if not last:
            return -math.inf
        return math.inf if math.isnan(power) else round(power, 6)

    @property
    def vanishes_at_zero(self) -> bool:
        """Whether it tends to 0 with Q², as Δα_had does."""
        near, further = np.abs(self(np.array([-1e-12, -1e-2])))
        return bool(near <= 1e-4 * further)

    @cached_property
    def on_path(self) -> tuple[tuple[float, str], ...]:
        """Where a scan meets no finite value, or a peak that grows as it is looked at closer."""
        size = np.abs(self(-_SCANNED))
        lost = ~np.isfinite(size)
        found = [(float(_SCANNED[lost][0]), "value that is not finite")] if lost.any() else []
        with np.errstate(all="ignore"):
            # A weak pole is no peak of y, but it is one of the curvature of ln y.
            bend = np.abs(np.diff(np.log(size), 2))
            peaks = (bend[1:-1] > 1e-7) & (bend[1:-1] > bend[:-2]) & (bend[1:-1] >= bend[2:])
        for i in 2 + np.flatnonzero(peaks & np.isfinite(bend[1:-1])):
            pole = self._pole_between(_SCANNED[i - 2], _SCANNED[i + 2])
            if pole:
                return (*found, (pole, "pole"))
        return tuple(found)

    def _pole_between(self, low: float, high: float) -> float | None:
        usual = np.abs(self(np.array([-low, -high]))).max()
        for _ in range(8):
            q2 = np.linspace(low, high, 65)
            y = self(-q2)
            if not np.isfinite(y).all() or np.abs(y).max() > 1e3 * usual:
                return float(q2[np.nan_to_num(np.abs(y), nan=np.inf).argmax()])
            bend = np.abs(np.diff(y, 2))
            if bend.max() <= 3 * np.median(bend):
                break
            i = 1 + int(bend.argmax())
            low, high = q2[i - 1], q2[i + 1]
        return None

    @cached_property
    def _near_zero(self) -> Floats | None:
        """y/Q² as a polynomial in Q²/_NEAR, if six values predict a seventh."""
        q2 = _NEAR * _STEPS
        with np.errstate(all="ignore"):
            ratio = self.y_of_q2(q2) / q2
        if not np.isfinite(ratio).all():
            return None
        fitted = np.linalg.solve(polynomial.polyvander(_STEPS[:-1], 5), ratio[:-1])
        miss = abs(polynomial.polyval(_STEPS[-1], fitted) - ratio[-1])
        return fitted if miss <= 1e-7 * abs(ratio[-1]) else None

    def _taylor_on(self, end: float, count: int) -> Floats:
        with np.errstate(all="ignore"):
            ratio = Chebyshev.interpolate(lambda t: self(t) / t, _TAYLOR_DEGREE, (-end, 0))
            return np.array([ratio.deriv(n)(0.0) / math.factorial(n) for n in range(count)])
