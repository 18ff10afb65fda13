"""Least squares for a formula, from many starts, with SciPy's trust-region reflective method."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base import Floats
from ..data import Covariance

# Curves that agree to 0.1% at these Q² (GeV²) are one.
_COMPARED_Q2, _ALIKE = np.geomspace(1e-3, 10, 9), 1e-3
# At a minimum no parameter alone can lower χ² by more than the square of this.
_SETTLED = 1e-2
_STEPS_PER_PARAMETER = 150


class Parameter(NamedTuple):
    """A parameter's name, where its search starts, and its limits."""

    name: str
    start: float
    low: float = -np.inf
    high: float = np.inf


class Minimum(NamedTuple):
    """Where one descent ended."""

    chi2: float
    converged: bool
    values: Floats


@dataclass(frozen=True, eq=False)
class Search:
    """A formula for y, and the points and covariance of the data sets that it is fitted to."""

    formula: Callable[[np.ndarray, Floats], np.ndarray]
    declared: tuple[Parameter, ...]
    sampling: tuple[Floats, Floats]
    covariance: Covariance

    @cached_property
    def start(self) -> Floats:
        """The declared starting values."""
        return np.array([each.start for each in self.declared], dtype=float)

    @cached_property
    def _limits(self) -> Floats:
        return np.array([(each.low, each.high) for each in self.declared], dtype=float).T

    @cached_property
    def _scale(self) -> Floats:
        """Each parameter's size, by which differences are taken and starts are scattered."""
        return np.where(self.start != 0, np.abs(self.start), np.minimum(np.ptp(self._limits, 0), 1))

    def predict(self, values: Floats) -> Floats:
        """The whitened data that these values give."""
        q2, weights = self.sampling
        with np.errstate(all="ignore"):
            y = np.reshape(self.formula(q2.ravel(), values), q2.shape)
            return self.covariance.whiten((weights * y).sum(axis=1))

    def scattered_starts(self, count: int) -> Iterator[Floats]:
        """Evenly spread starts, from irrational steps, so that no fit depends on a seed.

        They lie up to 100 times above or below the declared start, with any sign that is allowed.
        """
        low, high = self._limits
        steps = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37][: low.size])
        for i in range(1, count + 1):
            even, flipped = i * steps % 1, i * i * steps % 1 < 0.25
            size = self._scale * 10 ** ((4 * even - 2) * i / count)
            start = np.where(flipped ^ (self.start < 0), -size, size)
            start = np.where((start > low) & (start < high), start, -start)
            # One that falls outside goes anywhere between the limits, or near the only one.
            left = np.where(np.isfinite(low), low, np.where(np.isfinite(high), high - size, 0))
            right = np.where(np.isfinite(high), high, left + size)
            yield np.where((start > low) & (start < high), start, left + even * (right - left))

    def descend(self, start: Floats, white: Floats) -> Minimum:
        """The minimum below `start`. It has converged only if no parameter could still lower χ²."""
        from scipy.optimize import least_squares

        scale = np.where(np.abs(start) > 1e-6 * self._scale, np.abs(start), self._scale)
        low, high = self._limits / scale
        try:
            with np.errstate(all="ignore"):
                found = least_squares(
                    lambda scaled: self.predict(scaled * scale) - white,
                    start / scale,
                    bounds=(low, high),
                    x_scale="jac",
                    ftol=1e-12,
                    xtol=1e-12,
                    gtol=1e-10,
                    max_nfev=_STEPS_PER_PARAMETER * start.size,
                )
        except ValueError:  # the formula is not finite at the start, or right beside a step
            return Minimum(np.inf, False, start)
        with np.errstate(all="ignore"):
            lengths = np.linalg.norm(found.jac, axis=0)
            limit = np.where(found.grad > 0, low, high)
            room = np.nan_to_num(np.abs(found.x - limit) * lengths)
            gain = np.minimum(np.nan_to_num(np.abs(found.grad) / lengths), room)
        chi2, values = float(2 * found.cost), found.x * scale
        converged = bool(found.success and gain.max() < _SETTLED * max(1, 1e-2 * chi2**0.5))
        # The method stays inside the limits, but a linear term at 1e-12 is not one at 0.
        pressed = (room < 1e-3) & (np.abs(found.x - limit) < 1e-3)
        if pressed.any():
            snapped = np.where(pressed, np.where(found.grad > 0, *self._limits), values)
            with np.errstate(all="ignore"):
                on_limit = float(np.sum((self.predict(snapped) - white) ** 2))
            if on_limit <= chi2 + 1e-6:
                chi2, values = on_limit, snapped
        return Minimum(chi2, converged and np.isfinite(chi2), values)

    def minima(self, starts: Sequence[Floats], white: Floats) -> list[Minimum]:
        """The end of each descent, best first. Among equals, one that converged is the better."""
        found = [self.descend(start, white) for start in starts]
        return sorted(found, key=lambda each: each.chi2 + (0 if each.converged else 1e-4))

    def same_curve(self, first: Floats, second: Floats) -> bool:
        """Whether two sets of values give one curve, also well beyond the data."""
        with np.errstate(all="ignore"):
            one, other = (self.formula(_COMPARED_Q2, values) for values in (first, second))
            return np.allclose(one, other, rtol=_ALIKE, atol=0, equal_nan=True)

    def unfixed(self, values: Floats) -> list[str]:
        """The parameters that change the curve, in a way that the data do not see."""
        low, high = self._limits
        free = np.flatnonzero((values > low) & (values < high))
        if not free.size:
            return []
        size = np.maximum(np.abs(values), 1e-3 * self._scale)
        moves = np.diag(size)[free]
        up, down = (np.clip(values + sign * 1e-5 * moves, low, high) for sign in (1, -1))
        with np.errstate(all="ignore"):
            slopes = [self.predict(a) - self.predict(b) for a, b in zip(up, down, strict=True)]
        columns = np.nan_to_num(np.transpose(slopes), posinf=0, neginf=0)
        lengths = np.linalg.norm(columns, axis=0)
        lengths[lengths == 0] = 1
        _, strengths, directions = np.linalg.svd(columns / lengths, full_matrices=False)
        names = set[int]()
        for flat in directions[strengths < 1e-7] / lengths:
            flat = flat / np.abs(flat).max()
            moved = (np.clip(values + k * flat @ moves, low, high) for k in (0.5, -0.5))
            if not all(self.same_curve(values, each) for each in moved):
                names |= set(free[np.abs(flat) > 1e-3].tolist())
        return [self.declared[i].name for i in sorted(names)]
