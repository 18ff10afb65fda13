"""The fit of one form to one data set."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from ..._base import Displays, Estimate, Floats, InputError, Summary
from ...data import DataSet
from ...forms import Approximant, Constraints, Form, Terms, limits_reached
from ...physics import check_x_max
from ..summaries import fit_summary
from .ensemble import Ensemble

# Below this p-value a fit is called bad.
BAD_FIT = 1e-3
_NOT_CONVERGED = "Did not converge: try a lower order, or other constraints."


def is_bad_fit(chi2: float, ndof: int) -> bool:
    """Whether χ² is too large for chance. With no degrees of freedom nothing can be told."""
    return ndof > 0 and bool(chdtrc(ndof, chi2) < BAD_FIT)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Displays):
    """The global minimum of χ² for one form, with what there is to know about it."""

    terms: Terms
    data: DataSet
    constraints: Constraints
    replicas: Ensemble | None

    @property
    def form(self) -> Form:
        return self.terms.form

    @property
    def name(self) -> str:
        return self.form.name

    @cached_property
    def approximant(self) -> Approximant:
        """The fitted curve: call it, integrate it, or ask for its poles, zeros and cuts."""
        return self.terms.family.approximant(self.terms, 0)

    @property
    def parameters(self) -> dict[str, complex]:
        """w, u and c for a Padé; f, u, γ and β for a D-Log; K and M for QED. In powers of GeV."""
        return _first(self.terms.family.parameters(self.terms))

    @property
    def paper_parameters(self) -> dict[str, complex]:
        """The paper's bₙ for a Padé, and its f₀, rₙ, γₙ and β for a D-Log."""
        return _first(self.terms.family.paper_parameters(self.terms))

    @property
    def taylor(self) -> Floats:
        """The Taylor coefficients a₁, a₂, … of y, as many as there are parameters."""
        return self.approximant.taylor(self.form.parameters)

    @property
    def chi2(self) -> float:
        return float(self.terms.chi2[0])

    @property
    def ndof(self) -> int:
        """Points less parameters, counting those of the form even if the fit reduces."""
        return len(self.data) - self.form.parameters

    @property
    def p_value(self) -> float | None:
        """The chance of a larger χ²; None if there are no degrees of freedom."""
        return float(chdtrc(self.ndof, self.chi2)) if self.ndof else None

    @property
    def pulls(self) -> Floats:
        """(data − fit)/err at each point. With correlations their squares do not add up to χ²."""
        return (self.data.dalpha_had - self.data.predict(self.approximant)) / self.data.err

    @property
    def converged(self) -> bool:
        return bool(self.terms.converged[0])

    @property
    def hankel_ok(self) -> bool:
        """Whether the Hankel determinants of −aₙ that `taylor` fills are all ≥ 0."""
        moments = -self.taylor
        return all(_is_semidefinite(moments[shift:]) for shift in range(min(2, moments.size)))

    @property
    def hierarchy_ok(self) -> bool:
        """Whether 0 > a₁ ≥ a₂ ≥ …, in powers of GeV, as the paper asks."""
        taylor = self.taylor
        return bool(taylor[0] < 0 and np.all(np.diff(taylor) <= -1e-8 * taylor[1:]))

    @property
    def defects(self) -> tuple[str, ...]:
        """Which of the paper's defects the fit shows."""
        tests = self.terms.family.defects(self.terms, self.constraints.defect_tolerance)
        return tuple(words for words, shown in tests.items() if shown[0])

    @cached_property
    def limits(self) -> tuple[str, ...]:
        """Which limits the fit sits on, apart from those that reduce its order."""
        reached = limits_reached(self.terms, self.data, self.constraints)
        return tuple(words for words, shown in reached.items() if shown[0])

    @property
    def effective_form(self) -> Form:
        """The lowest form of the family that gives the same curve."""
        count = int(self.terms.family.effective_parameters(self.terms)[0])
        if count == self.form.parameters:
            return self.form
        return Form.with_parameters(self.form.family, count)

    @property
    def status(self) -> str:
        """In words, all that stands between this fit and a plain success."""
        warnings, notes = self._findings
        return " ".join(warnings + notes) or "Converged."

    @property
    def level(self) -> str:
        """`ok`, `note` (reduced, or on a limit) or `warning` (do not use the number as it is)."""
        warnings, notes = self._findings
        return "warning" if warnings else "note" if notes else "ok"

    @cached_property
    def _findings(self) -> tuple[list[str], list[str]]:
        warnings, notes = [], []
        if not self.converged:
            warnings.append(_NOT_CONVERGED)
        if is_bad_fit(self.chi2, self.ndof):
            warnings.append(f"Bad fit: χ² = {self.chi2:.4g} for {self.ndof} degrees of freedom.")
        if self.terms.is_free and (obstacle := self.approximant.obstacle()):
            warnings.append(obstacle)
        if self.effective_form != self.form:
            lower = self.effective_form
            notes.append(f"Reduces to {lower.name if lower.parameters else 'zero'}.")
        if self.limits:
            notes.append(f"On a limit: {'; '.join(self.limits)}.")
        if self.defects and self.constraints.discard_defects:
            warnings.append(f"The paper would discard it: {'; '.join(self.defects)}.")
        elif self.defects and not notes:
            notes.append(f"Near a defect: {'; '.join(self.defects)}.")
        if self.terms.is_free and not self.hankel_ok:
            notes.append("Not a Stieltjes function.")
        return warnings, notes

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """a_μ(x_max) in units of 1e-11, with the 16th and 84th percentiles of the replicas.

        How often that interval holds the truth is measured by `hvpade.coverage`.
        """
        x_max = check_x_max(x_max)
        try:
            value = self.approximant.a_mu(x_max)
        except InputError as error:
            return Estimate(None, note=str(error))
        notes = [] if self.converged else [_NOT_CONVERGED]
        spread = Estimate(None) if self.replicas is None else self.replicas.a_mu(x_max)
        notes += [f"Replicas: {spread.note}"] if spread.note else []
        if spread.value is not None and not spread.holds(value):
            notes.append("The fit lies outside the interval of its own replicas.")
        return replace(spread, value=value, note=" ".join(notes))

    def summary(self, x_max: float = 1.0) -> Summary:
        """The fit as text for a terminal and as a table for a notebook."""
        return fit_summary(self, x_max)


def _first(parameters: dict[str, np.ndarray]) -> dict[str, complex]:
    values = {name: complex(column[0]) for name, column in parameters.items()}
    return {name: value if value.imag else value.real for name, value in values.items()}


def _is_semidefinite(moments: Floats) -> bool:
    """Whether the largest Hankel matrix of `moments` has no eigenvalue below 0, rounding apart."""
    index = np.arange((moments.size + 1) // 2)
    matrix = moments[index[:, None] + index]
    if not np.isfinite(matrix).all():
        return False
    scale = np.sqrt(np.abs(np.diag(matrix))) + 1e-150
    return bool(np.linalg.eigvalsh(matrix / np.outer(scale, scale))[0] > -1e-8)
