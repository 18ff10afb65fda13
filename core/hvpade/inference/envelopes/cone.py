"""All Stieltjes functions as a data set sees them, and the extremes among those that fit."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base import Floats, NumericalError
from ...data import Covariance, DataSet, pole_columns, pole_grid
from ...physics import Y_SCALE, Bounds
from ...solver import load_kernels

# The table's spacing in ln(1 + uQ²), at which nine-point interpolation is exact to rounding.
GRID_STEP = 0.03
_FEWEST_NODES = 48
# How far from the optimum a search may stop, in χ²: for the best fit, and as a share of Δχ².
_FIT_GAP, _EXTREME_GAP = 1e-8, 1e-5
_NO_SUM = np.empty(0)


class Extreme(NamedTuple):
    """A function y = Σ weight · Q²/(1 + uQ²), with the value of the sum that it is extreme for."""

    poles: Floats
    value: float
    chi2: float

    @property
    def u(self) -> Floats:
        return self.poles[1]

    def __call__(self, q2: Floats) -> Floats:
        return q2 * (self.poles[2] / (1 + q2[..., None] * self.u)).sum(axis=-1)


@dataclass(frozen=True, eq=False)
class Cone:
    """The whitened values of single poles, in the few directions that the data resolve.

    It depends on the points and their covariance alone, so all toys of an experiment share one.
    """

    bounds: Bounds
    covariance: Covariance
    directions: Floats
    table: Floats
    norms: Floats
    u: Floats

    @staticmethod
    def of(data: DataSet, bounds: Bounds, step: float = GRID_STEP) -> "Cone":
        covariance, q2_max = Covariance.of(data), float(data._sampling[0].max())
        # The integral reaches far beyond any window, and tells apart poles that the data cannot.
        q2_max = max(q2_max, 0.5)
        count = max(math.ceil(math.log1p(q2_max / bounds.threshold) / step), _FEWEST_NODES)
        u = pole_grid(q2_max, 1 / bounds.threshold, count)
        columns = covariance.whiten(pole_columns(data, u))
        norms = np.linalg.norm(columns, axis=0)
        directions, strengths, _ = np.linalg.svd(columns / norms, full_matrices=False)
        directions = directions[:, strengths > 1e-15 * strengths[0]].T
        table = np.ascontiguousarray(directions @ columns)
        return Cone(bounds, covariance, directions, table, norms, u)

    def target(self, dalpha_had: Floats) -> tuple[Floats, float]:
        """The data in the resolved directions, and the χ² of the rest, which no curve changes."""
        white = self.covariance.whiten(Y_SCALE * dalpha_had)
        target = self.directions @ white
        return target, float(np.sum((white - target @ self.directions) ** 2))

    def best_fit(self, target: Floats) -> Extreme:
        """The function of least χ²."""
        return self._optimise(target, _NO_SUM, _NO_SUM, 0.0, _FIT_GAP, np.empty((3, 0)))

    def extreme(
        self,
        target: Floats,
        best: Extreme,
        delta_chi2: float,
        q2: Floats,
        factors: Floats,
        start: Extreme | None = None,
    ) -> Extreme:
        """The function with the largest factors · y(−q2) within `delta_chi2` of the best fit.

        Any `start` within that limit gives the same result, and a similar one gives it sooner.
        """
        limit, gap = best.chi2 + delta_chi2, _EXTREME_GAP * delta_chi2
        return self._optimise(target, q2, factors, limit, gap, (start or best).poles)

    def _optimise(
        self, target: Floats, q2: Floats, factors: Floats, limit: float, gap: float, start: Floats
    ) -> Extreme:
        (state, work), count = load_kernels().workspace(self.table), start.shape[1]
        state[:, :count] = start
        problem = self.table, self.norms, self.u, target, np.array(q2), np.array(factors)
        count, value, chi2, ended = load_kernels().optimise(
            *problem, limit, gap, state, count, work
        )
        if not ended:
            raise NumericalError(
                "The envelope did not settle: the errors are too small for double precision. "
                "Check their units, or use fewer points."
            )
        return Extreme(state[:, :count], value, chi2)
