"""D-Log approximants: functions whose logarithmic derivative is a Padé approximant."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log1p

from ..._base import MAX_SERIES_PARAMETERS, Complexes, Floats
from ..approximant import Approximant, Cut, tidy
from ..series_algebra import product_series, shifted_taylor


@dataclass(frozen=True)
class DLog(Approximant):
    """y = scale · t^power · Π(1 − t/point)^(−exponent) · exp(βt + …).

    `exponential` holds the coefficients of t, t², … in the last factor; the paper's has β alone.
    Complex branch points come in conjugate pairs, and real ones have no imaginary part at all.
    Beyond a real branch point, y is NaN. An exponent of −1, −2, … makes a zero and not a cut.
    """

    scale: float
    power: int
    branches: tuple[Cut, ...]
    exponential: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        ordered = sorted(self.branches, key=lambda cut: (abs(cut.point), cut.point.imag))
        cuts = tuple(Cut(*tidy(cut).tolist()) for cut in ordered)
        object.__setattr__(self, "branches", cuts)

    def __call__(self, t: ArrayLike) -> Floats:
        t = np.asarray(t, dtype=float)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            logarithm = np.polynomial.polynomial.polyval(t, (0.0, *self.exponential))
            for point, exponent in self.cuts:
                # NumPy's log1p loses small complex arguments; SciPy's does not.
                logarithm = logarithm - np.real(exponent * log1p(-t / point))
            y = self.scale * t**self.power * np.exp(logarithm)
            for zero in self.zeros[self.power :]:
                y = y * (1 - t / zero)
        return np.real(y)

    def taylor(self, count: int) -> Floats:
        points, exponents = np.array(self.branches, dtype=complex).reshape(-1, 2).T
        series = product_series(points, -exponents, count + 1, self.exponential)
        return shifted_taylor(series, self.scale, self.power, count)

    @property
    def zeros(self) -> Floats | Complexes:
        zeros = [0j] * self.power
        for cut in filter(_is_zero, self.branches):
            zeros += [cut.point] * -int(cut.exponent.real)
        return tidy(zeros)

    @property
    def cuts(self) -> tuple[Cut, ...]:
        return tuple(cut for cut in self.branches if not _is_zero(cut))

    @property
    def growth(self) -> float:
        for order, coefficient in reversed(list(enumerate(self.exponential, start=1))):
            if coefficient:
                return math.copysign(math.inf, coefficient * (-1) ** order)
        return self.power - sum(cut.exponent.real for cut in self.branches)


def _is_zero(cut: Cut) -> bool:
    return cut.exponent in range(-MAX_SERIES_PARAMETERS, 0)
