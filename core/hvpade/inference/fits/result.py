"""The fit of one form to one data set."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base import (
    BadInputError,
    Displays,
    Estimate,
    Finding,
    Floats,
    Summary,
    is_bad_fit,
    level_of,
    numbers,
    p_value_of,
    quietly,
    sentences,
)
from ...data import DataSet
from ...forms import Approximant, Constraints, Form, Terms
from ...physics import OBSERVABLE_NAMES, AMu, Quantity, as_observable, label_of
from ..correlation_matrix import Correlations
from ..coverage_table import UNTABULATED, pointer, scatters
from .ensemble import Ensemble, undetermined
from .reach import SET_BY_FORM, set_by_form, warns_if_set_by_form

# What the replicas would only repeat.
_OF_THE_FIT = ("bad-fit", SET_BY_FORM)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Displays):
    """The global minimum of χ² for one form, with what there is to know about it.

    Attributes:
        terms: the fitted numbers, as its family holds them.
        data: what was fitted.
        constraints: the limits on its parameters.
        replicas: the refits of Gaussian replicas of the data; None if there are none.

    Examples:
        >>> import hvpade
        >>> fit = hvpade.fit(hvpade.Experiment().exact("knt18"), "P2/2", replicas=200)["P2/2"]
        >>> fit.converged, fit.ndof, list(fit.parameters)
        (True, 26, ['w1', 'w2', 'u1', 'u2'])
        >>> fit.a_mu().holds(6929.76), fit.of("window_w").findings[0].code
        (True, 'set-by-form')
    """

    terms: Terms
    data: DataSet
    constraints: Constraints
    replicas: Ensemble | None

    @property
    def form(self) -> Form:
        """The form: its `name`, its printed `symbol`, and its number of `parameters`."""
        return self.terms.form

    @property
    def name(self) -> str:
        """The form's name, such as P3/2."""
        return self.form.name

    @cached_property
    def approximant(self) -> Approximant:
        """The fitted curve: call it, integrate it, or ask for its poles, zeros and cuts."""
        return self.terms.family.approximant(self.terms, 0)

    @property
    def parameters(self) -> dict[str, complex]:
        """The fitted values by name, in powers of GeV.

        w, u and c for a Padé; f, u, γ and β for a D-Log; K and M for QED; pₙ for a conformal
        polynomial; and a `Formula`'s own.
        """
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
        """rᵀC⁻¹r at the minimum, with the full covariance C."""
        return float(self.terms.chi2[0])

    @property
    def ndof(self) -> int:
        """Points less parameters, counting those of the form even if the fit reduces."""
        return len(self.data) - self.form.parameters

    @property
    def p_value(self) -> float | None:
        """The chance of a larger χ²; None if there are no degrees of freedom."""
        return p_value_of(self.chi2, self.ndof) if self.ndof else None

    @property
    def pulls(self) -> Floats:
        """(data − fit)/err at each point. With correlations their squares do not add up to χ²."""
        return (self.data.dalpha_had - self.data.predict(self.approximant)) / self.data.err

    @property
    def converged(self) -> bool:
        """Whether the search ended at a minimum."""
        return bool(self.terms.converged[0])

    @property
    def hankel_ok(self) -> bool:
        """Whether the Hankel determinants of −aₙ that `taylor` fills are all ≥ 0."""
        moments = -self._known_taylor
        return moments.size > 0 and all(
            _is_semidefinite(moments[shift:]) for shift in range(min(2, moments.size))
        )

    @property
    def hierarchy_ok(self) -> bool:
        """Whether 0 > a₁ ≥ a₂ ≥ …, in powers of GeV, as the paper asks."""
        taylor = self._known_taylor
        falls = np.all(np.diff(taylor) <= -1e-8 * taylor[1:])
        return bool(taylor.size and taylor[0] < 0 and falls)

    @cached_property
    def _known_taylor(self) -> Floats:
        """A formula's coefficients are found from its values, and the last may be unknown."""
        return self.taylor[np.logical_and.accumulate(~np.isnan(self.taylor))]

    @property
    def defects(self) -> tuple[str, ...]:
        """Which of the paper's defects the fit shows."""
        tests = self.terms.family.defects(self.terms, self.constraints.defect_tolerance)
        return tuple(words for words, shown in tests.items() if shown[0])

    @cached_property
    def limits(self) -> tuple[str, ...]:
        """Which limits the fit sits on, apart from those that reduce its order."""
        reached = self.form.family.limits(self.terms, self.data, self.constraints)
        return tuple(words for words, shown in reached.items() if shown[0])

    @property
    def effective_form(self) -> Form:
        """The lowest form of the family that gives the same curve."""
        count = int(self.terms.family.effective_parameters(self.terms)[0])
        if count == self.form.parameters:
            return self.form
        return self.form.family.member(count)

    @property
    def status(self) -> str:
        """In words, all that stands between this fit and a plain success."""
        return sentences(self.findings) or "Converged."

    @property
    def level(self) -> str:
        """`ok`, `note` (reduced, or on a limit) or `warning` (do not use the number as it is)."""
        return level_of(self.findings)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Each part of `status` with its code and level."""
        found = list(self._failures())
        if self.terms.is_free and (obstacle := self.approximant.obstacle()):
            found.append(obstacle)
        defects = "; ".join(self.defects)
        if defects and self.constraints.discard_defects:
            found.append(Finding.warning("discarded", f"The paper would discard it: {defects}."))
        if self.effective_form != self.form:
            lower = self.effective_form
            name = lower.name if lower.parameters else "zero"
            found.append(Finding.note("reduced", f"Reduces to {name}."))
        if self.limits:
            found.append(Finding.note("on-limit", f"On a limit: {'; '.join(self.limits)}."))
        if defects and not {"discarded", "reduced", "on-limit"} & {each.code for each in found}:
            found.append(Finding.note("near-defect", f"Near a defect: {defects}."))
        if self.terms.is_free and not self.hankel_ok:
            found.append(Finding.note("not-stieltjes", "Not a Stieltjes function."))
        return (*found, *self.terms.doubts())

    def _failures(self) -> Iterator[Finding]:
        """What spoils every number that comes from this fit."""
        yield from undetermined(self.form, self.data)
        if not self.converged:
            text = "Did not converge: try a lower order, or other constraints."
            yield Finding.warning("not-converged", text)
        if is_bad_fit(self.chi2, self.ndof):
            text = f"Bad fit: χ² = {self.chi2:.4g} for {self.ndof} degrees of freedom."
            yield Finding.warning("bad-fit", text)

    @warns_if_set_by_form
    def of(self, observable: Quantity) -> Estimate:
        """An observable of the fitted curve, with the 16th and 84th percentiles of the replicas.

        How often that interval holds the truth is measured by `hvpade.coverage`.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            The estimate in the observable's unit. It has no value where the observable diverges,
            and the finding `set-by-form` where the envelope of the same data is much wider.
        """
        observable = as_observable(observable)
        own = self.approximant.estimate(observable)
        if reason := undetermined(self.form, self.data):
            return Estimate(None, findings=reason)
        if own.value is None:
            return own
        spread = Estimate(None) if self.replicas is None else self.replicas.of(observable)
        lost = [f.about("Replicas") for f in spread.findings if f.code not in _OF_THE_FIT]
        found = [*self._failures(), *self.terms.doubts(), *lost]
        if spread.value is not None and not spread.holds(own.value):
            text = "The fit lies outside the interval of its own replicas."
            found.append(Finding.note("outside-replicas", text))
        estimate = Estimate(own.value, spread.low, spread.high, tuple(found))
        return estimate.noting(*set_by_form(estimate, observable, self.data, self.constraints))

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """a_μ, as `of` gives it.

        Args:
            x_max: where the integral ends.

        Returns:
            The estimate in units of 1e-11.
        """
        return self.of(x_max)

    def correlations(self, observables: Iterable[Quantity] = OBSERVABLE_NAMES) -> Correlations:
        """The correlations between observables over its replicas.

        Args:
            observables: observables or their names.

        Returns:
            The `Correlations`.
        """
        if self.replicas is None:
            raise BadInputError("Correlations come from replicas. Fit with replicas above 0.")
        return self.replicas.correlations(observables)

    def status_with(self, estimate: Estimate) -> str:
        """The status, and whatever else one of this fit's estimates has to say.

        Args:
            estimate: from `of` or `a_mu`.

        Returns:
            The sentences, each once.
        """
        return sentences([*(self.findings or [self.status]), *estimate.findings])

    @property
    def is_tabulated(self) -> bool:
        """Whether the stored coverage applies: physical constraints, and data that scatter."""
        sound = self.level != "warning" and scatters(self.data, self.chi2)
        return sound and self.constraints.name == "physical"

    @property
    def replica_line(self) -> str:
        """What its errors are, in a sentence."""
        count = len(self.replicas or ())
        return f"Errors reach the 16th and 84th percentiles of {count:,} refitted replicas."

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """Its status, value, parameters and singularities.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        with quietly():
            curve, a_mu = self.approximant, self.of(x_max)
        tabulated = self.is_tabulated and isinstance(as_observable(x_max), AMu)
        coverage = pointer(self.name) if tabulated else UNTABULATED
        p_value = "" if self.p_value is None else f", p = {self.p_value:.2g}"
        rows = {
            "status": self.status,
            label_of(x_max): f"{a_mu} {a_mu.note}",
            "χ²/ndof": f"{self.chi2:.5g} / {self.ndof}{p_value}",
            "parameters": _named(self.parameters),
            "as in the paper": _named(self.paper_parameters),
            "a₁, a₂, …": numbers(self.taylor),
            "zeros (GeV²)": numbers(curve.zeros),
            "poles (GeV²)": numbers(curve.poles),
            "residues": numbers(curve.residues),
            "cuts (GeV²)": numbers(cut.point for cut in curve.cuts),
            "Hankel test": "passed" if self.hankel_ok else "failed",
            "hierarchy": "obeyed" if self.hierarchy_ok else "broken",
            "defects": "; ".join(self.defects) or "none",
        }
        if self.paper_parameters == self.parameters:
            del rows["as in the paper"]
        for label in rows:
            if label.split()[0] in curve.unlisted:
                rows[label] = "not known"
        return Summary(
            title=f"{self.form.symbol} fitted to {self.data.name}, {self.constraints.name} "
            "constraints",
            header=(),
            rows=tuple(rows.items()),
            levels=(self.level, *[""] * (len(rows) - 1)),
            lines=() if self.replicas is None else (f"{self.replica_line} {coverage}",),
        )


def _named(parameters: dict[str, complex]) -> str:
    return ", ".join(f"{name}={numbers([value])}" for name, value in parameters.items())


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
