"""The spectra within some bounds as a data set sees them, and the extremes among those that fit."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..._base import Floats, NumericalError
from ...data import Covariance, DataSet, pole_columns, pole_grid
from ...physics import Bounds, Observable
from ...solver import load_kernels

# The table's spacing in ln(1 + uQ²), at which nine-point interpolation is exact to rounding.
GRID_STEP = 0.03
_FEWEST_NODES = 48
# A cell's nodes are even in ln u, this many times as far apart: interpolation is good to 1e-9.
_CELL_STEP, _FEWEST_IN_CELL = 4, 9
# A cell's poles keep this share of u from its ends, so that rounding puts none in its neighbour.
_INSIDE = 1e-12
# How far from the optimum a search may stop, in χ²: for the best fit, and as a share of Δχ².
_FIT_GAP, _EXTREME_GAP = 1e-8, 1e-5
# Rounding may stop it sooner. Up to this share of Δχ², an end is right to 0.1% of the width.
_TOLERATED_GAP = 2e-3
_NO_SUM = np.empty(0)
_REMEMBERED_AIMS = 16

_Aims = dict[tuple[Observable, int], Any]


class Extreme(NamedTuple):
    """Where a search ended: its sum, its χ², and how far in χ² the optimum may still be."""

    state: Floats
    value: float
    chi2: float
    gap: float

    def converged(self, delta_chi2: float) -> bool:
        """Whether it is close enough to the optimum for an interval with this Δχ²."""
        return self.gap <= _TOLERATED_GAP * delta_chi2 + 100 * _FIT_GAP


@dataclass(frozen=True, eq=False)
class Cone(ABC):
    """The whitened values of single poles, in the few directions that the data resolve.

    It depends on the points and their covariance alone, so all toys of an experiment share one.
    """

    bounds: Bounds
    covariance: Covariance
    directions: Floats
    table: Floats
    norms: Floats
    u: Floats
    _aims: _Aims = field(default_factory=dict, repr=False)

    @staticmethod
    def of(
        data: DataSet, bounds: Bounds, step: float = GRID_STEP, covariance: Covariance | None = None
    ) -> "Cone":
        covariance = covariance or Covariance.of(data)
        u = _even_grid(data, bounds, step)
        columns = covariance.whiten(pole_columns(data, u))
        norms = np.linalg.norm(columns, axis=0)
        directions, strengths, _ = np.linalg.svd(columns / norms, full_matrices=False)
        directions = directions[:, strengths > 1e-15 * strengths[0]].T
        if not bounds.ranges:
            table = np.ascontiguousarray(directions @ columns)
            return _Positive(bounds, covariance, directions, table, norms, u)
        # The even grid spans every pole to rounding, so the cells' many nodes need no SVD.
        u, cells, aims = _cell_grid(bounds, step)
        table = np.ascontiguousarray(directions @ covariance.whiten(pole_columns(data, u)))
        norms = np.sqrt(np.einsum("ij,ij->j", table, table))
        return _WithinRanges(bounds, covariance, directions, table, norms, u, aims, cells=cells)

    def best_fit(self, target: Floats) -> Extreme:
        """The function of least χ²."""
        return self._optimise(target, None, 0.0, _FIT_GAP, None)

    def extreme(
        self,
        target: Floats,
        best: Extreme,
        delta_chi2: float,
        aim: Any,
        start: Extreme | None = None,
    ) -> Extreme:
        """The function with the largest sum `aim` within `delta_chi2` of the best fit.

        Any `start` within that limit gives the same result, and a similar one gives it sooner.
        """
        limit, gap = best.chi2 + delta_chi2, _EXTREME_GAP * delta_chi2
        return self._optimise(target, aim, limit, gap, (start or best).state)

    def aim_at(self, observable: Observable, sign: int) -> Any:
        """The `aim` of an observable's linear part, times a sign."""
        aim = self._aims.get((observable, sign))
        if aim is None:
            if len(self._aims) >= _REMEMBERED_AIMS:
                self._aims.clear()
            q2, weights = observable.rule()
            aim = self._aims[observable, sign] = self.aim(q2, sign * weights)
        return aim

    @abstractmethod
    def aim(self, q2: Floats, factors: Floats) -> Any:
        """The sum factors · y(−q2), as the search takes it."""

    @abstractmethod
    def poles(self, extreme: Extreme) -> tuple[Floats, Floats]:
        """The u and weights of its function y = Σ weight · Q²/(1 + uQ²)."""

    @abstractmethod
    def _optimise(
        self, target: Floats, aim: Any, limit: float, gap: float, start: Floats | None
    ) -> Extreme: ...


