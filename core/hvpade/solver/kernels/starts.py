"""Ways to turn a fit into the start of another."""

import math

from ..layout import CUT, EDGE, FIRST_ATOM, Problem, Scratch, State
from .curvature import nearest_anchor
from .jit import kernel


@kernel
def free_slot(s: Scratch, fit: State) -> int:
    """The column of an atom that the fit does not use, or −1."""
    for j in range(FIRST_ATOM + 2 * fit.pairs, FIRST_ATOM + s.atoms):
        if fit.amplitude[j] == 0:
            return j
    return -1


@kernel
def add_atom(s: Scratch, fit: State, u: float) -> int:
    """Put an atom of no weight at `u`, which leaves the curve as it is, and return its column."""
    slot = free_slot(s, fit)
    fit.u[slot] = u
    return slot


@kernel
def make_room(p: Problem, s: Scratch, fit: State, u: float) -> None:
    """Nudge the atoms away from `u`. A lead counts on that, and may take no weight without it."""
    for j in range(FIRST_ATOM + 2 * fit.pairs, FIRST_ATOM + s.atoms):
        fit.u[j] += (0.02 if fit.u[j] > u else -0.02) * (fit.u[j] - p.anchors[0])
    forget_curve(p, fit)


@kernel
def add_pair(s: Scratch, fit: State, real: float, imag: float) -> None:
    """Put a complex pair of no weight ahead of the atoms of a fit that has two fewer."""
    for j in range(FIRST_ATOM + s.atoms - 1, FIRST_ATOM + 1, -1):
        fit.amplitude[j], fit.u[j] = fit.amplitude[j - 2], fit.u[j - 2]
    fit.amplitude[FIRST_ATOM] = fit.amplitude[FIRST_ATOM + 1] = 0.0
    fit.u[FIRST_ATOM], fit.u[FIRST_ATOM + 1] = real, imag
    fit.pairs += 1


@kernel
def scatter_atoms(p: Problem, s: Scratch, fit: State, row: int) -> None:
    """Move one or two atoms, or all of them, to the grid positions of one row of `p.scatter`."""
    pick, kind = p.scatter[row], row % 4
    if kind < 2:
        fit.pairs = int(pick[-1] * (s.atoms // 2 + 1)) if p.signed and kind else 0
    for i in range(s.atoms):
        if kind < 2 or (i - int(pick[-1] * s.atoms)) % s.atoms < kind - 1:
            u = p.grid[int(pick[i] * p.grid.size)]
            if i < 2 * fit.pairs and i % 2:
                u = abs(fit.u[FIRST_ATOM + i - 1]) * math.exp(2.3 - 8 * pick[i])
            fit.u[FIRST_ATOM + i] = min(max(u, -p.u_high), p.u_high)
    forget_curve(p, fit)
    if p.shape == CUT and s.enabled[EDGE] and kind == 0 and not p.signed:
        fit.amplitude[EDGE] = -p.anchors[0] * math.exp(5.7 * pick[-1])


@kernel
def flip_closest_pair(p: Problem, s: Scratch, fit: State) -> None:
    """Turn the two closest real atoms into a complex pair, or the last pair into real atoms.

    A descent cannot pass through the double root between the two.
    """
    first = FIRST_ATOM + 2 * fit.pairs
    gap = abs(2 * fit.u[first - 1]) if fit.pairs else math.inf
    left = right = -1
    for i in range(first, FIRST_ATOM + s.atoms):
        for j in range(i + 1, FIRST_ATOM + s.atoms):
            if abs(fit.u[i] - fit.u[j]) < gap:
                gap, left, right = abs(fit.u[i] - fit.u[j]), i, j
    if left < 0:
        centre = fit.u[first - 2]
        fit.u[first - 2], fit.u[first - 1] = (
            centre - _spread(centre, gap),
            centre + _spread(centre, gap),
        )
        fit.pairs -= 1
    else:
        centre = (fit.u[left] + fit.u[right]) / 2
        fit.u[left] = fit.u[first]
        fit.u[right] = fit.u[first + 1]
        fit.u[first], fit.u[first + 1] = centre, _spread(centre, gap)
        fit.pairs += 1
    forget_curve(p, fit)


@kernel
def cross_point(p: Problem, s: Scratch, fit: State) -> bool:
    """Take each pole that has run into a data point to its other side, and say if there was one."""
    found = False
    for j in range(FIRST_ATOM + 2 * fit.pairs, FIRST_ATOM + s.atoms):
        anchor = nearest_anchor(p, fit.u[j])
        if abs(fit.u[j] - anchor) < -1e-4 * anchor:
            fit.u[j], found = anchor * (1.003 if fit.u[j] > anchor else 0.997), True
    return found


@kernel
def _spread(centre: float, gap: float) -> float:
    return max(gap / 2, 0.01 * abs(centre))


@kernel
def forget_curve(p: Problem, fit: State) -> None:
    """Have a D-Log start from the reference curve, and not from its own."""
    if p.shape == CUT:
        fit.chi2, fit.amplitude[EDGE] = math.inf, 0.0
