"""The global minimum of each form of a family, found by climbing from the lowest.

A form's search begins with the best fit of any form that it contains, and replaces that only
with a better one. So it cannot end up worse, whatever the descents do. Adding an atom at a lead
and descending from there is the method of Boyd, Schiebinger and Recht (SIAM J. Optim. 27, 2017).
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
    MAX_LEADS,
    POLE,
    SLOPE_SLACK,
    Problem,
    State,
    Work,
)
from .columns import follow_curve, linearise, tolerance
from .jit import kernel
from .leads import find_leads
from .moves import assign_limits
from .starts import (
    add_atom,
    add_pair,
    cross_point,
    flip_closest_pair,
    forget_curve,
    free_slot,
    make_room,
    scatter_atoms,
)
from .varpro import copy_state, descend, settle_amplitudes, start_curve
from .vectors import dot


@kernel
def climb(p: Problem, w: Work, levels: Any, spares: Any) -> None:
    """Fill `levels` with the best fit to `w.z` at each level.

    For D-Logs, level 2 arrives holding the best single pole, which is a cut with γ = 1.
    """
    for level in range(levels.size):
        if p.shape == LOOP and level == 1:
            continue
        _select_form(p, w, level)
        w.scratch[0].levels_above = levels.size - 1 - level
        best = levels[level]
        # No Padé without a pole can meet a limit on the slope.
        if level == 0 or (level == 1 and p.shape == POLE and p.least_slope > 0):
            _ground(p, w, best)
        elif _begin(p, w, levels, level, spares):
            if level == 1:
                _scan_damping(p, w, best, spares)
            else:
                _grow(p, w, levels, level, spares)
                _scatter(p, w, best, spares)
                _refine(p, w, best, spares)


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
    """A level that only gives leads. Unless it is the curve y = 0, it has no χ² to beat."""
    fit.chi2, fit.converged, fit.pairs = math.inf, True, 0
    for j in range(COLUMNS):
        fit.amplitude[j], fit.u[j] = 1.0 if j < CONSTANT else 0.0, p.grid[p.grid.size // 2]
    if p.shape == CUT:
        start_curve(p, w, fit)
    linearise(p, w, 1.0)
    # Signed slacks lift the inequalities, which no curve without an atom could meet.
    chi2 = settle_amplitudes(p, w, fit, True)
    fit.amplitude[SLOPE_SLACK], fit.amplitude[EDGE] = 1.0, max(fit.amplitude[EDGE], 0.0)
    if p.shape != CUT and not w.scratch[0].enabled[EDGE]:
        fit.chi2 = chi2
    find_leads(p, w, fit)


@kernel
def _inherit(into: State, other: State) -> None:
    copy_state(into, other)
    _take_leads(into, other)


@kernel
def _take_leads(into: State, other: State) -> None:
    into.lead_count = other.lead_count
    for lead in range(MAX_LEADS):
        into.leads[lead], into.pair_leads[lead] = other.leads[lead], other.pair_leads[lead]


@kernel
def _is_doubtful(p: Problem, fit: State) -> bool:
    """A D-Log's χ² is convex only close to the data. Further off, a minimum proves nothing."""
    return p.shape == CUT and not fit.chi2 < p.convex_below


@kernel
def _is_optimal(p: Problem, fit: State) -> bool:
    proven = fit.lead_count == 0 and fit.chi2 < math.inf
    return proven and not p.signed and not _is_doubtful(p, fit)


@kernel
def _begin(p: Problem, w: Work, levels: Any, level: int, spares: Any) -> bool:
    """Take over the best fit that the form contains, and say whether there may be a better."""
    s, best, start, below = w.scratch[0], levels[level], spares[0], levels[level - 1]
    if p.shape == CUT and level == 2 and best.chi2 < math.inf:
        copy_state(start, best)
        _attempt(p, w, best, spares, True)
        return True
    _inherit(best, levels[max(level - 2, 0)])
    if level >= 2 and _is_optimal(p, best) and not below.chi2 < best.chi2:
        return False
    copy_state(start, below)
    contained = s.enabled[EDGE] != 0
    if not contained:
        if p.shape != POLE or start.amplitude[EDGE] == 0:
            return not _is_optimal(p, best)
        # A Padé's edge is an atom at u = 0, so the search for leads has also tried it.
        slot = add_atom(s, start, 0.0)
        start.amplitude[slot], start.amplitude[EDGE] = start.amplitude[EDGE], 0.0
        contained = p.u_low[level, s.atoms - 1] <= 0
    adopted = contained and (level == 1 or start.chi2 < best.chi2)
    if adopted:
        copy_state(best, start)
        _take_leads(best, below)
        if p.shape == POLE and level >= 3 and _is_optimal(p, best):
            return False
    _attempt(p, w, best, spares, adopted)
    return True


