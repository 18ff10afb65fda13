"""Steps of the atoms within their limits, in the coordinates that `curvature` describes."""

import math

from ..layout import FIRST_ATOM, LEAST_ANGLE, LEAST_OFFSET, Problem, Scratch, State
from .jit import kernel


@kernel
def assign_limits(s: Scratch, fit: State) -> None:
    """Atoms have no order, so the strictest least position goes to the highest atom in use."""
    strict = 0
    for i in range(s.atoms):
        if s.u_low[i] > s.u_low[strict]:
            strict = i
    top = strict
    for i in range(s.atoms):
        if fit.amplitude[FIRST_ATOM + i] != 0 and fit.u[FIRST_ATOM + i] > fit.u[FIRST_ATOM + top]:
            top = i
    s.u_low[strict], s.u_low[top] = s.u_low[top], s.u_low[strict]


@kernel
def set_box(p: Problem, s: Scratch, fit: State, radius: float) -> None:
    """The steps that reach each limit, and those that also keep within the trust region."""
    assign_limits(s, fit)
    for i in range(s.atoms):
        j, anchor = FIRST_ATOM + i, s.anchor[i]
        offset = fit.u[j] - anchor
        # A pair lands on its limits only to rounding.
        rounding = 0.0
        if i >= 2 * fit.pairs:
            outer, inner = (p.u_high, s.u_low[i]) if offset > 0 else (s.u_low[i], p.u_high)
            share = (inner - anchor) / offset
            s.inner[i] = math.log(share) if share > 0 else -math.inf
            s.outer[i] = math.log((outer - anchor) / offset)
        elif i % 2 == 0:
            size, rounding = math.sqrt(offset * offset + fit.u[j + 1] * fit.u[j + 1]), 1e-3
            s.inner[i] = math.log(-LEAST_OFFSET * anchor / size)
            s.outer[i] = math.log(p.u_high / size)
        else:
            angle, rounding = math.atan2(fit.u[j], fit.u[j - 1] - anchor), 1e-3 * LEAST_ANGLE
            s.inner[i], s.outer[i] = LEAST_ANGLE - angle, math.pi - LEAST_ANGLE - angle
        s.low[i] = max(-radius, s.inner[i]) if s.inner[i] < -rounding else 0.0
        s.high[i] = min(radius, s.outer[i]) if s.outer[i] > rounding else 0.0


@kernel
def move_atoms(p: Problem, s: Scratch, fit: State) -> float:
    """Take the step, and return its length."""
    length = 0.0
    for i in range(s.atoms):
        j, step = FIRST_ATOM + i, s.step[i]
        offset, length = fit.u[j] - s.anchor[i], max(length, abs(step))
        if i >= 2 * fit.pairs:
            moved = min(max(fit.u[j] + offset * math.expm1(step), s.u_low[i]), p.u_high)
            # Land on a limit exactly, so that a reduced order is seen as one.
            if step != 0 and (step == s.outer[i] or step == s.inner[i]):
                moved = p.u_high if step * offset > 0 else s.u_low[i]
            fit.u[j] = moved
        elif i % 2 == 0:
            scale = math.exp(step)
            cos, sin = scale * math.cos(s.step[i + 1]), scale * math.sin(s.step[i + 1])
            fit.u[j] = s.anchor[i] + (offset * cos - fit.u[j + 1] * sin)
            fit.u[j + 1] = abs(offset * sin + fit.u[j + 1] * cos)
    return length
