"""Where one more atom would lower χ².

With any number of poles the problem is convex, so a fit with no lead is the global minimum: the
gradient criterion for mixtures (Lindsay, Ann. Statist. 11, 1983). A lead's gain is that of
orthogonal least squares (Chen, Billings and Luo, Int. J. Control 50, 1989).
"""

from ..._base import Floats
from ..layout import COLUMNS, FIRST_ATOM, MAX_LEADS, Problem, State, Work
from .columns import SPARE, STIFFNESS, WEIGHT, slope_entry, tolerance
from .jit import kernel
from .nnls import DEPENDENT, remove_span
from .vectors import add, add_product, add_rows, dot, fill, highest

_OVERLAP, _NORM2, _GAIN = range(3)
# Complex positions lead to the same minimum if |u − v|² is below this times Im u · Im v.
_NEIGHBOURS = 100.0


@kernel
def find_leads(p: Problem, w: Work, fit: State) -> None:
    """List in `fit` the grid's peaks of the gain from a new atom, the highest first.

    `w` must describe `fit`, as a descent leaves it.
    """
    fit.lead_count = 0
    room = w.scratch[0].levels_above
    # A free fit's leads prove nothing, and serve only the forms above it.
    if p.signed and room < 2:
        return
    _include_moves(p, w, fit)
    _scan(p, w, p.grid_shapes, w.scan, w.sums)
    overlap, norm2, gains = w.sums[_OVERLAP], w.sums[_NORM2], w.sums[_GAIN]
    for g in range(overlap.size):
        gains[g] = overlap[g] * overlap[g] / norm2[g] if p.signed or overlap[g] > 0 else 0.0
    peaks, last = overlap, p.grid.size - 1
    for g in range(last + 1):
        is_peak = gains[g] >= gains[max(g - 1, 0)] and gains[g] >= gains[min(g + 1, last)]
        peaks[g] = gains[g] if is_peak else 0.0
    least = 10 * tolerance(p, w, dot(w.residual, w.residual))
    while fit.lead_count < p.leads:
        best = highest(peaks)
        if not peaks[best] > least:
            break
        fit.leads[fit.lead_count], peaks[best] = p.grid[best], 0.0
        fit.lead_count += 1
    if p.signed and room >= 4:
        _find_pair_leads(p, w, fit)


@kernel
def _find_pair_leads(p: Problem, w: Work, fit: State) -> None:
    """List in `fit` the complex pairs that gain most, as places in `p.pair_grid`."""
    _scan(p, w, p.pair_shapes, w.pair_scan, w.pair_sums)
    overlap, norm2, count = w.pair_sums[_OVERLAP], w.pair_sums[_NORM2], p.pair_grid.shape[1]
    gains = w.pair_sums[_GAIN][:count]
    fill(gains, 0.0)
    for row in range(w.z.size):
        add_product(gains, w.pair_scan[row], w.pair_scan[row][count:])
    for g in range(count):
        # The gain of the real part's column, and of what the imaginary part's adds to it.
        slant = gains[g] / norm2[g]
        across = overlap[count + g] - slant * overlap[g]
        height2 = max(norm2[count + g] - slant * gains[g], 1e-12 * norm2[count + g])
        gains[g] = overlap[g] * overlap[g] / norm2[g] + across * across / height2
    real, imag = p.pair_grid[0], p.pair_grid[1]
    for lead in range(MAX_LEADS):
        best = fit.pair_leads[lead] = highest(gains)
        for g in range(count):
            dx, dy = real[g] - real[best], imag[g] - imag[best]
            if dx * dx + dy * dy <= _NEIGHBOURS * imag[best] * imag[g]:
                gains[g] = 0.0


@kernel
def _include_moves(p: Problem, w: Work, fit: State) -> None:
    """Count moving an atom among the directions in use: a new atom must offer more than that."""
    s = w.scratch[0]
    for i in range(s.atoms):
        move, u = w.basis[COLUMNS + i], fit.u[FIRST_ATOM + i]
        if i < 2 * fit.pairs or s.u_low[i] < u < p.u_high:
            before = dot(move, move)
            remove_span(w, i)
            norm2 = dot(move, move)
            if norm2 > DEPENDENT * before:
                s.order[s.rank], s.norm2[COLUMNS + i] = COLUMNS + i, norm2
                s.rank += 1


@kernel
def _scan(p: Problem, w: Work, shapes: Floats, scan: Floats, sums: Floats) -> None:
    """The column of each of `shapes`, less the directions in use; its overlap and squared length.

    Loops run along the grid, to vectorise.
    """
    s, rows, factors = w.scratch[0], scan.shape[0], w.curve[SPARE]
    overlap, norm2 = sums[_OVERLAP], sums[_NORM2]
    for row in range(w.z.size):
        first, stop = p.spans[row, 0], p.spans[row, 1]
        for k in range(first, stop):
            factors[k] = p.design[row, k] * w.curve[WEIGHT, k]
        fill(scan[row], 0.0)
        add_rows(scan[row], factors, shapes, first, stop)
    for row in range(w.z.size, rows):
        is_cap = p.capped and row == w.z.size
        for g in range(overlap.size):
            scan[row, g] = STIFFNESS * p.signal * (1.0 if is_cap else slope_entry(p, p.grid[g]))
    for place in range(s.rank):
        j = s.order[place]
        direction, scale = w.basis[j], -1 / s.norm2[j]
        fill(overlap, 0.0)
        add_rows(overlap, direction, scan, 0, rows)
        for row in range(rows):
            if direction[row] != 0:
                add(scan[row], scale * direction[row], overlap)
    fill(overlap, 0.0)
    add_rows(overlap, w.residual, scan, 0, rows)
    # The floor keeps rounding noise, all that is left of an atom already in use, from gaining.
    fill(norm2, DEPENDENT * 100 * p.signal * p.signal)
    for row in range(rows):
        add_product(norm2, scan[row], scan[row])
