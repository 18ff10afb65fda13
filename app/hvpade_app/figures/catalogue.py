"""Which figures each kind of result has. The first is the one that a notebook shows.

A new kind of result inherits `hvpade._base.Draws`, and gets a function here.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial, singledispatch

from hvpade import Blinded, Constraints, DataSet, Truth
from hvpade._base import BadInputError
from hvpade.inference import (
    BoundsLadder,
    Budget,
    Correlations,
    Ensemble,
    Envelope,
    Fit,
    Fits,
    SeriesApproximant,
    SeriesApproximants,
    envelope,
    ladder,
)
from hvpade.physics import Curve, Observable, Quantity, as_observable, as_truth
from hvpade.studies import (
    Calibration,
    Comparison,
    Coverage,
    Design,
    OwnCoverage,
    Scan,
    Study,
    Tolerances,
)

from ..text.toy_tables import x_max_of
from . import budget, coverage, design, inputs, series, toys
from .blinded import blinded_figure
from .comparison import comparison_figure
from .correlations import correlations_figure
from .fit import measured_figure
from .fit_figures import FIGURES
from .fit_scene import Bands, Scene
from .number_line import number_line_figure
from .profile import profile_figure
from .spectrum import extremes_figure
from .style import Figure

Makers = dict[str, Callable[[], Figure]]


@dataclass(frozen=True)
class Asked:
    """What the caller gave beside the result. A result refuses what it would have to ignore."""

    observable: Observable | None
    truth: Truth | None

    @property
    def quantity(self) -> Quantity:
        return 1.0 if self.observable is None else self.observable

    def refuse_truth(self, why: str = "This result knows its own") -> None:
        if self.truth is not None:
            raise BadInputError(f"No truth can be added here. {why}: leave it out.")

    def keep_to(self, own: Quantity | None) -> None:
        """Refuse any observable but the one that the result holds, if it holds one."""
        if self.observable is None or (own is not None and self.observable == as_observable(own)):
            return
        if own is None:
            raise BadInputError("These figures show no one observable. Leave it out.")
        raise BadInputError(
            f"This result holds {as_observable(own).name} alone. Leave the observable out, or "
            f"compute the result again for {self.observable.name}."
        )


def figures_of(
    result: object, observable: Quantity | None = None, truth: Truth | str | None = None
) -> Makers:
    """By name, what makes each figure of a result."""
    chosen = None if observable is None else as_observable(observable)
    return _figures(result, Asked(chosen, None if truth is None else as_truth(truth)))


def figures_of_fits(
    fits: Fits, allowed: Envelope, quantity: Quantity, truth: Truth | None
) -> Makers:
    """The figures of fits beside an envelope, which need not be their own."""
    x_max, data = x_max_of(quantity), fits.data

    @cache
    def scene(with_ladder: bool) -> Scene:
        rungs: dict[str, Envelope] = {}
        if with_ladder:
            rungs |= ladder(data, delta_chi2=allowed.delta_chi2, bounds=allowed.bounds)
        bands = Bands.of(fits, allowed, rungs, truth)
        other = quantity if x_max is None else None
        return Scene(fits, allowed, x_max or 1.0, truth, bands=bands, observable=other, rungs=rungs)

    def make(name: str) -> Figure:
        bounded = name == "extrapolation" and bool(allowed.bounds.ranges)
        return FIGURES[name](scene(bounded or name == "result"))

    makers: Makers = {name: partial(make, name) for name in ("extrapolation", *FIGURES)}
    makers["extremes"] = partial(extremes_figure, allowed, quantity)
    makers["profile"] = partial(profile_figure, {allowed.bounds.name: allowed}, quantity, truth)
    if data.beam_energy and data.variable:
        variable, energy = data.variable, data.beam_energy
        makers["measured"] = lambda: measured_figure(scene(False), variable, energy)
    return makers


@singledispatch
def _figures(result: object, asked: Asked) -> Makers:
    raise BadInputError(
        f"This {type(result).__name__} has no figure. Give a result, such as that of hvpade.fit."
    )


@_figures.register
def _(fits: Fits, asked: Asked) -> Makers:
    return figures_of_fits(fits, envelope_of(fits), asked.quantity, asked.truth)


def envelope_of(fits: Fits) -> Envelope:
    """The envelope behind the result of these fits."""
    return envelope(fits.data, delta_chi2=fits.headline().delta_chi2, bounds=fits.bounds)


@_figures.register
def _(fit: Fit, asked: Asked) -> Makers:
    alone = Fits({fit.name: fit}, fit.data, fit.constraints, 0, fit.constraints.bounds)
    makers = _figures(alone, asked)
    names = "data", "extrapolation", "integrand", "poles", "spectrum", "measured"
    return {name: makers[name] for name in names if name in makers}


@_figures.register
def _(allowed: Envelope, asked: Asked) -> Makers:
    no_fits = Fits({}, allowed.data, Constraints(), 0, allowed.bounds)
    makers = figures_of_fits(no_fits, allowed, asked.quantity, asked.truth)
    makers["result"] = partial(_number_line, {allowed.bounds.name: allowed}, asked)
    return {name: makers[name] for name in ("extrapolation", "result", "extremes", "profile")}


@_figures.register
def _(rungs: BoundsLadder, asked: Asked) -> Makers:
    return {
        "result": partial(_number_line, dict(rungs), asked),
        "profile": partial(profile_figure, rungs, asked.quantity, asked.truth),
    }


def _number_line(rungs: dict[str, Envelope], asked: Asked) -> Figure:
    truth = asked.truth
    broken = [name for name, rung in rungs.items() if truth and rung.bounds.findings_on(truth)]
    return number_line_figure(rungs, asked.quantity, truth=truth, broken=broken)


@_figures.register
def _(shares: Budget, asked: Asked) -> Makers:
    asked.refuse_truth("A budget holds no value to compare it with")
    quantity = asked.quantity
    makers: Makers = {"budget": lambda: budget.budget_figure(shares.sources(quantity), quantity)}
    if shares.envelope.data.systematics or shares.envelope.data.normalisation.size:
        makers["pulls"] = lambda: budget.pulls_figure(
            shares.pulls, shares.impacts(quantity), quantity
        )
    return makers


@_figures.register
def _(data: DataSet, asked: Asked) -> Makers:
    asked.keep_to(None)
    return {"data": partial(inputs.points_figure, data, asked.truth)}


@_figures.register
def _(curve: Curve, asked: Asked) -> Makers:
    asked.keep_to(None)
    kinds = "curve", "integrand"
    return {kind: partial(inputs.curve_figure, curve, asked.truth, kind) for kind in kinds}


@_figures.register
def _(fits: Ensemble, asked: Asked) -> Makers:
    return {"histogram": partial(toys.histogram_figure, fits, asked.quantity, asked.truth)}


@_figures.register
def _(study: Study, asked: Asked) -> Makers:
    asked.refuse_truth()
    quantity = asked.quantity
    makers: Makers = {"histograms": partial(toys.histograms_figure, study, quantity, False)}
    for family in (fits.form.family for fits in study.values() if fits.form.family.brackets):
        make = partial(toys.convergence_figure, study, family.name, quantity, False)
        makers[f"convergence-{family.name}"] = make
    for kind in ("integrand", "relative"):
        for name in study:
            makers[f"{kind}-{file_name(name)}"] = partial(toys.band_figure, study, name, kind)
    return makers


def file_name(name: str) -> str:
    """A form's name, which may be a user's own, as part of a file's."""
    return "".join(letter if letter.isalnum() else "-" for letter in name)


