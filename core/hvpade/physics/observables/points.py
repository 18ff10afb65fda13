"""Observables that need Δα_had at one place: its value at a Q², and its slope at 0."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._base import Floats, NumericalError
from ..kinematics import ALPHA, Y_SCALE
from .base import Observable

# y/Q² at these Q² (GeV²) is extrapolated to 0. Nearer ones would let a formula's rounding show.
_NEAR_ZERO = 2.5e-7 * np.arange(1.0, 5.0)
_TO_ZERO = np.array([4.0, -6.0, 4.0, -1.0])


@dataclass(frozen=True)
class DalphaAt(Observable):
    """Δα_had(−Q²) at one Q², in GeV²."""

    q2: float

    unit = "1e-5"
    decimals = 2
    steepest = math.inf

    @property
    def name(self) -> str:
        return f"dalpha@{self.q2:.15g}"

    @property
    def symbol(self) -> str:
        return f"Δα_had(−{self.q2:g} GeV²)"

    @property
    def reach(self) -> float:
        return self.q2

    def rule(self) -> tuple[Floats, Floats]:
        return np.array([self.q2]), np.ones(1)


@dataclass(frozen=True)
class Slope(Observable):
    """Π₁, in Δα_had = 4πα Π₁ Q² + …"""

    name, symbol, unit = "slope", "Π₁", "GeV⁻²"
    decimals = 6
    steepest = math.inf
    reach = 2 * float(_NEAR_ZERO[-1])

    def rule(self) -> tuple[Floats, Floats]:
        return _NEAR_ZERO, _TO_ZERO / (_NEAR_ZERO * Y_SCALE * 4 * math.pi * ALPHA)

    def integral(self, y_of_t: Callable[[Floats], Floats]) -> float:
        near, wider = (float(self.from_nodes(y_of_t(-k * _NEAR_ZERO))) / k for k in (1, 2))
        if not math.isclose(near, wider, rel_tol=1e-5, abs_tol=1e-12):
            raise NumericalError(
                "No Π₁: Δα_had/Q² does not settle as Q² goes to 0. Use a curve that vanishes "
                "there as Q² does, written so that it does not cancel."
            )
        return near
