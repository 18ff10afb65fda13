"""Padé forms: y = Σ w Q²/(1 + uQ²) with M terms, plus c·Q² when N = M+1."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import polynomial

from ..._base import Floats, Integers, Mask
from ...solver import POLE
from ..base import Family, Parameters, numbered
from .pade_curve import Pade

if TYPE_CHECKING:
    from ..atoms import Terms


class PadeFamily(Family):
    shape = POLE
    singularity = "pole"

    def atom(self, z: np.ndarray) -> np.ndarray:
        return 1 / (1 + z)

    def approximant(self, terms: "Terms", index: int) -> Pade:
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

    def parameters(self, terms: "Terms") -> Parameters:
        edge = {"c": terms.edge} if terms.has_edge else {}
        return numbered("w", terms.amplitude) | numbered("u", terms.u) | edge

    def paper_parameters(self, terms: "Terms") -> Parameters:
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

    def effective_parameters(self, terms: "Terms") -> Integers:
        linear = (terms.edge != 0) | ((terms.amplitude != 0) & (terms.u == 0)).any(axis=1)
        return 2 * terms.singular.sum(axis=1) + linear

    def slope(self, terms: "Terms") -> Floats:
        with np.errstate(invalid="ignore", divide="ignore"):
            return _moment(terms, 1) / _moment(terms, 0)

    def defects(self, terms: "Terms", tolerance: float) -> dict[str, Mask]:
        doublet = (terms.amplitude == 0).any(axis=1)
        with np.errstate(invalid="ignore", divide="ignore"):
            for i, (weight, u) in enumerate(zip(terms.amplitude.T, terms.u.T, strict=True)):
                # Close to a pole, a zero lies where the pole's term cancels all the others.
                others = terms.amplitude / (1 - terms.u / u[:, None])
                rest = terms.edge + np.delete(others, i, axis=1).sum(axis=1)
                doublet |= (u != 0) & (np.abs(weight) < tolerance * np.abs(u * rest))
        return {"a zero cancels a pole": doublet}


def _moment(terms: "Terms", order: int) -> Floats:
    return (terms.amplitude * terms.u**order).sum(axis=1).real + (order == 0) * terms.edge
