"""A design: an experiment's error on a_μ, its scans and its budget."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..._base import (
    BadInputError,
    Displays,
    Estimate,
    Floats,
    Progress,
    Summary,
    check_array,
    check_choice,
    warns_of,
)
from ...data import DataSet, Experiment
from ...inference import Cone, Envelope, check_delta_chi2
from ...physics import (
    TWO_PION_THRESHOLD,
    WHITE_PAPER_2020,
    WHITE_PAPER_2025,
    AMu,
    Bounds,
    Published,
    Truth,
    as_truth,
    check_x_max,
    label_of,
)
from .choices import CHOICES, Plan, check_target
from .needs import Needs, find_needs, percent

_MOST_SCAN_VALUES = 10_000
# Outside points this much more precise count as exact.
_EXACT = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class Scan:
    """The ends of the interval on a_μ, and its true value, for each of a parameter's `values`."""

    parameter: str
    values: Floats
    low: Floats
    high: Floats
    true_a_mu: Floats

    @property
    def error(self) -> Floats:
        """Half the interval's width, in units of 1e-11."""
        return (self.high - self.low) / 2

    @property
    def relative_error(self) -> Floats:
        """`error` as a fraction of the true a_μ."""
        return self.error / self.true_a_mu

    def __repr__(self) -> str:
        rows = zip(self.values, self.error, self.relative_error, strict=True)
        lines = (f"{value:>13.5g} {error:>8.1f} {share:>9.3%}" for value, error, share in rows)
        return "\n".join([f"{self.parameter:>13}    error  relative", *lines])


