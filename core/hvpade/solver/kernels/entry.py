"""What Python calls: `load_kernels` gives each name in `__all__`."""

from typing import Any

import numpy as np

from ..._base import Floats, Integers
from ..layout import CUT, SPARES, STATE, Problem, Table, Work
from .exchange import optimise, workspace
from .jit import entry_point
from .ladder import climb
from .spectra import first_atom, optimise_within, poles_of, workspace_within
from .vectors import add, copy, dot

__all__ = [
    "first_atom",
    "fit_rows",
    "optimise",
    "optimise_within",
    "poles_of",
    "workspace",
    "workspace_within",
]

_ROW, _TABLE = np.zeros(2), np.zeros((2, 2))
_STATES = np.zeros(SPARES, STATE)
_EXAMPLES: dict[Any, Any] = {Floats: _ROW, Table: _TABLE, Integers: np.zeros((2, 2), np.int64)}
_PROBLEM = Problem._make(
    _EXAMPLES[kind] if kind in _EXAMPLES else kind() for kind in Problem.__annotations__.values()
)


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
        if p.shape == CUT and out.shape[1] > 2:
            out[toy, 2].chi2 -= outside
        climb(p, w, out[toy], spares)
        for level in range(out.shape[1]):
            out[toy, level].chi2 += outside
