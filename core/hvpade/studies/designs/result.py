"""A design: an experiment's error, its scans, its budget, and what it needs."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._base import (
    BadInputError,
    Displays,
    Estimate,
    Finding,
    Printed,
    Progress,
    Table,
    check_array,
    check_number,
    number_text,
    warnings_in,
    warns_of,
)
from ...data import DataSet, Experiment
from ...inference import check_delta_chi2
from ...physics import (
    TWO_PION_THRESHOLD,
    WHITE_PAPER_2020,
    WHITE_PAPER_2025,
    Bounds,
    Quantity,
    Truth,
    as_bounds,
    as_truth,
    label_of,
)
from ...solver import wait_for_compiler
from .choices import check_target, choice_of, choices_of, percent
from .forecasts import Forecast, Separation
from .needs import Apart, Needs, find_needs
from .plans import AnyPlan, DataPlan, Plan
from .scans import Scan
from .tolerances import Tolerances, find_tolerances

_MOST_SCAN_VALUES = 10_000


@dataclass(frozen=True, repr=False)
class Design(Displays):
    """What an experiment would tell if a truth were true. See `design`.

    Attributes:
        experiment: the `Experiment`, or a data set that lends its points and errors.
        truth: what its data are made from.
        delta_chi2: that of its envelope.
        bounds: what its envelope assumes of R(s).
        outside: points from another source, if any.

    Examples:
        >>> import hvpade
        >>> plan = hvpade.design(truth="knt18", bounds="rho-free")
        >>> round(plan.error()), round(plan.error("a_tau"))
        (35, 30)
    """

    experiment: Experiment | DataSet
    truth: Truth
    delta_chi2: float
    bounds: Bounds
    outside: DataSet | None

    @property
    def threshold(self) -> float:
        """The lowest t of any pole, in GeV²."""
        return self.bounds.threshold

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """The warning that the truth lies outside the bounds, if it does."""
        return self._forecast.doubts([self._plan(1.0)])

    @property
    def parameters(self) -> dict[str, str]:
        """What `scan` can vary for this experiment: each name, and a title with its unit."""
        return {name: each.title for name, each in choices_of(self._plan(1.0)).items()}

    def of(self, observable: Quantity) -> Estimate:
        """The true value, between the ends of the envelope that the experiment would give.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            The estimate, in the observable's unit. An end may be infinite, and then says why.
        """
        plan, forecast = self._plan(observable), self._forecast
        estimate = forecast.envelope(forecast.data(plan)).of(plan.observable)
        return replace(estimate, value=self.truth.of(plan.observable)).noting(*self.warnings)

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """a_μ, as `of` gives it.

        Args:
            x_max: where its integral ends.

        Returns:
            The estimate, in units of 1e-11.
        """
        return self.of(x_max)

    def error(self, x_max: Quantity = 1.0) -> float:
        """Half the width of the interval.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            The error in the observable's unit. It is infinite if an end is.
        """
        low, high = self._forecast.ends(self._plan(x_max))
        return (high - low) / 2

    def scan(
        self,
        parameter: str,
        values: ArrayLike | None = None,
        *,
        x_max: Quantity = 1.0,
        progress: Progress | None = None,
    ) -> Scan:
        """The interval as one parameter varies.

        Args:
            parameter: one of `parameters`. A weaker beam caps the window, and a stronger one
                stretches its top in proportion to the beam's largest Q². `outside_q2` and
                `outside_error` vary the first outside point, or else one at 1 GeV² known to 1%.
            values: in the parameter's unit; by default a useful range.
            x_max: that of a_μ, or any observable.
            progress: called with (values done, values). What it raises stops the work.

        Returns:
            The `Scan`, with the `low` and `high` ends and the `error` at each value.
        """
        plan, rows = self._plan(x_max), []
        choice = choice_of(plan, parameter)
        values = check_array("values", choice.values(plan) if values is None else values)
        if values.ndim != 1 or not 1 <= values.size <= _MOST_SCAN_VALUES:
            raise BadInputError(
                f"A scan takes a list of 1 to {_MOST_SCAN_VALUES:,} values. Give one."
            )
        others = [choice.apply(plan, float(value)) for value in values]
        _wait(progress)
        for other in others:
            rows.append((*self._forecast.ends(other), self.truth.of(other.observable)))
            if progress:
                progress(len(rows), values.size)
        low, high, true = check_array("The scan", np.array(rows).T)
        added = parameter in ("outside_q2", "outside_error") and not plan.has_outside
        current, found = None if added else choice.current(plan), self._doubts(others)
        return Scan(
            parameter, values, low, high, true, choice.title, current, plan.observable, found
        )

    def budget(self, x_max: Quantity = 1.0) -> dict[str, float]:
        """How much each source adds to `error`, as they are switched on. They sum to it.

        The sources are not independent, so another order would share the total out differently.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Amounts in the observable's unit: statistics, extrapolation, outside points, and each
            systematic by name. After one that is infinite, the rest are NaN.
        """
        return self._forecast.sources(self._plan(x_max))

    @warns_of(lambda found: found.warnings)
    def needs(
        self, target: float = 0.005, *, x_max: Quantity = 1.0, progress: Progress | None = None
    ) -> Needs:
        """What it takes to bring the relative error down to a target, or that nothing does.

        Args:
            target: as a fraction; 0.005 is 0.5%.
            x_max: that of a_μ, or any observable.
            progress: called with (routes done, routes). What it raises stops the work.

        Returns:
            The `Needs`: the least change of each kind, and then of two together, as `routes`.
        """
        plan, target = self._plan(x_max), check_target(target)
        _wait(progress)
        found = find_needs(plan, self._forecast.relative_error, target, progress)
        return replace(found, warnings=self._doubts(_plans_in(found, plan)))

    @warns_of(lambda found: found.warnings)
    def needs_to_separate(
        self,
        other: Truth | str,
        sigma: float = 5.0,
        *,
        x_max: Quantity = 1.0,
        progress: Progress | None = None,
    ) -> Needs:
        """What it takes to tell the design's truth from another, whichever of them is true.

        Args:
            other: a truth or its name, such as `lattice-like`.
            sigma: the nominal significance that the lesser `separation` is to reach.
            x_max: that of a_μ, or any observable.
            progress: called with (routes done, routes). What it raises stops the work.

        Returns:
            The `Needs`, as for `needs`.
        """
        plan, other = self._plan(x_max), as_truth(other)
        sigma = check_number("The significance", sigma, at_least=0.1, at_most=1e3)
        distance = abs(other.of(plan.observable) / self.truth.of(plan.observable) - 1)
        if distance < 1e-6:
            raise BadInputError(
                f"“{self.truth.name}” and “{other.name}” have the same {plan.observable.symbol}, "
                "so it cannot tell them apart. Choose another truth, or another observable."
            )

        def error_of(trial: AnyPlan) -> float:
            least = min(self._forecast.both_ways(trial, self.truth, other))
            return distance / least if least else math.inf

        _wait(progress)
        apart = Apart(self.truth.name, other.name, distance)
        found = find_needs(plan, error_of, distance / sigma, progress, apart)
        forecasts = (replace(self._forecast, truth=truth) for truth in (self.truth, other))
        doubts = [each for one in forecasts for each in one.doubts(_plans_in(found, plan))]
        return replace(found, warnings=tuple(doubts))

    @warns_of(lambda found: found.warnings)
    def tolerances(
        self, target: float = 0.005, *, x_max: Quantity = 1.0, progress: Progress | None = None
    ) -> Tolerances:
        """How well each systematic must be known.

        Args:
            target: the relative error to reach, as a fraction.
            x_max: that of a_μ, or any observable.
            progress: called with (systematics done, systematics). What it raises stops the work.

        Returns:
            By name, the largest size `for_target`, and the size that adds a tenth to the error.
        """
        plan, target = self._plan(x_max), check_target(target)
        _wait(progress)
        found = find_tolerances(plan, self._forecast.relative_error, target, progress)
        return replace(found, assumption=self.bounds.assumption, warnings=self._doubts([plan]))

    @warns_of(lambda found: found.warnings)
    def separation(self, x_max: Quantity = 1.0, other: Truth | str | None = None) -> Separation:
        """If each of two truths were right, by how many σ the other's value would be excluded.

        Args:
            x_max: that of a_μ, or any observable.
            other: a truth to set against the design's. By default the two are the white papers:
                the truth is rescaled to each a_μ, and its part beyond x_max is taken as known.

        Returns:
            The nominal significance √Δχ², by the name of the one that is right.
        """
        plan, truth = self._plan(x_max), self.truth
        if other is not None:
            pair, distance = (truth, as_truth(other)), None
        else:
            first, second = (
                replace(truth, weights=truth.weights * each.value / truth.a_mu(), name=each.label)
                for each in (WHITE_PAPER_2020, WHITE_PAPER_2025)
            )
            pair, whole = (first, second), WHITE_PAPER_2025.value - WHITE_PAPER_2020.value
            distance = whole if isinstance(plan.x_max, float) else None
        names = [each.name for each in pair]
        if names[0] == names[1]:
            names[1] = f"the other {names[1]}"
        found = Separation(zip(names, self._forecast.both_ways(plan, *pair, distance), strict=True))
        found.warnings = self.warnings or warnings_in(
            each for one in pair for each in self.bounds.findings_on(one)
        )
        return found

    def summary(self, x_max: Quantity = 1.0) -> Table:
        """The error and its budget.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        estimate, error = self.of(x_max), self.error(x_max)
        layout = f"z.{Printed(estimate).decimals}f"
        rows = [(source, number_text(part, layout)) for source, part in self.budget(x_max).items()]
        total = f"{number_text(error, layout)} ({percent(error / abs(self.truth.of(x_max)))})"
        warned = warnings_in(estimate.findings)
        return Table(
            title=f"Design for the truth “{self.truth.name}”: {label_of(x_max)} = {estimate}",
            header=("source", "adds"),
            rows=(*rows, ("error", total)),
            lines=(
                f"The error is half the envelope's width at Δχ² = {self.delta_chi2:g}.",
                self.bounds.assumption,
                *(each for each in estimate.findings if each not in warned),
            ),
            warnings=warned,
        )

    @property
    def _forecast(self) -> Forecast:
        return Forecast(self.truth, self.delta_chi2, self.bounds, self.outside)

    def _plan(self, x_max: Quantity) -> AnyPlan:
        if isinstance(self.experiment, DataSet):
            return DataPlan(self.experiment, x_max, self.truth)
        return Plan(self.experiment, x_max)

    def _doubts(self, plans: list[AnyPlan]) -> tuple[Finding, ...]:
        """The warnings on these plans, and why their error is infinite if it is."""
        observable = plans[0].observable
        found = self.of(observable).findings if observable.steepest < 1 else ()
        infinite = (each for each in found if each.code == "infinite-end")
        return (*self._forecast.doubts(plans), *infinite)