class _Positive(Cone):
    """Every Stieltjes function above a threshold."""

    def aim(self, q2: Floats, factors: Floats) -> tuple[Floats, Floats]:
        return np.array(q2), np.array(factors)

    def poles(self, extreme: Extreme) -> tuple[Floats, Floats]:
        return extreme.state[1], extreme.state[2]

    def _optimise(
        self, target: Floats, aim: Any, limit: float, gap: float, start: Floats | None
    ) -> Extreme:
        kernels, start = load_kernels(), np.empty((3, 0)) if start is None else start
        (state, work), count = kernels.workspace(self.table), start.shape[1]
        state[:, :count] = start
        problem = self.table, self.norms, self.u, target, *(aim or (_NO_SUM, _NO_SUM))
        count, value, chi2, ended = kernels.optimise(*problem, limit, gap, state, count, work)
        if not ended:
            raise NumericalError(
                "The envelope did not settle: the errors are too small for double precision. "
                "Check their units, or use fewer points."
            )
        return Extreme(state[:, :count], value, chi2, 0.0)


@dataclass(frozen=True, eq=False, kw_only=True)
class _WithinRanges(Cone):
    """The spectra whose weight in each cell is within its limits."""

    cells: Floats

    def aim(self, q2: Floats, factors: Floats) -> Floats:
        return pole_sums(q2, factors, self.u)

    def poles(self, extreme: Extreme) -> tuple[Floats, Floats]:
        places, weights = load_kernels().poles_of(extreme.state, self.cells)
        below = places.astype(int)
        lower, upper = self.u[below], self.u[np.ceil(places).astype(int)]
        beyond = places - below
        return lower ** (1 - beyond) * upper**beyond, weights

    def _optimise(
        self, target: Floats, aim: Any, limit: float, gap: float, start: Floats | None
    ) -> Extreme:
        kernels = load_kernels()
        if start is None:
            start = kernels.first_atom(self.table, self.cells)
        atoms, work = kernels.workspace_within(self.table, start)
        sums = np.zeros(self.u.size) if aim is None else aim
        problem = self.table, self.norms, self.cells, target, sums
        count, *found = kernels.optimise_within(*problem, limit, gap, atoms, len(start), work)
        return Extreme(atoms[:count], *found)


def pole_sums(q2: Floats, factors: Floats, u: Floats) -> Floats:
    """factors · y(−q2) for each single pole y = Q²/(1 + uQ²)."""
    return (1 / (1 + u[:, None] * q2)) @ (factors * q2)


def _even_grid(data: DataSet, bounds: Bounds, step: float) -> Floats:
    # The integral reaches far beyond any window, and tells apart poles that the data cannot.
    q2_max = max(float(data._sampling[0].max()), 0.5)
    count = max(math.ceil(math.log1p(q2_max / bounds.threshold) / step), _FEWEST_NODES)
    return pole_grid(q2_max, 1 / bounds.threshold, count)


@lru_cache(maxsize=32)
def _cell_grid(bounds: Bounds, step: float) -> tuple[Floats, Floats, _Aims]:
    """The u of every node, and each cell's first and last node with its least and most weight.

    Aims depend on these nodes alone, so all cones within the same bounds keep theirs together.
    """
    nodes: list[float] = []
    cells: list[tuple[float, ...]] = []
    for low, high, least, most in bounds.cells:
        if high == 0:
            grid = np.zeros(_FEWEST_IN_CELL)
        else:
            steps = math.ceil(math.log(high / low) / (_CELL_STEP * step))
            ends = low * (1 + _INSIDE), high * (1 - _INSIDE)
            grid = np.geomspace(*ends, max(steps + 1, _FEWEST_IN_CELL))
        cells.append((len(nodes), len(nodes) + grid.size - 1, least, most))
        nodes += grid.tolist()
    return np.array(nodes), np.array(cells), {}
