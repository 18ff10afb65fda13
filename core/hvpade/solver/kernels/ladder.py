"""The global minimum of each form of a family, found by climbing from the lowest.

A form contains those one and two levels below it, and starts from their minima. So it is never
worse than they are, and where they have no lead it has nothing left to do.
"""

import math
from typing import Any

from ..layout import (
    CAP_SLACK,
    COLUMNS,
    CONSTANT,
    CUT,
    EDGE,
    FIRST_ATOM,
    LOOP,
    POLE,
    SLOPE_SLACK,
    Problem,
    State,
    Work,
)
from .columns import linearise, tolerance
from .jit import kernel
from .leads import find_leads
from .starts import add_atom, flip_closest_pair, free_slot, scatter_atoms
from .varpro import copy_state, descend, settle_amplitudes, start_curve


@kernel
def climb(p: Problem, w: Work, levels: Any, spares: Any) -> None:
    """Fill `levels` with the best fit to `w.z` at each level."""
    _ground(p, w, levels[0])
    for level in range(1, levels.size):
        if p.shape == LOOP and level == 1:
            continue
        _select_form(p, w, level)
        best = levels[level]
        _inherit(best, levels[max(level - 2, 0)])
        if level >= 2 and _is_optimal(p, best):
            continue
        _grow(p, w, levels, level, spares)
        _explore(p, w, best, spares)


@kernel
def _select_form(p: Problem, w: Work, level: int) -> None:
    s = w.scratch[0]
    s.atoms = level // 2
    for i in range(s.atoms):
        s.u_low[i] = p.u_low[level, i]
    for j in range(COLUMNS):
        s.enabled[j] = FIRST_ATOM <= j < FIRST_ATOM + s.atoms
    s.enabled[CAP_SLACK], s.enabled[SLOPE_SLACK] = p.capped, p.least_slope > 0
    s.enabled[CONSTANT], s.enabled[EDGE] = p.shape == CUT, level % 2 == 1


@kernel
def _ground(p: Problem, w: Work, fit: State) -> None:
    """Level 0, with no term at all. It is the curve y = 0, or for a D-Log no curve yet."""
    _select_form(p, w, 0)
    fit.chi2, fit.converged, fit.pairs = math.inf, True, 0
    for j in range(COLUMNS):
        fit.amplitude[j], fit.u[j] = 1.0 if j < CONSTANT else 0.0, p.grid[p.grid.size // 2]
    if p.shape == CUT:
        start_curve(p, w, fit)
    linearise(p, w, 1.0)
    # Signed slacks lift the inequalities, which no curve without a term could meet.
    chi2 = settle_amplitudes(p, w, fit, signed=True)
    fit.amplitude[SLOPE_SLACK] = 1.0
    fit.chi2 = math.inf if p.shape == CUT else chi2
    find_leads(p, w, fit)


@kernel
def _inherit(into: State, other: State) -> None:
    copy_state(into, other)
    _take_leads(into, other)


@kernel
def _take_leads(into: State, other: State) -> None:
    into.lead_count = other.lead_count
    for lead in range(other.lead_count):
        into.leads[lead] = other.leads[lead]


@kernel
def _is_optimal(p: Problem, fit: State) -> bool:
    return fit.lead_count == 0 and fit.chi2 < math.inf and not p.signed


@kernel
def _grow(p: Problem, w: Work, levels: Any, level: int, spares: Any) -> None:
    """Start from the form one level down, and from each lead of the form two levels down."""
    s, best, start, below = w.scratch[0], levels[level], spares[0], levels[level - 1]
    if p.shape == POLE and level >= 3 and _is_optimal(p, below) and s.enabled[EDGE]:
        # A Padé's edge is an atom at u = 0, so the search for leads has already tried it.
        _inherit(best, below)
        return
    copy_state(start, below)
    if s.enabled[EDGE]:
        _attempt(p, w, best, spares)
    elif p.shape == POLE and start.amplitude[EDGE] != 0:
        slot = add_atom(s, start, 0.0)
        start.amplitude[slot], start.amplitude[EDGE] = start.amplitude[EDGE], 0.0
        _attempt(p, w, best, spares)
    if level < 2:
        return
    parent = levels[level - 2]
    for lead in range(max(parent.lead_count, 1)):
        if not _is_optimal(p, best):
            copy_state(start, parent)
            add_atom(s, start, parent.leads[lead] if parent.lead_count else p.u_high)
            _attempt(p, w, best, spares)


@kernel
def _explore(p: Problem, w: Work, best: State, spares: Any) -> None:
    """Try scattered starts, then go on from the best fit for as long as that improves it."""
    s, start = w.scratch[0], spares[0]
    for row in range(p.scatter.shape[0]):
        # Very noisy data can give β a second minimum, which no lead points to.
        if not _is_optimal(p, best) or (p.shape == CUT and s.enabled[EDGE] and row % 4 == 0):
            copy_state(start, best)
            scatter_atoms(p, s, start, row)
            _attempt(p, w, best, spares)
    for _ in range(4 * s.atoms):
        before = best.chi2
        for lead in range(p.leads):
            if lead < best.lead_count and free_slot(s, best) >= 0:
                copy_state(start, best)
                add_atom(s, start, best.leads[lead])
                _attempt(p, w, best, spares)
        if p.signed and s.atoms >= 2:
            copy_state(start, best)
            flip_closest_pair(p, s, start)
            _attempt(p, w, best, spares)
        if not best.chi2 < before:
            break


@kernel
def _attempt(p: Problem, w: Work, best: State, spares: Any) -> None:
    """Descend from the start, and keep the result if it is truly better: ties go to the simpler."""
    s, fit = w.scratch[0], spares[0]
    for i in range(2 * fit.pairs, s.atoms):
        fit.u[FIRST_ATOM + i] = min(max(fit.u[FIRST_ATOM + i], s.u_low[i]), p.u_high)
    descend(p, w, fit, spares[1], spares[2])
    margin = tolerance(p, w, fit.chi2)
    if fit.chi2 < best.chi2 - margin:
        find_leads(p, w, fit)
        _inherit(best, fit)
    elif fit.chi2 <= best.chi2 + margin and s.atoms == 0:
        find_leads(p, w, fit)
        _take_leads(best, fit)