@dataclass(frozen=True, repr=False)
class Design(Displays):
    """What `experiment` would tell of a_μ if `truth` were true. See `design`."""

    experiment: Experiment
    truth: Truth
    delta_chi2: float
    bounds: Bounds
    outside: DataSet | None

    @property
    def threshold(self) -> float:
        """The lowest t of any pole, in GeV²."""
        return self.bounds.threshold

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """The true a_μ(x_max), between the ends of the envelope that the experiment would give."""
        return self._estimate(self._plan(x_max)).noting(*self.bounds.findings_on(self.truth))

    def error(self, x_max: float = 1.0) -> float:
        """Half the width of that interval, in units of 1e-11."""
        return _half_width(self.a_mu(x_max))

    def scan(
        self,
        parameter: str,
        values: ArrayLike | None = None,
        *,
        x_max: float = 1.0,
        progress: Progress | None = None,
    ) -> Scan:
        """The interval as one parameter runs through `values`, by default a useful range.

        Args:
            parameter: `luminosity`, `beam_energy`, `window_low`, `window_high`, `normalisation`,
                `x_max`, `outside_q2` or `outside_error`. A weaker beam caps the window, and a
                stronger one stretches its top in proportion to the beam's largest Q². The last
                two vary the first outside point, or else one at 1 GeV² known to 1%.
        """
        choice, plan = CHOICES[check_choice("The parameter", parameter, CHOICES)], self._plan(x_max)
        values = check_array("values", choice.values(plan) if values is None else values)
        if values.ndim != 1 or not 1 <= values.size <= _MOST_SCAN_VALUES:
            raise BadInputError(
                f"A scan takes a list of 1 to {_MOST_SCAN_VALUES:,} values. Give one."
            )
        rows = []
        for other in [choice.apply(plan, float(value)) for value in values]:
            estimate = self._estimate(other)
            rows.append((estimate.low, estimate.high, estimate.value))
            if progress:
                progress(len(rows), values.size)
        return Scan(parameter, values, *check_array("a_μ", np.array(rows).T))

    def budget(self, x_max: float = 1.0) -> dict[str, float]:
        """How much each source adds to `error`, switched on in this order. They sum to it.

        The sources are not independent, so another order would share the total out differently.
        """
        plan = self._plan(x_max)
        low, high = (min(end, plan.x_max) for end in plan.window)
        normalised = replace(self.experiment, normalisation=0.0)
        exact_points = tuple((q2, max(error * _EXACT, 1e-8)) for q2, error in normalised.outside)
        ideal = self._envelope(replace(normalised, outside=exact_points), _EXACT)
        totals = {
            "statistics in the window": ideal.of(AMu(high, low)),
            "extrapolation below it": ideal.a_mu(high),
            "extrapolation above it": ideal.a_mu(x_max),
            "outside points' errors": self._envelope(normalised).a_mu(x_max),
            "normalisation": self._envelope(self.experiment).a_mu(x_max),
        }
        steps = np.diff([0, *map(_half_width, totals.values())])
        return dict(zip(totals, map(float, steps), strict=True))

    def needs(
        self, target: float = 0.005, *, x_max: float = 1.0, progress: Progress | None = None
    ) -> Needs:
        """What it takes to bring the relative error down to `target`, or that nothing does."""

        def relative_error(plan: Plan) -> float:
            return _half_width(self._estimate(plan)) / self.truth.a_mu(plan.x_max)

        return find_needs(self._plan(x_max), relative_error, check_target(target), progress)

    def separation(self, x_max: float = 1.0) -> dict[str, float]:
        """If each white paper were right, by how many σ (√Δχ²) the other would be excluded.

        The truth is rescaled to each central value, and its part beyond x_max is taken as known.
        """
        pair = WHITE_PAPER_2020, WHITE_PAPER_2025
        return {a.label: self._exclusion(a, b, check_x_max(x_max)) for a, b in (pair, pair[::-1])}

    def _exclusion(self, true: Published, other: Published, x_max: float) -> float:
        from scipy.optimize import brentq

        scale, shift = true.value / self.truth.a_mu(), other.value - true.value
        rescaled = replace(self, truth=replace(self.truth, weights=scale * self.truth.weights))
        fitting, goal = rescaled._envelope(self.experiment), rescaled.truth.a_mu(x_max) + shift

        def overshoot(log_sigma: float) -> float:
            ends = replace(fitting, delta_chi2=math.exp(2 * log_sigma)).a_mu(x_max)
            assert ends.low is not None and ends.high is not None
            return ends.high - goal if shift > 0 else goal - ends.low

        if overshoot(-5) >= 0:
            return 0.0
        return math.exp(brentq(overshoot, -5, 25, xtol=1e-4)) if overshoot(25) > 0 else math.inf

    def _plan(self, x_max: float) -> Plan:
        return Plan(self.experiment, check_x_max(x_max))

    def _envelope(self, experiment: Experiment, outside_scale: float = 1.0) -> Envelope:
        data = experiment.exact(self.truth)
        if (points := self.outside) is not None:
            exact = replace(
                points,
                dalpha_had=points.predict(self.truth),
                err=outside_scale * points.err,
                cov=None if points.cov is None else outside_scale**2 * points.cov,
                normalisation=outside_scale * points.normalisation,
            )
            data = data.with_outside(exact)
        return Envelope._within(Cone.of(data, self.bounds), data, self.delta_chi2)

    def _estimate(self, plan: Plan) -> Estimate:
        estimate = self._envelope(plan.experiment).a_mu(plan.x_max)
        return replace(estimate, value=self.truth.a_mu(plan.x_max))

    def summary(self, x_max: float = 1.0) -> Summary:
        """The error and its budget, as text for a terminal and as a table for a notebook."""
        estimate, error = self.a_mu(x_max), self.error(x_max)
        rows = [(source, f"{part:.1f}") for source, part in self.budget(x_max).items()]
        return Summary(
            title=f"Design for the truth “{self.truth.name}”: {label_of(x_max)} = {estimate}",
            header=("source", "adds"),
            rows=(*rows, ("error", f"{error:.1f} ({percent(error / self.truth.a_mu(x_max))})")),
            lines=(f"The error is half the envelope's width at Δχ² = {self.delta_chi2:g}.",),
            warnings=(estimate.note,) if estimate.note else (),
        )


def _half_width(estimate: Estimate) -> float:
    assert estimate.low is not None and estimate.high is not None
    return (estimate.high - estimate.low) / 2


@warns_of(lambda found: found.bounds.findings_on(found.truth))
def design(
    experiment: Experiment | None = None,
    *,
    truth: Truth | str = "paper",
    delta_chi2: float = 1.0,
    threshold: float = TWO_PION_THRESHOLD,
    outside: DataSet | None = None,
) -> Design:
    """The error on a_μ that an experiment can expect, by default the paper's MUonE.

    The error is half the width of the `envelope` of the experiment's exact data. It therefore
    includes the extrapolation, and does not rest on any approximant. `outside` adds points from
    another source with their covariance; their values are replaced by the truth's.

    >>> round(design().error()), round(design(Experiment(outside=[(1, 0.01)])).error())
    (121, 29)
    """
    experiment = Experiment() if experiment is None else experiment
    if not isinstance(experiment, Experiment):
        raise BadInputError(
            f"The experiment is a {type(experiment).__name__}. Give an Experiment; "
            "for measured data use hvpade.envelope."
        )
    if outside is not None and not isinstance(outside, DataSet):
        raise BadInputError(
            "The outside points are not a DataSet. Read their file, or give (Q², relative error) "
            "pairs to the Experiment."
        )
    truth, bounds = as_truth(truth), Bounds(threshold)
    return Design(experiment, truth, check_delta_chi2(delta_chi2), bounds, outside)
