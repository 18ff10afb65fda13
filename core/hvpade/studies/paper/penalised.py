"""The paper's penalised χ² in the paper's own parameters, for a general-purpose minimiser.

hvpade's solver always finds the minimum. This module exists to measure what a minimiser that
stops short of it would report.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..._base import Floats
from ...data import DataSet
from ...forms import PADE, Approximant, Cut, DLog, Form, Pade
from ...physics import Y_SCALE

_MAX_EVALUATIONS = 5_000


@dataclass(frozen=True, eq=False)
class PenalisedChi2:
    """χ² plus ndof for each broken hierarchy or Hankel condition on a₁ … a_(N+M).

    The parameters are the appendix's: b₁ … for P2/2 and P3/2, and f₀, r₁, γ₁, …, β for a D-Log.
    The Hankel determinants of −aₙ must not be negative, which is the printed formula's intent.
    A D-Log pays the same for leaving the `paper` constraints' γ ≥ 0, β ≥ 0 and Σγ ≤ 1.
    """

    form: Form
    data: DataSet

    @cached_property
    def _columns(self) -> tuple[Floats, Floats, Floats]:
        return -self.data.q2, Y_SCALE * self.data.dalpha_had, Y_SCALE * self.data.err

    def __call__(self, parameters: Floats) -> float:
        t, y, err = self._columns
        if self.form.family == PADE:
            above, below = self._polynomials(parameters.tolist())
            model = t * _horner(above, t) / _horner(below, t)
            broken = _broken_conditions(_divided(above, below, self.form.parameters))
        else:
            f0, cuts, beta = self._factors(parameters.tolist())
            if min(r for r, _ in cuts) <= 0:
                return math.inf
            model = -f0 * t * np.exp(beta * t - sum(gamma * np.log(r - t) for r, gamma in cuts))
            exponents = [gamma for _, gamma in cuts]
            broken = _broken_conditions(_dlog_series(f0, cuts, beta, self.form.parameters))
            broken += min(beta, *exponents, 1 - sum(exponents)) < 0
        pulls = (y - model) / err
        chi2 = pulls @ pulls + (t.size - self.form.parameters) * broken
        return float(chi2) if math.isfinite(chi2) else math.inf

    def approximant(self, parameters: Floats) -> Approximant:
        """The curve with these parameters."""
        if self.form.family == PADE:
            above, below = self._polynomials(parameters.tolist())
            return Pade(above[0], 1, tuple(np.roots(above[::-1])), tuple(np.roots(below[::-1])))
        f0, cuts, beta = self._factors(parameters.tolist())
        scale = -f0 * math.prod(r**-gamma for r, gamma in cuts)
        return DLog(scale, 1, tuple(Cut(*cut) for cut in cuts), (beta,))

    def _polynomials(self, b: list[float]) -> tuple[list[float], list[float]]:
        """The coefficients of y/t's numerator and denominator."""
        if self.form.name == "P2/2":
            return [b[0], b[1] - b[0] * b[2]], [1, -b[2], b[3]]
        return [b[0], b[1] + b[0] * b[3], b[2] + b[0] * b[4] + b[1] * b[3]], [1, b[3], b[4]]

    def _factors(self, values: list[float]) -> tuple[float, list[tuple[float, float]], float]:
        cuts = [(values[2 * i + 1], values[2 * i + 2]) for i in range(self.form.m - 1)]
        return values[0], cuts, values[-1] if self.form.n == self.form.m else 0.0


def _horner(coefficients: Sequence[float], t: Floats) -> Floats:
    value = coefficients[-1] * t + coefficients[-2]
    for coefficient in coefficients[-3::-1]:
        value = value * t + coefficient
    return value


def _divided(above: list[float], below: list[float], count: int) -> list[float]:
    series = [0.0, 0.0]
    for term in above + [0.0] * (count - len(above)):
        series.append(term - below[1] * series[-1] - below[2] * series[-2])
    return series[2:]


def _dlog_series(
    f0: float, cuts: list[tuple[float, float]], beta: float, count: int
) -> list[float]:
    slope = [sum(gamma / r**n for r, gamma in cuts) for n in range(1, count)]
    slope[0] += beta
    series = [-f0 * math.prod(r**-gamma for r, gamma in cuts)]
    for n in range(1, count):
        series.append(sum(map(float.__mul__, slope, reversed(series))) / n)
    return series


def _broken_conditions(a: list[float]) -> int:
    broken = sum(later > earlier for earlier, later in pairwise(a))
    broken += sum(a[i] * a[i + 2] < a[i + 1] ** 2 for i in range(len(a) - 2))
    for i in range(len(a) - 4):
        p, q, r, s, u = a[i : i + 5]
        broken += p * (r * u - s * s) - q * (q * u - r * s) + r * (q * s - r * r) > 0
    return broken


def nelder_mead(
    chi2: PenalisedChi2, start: Floats, tolerances: Sequence[float]
) -> list[tuple[Floats, float]]:
    """The parameters and χ² at which SciPy's Nelder–Mead stops, for each falling tolerance.

    It stops once χ² varies by less than the tolerance over its simplex. Each stage resumes from
    the last simplex, which gives the same points as separate runs from `start`.
    """
    from scipy.optimize import minimize

    stops, simplex = [], None
    for tolerance in tolerances:
        options = {"fatol": tolerance, "xatol": math.inf, "initial_simplex": simplex}
        options["maxfev"] = _MAX_EVALUATIONS
        with np.errstate(all="ignore"):
            found = minimize(chi2, start, method="Nelder-Mead", options=options)
        simplex = found.final_simplex[0]
        stops.append((found.x, float(found.fun)))
    return stops
