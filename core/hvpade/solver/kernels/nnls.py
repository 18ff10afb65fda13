"""The best amplitudes for fixed positions: Lawson and Hanson's non-negative least squares."""

from ..._base import Floats
from ..layout import COLUMNS, CONSTANT, FIRST_ATOM, Scratch, State
from .columns import add, copy, dot
from .jit import kernel

# A column with less than this share of its squared length left adds no new direction.
DEPENDENT = 1e-26


@kernel
def solve_amplitudes(
    s: Scratch,
    columns: Floats,
    target: Floats,
    basis: Floats,
    residual: Floats,
    fit: State,
    signed: bool,
    least_gain: float,
) -> float:
    """Improve the amplitudes of `fit` to their optimum, and return the squared residual."""
    count = FIRST_ATOM + s.atoms
    for j in range(count):
        s.passive[j] = s.enabled[j] and (signed or j == CONSTANT or fit.amplitude[j] > 0)
    entries_left = 2 * COLUMNS
    while True:
        _solve_passive(s, columns, target, basis, residual)
        share, blocker = 1.0, -1
        for j in range(count):
            if s.solution[j] < 0 and not signed and j != CONSTANT:
                reach = fit.amplitude[j] / (fit.amplitude[j] - s.solution[j])
                if reach <= share:
                    share, blocker = reach, j
        if blocker >= 0:
            for j in range(count):
                fit.amplitude[j] += share * (s.solution[j] - fit.amplitude[j])
            fit.amplitude[blocker], s.passive[blocker] = 0.0, False
            continue
        best_gain, best = least_gain, -1
        for j in range(count):
            fit.amplitude[j] = s.solution[j]
            if s.enabled[j] and not s.passive[j]:
                pull, norm2 = dot(basis[j], residual), dot(basis[j], basis[j])
                if pull > 0 and norm2 > DEPENDENT * s.size2[j] and pull * pull > best_gain * norm2:
                    best_gain, best = pull * pull / norm2, j
        if best < 0 or entries_left == 0:
            return dot(residual, residual)
        s.passive[best] = True
        entries_left -= 1


@kernel
def _solve_passive(
    s: Scratch, columns: Floats, target: Floats, basis: Floats, residual: Floats
) -> None:
    """Least squares on the passive columns by modified Gram–Schmidt.

    The normal equations would square a condition number that reaches 1e10. Every enabled column
    is left in `basis`, less its part along the passive ones before it.
    """
    count = FIRST_ATOM + s.atoms
    copy(residual, target)
    for j in range(count):
        s.solution[j] = 0.0
        if s.enabled[j]:
            copy(basis[j], columns[j])
    s.rank = 0
    for j in range(count):
        if not s.passive[j]:
            continue
        norm2 = dot(basis[j], basis[j])
        if not norm2 > DEPENDENT * s.size2[j]:
            s.passive[j] = False
            continue
        s.order[s.rank], s.norm2[j] = j, norm2
        s.rank += 1
        s.solution[j] = dot(basis[j], residual) / norm2
        add(residual, -s.solution[j], basis[j])
        for other in range(count):
            if s.enabled[other] and (other > j or not s.passive[other]):
                s.triangle[j, other] = dot(basis[j], basis[other]) / norm2
                add(basis[other], -s.triangle[j, other], basis[j])
    for place in range(s.rank - 1, -1, -1):
        j = s.order[place]
        for later in range(place + 1, s.rank):
            s.solution[j] -= s.triangle[j, s.order[later]] * s.solution[s.order[later]]


@kernel
def remove_span(s: Scratch, basis: Floats, vector: Floats) -> None:
    """Take from `vector` what the directions in use can supply."""
    for place in range(s.rank):
        j = s.order[place]
        add(vector, -dot(basis[j], vector) / s.norm2[j], basis[j])
