"""Constants, and the map between x and Q² = −t = x²m_μ²/(1−x). Masses are in GeV."""

import numpy as np
from numpy.typing import ArrayLike

from .._base import Floats

ALPHA = 1 / 137.035999
ELECTRON_MASS = 0.00051099895
MUON_MASS = 0.1056583745
PION_MASS = 0.13957039
TWO_PION_THRESHOLD = 4 * PION_MASS**2

# Curves hold y = Y_SCALE · Δα_had, the paper's "α Δα_had × 10⁵".
Y_SCALE = 1e5


def q2_from_x(x: ArrayLike) -> Floats:
    """Q² in GeV² for 0 ≤ x ≤ 1; infinite at x = 1."""
    x = np.asarray(x, dtype=float)
    with np.errstate(divide="ignore"):
        return (x * MUON_MASS) ** 2 / (1 - x)


def x_from_q2(q2: ArrayLike) -> Floats:
    """The x of a Q² ≥ 0 in GeV², in a form that does not cancel at either end."""
    with np.errstate(divide="ignore"):
        return 2 / (1 + np.sqrt(1 + 4 * MUON_MASS**2 / np.asarray(q2, dtype=float)))
