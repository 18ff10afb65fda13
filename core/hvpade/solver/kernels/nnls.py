"""The best amplitudes for fixed positions, by non-negative least squares.

The method is that of Lawson and Hanson, Solving Least Squares Problems (1974), chapter 23, and
the inequalities enter as weighted rows, as in their chapter 22.
"""

from ..layout import COLUMNS, CONSTANT, FIRST_ATOM, State, Work
from .jit import kernel
from .vectors import add, copy, dot

# A column with less than this share of its squared length left adds no new direction.
DEPENDENT = 1e-26


@kernel
def solve_amplitudes(w: Work, fit: State, signed: bool, least_gain: float) -> float:
    """Improve the amplitudes of `fit` to their optimum, and return the squared residual."""
    s, basis, residual = w.scratch[0], w.basis, w.residual
    count = FIRST_ATOM + s.atoms
    for j in range(count):
        s.passive[j] = s.enabled[j] and (signed or j == CONSTANT or fit.amplitude[j] > 0)
    entries_left = 2 * COLUMNS
    while True:
        _solve_passive(w)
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
def _solve_passive(w: Work) -> None:
    """Least squares on the passive columns by modified Gram–Schmidt (Björck, BIT 7, 1967).

    The normal equations would square a condition number that reaches 1e10. Every enabled column
    is left in `basis`, less its part along the passive ones before it.
    """
    s, basis, residual = w.scratch[0], w.basis, w.residual
    count = FIRST_ATOM + s.atoms
    copy(residual, w.target)
    for j in range(count):
        s.solution[j] = 0.0
        if s.enabled[j]:
            copy(basis[j], w.columns[j])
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
def remove_span(w: Work, atom: int) -> None:
    """Take from an atom's move what the directions in use can supply, and note their shares."""
    s, basis, vector = w.scratch[0], w.basis, w.basis[COLUMNS + atom]
    for place in range(s.rank):
        j = s.order[place]
        share = dot(basis[j], vector) / s.norm2[j]
        add(vector, -share, basis[j])
        s.along[atom, place] = share
