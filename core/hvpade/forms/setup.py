"""What the fits of all families to one data set share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base import Floats
from ..data import Covariance, DataSet, Projection
from ..physics import TWO_PION_THRESHOLD, Y_SCALE
from ..solver import MAX_LEADS
from .constraints import Constraints


class Effort(NamedTuple):
    """How hard to search. The solver is the same for one fit and for many."""

    tolerance: float
    leads: int
    scattered_starts: int
    free_scattered_starts: int

    def under(self, constraints: Constraints) -> "Effort":
        """Leads alone find the minimum at the physical threshold; looser limits hide others."""
        if constraints.name == "free":
            # A free minimum often lies at the end of an endless valley: more digits only cost time.
            tolerance = max(self.tolerance, 1e-7)
            return self._replace(tolerance=tolerance, scattered_starts=self.free_scattered_starts)
        loose = constraints.name == "paper" or constraints.threshold < TWO_PION_THRESHOLD / 2
        return self._replace(scattered_starts=max(self.scattered_starts, 4 * loose))


ONE_FIT = Effort(tolerance=1e-11, leads=MAX_LEADS, scattered_starts=16, free_scattered_starts=120)
MANY_FITS = Effort(tolerance=1e-6, leads=4, scattered_starts=0, free_scattered_starts=12)


@dataclass(frozen=True, eq=False)
class Setup:
    """A data set with its factored covariance, the limits on its fits, and how hard to search."""

    data: DataSet
    covariance: Covariance
    constraints: Constraints
    effort: Effort

    @cached_property
    def white(self) -> Floats:
        """The data, whitened."""
        return self.covariance.whiten(Y_SCALE * self.data.dalpha_had)

    @cached_property
    def reference(self) -> tuple[Floats, Floats]:
        """The u and w of a y = Σ w Q²/(1 + uQ²) that is close to the data, and not zero."""
        u, weights = self.covariance.best_pole_sum(self.data)
        if weights.any():
            return u, weights
        return np.zeros(1), np.array([Y_SCALE * np.min(self.data.err / self.data.q2)])

    @cached_property
    def smooth(self) -> Projection:
        """The data as curves within the constraints see them."""
        accuracy = 10 * self.effort.tolerance / max(float(np.linalg.norm(self.white)), 1)
        u_max = 1 / self.constraints.threshold
        return Projection.smooth(self.data, self.covariance, u_max, max(accuracy, 1e-14))

    @cached_property
    def whole(self) -> Projection:
        """Every point as it is."""
        return Projection.whole(self.data, self.covariance)

    def chi2_of(self, y_of_q2: Callable[[Floats], Floats]) -> float:
        """The χ² of a curve on the full data."""
        q2, weights = self.data._sampling
        y = (weights * y_of_q2(q2.ravel()).reshape(q2.shape)).sum(axis=1)
        return float(np.sum((self.white - self.covariance.whiten(y)) ** 2))
