"""The slope and curvature of χ² in the positions, with the amplitudes following them.

An atom moves by factors of its offset from the nearest singular position, u = −1/Q² of a node.
So its coordinate is ln(offset), which for a complex pair is a logarithm and an angle. χ² is far
closer to a parabola in these than in u, above all where an atom closes in on a data point.

The first-order curvature is Kaufman's (BIT 15, 1975). The rest is the Schur complement of the
amplitudes in the full Hessian, as in Ruhe and Wedin (SIAM Review 22, 1980).
"""

from ..layout import COLUMNS, FIRST_ATOM, LOOP, Problem, Scratch, State, Work
from .columns import PULL, SPARE, observe, pull_back, set_inequalities
from .jit import kernel
from .nnls import remove_span
from .vectors import dot


@kernel
def expand(p: Problem, w: Work, fit: State, exact: bool) -> None:
    """Fill `downhill` and `hessian`: −½ the gradient and ½ the Hessian, or Gauss–Newton's."""
    s, spare, pull = w.scratch[0], w.curve[SPARE], w.curve[PULL]
    pair_bend = 0.0
    if s.atoms:
        pull_back(p, w, pull)
    # The loop has no second derivative.
    exact = exact and p.shape != LOOP
    for i in range(s.atoms):
        j, move, paired = FIRST_ATOM + i, w.basis[COLUMNS + i], i < 2 * fit.pairs
        # A pair's columns are Re h and Im h. A real atom has no second one.
        re = j - i % 2 if paired else j
        im = re + 1 if paired else re
        s.anchor[i] = nearest_anchor(p, fit.u[re])
        x, y = fit.u[re] - s.anchor[i], fit.u[im] if paired else 0.0
        # A step in the angle goes at right angles to the offset.
        dx, dy = (x, y) if j == re else (-y, x)
        a, b = fit.amplitude[re], fit.amplitude[im] if paired else 0.0
        a, b = a * dx + b * dy, b * dx - a * dy
        for k in range(spare.size):
            spare[k] = a * w.shapes[re, 1, k] + b * w.shapes[im, 1, k]
        observe(p, w, spare, move)
        set_inequalities(p, move, 0.0, a)
        remove_span(w, i)
        s.downhill[i] = dot(move, w.residual)
        for other in range(i + 1):
            s.hessian[i, other] = s.hessian[other, i] = dot(move, w.basis[COLUMNS + other])
        bend = s.downhill[i] + (a * x + b * y) * dot(pull, w.shapes[re][2])
        if not paired:
            # Gauss–Newton alone overshoots for a light atom, whose curvature is mostly this.
            s.hessian[i, i] -= bend if exact else min(bend, 0.0)
            if exact:
                _turn(s, i, j, s.downhill[i] / fit.amplitude[j] if a != 0 else 0.0, 0.0)
        elif exact:
            bend += (b * x - a * y) * dot(pull, w.shapes[im][2])
            if j == re:
                pair_bend = bend
            else:
                s.hessian[i - 1, i - 1] -= pair_bend
                s.hessian[i, i] += pair_bend
                s.hessian[i, i - 1] = s.hessian[i - 1, i] = s.hessian[i, i - 1] - bend
            real, imag = dot(pull, w.shapes[re][1]), dot(pull, w.shapes[im][1])
            _turn(s, i, re, dx * real - dy * imag, dx * imag + dy * real)
    if exact:
        _add_turning(s)


@kernel
def nearest_anchor(p: Problem, u: float) -> float:
    """The closest of the positions at which an atom is singular on a node."""
    k = 0
    while k + 1 < p.anchors.size and 2 * u < p.anchors[k] + p.anchors[k + 1]:
        k += 1
    return p.anchors[k]


@kernel
def _turn(s: Scratch, i: int, column: int, first: float, second: float) -> None:
    """Take the residual's overlaps with the change of a column and the next to the basis."""
    for place in range(s.rank):
        j = s.order[place]
        turn = first if j == column else second if j == column + 1 else 0.0
        for earlier in range(place):
            turn -= s.triangle[s.order[earlier], j] * s.turn[i, earlier]
        s.turn[i, place] = turn


@kernel
def _add_turning(s: Scratch) -> None:
    """The curvature that comes from the columns turning towards the residual."""
    for i in range(s.atoms):
        for other in range(s.atoms):
            for place in range(s.rank):
                mine, theirs = s.turn[i, place], s.turn[other, place]
                mixed = s.along[i, place] * theirs + s.along[other, place] * mine
                s.hessian[i, other] += mixed - mine * theirs / s.norm2[s.order[place]]
