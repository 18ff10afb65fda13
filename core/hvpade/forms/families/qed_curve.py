"""The one-loop QED template of the MUonE letter of intent."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from .base import Approximant, Cut

# The closed form cancels badly for small z = Q²/4M, so the series serves below this.
SERIES_RADIUS = 0.1


def loop_series(count: int) -> Floats:
    """The cₙ of the loop function h(z) = Σ cₙ(−z)ⁿ, with h(0) = 1."""
    n = np.arange(1, count)
    return np.cumprod(np.append(1.0, 2 * n * (n + 2) / ((n + 1) * (2 * n + 5))))[:count]


LOOP_SERIES = loop_series(15)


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
