"""Conformal polynomials: y = p₁ω + … + pₙωⁿ, as in Golterman, Maltman and Peris, arXiv:1405.2389.

ω = (√(1 + Q²/s₀) − 1)/(√(1 + Q²/s₀) + 1) maps the plane cut at the threshold s₀ to the unit disc.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import polynomial
from numpy.typing import ArrayLike
from scipy.special import log1p

from ..._base import Complexes, Floats
from ...physics import check_t
from ..approximant import Approximant, Cut, tidy
from ..base import Family, Form, Look, Parameters, Solver, Terms, numbered
from ..setup import Setup


def omega_and_log(z: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ω and −ln(1 − ω) at z = Q²/s₀, with no cancellation at small z; NaN on the cut."""
    with np.errstate(invalid="ignore"):
        above = np.sqrt(1 + z) + 1
        return z / above / above, log1p(z / above / 2)


@dataclass(frozen=True)
class Conformal(Approximant):
    """y = Σ coefficient · ωⁿ − logarithm · ln(1 − ω), from n = 1. NaN at real t on the cut."""

    threshold: float
    coefficients: tuple[float, ...]
    logarithm: float = 0.0

    def __call__(self, t: ArrayLike) -> Floats:
        omega, log = omega_and_log(-check_t(t) / self.threshold)
        return omega * polynomial.polyval(omega, self.coefficients) + self.logarithm * log

    def taylor(self, count: int) -> Floats:
        # −ω is the series of the Catalan numbers in t/4s₀.
        n = np.arange(1, count + 1)
        omega = np.append(0, -np.cumprod((4 * n - 2) / (n + 1) / (4 * self.threshold)))
        in_omega = self.logarithm / n
        in_omega[: len(self.coefficients)] += self.coefficients[:count]
        series = np.zeros(count + 1)
        for coefficient in in_omega[::-1]:
            series[0] += coefficient
            series = np.convolve(series, omega)[: count + 1]
        return series[1:]

    @property
    def zeros(self) -> Floats | Complexes:
        roots = np.empty(0) if self.logarithm else polynomial.polyroots(self.coefficients)
        omega = roots[np.abs(roots) < 1]
        return tidy([0, *sorted(-4 * self.threshold * omega / (1 - omega) ** 2, key=abs)])

    @property
    def unlisted(self) -> tuple[str, ...]:
        return ("zeros",) if self.logarithm else ()

    @property
    def cuts(self) -> tuple[Cut, ...]:
        return (Cut(self.threshold, -0.5),)

    @property
    def growth(self) -> float:
        return 0.0


@dataclass(frozen=True, eq=False)
class ConformalTerms(Terms):
    """`coefficients` has one column for each power of ω. The other two are fixed, not fitted."""

    coefficients: Floats
    threshold: Floats
    logarithm: Floats

    def evaluate(self, q2: Floats, rows: slice = slice(None)) -> Floats:
        omega, log = omega_and_log(q2 / self.threshold[0])
        fitted = polynomial.polyval(omega, self.coefficients[rows].T)
        return omega * fitted + self.logarithm[0] * log


class ConformalFamily(Family[ConformalTerms]):
    """Linear in its parameters, which have no limits. The constraints give only s₀."""

    name, title, letters, rank = "conformal", "Conformal", "C", 3
    logarithm = 0.0

    @property
    def forms(self) -> tuple[Form, ...]:
        return tuple(Form(self, n, 0) for n in range(2, 6))

    def name_of(self, form: Form) -> str:
        return f"{self.letters}{form.n}"

    def parse(self, text: str) -> Form | None:
        match = re.fullmatch(rf"{self.letters}([1-9][0-9]?)", text)
        return Form(self, int(match[1]), 0) if match else None

    def printed(self, form: Form) -> tuple[str, str, str]:
        return self.letters, "", str(form.n)

    def look(self, form: Form) -> Look:
        # Colour-blind eyes tell this violet from all of Okabe and Ito's colours.
        return Look("#9922ee", "dash", "pentagon", "C<sub>N</sub>")

    def prepare(self, forms: Sequence[Form], setup: Setup) -> tuple[Solver, dict[Form, Terms]]:
        threshold = setup.constraints.bounds.threshold
        q2, weights = setup.data._sampling
        omega, log = omega_and_log(q2 / threshold)
        powers = [omega**n for n in range(1, 1 + max(form.n for form in forms))]
        columns = np.column_stack([(weights * each).sum(axis=1) for each in (log, *powers)])
        white = setup.covariance.whiten(columns)
        solver = _Linear(tuple(forms), white[:, 1:], white[:, 0], threshold, self.logarithm)
        return solver, solver.solve(setup.white[None, :])

    def approximant(self, terms: ConformalTerms, index: int) -> Conformal:
        coefficients = tuple(terms.coefficients[index].tolist())
        return Conformal(float(terms.threshold[index]), coefficients, self.logarithm)

    def parameters(self, terms: ConformalTerms) -> Parameters:
        return numbered("p", terms.coefficients)

    def growth(self, terms: ConformalTerms) -> Floats:
        return np.zeros(len(terms))


@dataclass(frozen=True, eq=False)
class _Linear:
    """Least squares through the singular values of the whitened powers of ω."""

    forms: tuple[Form, ...]
    powers: Floats
    log: Floats
    threshold: float
    logarithm: float

    @property
    def cost(self) -> int:
        return 1 + self.powers.size * len(self.forms) // 8

    def solve(self, white: Floats) -> dict[Form, Terms]:
        return {form: self._fit(form, white - self.logarithm * self.log) for form in self.forms}

    def _fit(self, form: Form, rest: Floats) -> ConformalTerms:
        norms = np.linalg.norm(self.powers[:, : form.n], axis=0)
        left, strengths, right = np.linalg.svd(self.powers[:, : form.n] / norms, False)
        resolved = strengths > 1e-12
        # Unlike a matrix product, einsum gives a row the same bits whatever stands beside it.
        along = np.einsum("ij,jk->ik", rest, left[:, resolved])
        inverse = right[resolved] / strengths[resolved, None] / norms
        return ConformalTerms(
            form,
            chi2=((rest - np.einsum("ik,jk->ij", along, left[:, resolved])) ** 2).sum(axis=1),
            converged=np.full(len(rest), resolved.all()),
            coefficients=np.einsum("ik,kn->in", along, inverse),
            threshold=np.full(len(rest), self.threshold),
            logarithm=np.full(len(rest), self.logarithm),
        )


CONFORMAL = ConformalFamily()
