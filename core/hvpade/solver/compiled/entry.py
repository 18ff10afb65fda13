"""The two functions that Python calls. Importing this module compiles them, or loads them."""

import math
from typing import Any

import numpy as np

from ...arrays import Floats
from ..layout import CUT, STATE, Problem, Work
from .columns import add, copy, dot
from .jit import entry_point
from .ladder import SPARES, climb
from .shapes import shape_at

_ROW, _TABLE = np.zeros(2), np.zeros((2, 2))
_STATES = np.zeros(SPARES, STATE)
_PROBLEM = Problem(
    0, _ROW, _TABLE, np.zeros((2, 2), np.int64), _ROW, 1.0, False, _ROW, 1.0, False, 0.0, _ROW,
    _TABLE, 1, _TABLE, 1.0,
)  # fmt: skip


@entry_point(_PROBLEM, Work.of(_PROBLEM), _TABLE, _TABLE, _ROW, _STATES, np.zeros((2, 2), STATE))
def fit_rows(
    p: Problem, w: Work, white: Floats, basis: Floats, rest: Floats, spares: Any, out: Any
) -> None:
    """Fit each row of whitened data at every level, after projecting it on `basis` if any."""
    for toy in range(white.shape[0]):
        outside = 0.0
        if basis.shape[0]:
            copy(rest, white[toy])
            for row in range(basis.shape[0]):
                w.z[row] = dot(basis[row], rest)
                add(rest, -w.z[row], basis[row])
            outside = dot(rest, rest)
        else:
            copy(w.z, white[toy])
        w.scratch[0].chi2_outside = outside
        climb(p, w, out[toy], spares)
        for level in range(out.shape[1]):
            out[toy, level].chi2 += outside


@entry_point(0, _ROW, _ROW, _TABLE, _TABLE, _ROW, _TABLE)
def evaluate_rows(
    shape: int, f: Floats, edge: Floats, amplitude: Floats, u: Floats, q2: Floats, out: Floats
) -> None:
    """y at each Q² (columns) for each fit (rows) with real positions."""
    for fit in range(out.shape[0]):
        y = out[fit]
        for k in range(q2.size):
            y[k] = -edge[fit] * q2[k] if shape == CUT else edge[fit]
        for i in range(u.shape[1]):
            if amplitude[fit, i] != 0:
                for k in range(q2.size):
                    y[k] += amplitude[fit, i] * shape_at(shape, u[fit, i] * q2[k])[0]
        for k in range(q2.size):
            y[k] = q2[k] * (f[fit] * math.exp(y[k]) if shape == CUT else y[k])
