"""Padé approximants: ratios of polynomials in t."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Complexes, Floats
from ..approximant import Approximant, tidy
from ..series_algebra import product_series, shifted_taylor


@dataclass(frozen=True)
class Pade(Approximant):
    """y = scale · t^power · Π(1 − t/numerator root) / Π(1 − t/denominator root).

    The factored form stays accurate at orders where polynomial coefficients would not.
    Complex roots come in conjugate pairs, and real ones have no imaginary part at all.
    """

    scale: float
    power: int
    numerator_roots: tuple[complex, ...]
    denominator_roots: tuple[complex, ...]

    def __post_init__(self) -> None:
        for name in ("numerator_roots", "denominator_roots"):
            roots = sorted(map(complex, getattr(self, name)), key=lambda t: (abs(t), t.imag))
            object.__setattr__(self, name, tuple(roots))

    def __call__(self, t: ArrayLike) -> Floats:
        t = np.asarray(t, dtype=float)
        zeros, poles = tidy(self.numerator_roots), tidy(self.denominator_roots)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            y = self.scale * t**self.power
            # Zeros and poles alternate so that no partial product overflows.
            for i in range(max(zeros.size, poles.size)):
                above = 1 - t / zeros[i] if i < zeros.size else 1
                y = y * (above / (1 - t / poles[i]) if i < poles.size else above)
        return np.real(y)

    def taylor(self, count: int) -> Floats:
        series = product_series(*self._factors(), count + 1)
        return shifted_taylor(series, self.scale, self.power, count)

    @property
    def poles(self) -> Floats | Complexes:
        return tidy(self.denominator_roots)

    @property
    def zeros(self) -> Floats | Complexes:
        return tidy((0,) * self.power + self.numerator_roots)

    @property
    def residues(self) -> Floats | Complexes:
        return tidy([self._residue(pole) for pole in self.denominator_roots])

    @property
    def growth(self) -> float:
        degree = self.power + len(self.numerator_roots) - len(self.denominator_roots)
        return degree if self.scale else -math.inf

    def _factors(self) -> tuple[Complexes, Complexes]:
        powers = [1] * len(self.numerator_roots) + [-1] * len(self.denominator_roots)
        roots = self.numerator_roots + self.denominator_roots
        return np.array(roots, dtype=complex), np.array(powers, dtype=complex)

    def _residue(self, pole: complex) -> complex:
        """Expand the other factors about the pole, as far as its multiplicity asks."""
        roots, powers = self._factors()
        others = roots != pole
        multiplicity = -round(powers[~others].real.sum())
        if multiplicity < 1:
            return 0
        roots, powers = roots[others], powers[others]
        value = self.scale * pole**self.power * np.prod((1 - pole / roots) ** powers)
        series = product_series(
            np.append(roots, 0) - pole, np.append(powers, self.power), multiplicity
        )
        residue = complex(value * (-pole) ** multiplicity * series[-1])
        return residue if pole.imag else residue.real
