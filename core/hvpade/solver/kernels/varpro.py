"""From a start to the nearest minimum, by variable projection in a trust region.

Only the positions are stepped; the amplitudes are solved anew at each (Golub and Pereyra, SIAM
J. Numer. Anal. 10, 1973). That straightens the long curved valleys in which a step of all
parameters at once would crawl. The radius follows Nocedal and Wright's algorithm 4.1.
"""

import math

from ..layout import COLUMNS, CONSTANT, CUT, EDGE, FIRST_ATOM, Problem, State, Work
from .box_qp import step_in_box
from .columns import (
    LOG_G,
    WEIGHT,
    fill_atom_columns,
    follow_curve,
    linearise,
    place_atoms,
    see_curve,
    tolerance,
)
from .curvature import expand
from .jit import kernel
from .moves import move_atoms, set_box
from .nnls import solve_amplitudes
from .vectors import dot

_MAX_STEPS = 400
_MAX_PASSES = 200
# Of the trust region, in ln(offset).
_FIRST_RADIUS, _WIDEST_RADIUS = 0.5, 4.0


@kernel
def copy_state(into: State, other: State) -> None:
    into.chi2, into.converged, into.pairs = other.chi2, other.converged, other.pairs
    for j in range(COLUMNS):
        into.amplitude[j], into.u[j] = other.amplitude[j], other.u[j]


@kernel
def descend(p: Problem, w: Work, fit: State, trial: State, spare: State, rival: float) -> None:
    """Move `fit` to a local minimum, and leave `w` describing that point.

    A descent that has slowed far above the χ² of its `rival` is given up there. A D-Log is
    linearised about its own curve, pass after pass, as in Gauss–Newton. With an infinite χ² it
    has no curve yet, and starts from the reference curve, damped by its β.
    """
    atoms = w.scratch[0].atoms
    place_atoms(p, w, fit, atoms)
    if p.shape != CUT:
        _descend_linear(p, w, fit, spare, rival)
        return
    trust, last_gain, settled = 1.0, 0.0, False
    start_curve(p, w, fit)
    for _ in range(_MAX_PASSES):
        linearise(p, w, trust)
        copy_state(trial, fit)
        ended = _descend_linear(p, w, trial, spare, rival if trust == 1 else math.inf)
        foretold, excess = trial.chi2, 0.0
        for row in range(w.z.size, w.residual.size):
            excess += w.residual[row] * w.residual[row]
        trial.chi2 = follow_curve(p, w, trial, atoms) + excess
        lower = min(fit.chi2, trial.chi2)
        if ended and trust == 1 and lower - rival > p.patience / 10 * abs(trial.chi2 - foretold):
            break
        gain, small = fit.chi2 - trial.chi2, tolerance(p, w, lower)
        # Passes converge geometrically, so the last two gains foretell the next.
        settled = abs(gain) < small or (gain > 0 and gain * gain < small * last_gain)
        if gain > 0:
            copy_state(fit, trial)
            trust, last_gain = min(1.0, 2 * trust), gain if gain < math.inf else 0.0
        elif not settled:
            trust, last_gain = trust / 4, 0.0
            place_atoms(p, w, fit, atoms)
            start_curve(p, w, fit)
        if settled:
            break
    fit.converged = settled and trial.converged


@kernel
def start_curve(p: Problem, w: Work, fit: State) -> None:
    if fit.chi2 < math.inf:
        follow_curve(p, w, fit, w.scratch[0].atoms)
        return
    for k in range(p.nodes.size):
        w.curve[LOG_G, k] = math.log(p.reference[k]) - fit.amplitude[EDGE] * p.nodes[k]
        w.curve[WEIGHT, k] = math.exp(w.curve[LOG_G, k])
    see_curve(p, w)


@kernel
def settle_amplitudes(p: Problem, w: Work, fit: State, signed: bool) -> float:
    """Solve the amplitudes for the atoms as placed, and return the linear problem's χ²."""
    s, values = w.scratch[0], w.z.size
    fill_atom_columns(p, w, fit, s.atoms)
    for j in range(CONSTANT, FIRST_ATOM + s.atoms):
        column = w.columns[j][:values]
        s.size2[j] = dot(column, column) if s.enabled[j] else 0.0
    return solve_amplitudes(w, fit, signed, tolerance(p, w, 0.0) / 100)


@kernel
def _descend_linear(p: Problem, w: Work, fit: State, trial: State, rival: float) -> bool:
    """Return whether the descent ended by itself, before its steps ran out."""
    s = w.scratch[0]
    radius, current, exact, pace = _FIRST_RADIUS, True, False, math.inf
    converged = ended = False
    fit.chi2 = settle_amplitudes(p, w, fit, p.signed)
    expand(p, w, fit, exact)
    for _ in range(_MAX_STEPS):
        set_box(p, s, fit, radius)
        promised = step_in_box(s)
        if not promised > tolerance(p, w, fit.chi2):
            converged = ended = math.isfinite(promised + fit.chi2)
            break
        if fit.chi2 - rival > p.patience * (promised + pace):
            ended = True
            break
        copy_state(trial, fit)
        length = move_atoms(p, s, trial)
        place_atoms(p, w, trial, s.atoms)
        trial.chi2 = settle_amplitudes(p, w, trial, p.signed)
        delivered = (fit.chi2 - trial.chi2) / promised
        if delivered > 0.6:
            radius = min(_WIDEST_RADIUS, max(radius, 2.5 * length))
        elif not delivered > 0.2:
            radius = length * (0.5 if delivered > -1 else 0.25)
        current = delivered > 0
        if current:
            # Gauss–Newton is the better while χ² falls fast (Fletcher and Xu, 1987).
            exact = promised < 0.2 * fit.chi2
            pace = promised + (pace / 2 if pace < math.inf else 0.0)
            copy_state(fit, trial)
            expand(p, w, fit, exact)
    if not current:
        place_atoms(p, w, fit, s.atoms)
        fit.chi2 = settle_amplitudes(p, w, fit, p.signed)
        expand(p, w, fit, exact)
    fit.converged = converged
    return ended
