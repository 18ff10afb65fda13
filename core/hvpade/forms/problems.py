"""A family under a set of constraints, as the numbers that the kernels take."""

from collections.abc import Callable
from functools import cache

import numpy as np

from .._base import Floats
from ..data import DataSet, Projection, pole_grid
from ..solver import CUT, LOOP, MAX_ATOMS, POLE, Problem
from .constraints import Constraints
from .setup import Setup

# The paper's limit on a₂/a₁, in GeV⁻².
PAPER_LEAST_SLOPE = 1.0
# Even a free singularity stops this close to t = 0, and a free cut to the data, in relative terms.
_FREE_MARGIN = 1e-6


def position_limits(data: DataSet, shape: int, constraints: Constraints) -> tuple[float, float]:
    """The least and the greatest u of any form."""
    if constraints.name != "free":
        return 0.0, 1 / constraints.threshold
    q2 = data._sampling[0]
    high = 1 / (_FREE_MARGIN * q2.min())
    # Inside the data, a cut would make the curve complex, and a pole has no bin average.
    between_points = shape == POLE and not data.averaged
    return -high if between_points else (_FREE_MARGIN - 1) / q2.max(), high


def make_problem(
    setup: Setup,
    projection: Projection,
    reference: Floats,
    shape: int,
    atom: Callable[[Floats], Floats],
    levels: int,
) -> Problem:
    """The problem for a g in units of the reference curve's largest value."""
    data, constraints, effort = setup.data, setup.constraints, setup.effort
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
        grid_shapes=atom(np.outer(projection.nodes, grid)),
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
