"""Padé forms: y = Σ w Q²/(1 + uQ²) with M terms, plus c·Q² when N = M+1."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike

from ..._base import Complexes, Floats, Integers, Mask
from ...physics import check_t, real_like
from ...solver import POLE
from ..approximant import Approximant, product_series, shifted_taylor, tidy
from ..atoms import AtomTerms, pole_atom
from ..base import Form, Look, Parameters, numbered
from ..bracketing import BracketingFamily
from ..constraints import Constraints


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
        t = check_t(t)
        zeros, poles = tidy(self.numerator_roots), tidy(self.denominator_roots)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            y = self.scale * t**self.power
            # Zeros and poles alternate so that no partial product overflows.
            for i in range(max(zeros.size, poles.size)):
                above = 1 - t / zeros[i] if i < zeros.size else 1
                y = y * (above / (1 - t / poles[i]) if i < poles.size else above)
        return real_like(t, y)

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


class PadeFamily(BracketingFamily):
    name, title, letter, rank = "pade", "Padé", "P", 0
    fittable = "N = M or N = M+1"
    # Okabe and Ito's blues. The lower sequence is the darker one.
    looks: ClassVar = {
        "lower": Look("#0072b2", "solid", "circle", "P<sup>N</sup><sub>N</sub>"),
        "upper": Look("#3aa9e0", "dash", "triangle-down", "P<sup>N+1</sup><sub>N</sub>"),
    }
    shape = POLE
    singularity = "pole"

    def member(self, parameters: int) -> Form:
        return Form(self, parameters - parameters // 2, parameters // 2)

    def atom(self, z: np.ndarray) -> np.ndarray:
        return pole_atom(z)

    def approximant(self, terms: AtomTerms, index: int) -> Pade:
        weights, u = terms.amplitude[index], terms.u[index]
        numerator = np.array([terms.edge[index] + weights[u == 0].sum()])
        denominator = np.ones(1)
        poles = dict.fromkeys(u[u != 0])
        for position in poles:
            weight = weights[u == position].sum()
            numerator = np.convolve(numerator, [1, -position]) + np.append(weight * denominator, 0)
            denominator = np.convolve(denominator, [1, -position])
        coefficients = np.trim_zeros(numerator.real)
        if not coefficients.size:
            return Pade(0.0, 1, (), ())
        power = 1 + int(np.argmax(numerator.real != 0))
        # The roots in 1/t stay accurate when a zero runs off to infinity.
        zeros = 1 / polynomial.polyroots(coefficients[::-1])
        return Pade(-float(coefficients[0]), power, tuple(zeros), tuple(1 / u for u in poles))

    def parameters(self, terms: AtomTerms) -> Parameters:
        edge = {"c": terms.edge} if terms.has_edge else {}
        return numbered("w", terms.amplitude) | numbered("u", terms.u) | edge

    def paper_parameters(self, terms: AtomTerms) -> Parameters:
        """a₁ … a_N, and then the denominator's coefficients in Q², as in the paper's appendix."""
        taylor = [-_moment(terms, order) for order in range(terms.form.n)]
        denominator = np.zeros((len(terms), terms.form.m + 1), terms.u.dtype)
        denominator[:, 0] = 1
        for u in terms.u.T:
            denominator[:, 1:] += u[:, None] * denominator[:, :-1]
        if terms.form.name == "P3/2":
            # This one alone is printed with the coefficients in t.
            denominator[:, 1] *= -1
        return numbered("b", np.column_stack([*taylor, denominator[:, 1:].real]))

    def effective_parameters(self, terms: AtomTerms) -> Integers:
        return 2 * terms.singular.sum(axis=1) + _has_linear_term(terms)

    def growth(self, terms: AtomTerms) -> Floats:
        return _has_linear_term(terms).astype(float)

    def slope(self, terms: AtomTerms) -> Floats:
        with np.errstate(invalid="ignore", divide="ignore"):
            return _moment(terms, 1) / _moment(terms, 0)

    def defects(self, terms: AtomTerms, tolerance: float) -> dict[str, Mask]:
        doublet = (terms.amplitude == 0).any(axis=1)
        with np.errstate(invalid="ignore", divide="ignore"):
            for i, (weight, u) in enumerate(zip(terms.amplitude.T, terms.u.T, strict=True)):
                # Close to a pole, a zero lies where the pole's term cancels all the others.
                others = terms.amplitude / (1 - terms.u / u[:, None])
                rest = terms.edge + np.delete(others, i, axis=1).sum(axis=1)
                doublet |= (u != 0) & (np.abs(weight) < tolerance * np.abs(u * rest))
        return {"a zero cancels a pole": doublet}

    def own_limits(self, terms: AtomTerms, constraints: Constraints) -> dict[str, Mask]:
        found = super().own_limits(terms, constraints)
        if constraints.name == "paper" and terms.form.name == "P2/2" and constraints.p22_floor:
            found["a pole at the P2/2 floor"] = terms.has_atom_at(constraints.p22_floor)
        return found


PADE = PadeFamily()


def _has_linear_term(terms: AtomTerms) -> Mask:
    return (terms.edge != 0) | terms.has_atom_at(0)


def _moment(terms: AtomTerms, order: int) -> Floats:
    return (terms.amplitude * terms.u**order).sum(axis=1).real + (order == 0) * terms.edge
