"""A family under a set of constraints, as the numbers that the kernels take."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._base import Floats, Mask
from ..data import DataSet, Projection, pole_grid
from ..physics import TWO_PION_THRESHOLD
from ..solver import CUT, LOOP, MAX_ATOMS, MAX_LEADS, POLE, Problem
from .atoms import Terms
from .base import Family
from .constraints import Constraints

# The paper's limit on a₂/a₁, in GeV⁻².
PAPER_LEAST_SLOPE = 1.0
# Even a free singularity stops this close to t = 0, and a free cut to the data, in relative terms.
_FREE_MARGIN = 1e-6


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


def position_limits(data: DataSet, shape: int, constraints: Constraints) -> tuple[float, float]:
    """The least and the greatest u of any form."""
    if constraints.name != "free":
        return 0.0, 1 / constraints.threshold
    q2 = data._sampling[0]
    high = 1 / (_FREE_MARGIN * q2.min())
    # Inside the data, a cut would make the curve complex, and a pole has no bin average.
    between_points = shape == POLE and not data.averaged
    return -high if between_points else (_FREE_MARGIN - 1) / q2.max(), high


def limits_reached(terms: Terms, data: DataSet, constraints: Constraints) -> dict[str, Mask]:
    """Each limit in words, and the fits that sit on it."""
    family = terms.family
    low, high = position_limits(data, family.shape, constraints)

    def at(position: float) -> Mask:
        return ((terms.amplitude != 0) & (terms.u == position)).any(axis=1)

    name = family.singularity
    if constraints.name == "free":
        where = "at the last point" if low != -high else "at t = 0"
        return {f"a {name} runs into t = 0": at(high), f"a {name} stops {where}": at(low)}
    nearest = "the least t allowed" if constraints.name == "paper" else "the threshold"
    found = {f"a {name} at {nearest}": at(high)} | family.limits(terms)
    if constraints.name == "paper" and family.shape != LOOP:
        found["a₂/a₁ = 1 GeV⁻²"] = family.slope(terms) < PAPER_LEAST_SLOPE + 1e-7
        if terms.form.name == "P2/2" and constraints.p22_floor:
            found["a pole at the P2/2 floor"] = at(constraints.p22_floor)
    return found


def make_problem(
    data: DataSet,
    projection: Projection,
    reference: Floats,
    family: Family,
    levels: int,
    constraints: Constraints,
    effort: Effort,
) -> Problem:
    """The problem for a g in units of the reference curve's largest value."""
    shape = family.shape
    free, paper = constraints.name == "free", constraints.name == "paper" and shape != LOOP
    low, high = position_limits(data, shape, constraints)
    u_low = np.full((max(levels, 5), MAX_ATOMS), low)
    if paper:
        u_low[4] = constraints.p22_floor if shape == POLE else low
        # Unless β helps, a₂/a₁ ≥ 1 needs an atom at u ≥ 1. It stops just short of that, where the
        # inequality's row would pin a lone atom.
        u_low[:: 1 if shape == POLE else 2, 0] = PAPER_LEAST_SLOPE + 1e-8
    q2 = np.unique(data._sampling[0])
    grid = _free_grid(q2, low) if free else _grid(q2[-1], high)
    design = np.ascontiguousarray(projection.design * reference.max())
    reference = reference / reference.max()
    used = design != 0
    spans = np.column_stack([used.argmax(axis=1), used.shape[1] - used[:, ::-1].argmax(axis=1)])
    return Problem(
        shape=shape,
        nodes=np.array(projection.nodes),
        design=design,
        spans=spans.astype(np.int64),
        reference=reference,
        signal=float(np.linalg.norm(design @ reference)),
        signed=free,
        u_low=u_low,
        u_high=high,
        capped=shape == CUT and not free,
        least_slope=PAPER_LEAST_SLOPE if paper else 0.0,
        grid=grid,
        grid_shapes=family.atom(np.outer(projection.nodes, grid)),
        leads=effort.leads,
        scatter=_scatter(effort.scattered_starts),
        tolerance=effort.tolerance,
    )


def _grid(q2_max: float, u_max: float) -> Floats:
    grid = pole_grid(q2_max, u_max, 16 * (1 + int(np.log1p(u_max * q2_max) / 2)) - 1)
    # An edge term cannot move, so only a position right beside it shows that it would like to.
    return np.insert(grid, 1, grid[1] / 1000)


def _free_grid(q2: Floats, u_low: float) -> Floats:
    """Positions on both sides of t = 0, and on both sides of each data point where allowed."""
    steps = np.geomspace(1e-2, 1e3, 24)
    beyond_data = -steps / (1 + steps) / q2[-1]
    time_like = np.geomspace(1e-2 / q2[-1], 1e2 / q2[0], 40)
    gaps = np.append(0, q2)
    within_data = -1 / (gaps[:-1] + np.outer([0.1, 0.5, 0.9], np.diff(gaps))).ravel()
    grid = np.concatenate([beyond_data, time_like, within_data])
    return np.unique(grid[grid >= u_low])


@cache
def _scatter(starts: int) -> Floats:
    """Evenly spread points from irrational steps, so that no fit depends on a seed."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17])
    return np.arange(1.0, starts + 1)[:, None] * steps[: MAX_ATOMS + 1] % 1