def _plans_in(needs: Needs, plan: AnyPlan) -> list[AnyPlan]:
    """The plan and those that reach the target. One that misses it when too narrow still does."""
    reaching: list[Any] = [route.experiment for route in needs.routes.values() if route.reaches]
    return [plan, *(replace(plan, experiment=experiment) for experiment in reaching)]


def _wait(progress: Progress | None) -> None:
    wait_for_compiler(lambda: progress and progress(0, 1))


@warns_of(lambda found: found.warnings)
def design(
    experiment: Experiment | DataSet | None = None,
    *,
    truth: Truth | str = "paper",
    delta_chi2: float = 1.0,
    threshold: float = TWO_PION_THRESHOLD,
    outside: DataSet | None = None,
    bounds: Bounds | str = "none",
) -> Design:
    """The error that an experiment can expect, by default the paper's MUonE.

    The error is half the width of the `envelope` of the experiment's exact data. It therefore
    includes the extrapolation, and does not rest on any approximant.

    Args:
        experiment: an `Experiment`, or a data set that lends its points, errors and systematics.
            A data set's errors that have no name count as statistical.
        truth: what the data are made from. `paper` lies outside every preset: use `knt18` there.
        delta_chi2: that of the envelope.
        threshold: the lowest t of any pole, in GeV². The default is 4m_π², or that of `bounds`.
        outside: points from another source with their covariance. They take the truth's values.
        bounds: a `Bounds`, or `none`, `high-energy`, `rho-free` or `measured`.

    Returns:
        The `Design`, with its `error`, `budget`, `scan`, `needs` and `tolerances`.

    Examples:
        >>> round(design().error()), round(design(Experiment(outside=[(1, 0.01)])).error())
        (121, 29)
    """
    experiment = Experiment() if experiment is None else experiment
    if not isinstance(experiment, Experiment | DataSet):
        raise BadInputError(
            f"The experiment is a {type(experiment).__name__}. Give an Experiment or a DataSet."
        )
    if outside is not None and not isinstance(outside, DataSet):
        raise BadInputError(
            "The outside points are not a DataSet. Read their file, or give (Q², relative error) "
            "pairs to the Experiment."
        )
    bounds = as_bounds(bounds, threshold)
    return Design(experiment, as_truth(truth), check_delta_chi2(delta_chi2), bounds, outside)