@kernel
def _scan_damping(p: Problem, w: Work, best: State, spares: Any) -> None:
    """Start D1/1 from each other minimum in β. It is linear in f, so a scan shows them all."""
    start, last, total = spares[0], p.dampings.size - 1, dot(w.z, w.z)
    before = here = factor = 0.0
    for g in range(-1, last + 1):
        overlap = max(dot(p.damped[g + 1], w.z), 0.0) if g < last else 0.0
        next_factor = overlap / dot(p.damped[g + 1], p.damped[g + 1]) if overlap > 0 else 0.0
        after = overlap * next_factor
        # Between two steps, a peak rises by less than its height above its neighbours.
        if before < here >= after and total - (2 * here - (before + after) / 2) < best.chi2:
            low, high = p.dampings[max(g - 1, 0)], p.dampings[min(g + 1, last)]
            if not (low <= best.amplitude[EDGE] <= high and best.converged):
                copy_state(start, best)
                start.amplitude[CONSTANT], start.amplitude[EDGE] = math.log(factor), p.dampings[g]
                start.chi2 = follow_curve(p, w, start, 0)
                _attempt(p, w, best, spares, False)
        before, here, factor = here, after, next_factor


@kernel
def _grow(p: Problem, w: Work, levels: Any, level: int, spares: Any) -> None:
    """Start from each lead of the forms with one atom less, and with one complex pair less."""
    s, best, start, parent = w.scratch[0], levels[level], spares[0], levels[level - 2]
    for lead in range(max(parent.lead_count, 1)):
        u = parent.leads[lead] if parent.lead_count else p.u_high
        if not (_is_optimal(p, best) or (s.atoms == 1 and _has_reached(p, best, u))):
            copy_state(start, parent)
            add_atom(s, start, u)
            if _is_doubtful(p, parent):
                forget_curve(p, start)
            _attempt(p, w, best, spares, False)
    if p.signed and level >= 4:
        parent = levels[level - 4]
        # Once β gives the curvature, a pair of cuts is free to chase any of the points.
        for lead in range(MAX_LEADS if p.shape == CUT and s.enabled[EDGE] else p.leads):
            place = parent.pair_leads[lead]
            copy_state(start, parent)
            add_pair(s, start, p.pair_grid[0, place], p.pair_grid[1, place])
            _attempt(p, w, best, spares, False)


@kernel
def _has_reached(p: Problem, fit: State, u: float) -> bool:
    """Whether the one atom of `fit` has come to rest beside `u`."""
    near = abs(fit.u[FIRST_ATOM] - u) < 0.15 * (u - p.anchors[0])
    return near and fit.amplitude[FIRST_ATOM] != 0 and fit.converged != 0


@kernel
def _scatter(p: Problem, w: Work, best: State, spares: Any) -> None:
    """Try evenly scattered starts: the routine ones, and the rest where leads can mislead."""
    s, start = w.scratch[0], spares[0]
    for row in range(p.scatter.shape[0]):
        if row < p.routine_starts:
            # Noisy data can give β a second minimum, which no lead points to.
            damped = p.shape == CUT and s.enabled[EDGE] != 0 and row % 4 == 0
            wanted = damped or not _is_optimal(p, best)
        else:
            stuck = best.lead_count == 0 and _is_doubtful(p, best)
            # A light atom close to t = 0 is another way to meet the limit on the slope.
            pinned = p.least_slope > 0 and best.amplitude[SLOPE_SLACK] < 1e-6
            wanted = not p.signed and (stuck or (pinned and not _is_optimal(p, best)))
            if not wanted:
                return
        if wanted:
            copy_state(start, best)
            scatter_atoms(p, s, start, row)
            _attempt(p, w, best, spares, False)


@kernel
def _refine(p: Problem, w: Work, best: State, spares: Any) -> None:
    """Go on from the best fit, by changes that no descent makes, for as long as that helps."""
    s, start = w.scratch[0], spares[0]
    for _ in range(4 * s.atoms):
        before = best.chi2
        for lead in range(p.leads):
            if lead < best.lead_count and free_slot(s, best) >= 0:
                copy_state(start, best)
                make_room(p, s, start, best.leads[lead])
                add_atom(s, start, best.leads[lead])
                _attempt(p, w, best, spares, False)
        if p.signed and s.atoms >= 2:
            copy_state(start, best)
            flip_closest_pair(p, s, start)
            _attempt(p, w, best, spares, False)
        if p.signed and p.shape == POLE:
            copy_state(start, best)
            if cross_point(p, s, start):
                _attempt(p, w, best, spares, False)
        if not best.chi2 < before:
            break


@kernel
def _attempt(p: Problem, w: Work, best: State, spares: Any, from_best: bool) -> None:
    """Descend from the start, and keep the result if it is truly better: ties go to the simpler.

    A descent `from_best` that gains nothing still shows which leads that fit has in this form.
    """
    s, fit = w.scratch[0], spares[0]
    assign_limits(s, fit)
    for i in range(2 * fit.pairs, s.atoms):
        fit.u[FIRST_ATOM + i] = min(max(fit.u[FIRST_ATOM + i], s.u_low[i]), p.u_high)
    if fit.amplitude[EDGE] < p.least_slope and s.atoms == 0:
        forget_curve(p, fit)
    descend(p, w, fit, spares[1], spares[2], math.inf if from_best else best.chi2)
    better = fit.chi2 < best.chi2 - tolerance(p, w, fit.chi2)
    if better:
        copy_state(best, fit)
    elif from_best:
        best.converged = fit.converged
    if better or from_best:
        find_leads(p, w, fit)
        _take_leads(best, fit)
