"""Fit approximants to a data set."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from .._base import (
    MAX_TOYS,
    ByName,
    Estimate,
    InputError,
    Progress,
    Summary,
    check_count,
    check_seed,
)
from ..data import REPLICAS, DataSet, Weighting, pole_columns
from ..forms import DEFAULT_FORMS, MANY_FITS, ONE_FIT, Constraints, as_constraints, parse_forms
from ..physics import Y_SCALE
from .fits.batches import fit_noisy_copies
from .fits.ensemble import Ensemble
from .fits.fitter import Fitter
from .fits.recipe import FinalResult, final_result, top_pair
from .fits.result import Fit, is_bad_fit
from .recommended import Headline, headline
from .summaries import fits_summary

# Fits closer than this in χ² are equally good.
_TIE = 1e-6
# A form that has reduced, and is this close to its partner in a_μ, brackets nothing.
_NO_GAP = 2.0
REPLICA_WARNING = "Replicas of "
_TOO_STIFF = (
    "Bad fits: none of these forms describes the data. Raise the orders, or narrow the x range. "
    "The envelope needs no form."
)


@dataclass(frozen=True, eq=False, repr=False)
class Fits(ByName[Fit]):
    """The fits of several forms to one data set, by name."""

    _results: dict[str, Fit]
    data: DataSet
    constraints: Constraints
    seed: int

    @property
    def best(self) -> Fit:
        """The fit with the lowest χ², and the fewest parameters among equals."""
        lowest = min(fit.chi2 for fit in self.values())
        equals = [fit for fit in self.values() if fit.chi2 <= lowest + _TIE * min(lowest, 1)]
        return min(equals, key=lambda fit: fit.form.parameters)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """What casts doubt on the results as a whole. Each fit also has its own `status`."""
        best, found = self.best, []
        if is_bad_fit(best.chi2, best.ndof):
            found.append(_stieltjes_warning(self.data) or _TOO_STIFF)
        elif not best.ndof:
            found.append(_stieltjes_warning(self.data))
        found += [
            REPLICA_WARNING + fit.replicas.warning
            for fit in self.values()
            if fit.replicas is not None and fit.replicas.warning
        ]
        return tuple(filter(None, found))

    def headline(self, x_max: float = 1.0) -> Headline:
        """The a_μ to quote, with the interval that measured coverage recommends."""
        return headline(self.data, self.constraints, x_max)

    def final(self, family: str, x_max: float = 1.0) -> FinalResult | None:
        """The paper's result for `pade` or `dlog`; None unless both sequences were fitted."""
        pair = top_pair((fit.form for fit in self.values()), family)
        if pair is None:
            return None
        closed = _closing(*(self[form.name] for form in pair))
        return final_result(pair, lambda form: _with_verdict(self[form.name], x_max), closed)

    def summary(self, x_max: float = 1.0) -> Summary:
        """The results as text for a terminal and as a table for a notebook."""
        return fits_summary(self, x_max)


def fit(
    data: DataSet,
    approximants: str | Iterable[str] = DEFAULT_FORMS,
    *,
    constraints: Constraints | str = "physical",
    replicas: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Fits:
    """Find each approximant's global minimum of χ² = rᵀC⁻¹r, as in arXiv:2405.13638.

    Args:
        data: from `hvpade.read`, from an `Experiment`, or a `DataSet` of your own arrays.
        approximants: names such as "P2/2" (N = M or M+1), "D2/3" (M = N or N+1) and "QED".
        constraints: `physical`, `paper` or `free`, or a `Constraints`.
        replicas: how many Gaussian replicas of the data to refit for intervals; 0 for none.
        seed: fixes the replicas.
        progress: called with (replicas done, replicas). What it raises stops the work.

    >>> from hvpade import Experiment
    >>> fits = fit(Experiment().exact().unweighted(), ["P1/1", "P2/2"], replicas=0)
    >>> print(fits["P2/2"].a_mu())
    6979.4
    """
    if not isinstance(data, DataSet):
        raise InputError(
            f"The data are a {type(data).__name__}. Make a data set with hvpade.read(...) or "
            "hvpade.DataSet(x, dalpha_had, err)."
        )
    forms, constraints = parse_forms(approximants), as_constraints(constraints)
    replicas, seed = check_count("The number of replicas", replicas, 0, MAX_TOYS), check_seed(seed)
    weighting = Weighting.of(data)
    _, central = Fitter.prepare(data, weighting, forms, constraints, ONE_FIT)
    ensembles = {}
    if replicas:
        fitter, _ = Fitter.prepare(data, weighting, forms, constraints, MANY_FITS)
        refits = fit_noisy_copies(fitter, replicas, seed, REPLICAS, progress=progress)
        ensembles = {f: Ensemble(refits[f], len(data) - f.parameters, constraints) for f in forms}
    fits = {f.name: Fit(central[f], data, constraints, ensembles.get(f)) for f in forms}
    return Fits(fits, data, constraints, seed)


def _with_verdict(fit: Fit, x_max: float) -> Estimate:
    """A fit's a_μ for use away from its status: with no interval that means nothing, and a note."""
    a_mu = fit.a_mu(x_max)
    if (fit.replicas and fit.replicas.warning) or min(a_mu.errors or (0,)) < 0:
        a_mu = replace(a_mu, low=None, high=None)
    bad = is_bad_fit(fit.chi2, fit.ndof)
    return replace(a_mu, note=f"Bad fit. {a_mu.note}".strip()) if bad else a_mu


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


def _stieltjes_warning(data: DataSet) -> str:
    weighting = Weighting.of(data)
    u, weights = weighting.best_pole_sum(data)
    residuals = weighting.whiten(Y_SCALE * data.dalpha_had - pole_columns(data, u) @ weights)
    chi2 = float(residuals @ residuals)
    if not is_bad_fit(chi2, max(len(data) - 2, 1)):
        return ""
    return (
        f"Bad fit: no Stieltjes function describes these data (at best χ² = {chi2:.4g} for "
        f"{len(data)} points), so a_μ means nothing. Δα_had must be positive and rise with x: "
        "check the columns, their units and the errors."
    )
