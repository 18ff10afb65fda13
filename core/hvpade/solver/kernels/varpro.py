"""From a start to the nearest minimum, by variable projection in a trust region.

Only the positions are stepped; the amplitudes are solved anew at each. That straightens the
long curved valleys in which a step of all parameters at once would crawl.
"""

import math

from ..layout import COLUMNS, CONSTANT, CUT, EDGE, FIRST_ATOM, Problem, State, Work
from .box_qp import step_in_box
from .columns import (
    LOG_G,
    PULL,
    SPARE,
    WEIGHT,
    dot,
    fill_atom_columns,
    follow_curve,
    linearise,
    observe,
    place_atoms,
    set_inequalities,
    tolerance,
)
from .jit import kernel
from .nnls import remove_span, solve_amplitudes

_MAX_STEPS = 400
_MAX_PASSES = 200


@kernel
def copy_state(into: State, other: State) -> None:
    into.chi2, into.converged, into.pairs = other.chi2, other.converged, other.pairs
    for j in range(COLUMNS):
        into.amplitude[j], into.u[j] = other.amplitude[j], other.u[j]


@kernel
def descend(p: Problem, w: Work, fit: State, trial: State, spare: State) -> None:
    """Move `fit` to a local minimum, and leave `w` describing that point.

    A D-Log with an infinite χ² has no curve yet, and starts from the reference curve, damped
    by its β.
    """
    atoms = w.scratch[0].atoms
    place_atoms(p, w, fit, atoms)
    if p.shape != CUT:
        _descend_linear(p, w, fit, spare)
        return
    trust, last_gain, settled = 1.0, 0.0, False
    start_curve(p, w, fit)
    for _ in range(_MAX_PASSES):
        linearise(p, w, trust)
        copy_state(trial, fit)
        _descend_linear(p, w, trial, spare)
        excess = dot(w.residual[w.z.size :], w.residual[w.z.size :])
        trial.chi2 = follow_curve(p, w, trial, atoms) + excess
        gain = fit.chi2 - trial.chi2
        small = tolerance(p, w, min(fit.chi2, trial.chi2))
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


@kernel
def settle_amplitudes(p: Problem, w: Work, fit: State, signed: bool) -> float:
    """Solve the amplitudes for the atoms as placed, and return the linear problem's χ²."""
    s, values = w.scratch[0], w.z.size
    fill_atom_columns(p, w, fit, s.atoms)
    for j in range(CONSTANT, FIRST_ATOM + s.atoms):
        s.size2[j] = dot(w.columns[j, :values], w.columns[j, :values])
    least_gain = tolerance(p, w, 0.0) / 100
    return solve_amplitudes(s, w.columns, w.target, w.basis, w.residual, fit, signed, least_gain)


@kernel
def _descend_linear(p: Problem, w: Work, fit: State, trial: State) -> None:
    s = w.scratch[0]
    # A radius of 1 would let a free pole land on a data point.
    widest = 0.9 if p.signed else 4.0
    radius, current = 0.5, True
    fit.chi2, fit.converged = settle_amplitudes(p, w, fit, p.signed), False
    for _ in range(_MAX_STEPS):
        if current:
            expand(p, w, fit)
        for i in range(s.atoms):
            u, paired = fit.u[FIRST_ATOM + i], i < 2 * fit.pairs
            s.low[i] = max(-radius * s.reach[i], (-p.u_high if paired else s.u_low[i]) - u)
            s.high[i] = min(radius * s.reach[i], p.u_high - u)
        promised = step_in_box(s)
        if not promised > tolerance(p, w, fit.chi2):
            fit.converged = math.isfinite(promised + fit.chi2)
            break
        copy_state(trial, fit)
        length = 0.0
        for i in range(s.atoms):
            u, step = fit.u[FIRST_ATOM + i], s.step[i]
            # Land on a limit exactly, so that a reduced order is seen as one.
            at_low, at_high = step == s.u_low[i] - u, step == p.u_high - u
            trial.u[FIRST_ATOM + i] = s.u_low[i] if at_low else p.u_high if at_high else u + step
            length = max(length, abs(step) / s.reach[i])
        place_atoms(p, w, trial, s.atoms)
        trial.chi2 = settle_amplitudes(p, w, trial, p.signed)
        delivered = (fit.chi2 - trial.chi2) / promised
        if delivered > 0.6:
            radius = min(widest, max(radius, 2.5 * length))
        elif not delivered > 0.2:
            radius = length * (0.5 if delivered > -1 else 0.25)
        current = delivered > 0
        if current:
            copy_state(fit, trial)
    if not (current and fit.converged):
        place_atoms(p, w, fit, s.atoms)
        fit.chi2 = settle_amplitudes(p, w, fit, p.signed)
        expand(p, w, fit)


@kernel
def expand(p: Problem, w: Work, fit: State) -> None:
    """The slope and curvature of χ² in the positions, with the amplitudes following them."""
    s, spare, pull = w.scratch[0], w.curve[SPARE], w.curve[PULL]
    for k in range(pull.size):
        pull[k] = 0.0
    for row in range(w.z.size):
        for k in range(p.spans[row, 0], p.spans[row, 1]):
            pull[k] += w.residual[row] * p.design[row, k] * w.curve[WEIGHT, k]
    for i in range(s.atoms):
        j, move, paired = FIRST_ATOM + i, w.basis[COLUMNS + i], i < 2 * fit.pairs
        real = j - i % 2 if paired else j
        a, b = fit.amplitude[real], fit.amplitude[real + 1] if paired else 0.0
        a, b = (a, b) if j == real else (b, -a)
        nearest = math.inf
        for k in range(spare.size):
            spare[k] = a * w.shapes[real, 1, k] + (b * w.shapes[real + 1, 1, k] if paired else 0.0)
            nearest = min(nearest, abs(1 / p.nodes[k] + fit.u[real]))
        s.reach[i] = max(nearest, abs(fit.u[real + 1])) if paired else nearest
        observe(p, w.curve[WEIGHT], spare, move)
        set_inequalities(p, move, 0.0, a)
        remove_span(s, w.basis, move)
        s.downhill[i] = dot(move, w.residual)
        for other in range(i + 1):
            s.hessian[i, other] = s.hessian[other, i] = dot(move, w.basis[COLUMNS + other])
        if not paired:
            # Gauss–Newton alone overshoots for a light atom, whose curvature is mostly this.
            s.hessian[i, i] += max(0.0, -a * dot(pull, w.shapes[j, 2]))
