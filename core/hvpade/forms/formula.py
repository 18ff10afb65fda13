"""Families that are no more than a formula with parameters and limits. SciPy fits them."""

from abc import abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base import Floats, Mask
from ..data import DataSet, Projection
from ..physics import check_t
from .approximant import Approximant
from .base import Family, Form, Parameters, Solver, Terms
from .constraints import Constraints
from .setup import Setup

# A circle in t (GeV²) well inside the two-pion threshold, and the number of points on it.
_TAYLOR_RADIUS, _TAYLOR_POINTS = 0.04, 128
# Two Q² so large that only the leading power is left.
_FAR = np.array([1e10, 1e12])


class Parameter(NamedTuple):
    """A parameter's name, where its search starts, and its limits."""

    name: str
    start: float
    low: float = -np.inf
    high: float = np.inf


@dataclass(frozen=True, eq=False)
class FormulaTerms(Terms):
    """`values` has one column for each parameter."""

    values: Floats

    def evaluate(self, q2: Floats, rows: slice = slice(None)) -> Floats:
        family = self.form.family
        assert isinstance(family, FormulaFamily)
        return np.array([family.formula(q2, values) for values in self.values[rows]])


@dataclass(frozen=True)
class FormulaCurve(Approximant):
    """A curve that is known only by its values, at real or complex Q²."""

    y_of_q2: Callable[[np.ndarray], np.ndarray]

    def __call__(self, t: ArrayLike) -> Floats:
        return self.y_of_q2(-check_t(t))

    def taylor(self, count: int) -> Floats:
        """By Cauchy's integral, as in Lyness and Moler, SIAM J. Numer. Anal. 4 (1967) 202."""
        t = _TAYLOR_RADIUS * np.exp(2j * np.pi * np.arange(_TAYLOR_POINTS) / _TAYLOR_POINTS)
        scaled = np.fft.fft(self.y_of_q2(-t)).real[1 : count + 1] / _TAYLOR_POINTS
        return scaled / _TAYLOR_RADIUS ** np.arange(1, count + 1)

    @property
    def zeros(self) -> Floats:
        return np.zeros(1)

    @property
    def growth(self) -> float:
        with np.errstate(all="ignore"):
            near, far = np.abs(self.y_of_q2(_FAR))
            power = np.log(far / near) / np.log(_FAR[1] / _FAR[0])
        return float(np.nan_to_num(power, nan=np.inf)) if far else -np.inf


class FormulaFamily(Family[FormulaTerms]):
    """Give `forms`, `name_of`, `declared` and `formula`, and the rest follows."""

    @abstractmethod
    def declared(self, form: Form) -> Sequence[Parameter]:
        """A member's parameters."""

    @abstractmethod
    def formula(self, q2: np.ndarray, values: Floats) -> np.ndarray:
        """y = 10⁵ Δα_had at each Q², for one value of each of a member's parameters."""

    def parameter_count(self, form: Form) -> int:
        return len(self.declared(form))

    def prepare(self, forms: Sequence[Form], setup: Setup) -> tuple[Solver, dict[Form, Terms]]:
        starts = {form: np.array([each.start for each in self.declared(form)]) for form in forms}
        solver = _LeastSquares(self, setup.whole, starts)
        fits = {form: solver.fit(form, setup.white[None, :]) for form in forms}
        best = {form: terms.values[0] for form, terms in fits.items()}
        return _LeastSquares(self, setup.whole, best), dict(fits)

    def approximant(self, terms: FormulaTerms, index: int) -> Approximant:
        return FormulaCurve(partial(self.formula, values=terms.values[index]))

    def parameters(self, terms: FormulaTerms) -> Parameters:
        names = [each.name for each in self.declared(terms.form)]
        return dict(zip(names, terms.values.T, strict=True))

    def limits(
        self, terms: FormulaTerms, data: DataSet, constraints: Constraints
    ) -> dict[str, Mask]:
        return {
            f"{each.name} = {limit:g}": np.isclose(column, limit, rtol=1e-7, atol=1e-9)
            for each, column in zip(self.declared(terms.form), terms.values.T, strict=True)
            for limit in (each.low, each.high)
        }


@dataclass(frozen=True, eq=False)
class _LeastSquares:
    family: FormulaFamily
    projection: Projection
    starts: dict[Form, Floats]

    @property
    def cost(self) -> int:
        return 300_000 * len(self.starts)

    def solve(self, white: Floats) -> dict[Form, Terms]:
        return {form: self.fit(form, white) for form in self.starts}

    def fit(self, form: Form, white: Floats) -> FormulaTerms:
        from scipy.optimize import least_squares

        q2, design = self.projection.nodes, self.projection.design
        limits = np.array([(each.low, each.high) for each in self.family.declared(form)]).T

        def residuals(values: Floats, row: Floats) -> Floats:
            return design @ (self.family.formula(q2, values) / q2) - row

        options = {"bounds": limits, "x_scale": "jac", "ftol": 1e-12, "xtol": 1e-12, "gtol": 1e-12}
        found = [
            least_squares(residuals, self.starts[form], args=(row,), **options) for row in white
        ]
        return FormulaTerms(
            form,
            chi2=np.array([2 * each.cost for each in found]),
            converged=np.array([each.success for each in found]),
            values=np.array([each.x for each in found]),
        )
