"""Where one more atom would lower χ².

With any number of atoms the problem is convex, so a fit with no lead is the global minimum.
"""

from ..layout import COLUMNS, FIRST_ATOM, Problem, State, Work
from .columns import STIFFNESS, WEIGHT, add, dot, slope_entry, tolerance
from .jit import kernel
from .nnls import DEPENDENT, remove_span

_OVERLAP, _NORM2, _GAIN = range(3)


@kernel
def find_leads(p: Problem, w: Work, fit: State) -> None:
    """List in `fit` the grid's peaks of the gain from a new atom, the highest first.

    `w` must describe `fit`, as a descent leaves it.
    """
    _include_moves(p, w, fit)
    _fill_scan(p, w)
    _estimate_gains(p, w)
    gains, peaks, last = w.sums[_GAIN], w.sums[_OVERLAP], p.grid.size - 1
    for g in range(last + 1):
        is_peak = gains[g] >= gains[max(g - 1, 0)] and gains[g] >= gains[min(g + 1, last)]
        peaks[g] = gains[g] if is_peak else 0.0
    least = 10 * tolerance(p, w, dot(w.residual, w.residual))
    fit.lead_count = 0
    while fit.lead_count < p.leads:
        best = 0
        for g in range(last + 1):
            if peaks[g] > peaks[best]:
                best = g
        if not peaks[best] > least:
            break
        fit.leads[fit.lead_count], peaks[best] = p.grid[best], 0.0
        fit.lead_count += 1


@kernel
def _include_moves(p: Problem, w: Work, fit: State) -> None:
    """Count moving an atom among the directions in use: a new atom must offer more than that."""
    s = w.scratch[0]
    for i in range(s.atoms):
        move, u = w.basis[COLUMNS + i], fit.u[FIRST_ATOM + i]
        if i < 2 * fit.pairs or s.u_low[i] < u < p.u_high:
            before = dot(move, move)
            remove_span(s, w.basis, move)
            norm2 = dot(move, move)
            if norm2 > DEPENDENT * before:
                s.order[s.rank], s.norm2[COLUMNS + i] = COLUMNS + i, norm2
                s.rank += 1


@kernel
def _fill_scan(p: Problem, w: Work) -> None:
    """The column of an atom at each grid position. Loops run along the grid, to vectorise."""
    for row in range(w.z.size):
        for g in range(p.grid.size):
            w.scan[row, g] = 0.0
        for k in range(p.spans[row, 0], p.spans[row, 1]):
            add(w.scan[row], p.design[row, k] * w.curve[WEIGHT, k], p.grid_shapes[k])
    for row in range(w.z.size, w.scan.shape[0]):
        is_cap = p.capped and row == w.z.size
        for g in range(p.grid.size):
            w.scan[row, g] = STIFFNESS * p.signal * (1.0 if is_cap else slope_entry(p, p.grid[g]))


@kernel
def _estimate_gains(p: Problem, w: Work) -> None:
    s, rows = w.scratch[0], w.scan.shape[0]
    overlap, norm2, gains = w.sums[_OVERLAP], w.sums[_NORM2], w.sums[_GAIN]
    for place in range(s.rank):
        j = s.order[place]
        for g in range(overlap.size):
            overlap[g] = 0.0
        for row in range(rows):
            add(overlap, w.basis[j, row] / s.norm2[j], w.scan[row])
        for row in range(rows):
            add(w.scan[row], -w.basis[j, row], overlap)
    for g in range(overlap.size):
        # The floor keeps rounding noise, all that is left of an atom already in use, from gaining.
        overlap[g], norm2[g] = 0.0, DEPENDENT * 100 * p.signal**2
    for row in range(rows):
        add(overlap, w.residual[row], w.scan[row])
        for g in range(overlap.size):
            norm2[g] += w.scan[row, g] * w.scan[row, g]
    for g in range(overlap.size):
        gains[g] = overlap[g] * overlap[g] / norm2[g] if p.signed or overlap[g] > 0 else 0.0
