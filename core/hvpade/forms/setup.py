"""What the fits of all families to one data set share."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base import Floats
from ..data import Covariance, DataSet, Projection, pole_columns
from ..physics import Y_SCALE
from ..solver import MAX_LEADS
from .constraints import Constraints

# In standard deviations from y = 0. MUonE's signal is about 350.
_FAINT = 20
# The βQ² at the first point beyond which a D-Log has no other left.
STRONGEST_DAMPING = 30


class Effort(NamedTuple):
    """How hard to search. The solver is the same for one fit and for many."""

    tolerance: float
    leads: int
    patience: float
    scattered_starts: int
    free_scattered_starts: int

    def under(self, constraints: Constraints) -> "Effort":
        """Free fits have many more minima than the others."""
        if constraints.name != "free":
            return self
        # A free minimum often lies at the end of an endless valley: more digits only cost time.
        tolerance = max(self.tolerance, 1e-7)
        return self._replace(tolerance=tolerance, scattered_starts=self.free_scattered_starts)


ONE_FIT = Effort(1e-11, MAX_LEADS, patience=1e4, scattered_starts=16, free_scattered_starts=120)
MANY_FITS = Effort(1e-6, leads=4, patience=100.0, scattered_starts=0, free_scattered_starts=0)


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
        data, u_max = self.data, 1 / self.constraints.threshold
        # Strong correlations magnify an error that alternates from point to point.
        rough = self.covariance.whiten(Y_SCALE * data.dalpha_had * (-1.0) ** np.arange(len(data)))
        size = max(float(np.linalg.norm(self.white)), float(np.linalg.norm(rough)), 1)
        accuracy = max(10 * self.effort.tolerance / size, 1e-14)
        beta_max = STRONGEST_DAMPING / data._sampling[0].min() if self.is_faint else None
        return Projection.smooth(data, self.covariance, u_max, accuracy, beta_max)

    @cached_property
    def is_faint(self) -> bool:
        """Whether the signal is so weak that a curve of any shape may fit it."""
        u, weights = self.reference
        curve = pole_columns(self.data, u[weights > 0]) @ weights[weights > 0]
        return bool(np.linalg.norm(self.covariance.whiten(curve)) < _FAINT)

    @cached_property
    def whole(self) -> Projection:
        """Every point as it is."""
        return Projection.whole(self.data, self.covariance)

    def chi2_of(self, y_of_q2: Callable[[Floats], Floats]) -> float:
        """The χ² of a curve on the full data."""
        q2, weights = self.data._sampling
        y = (weights * y_of_q2(q2.ravel()).reshape(q2.shape)).sum(axis=1)
        return float(np.sum((self.white - self.covariance.whiten(y)) ** 2))
