"""A family under a set of constraints, as the numbers that the kernels take."""

from collections.abc import Callable
from functools import cache

import numpy as np

from .._base import Floats
from ..data import DataSet, Projection, pole_grid
from ..solver import CUT, LOOP, MAX_ATOMS, POLE, Problem
from .constraints import Constraints
from .setup import STRONGEST_DAMPING, Setup

# The paper's limit on a₂/a₁, in GeV⁻².
PAPER_LEAST_SLOPE = 1.0
# Even a free singularity stops this close to t = 0, and a free cut to the data, in relative terms.
_FREE_MARGIN = 1e-6
_STARTS_IN_DOUBT = 16
# Complex positions are scanned beside at most this many points.
_MOST_POINTS_SCANNED = 60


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
    atom: Callable[[np.ndarray], np.ndarray],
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
    nodes, rows = np.array(projection.nodes), len(design)
    dampings = _dampings(q2, free) if shape == CUT else np.empty(0)
    pairs, pair_shapes = np.empty(0), np.empty((nodes.size, 0))
    if free and levels > 4:
        pairs = _pair_grid(q2)
        pair_shapes = atom(np.outer(nodes, pairs))
    used = design != 0
    first, stop = used.argmax(axis=1), nodes.size - used[:, ::-1].argmax(axis=1)
    fours = np.arange(0, rows, 4)
    blocks = np.minimum.reduceat(first, fours), np.maximum.reduceat(stop, fours)
    is_diagonal = rows == nodes.size and used.sum() == used.diagonal().sum()
    # Close to a clear signal, a D-Log is all but linear in its amplitudes.
    convex_below, starts = rows + 6 * np.sqrt(2 * rows), effort.scattered_starts
    if shape == CUT and setup.is_faint:
        convex_below, starts = 0.0, max(starts, _STARTS_IN_DOUBT)
    return Problem(
        shape=shape,
        nodes=nodes,
        anchors=-np.sort(1 / nodes),
        design=design,
        diagonal=design.diagonal().copy() if is_diagonal else np.empty(0),
        spans=np.column_stack([first, stop]).astype(np.int64),
        blocks=np.column_stack(blocks).astype(np.int64),
        reference=reference,
        signal=float(np.linalg.norm(design @ reference)),
        signed=free,
        u_low=u_low,
        u_high=high,
        capped=shape == CUT and not free,
        least_slope=PAPER_LEAST_SLOPE if paper else 0.0,
        grid=grid,
        grid_shapes=atom(np.outer(nodes, grid)),
        pair_grid=np.stack([pairs.real, pairs.imag]),
        pair_shapes=np.hstack([pair_shapes.real, pair_shapes.imag]),
        dampings=dampings,
        damped=np.exp(-np.outer(dampings, nodes)) @ design.T,
        leads=effort.leads,
        scatter=_scatter(max(starts, _STARTS_IN_DOUBT)),
        routine_starts=starts,
        convex_below=float(convex_below),
        patience=effort.patience,
        tolerance=effort.tolerance,
    )


def _grid(q2_max: float, u_max: float) -> Floats:
    grid = pole_grid(q2_max, u_max, 15 + 8 * int(np.log1p(u_max * q2_max) / 2))
    # An edge term cannot move, so only a position right beside it shows that it would like to.
    return np.insert(grid, 1, grid[1] / 1000)


def _dampings(q2: Floats, free: bool) -> Floats:
    """From a β that no point feels to one that leaves only the first, in steps of 1.5."""
    least, most = 0.03 / q2[-1], STRONGEST_DAMPING / q2[0]
    beta = np.append(0, np.geomspace(least, most, int(np.log(most / least) / np.log(1.5))))
    return np.append(-beta[beta < 60 / q2[-1]][:0:-1], beta) if free else beta


def _pair_grid(q2: Floats) -> np.ndarray:
    """Complex positions: on each point, beside it, in each gap, and ever further from the data."""
    chosen = np.unique(np.linspace(0, q2.size - 1, _MOST_POINTS_SCANNED).astype(int))
    points = -1 / q2[chosen]
    gaps = np.gradient(points) if points.size > 1 else -points
    beside = points + np.outer([1e-6j, 0.1j, 0.5 + 0.02j], gaps)
    radii = np.geomspace(0.3 / q2[-1], 3 / q2[0], 10)
    far = np.outer(np.exp(1j * np.pi * np.array([0.25, 0.55, 0.8])), radii)
    return np.concatenate([beside.ravel(), (points + 2j * gaps)[1::2], far.ravel()])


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
    """Evenly spread points from irrational steps (Richtmyer, 1951), so no fit needs a seed."""
    steps = np.sqrt([2, 3, 5, 7, 11, 13, 17])
    return np.arange(1.0, starts + 1)[:, None] * steps[: MAX_ATOMS + 1] % 1
