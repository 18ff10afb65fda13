"""Fit approximants to a data set."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from .._base import (
    MAX_TOYS,
    BadInputError,
    ByName,
    Estimate,
    Finding,
    Progress,
    Summary,
    check_count,
    check_seed,
    is_bad_fit,
    level_of,
    quietly,
    warns_of,
)
from ..data import Covariance, DataSet
from ..forms import (
    DEFAULT_FORMS,
    ONE_FIT,
    Constraints,
    as_constraints,
    forms_for,
)
from ..physics import AMu, Bounds, Quantity, as_bounds, as_observable, label_of
from .coverage_table import SIMULATIONS, UNTABULATED, held_range
from .envelopes.cone import Cone
from .envelopes.result import Envelope
from .fits.ensemble import undetermined
from .fits.fitter import Fitter
from .fits.reach import SET_BY_FORM
from .fits.recipe import FinalResult, final_result, recipe_lines, top_pair
from .fits.replicas import answer_first, is_awaited, losses_of, replica_ensembles
from .fits.result import Fit
from .recommended import DELTA_CHI2, Headline, headline

# Fits closer than this in χ² are equally good.
_TIE = 1e-6
# A form that has reduced, and is this close to its partner in a_μ, brackets nothing.
_NO_GAP = 2.0


@dataclass(frozen=True, eq=False, repr=False)
class Fits(ByName[Fit]):
    """The fits of several forms to one data set, by name.

    Attributes:
        data: the data set.
        constraints: the limits on each form's parameters.
        seed: that of the replicas.
        bounds: what the envelope assumes of R(s). The forms do not use them.

    Examples:
        >>> import hvpade
        >>> fits = hvpade.fit(hvpade.Experiment().toy(seed=1), ["P1/1", "P2/2"], replicas=0)
        >>> fits.best.name, round(fits["P1/1"].chi2, 1)
        ('P2/2', 36.6)
    """

    _results: dict[str, Fit]
    data: DataSet
    constraints: Constraints
    seed: int
    bounds: Bounds

    @property
    def best(self) -> Fit:
        """The fit with the lowest χ², and the fewest parameters among equals."""
        lowest = min(fit.chi2 for fit in self.values())
        equals = [fit for fit in self.values() if fit.chi2 <= lowest + _TIE * min(lowest, 1)]
        return min(equals, key=lambda fit: fit.form.parameters)

    @cached_property
    def _envelope(self) -> Envelope:
        return Envelope._within(Cone.of(self.data, self.bounds), self.data, DELTA_CHI2)

    @cached_property
    def warnings(self) -> tuple[Finding, ...]:
        """What casts doubt on the results as a whole. Each fit also has its own `status`."""
        return (*self._doubts, *losses_of([fit.replicas for fit in self.values()]))

    @cached_property
    def _doubts(self) -> tuple[Finding, ...]:
        """The warnings that need no replicas."""
        simplest = min((fit.form for fit in self.values()), key=lambda form: form.parameters)
        best, found = self.best, list(undetermined(simplest, self.data))
        found += self._envelope.misfit
        if is_bad_fit(best.chi2, best.ndof) and not found:
            text = (
                "Bad fits: none of these forms describes the data. Raise the orders, or narrow "
                "the x range. The envelope needs no form."
            )
            found.append(Finding.warning("too-stiff", text))
        return tuple(found)

    def headline(self, x_max: Quantity = 1.0) -> Headline:
        """The a_μ to quote, with the interval that measured coverage recommends.

        Args:
            x_max: the end of the integral, or any observable.

        Returns:
            The envelope's estimate at Δχ² = 1, with its assumption and any warning.
        """
        return headline(self._envelope, as_observable(x_max))

    def final(self, family: str, x_max: Quantity = 1.0) -> FinalResult | None:
        """The paper's result for `pade` or `dlog`; None unless both sequences were fitted.

        Args:
            family: `pade` or `dlog`.
            x_max: the end of the integral, or any observable.

        Returns:
            The mean of the highest lower and upper forms, with its two errors.
        """
        pair = top_pair((fit.form for fit in self.values()), family)
        if pair is None:
            return None
        closed = _closing(*(self[form.name] for form in pair))
        return final_result(
            pair, lambda form: _if_meaningful(self[form.name], x_max), closed, x_max
        )

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """The results as text for a terminal and as a table for a notebook.

        Args:
            x_max: the end of the integral, or any observable.

        Returns:
            A row for each form, and the result to quote.
        """
        best, result, rows = self.best, self.headline(x_max), []
        conclusion = f"Result: {label_of(x_max)} = {result}"
        answer_first(best.replicas, lambda: conclusion)
        tabulated = best.replicas is not None and best.is_tabulated
        tabulated = tabulated and isinstance(as_observable(x_max), AMu)
        with quietly():
            values = {name: fit.of(x_max) for name, fit in self.items()}
            lines = [*recipe_lines(lambda family: self.final(family, x_max)), *self.data.notes]
        # What the envelope says of one form's estimate, it says of all.
        shared = {f: None for v in values.values() for f in v.findings if f.code == SET_BY_FORM}
        lines += shared
        for name, fit in self.items():
            own = tuple(each for each in values[name].findings if each not in shared)
            if own != values[name].findings:
                own += (Finding.note(SET_BY_FORM, "Rests on the form: see below."),)
            value, chi2 = replace(values[name], findings=own), f"{fit.chi2:.4g}/{fit.ndof}"
            held = [held_range(name)] if tabulated else []
            rows.append((name, str(value), *held, chi2, fit.status_with(value)))
        if tabulated:
            lines.append(
                f"{best.replica_line} “Held” is how often they held the truth in {SIMULATIONS}; "
                "hvpade.coverage measures other cases."
            )
        elif best.replicas is not None:
            lines.append(f"{best.replica_line} {UNTABULATED}")
        return Summary(
            title=f"Fits to {self.data.name}: {len(self.data)} points, {self.constraints.name} "
            "constraints",
            header=("form", label_of(x_max), *(["held"] if tabulated else []), "χ²/ndof", "status"),
            rows=tuple(rows),
            levels=[level_of((*self[n].findings, *each.findings)) for n, each in values.items()],
            lines=tuple(lines),
            warnings=self.warnings,
            conclusion=conclusion,
        )

    def of(self, observable: Quantity) -> Estimate:
        """The estimate of the `headline`, for any observable.

        Args:
            observable: a name such as `a_e`, an `Observable`, or an x_max for a_μ.

        Returns:
            An estimate in the observable's unit.
        """
        return self.headline(observable).estimate


def _all_findings(fits: Fits) -> list[Finding]:
    own = [each.about(name) for name, fit in fits.items() for each in fit.findings]
    known = fits._doubts if is_awaited(fits.best.replicas) else fits.warnings
    return [*fits.data.notes, *known, *own]


@warns_of(_all_findings)
def fit(
    data: DataSet,
    approximants: str | Iterable[str] = DEFAULT_FORMS,
    *,
    constraints: Constraints | str = "physical",
    replicas: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
    bounds: Bounds | str = "none",
) -> Fits:
    """Find each approximant's global minimum of χ² = rᵀC⁻¹r, as in arXiv:2405.13638.

    Args:
        data: from `hvpade.read`, from an `Experiment`, or a `DataSet` of your own arrays.
        approximants: names such as "P2/2" (N = M or M+1), "D2/3" (M = N or N+1) and "QED".
        constraints: `physical`, `paper` or `free`, or a `Constraints`.
        replicas: how many Gaussian replicas of the data to refit for intervals; 0 for none.
        seed: fixes the replicas.
        progress: called with (replicas done, replicas). What it raises stops the work.
        bounds: what the recommended result assumes of R(s): a `Bounds`, or `none`, `high-energy`,
            `rho-free` or `measured`. No approximant's fit uses them.

    Returns:
        The `Fits`, by name, with the recommended result as `headline()`.

    Examples:
        >>> from hvpade import Experiment
        >>> fits = fit(Experiment().exact().unweighted(), ["P1/1", "P2/2"], replicas=0)
        >>> print(fits["P2/2"].a_mu())
        6979.4
    """
    if not isinstance(data, DataSet):
        raise BadInputError(
            f"The data are a {type(data).__name__}. Make a data set with hvpade.read(...) or "
            "hvpade.DataSet(x, dalpha_had, err)."
        )
    forms, data = forms_for(approximants, data)
    constraints = as_constraints(constraints)
    bounds = as_bounds(bounds, constraints.bounds.threshold)
    replicas, seed = check_count("The number of replicas", replicas, 0, MAX_TOYS), check_seed(seed)
    covariance = Covariance.of(data)
    _, central = Fitter.prepare(data, covariance, forms, constraints, ONE_FIT)
    ensembles = replica_ensembles(data, covariance, forms, constraints, replicas, seed, progress)
    fits = {f.name: Fit(central[f], data, constraints, ensembles.get(f)) for f in forms}
    return Fits(fits, data, constraints, seed, bounds)


def _if_meaningful(fit: Fit, quantity: Quantity) -> Estimate:
    """A fit's estimate for use away from its status, with no interval that means nothing."""
    estimate = fit.of(quantity)
    if (fit.replicas and fit.replicas.warning) or min(estimate.errors or (0,)) < 0:
        return replace(estimate, low=None, high=None)
    return estimate


def _closing(*pair: Fit) -> str:
    """Why a bracket has closed, if its higher form has nothing to add to the lower."""
    simpler, richer = sorted(pair, key=lambda fit: fit.form.parameters)
    first, second = (fit.a_mu().value for fit in pair)
    if (
        richer.effective_form.parameters > simpler.form.parameters
        or first is None
        or second is None
    ):
        return ""
    if abs(first - second) > _NO_GAP:
        return ""
    if richer.effective_form == simpler.effective_form:
        return f"on this data set {richer.name} gives the same curve as {simpler.name}"
    return f"{richer.name} reduces to {richer.effective_form.name}, which lies on {simpler.name}"
