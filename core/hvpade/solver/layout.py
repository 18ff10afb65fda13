"""The values that the solver's kernels share.

Every form is y = Q²·g(Q²), where g, or ln g for a D-Log, is a sum of terms that are linear in
their amplitudes: `atoms` copies of one shape h(uQ²), each at its own position u, and perhaps an
`edge` term (the Padé's c or the D-Log's β). A form's `level` is 2·atoms + edge.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from .._base import MAX_FIT_PARAMETERS, Floats, Integers

# Shapes: 1/(1+z); −ln(1+z), summed in ln g; and the QED loop.
POLE, CUT, LOOP = range(3)

# Columns. An inequality is a heavily weighted row, made an equality by a slack column ≥ 0.
CAP_SLACK, SLOPE_SLACK, CONSTANT, EDGE, FIRST_ATOM = range(5)
MAX_ATOMS = MAX_FIT_PARAMETERS // 2
COLUMNS = FIRST_ATOM + MAX_ATOMS
MAX_LEADS = 8
# χ² can fall without end as a complex pair closes in on a data point, so it stops this close to
# one, relative to its position, and at this angle from the real axis.
LEAST_OFFSET, LEAST_ANGLE = 1e-10, 1e-6

Table = Annotated[Floats, "rows and columns"]

# The first `pairs` pairs of atoms are complex conjugates, stored as real and imaginary parts.
# `leads` are the positions at which one more atom would lower χ²; with none, a fit is optimal
# for any number of atoms. `pair_leads` are the same for a complex pair, as places in its grid.
STATE = np.dtype(
    [
        ("chi2", float),
        ("converged", np.int64),
        ("pairs", np.int64),
        ("amplitude", float, (COLUMNS,)),
        ("u", float, (COLUMNS,)),
        ("lead_count", np.int64),
        ("leads", float, (MAX_LEADS,)),
        ("pair_leads", np.int64, (MAX_LEADS,)),
    ]
)
State = Any
# States to work with: a start, and the two that a descent needs.
SPARES = 3

# Small working values. A record reaches a kernel as one pointer, where an array takes seven words.
SCRATCH = np.dtype(
    [
        ("atoms", np.int64),
        ("levels_above", np.int64),
        ("u_low", float, (MAX_ATOMS,)),
        ("chi2_outside", float),
        ("enabled", np.int64, (COLUMNS,)),
        ("passive", np.int64, (COLUMNS,)),
        ("rank", np.int64),
        ("order", np.int64, (COLUMNS + MAX_ATOMS,)),
        ("norm2", float, (COLUMNS + MAX_ATOMS,)),
        ("size2", float, (COLUMNS,)),
        ("triangle", float, (COLUMNS, COLUMNS)),
        ("solution", float, (COLUMNS,)),
        ("anchor", float, (MAX_ATOMS,)),
        ("inner", float, (MAX_ATOMS,)),
        ("outer", float, (MAX_ATOMS,)),
        ("along", float, (MAX_ATOMS, COLUMNS + MAX_ATOMS)),
        ("turn", float, (MAX_ATOMS, COLUMNS)),
        ("downhill", float, (MAX_ATOMS,)),
        ("hessian", float, (MAX_ATOMS, MAX_ATOMS)),
        ("reduced", float, (MAX_ATOMS, MAX_ATOMS)),
        ("low", float, (MAX_ATOMS,)),
        ("high", float, (MAX_ATOMS,)),
        ("step", float, (MAX_ATOMS,)),
        ("move", float, (MAX_ATOMS,)),
        ("held", np.int64, (MAX_ATOMS,)),
    ],
    align=True,
)
Scratch = Any


class Problem(NamedTuple):
    """Minimise |z − design · g(nodes)|² for one family, within one set of limits."""

    shape: int
    nodes: Floats
    anchors: Floats  # the u = −1/Q² at which an atom is singular on each node, falling
    design: Table
    diagonal: Floats  # that of `design` if it has nothing else, or empty
    spans: Integers  # the first and past-the-last nonzero column of each row of `design`
    blocks: Integers  # the same for each four rows together
    reference: Floats  # a g close to the data, about which a D-Log is first linearised
    signal: float  # the length of z, which sets the scale of rounding errors
    signed: bool  # whether amplitudes may be negative and positions complex
    u_low: Table  # for each level (rows) and atom (columns)
    u_high: float
    capped: bool  # Σγ ≤ 1
    least_slope: float  # a₂/a₁ ≥ this, if it is above 0
    grid: Floats  # positions to look for leads at
    grid_shapes: Table  # h at each node (rows) and grid position (columns)
    pair_grid: Table  # the same for complex pairs: a row of real and one of imaginary parts
    pair_shapes: Table  # Re h for all of them, and then Im h
    dampings: Floats  # for a D-Log, values of β to scan
    damped: Table  # design · exp(−β·nodes), a row for each of those
    leads: int  # how many leads to follow
    scatter: Table  # further starts, as numbers in [0, 1), one row each
    routine_starts: int  # how many of those every fit tries; the rest serve a doubtful one
    convex_below: float  # the χ² up to which a D-Log with no lead counts as the global minimum
    patience: float  # a descent ends once so many steps at its pace would not reach the best fit
    tolerance: float  # on χ²


class Work(NamedTuple):
    """The arrays that one thread's kernels write to."""

    scratch: Any
    z: Floats
    target: Floats
    residual: Floats
    columns: Floats
    basis: Floats  # the columns, and then the moves of the atoms, orthogonalised
    shapes: Floats  # h and its first two derivatives in u, for each column at each node
    curve: Floats  # the weight of each node (g for a D-Log, else 1), ln g, and three spare rows
    scan: Floats
    sums: Floats
    pair_scan: Floats
    pair_sums: Floats

    @staticmethod
    def of(problem: Problem) -> "Work":
        """Empty arrays of the sizes that `problem` needs."""
        values, nodes = problem.design.shape
        rows = values + problem.capped + (problem.least_slope > 0)
        return Work(
            scratch=np.zeros(1, SCRATCH),
            z=np.zeros(values),
            target=np.zeros(rows),
            residual=np.zeros(rows),
            columns=np.zeros((COLUMNS, rows)),
            basis=np.zeros((COLUMNS + MAX_ATOMS, rows)),
            shapes=np.zeros((COLUMNS, 3, nodes)),
            curve=np.ones((5, nodes)),
            scan=np.zeros((rows, problem.grid.size)),
            pair_scan=np.zeros((rows, problem.pair_shapes.shape[1])),
            pair_sums=np.zeros((3, problem.pair_shapes.shape[1])),
            sums=np.zeros((3, problem.grid.size)),
        )


# The QED loop's closed form cancels badly for small z = Q²/4M, so its series serves below this.
SERIES_RADIUS = 0.1


def loop_series(count: int) -> Floats:
    """The cₙ of the loop function h(z) = Σ cₙ(−z)ⁿ, with h(0) = 1."""
    n = np.arange(1, count)
    return np.cumprod(np.append(1.0, 2 * n * (n + 2) / ((n + 1) * (2 * n + 5))))[:count]


LOOP_SERIES = loop_series(15)
