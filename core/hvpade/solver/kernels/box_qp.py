"""The minimum of a small quadratic within a box, by active sets.

This is algorithm 16.3 of Nocedal and Wright, Numerical Optimization (2006).
"""

from ..layout import Scratch
from .jit import kernel


@kernel
def step_in_box(s: Scratch) -> float:
    """Maximise 2·downhill·step − step·hessian·step for low ≤ step ≤ high, and return that gain."""
    n = s.atoms
    for i in range(n):
        s.step[i] = 0.0
        s.held[i] = (
            not abs(s.hessian[i, i]) > 0 or (s.high[i] if s.downhill[i] > 0 else -s.low[i]) <= 0
        )
    _make_convex(s)
    for _ in range(4 * n):
        _newton_move(s)
        share, blocker = 1.0, -1
        for i in range(n):
            if s.move[i] != 0:
                reach = ((s.high[i] if s.move[i] > 0 else s.low[i]) - s.step[i]) / s.move[i]
                if reach < share:
                    share, blocker = reach, i
        for i in range(n):
            s.step[i] += share * s.move[i]
        if blocker >= 0:
            s.step[blocker] = s.high[blocker] if s.move[blocker] > 0 else s.low[blocker]
            s.held[blocker] = True
        elif not _release_one(s):
            break
    gain = 0.0
    for i in range(n):
        gain += s.step[i] * (s.downhill[i] + _slope(s, i))
    return gain


@kernel
def _make_convex(s: Scratch) -> None:
    """Raise the diagonal so that each negative pivot changes sign (Gill and Murray, 1974).

    A direction that is held at its limit has no say in the others' pivots.
    """
    for i in range(s.atoms):
        for j in range(i + 1):
            entry = s.hessian[i, j]
            for k in range(j):
                if s.reduced[k, k] > 0 and not s.held[k] and not s.held[i] and not s.held[j]:
                    entry -= s.reduced[i, k] * s.reduced[j, k] / s.reduced[k, k]
            s.reduced[i, j] = entry
        if s.reduced[i, i] < 0:
            s.hessian[i, i] -= 2 * s.reduced[i, i]
            s.reduced[i, i] = -s.reduced[i, i]


@kernel
def _slope(s: Scratch, i: int) -> float:
    slope = s.downhill[i]
    for j in range(s.atoms):
        slope -= s.hessian[i, j] * s.step[j]
    return slope


@kernel
def _release_one(s: Scratch) -> bool:
    for i in range(s.atoms):
        if s.held[i] and s.hessian[i, i] > 0:
            slope = _slope(s, i)
            if (slope > 0 and s.step[i] < s.high[i]) or (slope < 0 and s.step[i] > s.low[i]):
                s.held[i] = False
                return True
    return False


@kernel
def _newton_move(s: Scratch) -> None:
    """Solve for the directions that are not held, by elimination."""
    n = s.atoms
    for i in range(n):
        s.move[i] = 0.0 if s.held[i] else _slope(s, i)
        for j in range(n):
            s.reduced[i, j] = 0.0 if s.held[i] or s.held[j] else s.hessian[i, j]
        s.reduced[i, i] = 1.0 if s.held[i] else s.hessian[i, i] * (1 + 1e-14)
    for i in range(n):
        # A direction that was released may bring a negative pivot back.
        s.reduced[i, i] = abs(s.reduced[i, i])
        for j in range(i + 1, n):
            factor = s.reduced[j, i] / s.reduced[i, i]
            s.move[j] -= factor * s.move[i]
            for k in range(i + 1, n):
                s.reduced[j, k] -= factor * s.reduced[i, k]
    for i in range(n - 1, -1, -1):
        for j in range(i + 1, n):
            s.move[i] -= s.reduced[i, j] * s.move[j]
        s.move[i] /= s.reduced[i, i]
