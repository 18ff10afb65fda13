"""The one-loop QED template of the MUonE letter of intent."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Floats
from ...solver import LOOP_SERIES, SERIES_RADIUS, loop_series
from ..approximant import Approximant, Cut


def loop_function(z: ArrayLike) -> Floats:
    """h(z), which is NaN beyond its branch point at z = −1."""
    z = np.asarray(z, dtype=float)
    h, small = np.empty(z.shape), np.abs(z) < SERIES_RADIUS
    h[small] = np.polyval(LOOP_SERIES[::-1], -z[small])
    z = z[~small]
    root = np.sqrt(np.abs(z))
    with np.errstate(invalid="ignore"):
        angle = np.arcsin(root, out=np.arcsinh(root), where=z < 0)
        h[~small] = (-5 / 9 + (1 / z + (2 - 1 / z) * np.sqrt(1 + z) * angle / root) / 3) * 3.75 / z
    return h


@dataclass(frozen=True)
class QedLoop(Approximant):
    """y = f·Q²·h(uQ²). The paper's parameters are K = 15f and M = 1/4u. NaN beyond the cut."""

    f: float
    u: float

    def __call__(self, t: ArrayLike) -> Floats:
        q2 = -np.asarray(t, dtype=float)
        return self.f * q2 * loop_function(self.u * q2)

    def taylor(self, count: int) -> Floats:
        return -self.f * loop_series(count) * self.u ** np.arange(count)

    @property
    def zeros(self) -> Floats:
        return np.zeros(1)

    @property
    def cuts(self) -> tuple[Cut, ...]:
        return (Cut(1 / self.u, -0.5),) if self.u else ()

    @property
    def growth(self) -> float:
        return (0 if self.u else 1) if self.f else -math.inf
