"""Names for the types in annotations."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]


# Called with (done, total) from the caller's own thread. Whatever it raises stops the work.
Progress = Callable[[int, int], None]
