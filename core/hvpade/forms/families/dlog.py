"""D-Log forms: y = f Q² Π (1 + uQ²)^(−γ) with M−1 cuts, times exp(−βQ²) when N = M."""

import math
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log1p

from ..._base import MAX_SERIES_PARAMETERS, Complexes, Floats, Integers, Mask
from ...physics import check_t, real_like
from ...solver import CUT
from ..approximant import Approximant, Cut, product_series, shifted_taylor, tidy
from ..atoms import AtomTerms
from ..base import Form, Look, Parameters, numbered
from ..bracketing import BracketingFamily
from ..constraints import Constraints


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
        t = check_t(t)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            logarithm = np.polynomial.polynomial.polyval(t, (0.0, *self.exponential))
            for point, exponent in self.cuts:
                # NumPy's log1p loses small complex arguments; SciPy's does not.
                logarithm = logarithm - real_like(t, exponent * log1p(-t / point))
            y = self.scale * t**self.power * np.exp(logarithm)
            for zero in self.zeros[self.power :]:
                y = y * (1 - t / zero)
        return real_like(t, y)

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


class DLogFamily(BracketingFamily):
    name, title, letter, rank = "dlog", "D-Log", "D", 1
    fittable = "N = M or M = N+1"
    # Okabe and Ito's oranges. The lower sequence is the darker one.
    looks: ClassVar = {
        "lower": Look("#d55e00", "dashdot", "square", "D<sup>N</sup><sub>N</sub>"),
        "upper": Look("#e69f00", "longdash", "diamond", "D<sup>N</sup><sub>N+1</sub>"),
    }
    shape = CUT
    singularity = "branch point"
    fixed_parameters = 1

    def member(self, parameters: int) -> Form:
        return Form(self, parameters // 2, parameters - parameters // 2)

    def atom(self, z: np.ndarray) -> np.ndarray:
        # NumPy's is the quicker for real z, but loses a small complex one.
        return -(log1p(z) if np.iscomplexobj(z) else np.log1p(z))

    def curve(self, q2: Floats, f: Floats, edge: Floats, atoms: Floats) -> Floats:
        return f * q2 * np.exp(atoms - edge * q2)

    def approximant(self, terms: AtomTerms, index: int) -> DLog:
        gamma, u = terms.amplitude[index], terms.u[index]
        cuts = tuple(Cut(1 / at, gamma[u == at].sum()) for at in dict.fromkeys(u[u != 0]))
        beta = float(terms.edge[index])
        return DLog(-float(terms.f[index]), 1, cuts, (beta,) if beta else ())

    def parameters(self, terms: AtomTerms) -> Parameters:
        return {"f": terms.f} | numbered("u", terms.u) | _exponents(terms)

    def paper_parameters(self, terms: AtomTerms) -> Parameters:
        """y = −f₀ t e^(βt) / Π (r − t)^γ. An unused cut has γ = 0 and an infinite r."""
        u = np.where(terms.u == 0, 1, terms.u)
        # A branch point at r < 0 leaves f₀ a phase, which is dropped.
        with np.errstate(over="ignore"):
            f0 = terms.f * np.exp(-(terms.amplitude * np.log(u + 0j)).real.sum(axis=1))
        return {"f0": f0} | numbered("r", np.where(terms.u == 0, np.inf, 1 / u)) | _exponents(terms)

    def effective_parameters(self, terms: AtomTerms) -> Integers:
        return 1 + 2 * terms.singular.sum(axis=1) + (terms.edge != 0)

    def growth(self, terms: AtomTerms) -> Floats:
        power = 1 - np.where(terms.u == 0, 0, terms.amplitude.real).sum(axis=1)
        return np.where(terms.edge == 0, power, np.copysign(np.inf, -terms.edge))

    def slope(self, terms: AtomTerms) -> Floats:
        return (terms.amplitude * terms.u).sum(axis=1).real + terms.edge

    def defects(self, terms: AtomTerms, tolerance: float) -> dict[str, Mask]:
        merged = np.zeros(len(terms), bool)
        for first, second in combinations(terms.u.T, 2):
            merged |= np.abs(first - second) < tolerance * np.abs(first * second)
        vanished = (np.abs(terms.amplitude) < tolerance) | (terms.u == 0)
        found = {
            "an exponent γ is zero": vanished.any(axis=1),
            "two branch points coincide": merged,
            "Σγ = 1": np.abs(terms.amplitude.sum(axis=1) - 1) < tolerance,
        }
        return found | ({"β is zero": np.abs(terms.edge) < tolerance} if terms.has_edge else {})

    def own_limits(self, terms: AtomTerms, constraints: Constraints) -> dict[str, Mask]:
        capped = {"Σγ = 1": terms.amplitude.sum(axis=1) > 1 - 1e-7}
        return capped | super().own_limits(terms, constraints)


DLOG = DLogFamily()


def _exponents(terms: AtomTerms) -> Parameters:
    return numbered("gamma", terms.amplitude) | ({"beta": terms.edge} if terms.has_edge else {})
