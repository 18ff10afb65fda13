"""Extended-precision numbers that know whether they differ from zero.

Each number is a row of an object array: its value, then what the same steps give for inputs
shaken by their rounding error. A value that the shaking moves by about its own size counts as
zero. No absolute tolerance enters, so rescaling t or y changes no decision.
"""

from collections.abc import Sequence
from typing import Any

import mpmath
import numpy as np
from numpy.typing import NDArray

Shaken = NDArray[np.object_]

# A private context, used for plain arithmetic alone: mpmath's solvers change their context's
# precision as they run, which is not safe from several threads.
MP = mpmath.MPContext()
MP.dps = 300
EXACT_DIGITS = 280

_COPIES = 3
MARGIN = 30


def shake(values: Sequence[Any], digits: int) -> Shaken:
    """One row for each of `values`, which are good to `digits` significant digits."""
    shifts = np.random.default_rng(0).uniform(-1, 1, (len(values), _COPIES)).tolist()
    step = MP.mpf(10) ** (1 - digits) / 4
    rows = [
        [value, *(value + value * step * shift for shift in row)]
        for value, row in zip(values, shifts, strict=True)
    ]
    return np.array(rows, dtype=object)


def constant(value: int, count: int = 1) -> Shaken:
    """`count` rows of a number that is known exactly."""
    return np.full((count, 1 + _COPIES), MP.mpf(value), dtype=object)


def is_zero(number: Shaken) -> bool:
    """Whether the inputs' precision cannot tell this row from zero."""
    value, *copies = number
    return bool(abs(value) <= MARGIN * max(abs(copy - value) for copy in copies))


def dot(left: Shaken, right: Shaken) -> Shaken:
    """The sum of the products of the rows."""
    return np.array([MP.fdot(a, b) for a, b in zip(left.T, right.T, strict=True)], dtype=object)


def cleaned(polynomial: Shaken) -> Shaken:
    """The polynomial without those of its highest terms that count as zero."""
    size = len(polynomial)
    while size and is_zero(polynomial[size - 1]):
        size -= 1
    return polynomial[:size]