@_figures.register
def _(result: SeriesApproximants, asked: Asked) -> Makers:
    if result.truth is not None:
        asked.refuse_truth()
    truth, quantity = result.truth or asked.truth, asked.quantity
    highest = max(2, *(member.form.parameters for member in result.values()))
    true = truth.estimate(quantity).value if truth else None
    values = partial(series.a_mu_values, result, quantity)
    makers: Makers = {
        "convergence": lambda: series.bracket_figure(values(), true, highest, quantity),
        **_of_members(list(result.values()), truth),
    }
    if true is not None:
        makers["distance"] = lambda: series.distance_figure(values(), true, highest, quantity)
    return makers


@_figures.register
def _(member: SeriesApproximant, asked: Asked) -> Makers:
    asked.keep_to(None)
    if member.approximant is None:
        raise BadInputError(f"{member.name} has no curve to draw. {member.status}")
    return _of_members([member], asked.truth)


def _of_members(members: list[SeriesApproximant], truth: Truth | None) -> Makers:
    curves: dict[str, Curve] = {each.name: each.approximant for each in members if each.approximant}
    highest = max(2, *(each.form.parameters for each in members))
    threshold = truth.threshold if truth else None
    return {
        "curves": partial(series.curves_figure, curves, truth),
        "integrand": partial(series.integrand_figure, curves, truth),
        "poles": partial(series.singularities_figure, members, threshold, highest),
    }


@_figures.register
def _(result: Coverage, asked: Asked) -> Makers:
    asked.refuse_truth()
    quantity = asked.quantity
    intervals = result.intervals(quantity)
    makers: Makers = {"held": partial(coverage.held_figure, intervals)}
    for name, each in intervals.items():
        makers[f"toys-{file_name(name)}"] = partial(coverage.toys_figure, name, each, quantity)
    return makers


@_figures.register
def _(result: OwnCoverage, asked: Asked) -> Makers:
    asked.refuse_truth()
    asked.keep_to(result.observable)
    return {"held": partial(coverage.truths_figure, result)}


@_figures.register
def _(result: Calibration, asked: Asked) -> Makers:
    asked.refuse_truth()
    asked.keep_to(result.observable)
    return {"held": partial(coverage.truths_figure, result.checks, result.level)}


@_figures.register
def _(result: Comparison, asked: Asked) -> Makers:
    asked.refuse_truth()
    asked.keep_to(result.observable)
    return {"comparison": partial(comparison_figure, result)}


@_figures.register
def _(plan: Design, asked: Asked) -> Makers:
    asked.refuse_truth()
    quantity = asked.quantity
    scan = cache(partial(plan.scan, "luminosity", x_max=quantity))
    return {
        "budget": lambda: budget.budget_figure(plan.budget(quantity), quantity),
        "error": lambda: design.error_figure(
            scan(), plan.error(quantity) / abs(plan.truth.of(quantity))
        ),
        "interval": lambda: design.interval_figure(scan()),
    }


@_figures.register
def _(scan: Scan, asked: Asked) -> Makers:
    asked.refuse_truth()
    asked.keep_to(scan.observable)
    return {
        "error": partial(design.error_figure, scan),
        "interval": partial(design.interval_figure, scan),
    }


@_figures.register
def _(found: Tolerances, asked: Asked) -> Makers:
    asked.refuse_truth()
    asked.keep_to(found.observable)
    return {"tolerances": partial(design.tolerances_figure, found)}


@_figures.register
def _(result: Correlations, asked: Asked) -> Makers:
    asked.refuse_truth("Correlations hold no value to compare it with")
    asked.keep_to(None)
    return {"correlations": partial(correlations_figure, result)}


@_figures.register
def _(result: Blinded, asked: Asked) -> Makers:
    asked.refuse_truth("It would give the offset away")
    asked.keep_to(result.x_max)
    return {"result": partial(blinded_figure, result)}
