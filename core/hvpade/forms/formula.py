"""Families that are no more than a formula with parameters and limits."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._base import BadInputError, Finding, Floats, Mask
from ..data import DataSet
from .base import Family, Form, Parameters, Solver, Terms
from .constraints import Constraints
from .formula_curve import FormulaCurve
from .formula_search import Minimum, Parameter, Search
from .setup import Setup

_STARTS_PER_PARAMETER = 8
# Noise can make the lowest of the minima this close in χ². Each noisy copy starts from a few.
_RIVAL_CHI2, _MOST_RIVALS = 25.0, 4


@dataclass(frozen=True, eq=False)
class FormulaTerms(Terms):
    """`values` has one column for each parameter. `findings` holds a tuple for each fit."""

    values: Floats
    findings: np.ndarray

    @property
    def is_free(self) -> bool:
        return True

    def doubts(self) -> tuple[Finding, ...]:
        return self.findings[0] or ()

    def evaluate(self, q2: Floats, rows: slice = slice(None)) -> Floats:
        curves = (self.family.approximant(self, index) for index in range(len(self))[rows])
        return np.array([curve(-q2) for curve in curves])


class FormulaFamily(Family[FormulaTerms]):
    """Give `forms`, `name_of`, `declared` and `formula`, and the rest follows.

    Its limits are those that it declares, whatever the constraints.
    """

    @abstractmethod
    def declared(self, form: Form) -> Sequence[Parameter]:
        """A member's parameters."""

    @abstractmethod
    def formula(self, q2: np.ndarray, values: Floats) -> np.ndarray:
        """y = 10⁵ Δα_had at each Q², for one value of each of a member's parameters."""

    def parameter_count(self, form: Form) -> int:
        return len(self.declared(form))

    def prepare(self, forms: Sequence[Form], setup: Setup) -> tuple[Solver, dict[Form, Terms]]:
        searches, fits = {}, dict[Form, Terms]()
        for form in forms:
            declared = tuple(self.declared(form))
            search = Search(self.formula, declared, setup.data._sampling, setup.covariance)
            _check_start(form, search)
            scattered = search.scattered_starts(_STARTS_PER_PARAMETER * len(declared))
            ends = search.minima([search.start, *scattered], setup.white)
            if not np.isfinite(ends[0].chi2):
                raise BadInputError(
                    f"{form.name} gives no finite χ² near any start. Give starts and limits "
                    "between which it is finite at every point."
                )
            rivals = _rivals(search, ends)
            searches[form] = search, [each.values for each in rivals]
            findings = np.empty(1, object)
            findings[0] = tuple(_doubts(search, ends, rivals))
            fits[form] = replace(_terms(form, ends[:1]), findings=findings)
        return _FromRivals(searches), fits

    def approximant(self, terms: FormulaTerms, index: int) -> FormulaCurve:
        return FormulaCurve(partial(self.formula, values=terms.values[index]))

    def parameters(self, terms: FormulaTerms) -> Parameters:
        names = [each.name for each in self.declared(terms.form)]
        return dict(zip(names, terms.values.T, strict=True))

    def limits(
        self, terms: FormulaTerms, data: DataSet, constraints: Constraints
    ) -> dict[str, Mask]:
        return {
            f"{each.name} = {limit:g}": np.abs(column - limit) <= 1e-7 * abs(each.start - limit)
            for each, column in zip(self.declared(terms.form), terms.values.T, strict=True)
            for limit in (each.low, each.high)
            if np.isfinite(limit)
        }


@dataclass(frozen=True, eq=False)
class _FromRivals:
    """Fits each data set from the lowest minima of the one that it scatters about."""

    searches: dict[Form, tuple[Search, list[Floats]]]

    @property
    def cost(self) -> int:
        return 500_000 * sum(len(starts) for _, starts in self.searches.values())

    def solve(self, white: Floats) -> dict[Form, Terms]:
        return {
            form: _terms(form, [_refit(search, starts, row) for row in white])
            for form, (search, starts) in self.searches.items()
        }


def _refit(search: Search, starts: list[Floats], white: Floats) -> Minimum:
    best = search.minima(starts, white)[0]
    # A start on a limit can hide a parameter, as a weight of 0 does its pole.
    values = zip(search.declared, best.values, strict=True)
    if best.converged and not any(value in (each.low, each.high) for each, value in values):
        return best
    again = search.minima([search.start, *search.scattered_starts(2)], white)[0]
    return again if again.chi2 < best.chi2 + (-1e-6 if best.converged else 1e-4) else best


def _terms(form: Form, minima: Sequence[Minimum]) -> FormulaTerms:
    chi2, converged, values = map(np.array, zip(*minima, strict=True))
    return FormulaTerms(form, chi2, converged, values, np.empty(len(minima), object))


def _check_start(form: Form, search: Search) -> None:
    q2 = search.sampling[0].ravel()
    with np.errstate(all="ignore"):
        lost = ~np.isfinite(search.formula(q2, search.start))
    if lost.any():
        raise BadInputError(
            f"At its starting values, {form.name} has no finite real value at Q² = "
            f"{q2[lost][0]:.4g} GeV². Give other starts, and mind that Q² = −t is positive."
        )


def _rivals(search: Search, ends: list[Minimum]) -> list[Minimum]:
    """The best end, and the other minima near it in χ² that are other curves."""
    rivals = ends[:1]
    for end in ends[1:]:
        near = end.converged and end.chi2 < ends[0].chi2 + _RIVAL_CHI2
        if near and not any(search.same_curve(end.values, each.values) for each in rivals):
            rivals.append(end)
    return rivals[:_MOST_RIVALS]


def _doubts(search: Search, ends: list[Minimum], rivals: list[Minimum]) -> Iterator[Finding]:
    best = ends[0]
    if not FormulaCurve(lambda q2: search.formula(q2, best.values)).vanishes_at_zero:
        text = "It does not vanish at Q² = 0, as Δα_had does. Subtract its value there."
        yield Finding.warning("not-dalpha", text)
    if not best.converged:
        return
    names = search.unfixed(best.values)
    if names:
        text = f"The data do not fix {', '.join(names)}. Fix or remove what they cannot tell apart."
        yield Finding.warning("unfixed-parameter", text)
    elif len(rivals) > 1 and rivals[1].chi2 < best.chi2 + 1:
        text = (
            f"Another minimum, with another curve, lies only {rivals[1].chi2 - best.chi2:.2g} "
            "higher in χ². The value is that of the lower one; limits can exclude either."
        )
        yield Finding.warning("rival-minimum", text)
    if ends[1].chi2 > best.chi2 + 1e-3 * max(best.chi2, 1):
        text = (
            f"Only one of {len(ends)} starts reached this minimum, so a lower one may exist. "
            "Try other starts, or narrower limits."
        )
        yield Finding.warning("lone-minimum", text)
