"""What an experiment needs to reach a given precision, or to tell two truths apart."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from html import escape
from typing import NamedTuple

import numpy as np

from ..._base import Finding, Floats, InputError, NumericalError, Progress, number_text
from ...data import DataSet, Experiment
from ...physics import Quantity
from .choices import Choice, choice_of, choices_of, luminosities, percent, plain
from .plans import AnyPlan, Plan

# A million times the luminosity is past any beam time: what that cannot do, no luminosity does.
_MOST_LUMINOSITY = 1e6
_MOST_ENERGY = 3000.0


@dataclass(frozen=True)
class Route:
    """One way to a target, or the nearest that this way comes if `reaches` is false.

    `error` is the relative error of `experiment` at `x_max`, which may be any observable, and
    `text` says it all in words.
    """

    reaches: bool
    experiment: Experiment | DataSet
    x_max: Quantity
    error: float
    text: str


class Apart(NamedTuple):
    """The names of two truths, and their distance as a share of the first one's value."""

    first: str
    second: str
    distance: float


@dataclass(frozen=True, repr=False)
class Needs:
    """The design's relative `error`, and by the name of what is changed, `routes` to `target`.

    Where two truths are to be told `apart`, an error is their distance over its significance.
    """

    target: float
    error: float
    routes: dict[str, Route]
    apart: Apart | None = None
    warnings: tuple[Finding, ...] = ()

    @property
    def verdict(self) -> str:
        """Where the design stands, in one sentence."""
        stands = "which meets" if self.error <= self.target else "short of"
        now, wanted = _words(self.error, self.apart), _words(self.target, self.apart)
        if self.apart:
            pair = f"“{self.apart.first}” and “{self.apart.second}”"
            return f"This design tells {pair} apart by {now} (nominal), {stands} {wanted}."
        if self.error == math.inf:
            return f"This design gives an infinite error, and no change of it reaches {wanted}."
        return f"This design gives {now}, {stands} {wanted}."

    def __repr__(self) -> str:
        found = "\n- ".join([self.verdict, *(route.text for route in self.routes.values())])
        return "\n".join([*(f"Warning: {each}" for each in self.warnings), found])

    def _repr_html_(self) -> str:
        warned = "".join(f"<p>Warning: {escape(each)}</p>" for each in self.warnings)
        items = "".join(f"<li>{escape(route.text)}</li>" for route in self.routes.values())
        return f"{warned}<b>{escape(self.verdict)}</b><ul>{items}</ul>"


def _words(error: float, apart: Apart | None) -> str:
    if apart is None:
        return percent(error)
    sigma = apart.distance / error if error else math.inf
    return f"{number_text(sigma, '.3g' if sigma < 100 else '.0f')}σ"


class Trial(NamedTuple):
    """A plan with one parameter at `value`, and its error."""

    plan: AnyPlan
    value: float
    error: float


def least_effort(
    plan: AnyPlan,
    choice: Choice,
    values: Floats,
    error_of: Callable[[AnyPlan], float],
    target: float,
    precision: float = 3e-4,
) -> tuple[Trial, bool]:
    """The first of `values`, in order of effort, that meets the target; or else the best.

    The second result says whether any value missed it.
    """

    def trial(value: float) -> Trial:
        other = choice.apply(plan, float(value))
        return Trial(other, float(value), error_of(other))

    misses: list[Trial] = []
    for value in values:
        # Beside a large common error, tiny independent ones leave no usable covariance.
        with suppress(InputError, NumericalError):
            hit = trial(value)
            if hit.error <= target:
                break
            misses.append(hit)
    else:
        return min(misses[::-1] or [trial(values[0])], key=lambda miss: miss.error), True
    miss = misses[-1].value if misses else hit.value
    while abs(miss / hit.value - 1) > precision:
        middle = trial(math.sqrt(miss * hit.value))
        hit, miss = (middle, miss) if middle.error <= target else (hit, middle.value)
    return hit, bool(misses)


@dataclass(frozen=True)
class _Search:
    error_of: Callable[[AnyPlan], float]
    target: float
    apart: Apart | None

    def least(self, plan: AnyPlan, name: str, values: Floats) -> Trial:
        choice, precision = choice_of(plan, name), 1e-6 if name == "x_max" else 3e-4
        return least_effort(plan, choice, values, self.error_of, self.target, precision)[0]

    def route(self, found: Trial, success: str, failure: str) -> Route:
        reaches = found.error <= self.target
        text = f"{success}." if reaches else f"{failure} gives {_words(found.error, self.apart)}."
        return Route(reaches, found.plan.experiment, found.plan.x_max, found.error, text)

    def luminosity(self, plan: AnyPlan, given: str = "") -> Route:
        found = self.least(plan, "luminosity", luminosities(plan, 1e-4, _MOST_LUMINOSITY, 11))
        factor = found.value / choice_of(plan, "luminosity").current(plan)
        amount = f"{plain(factor, 4 if abs(factor - 1) < 0.01 else 3)} times the luminosity"
        if isinstance(plan, Plan) and plan.experiment.profile == "counting":
            amount += f" ({found.value:.3g} nb⁻¹)".replace("e+0", "e").replace("e+", "e")
        none = f"{given}no luminosity" if given else "No luminosity"
        return self.route(found, f"{given}{amount} gets there", f"{none} gets there: even {amount}")

    def outside(self, plan: AnyPlan) -> Route:
        loosest = plan.outside[1] if plan.has_outside else 1.0
        found = self.least(plan, "outside_error", np.geomspace(loosest, min(loosest, 1e-4), 9))
        point = f"outside point at Q² = {plan.outside[0]:.3g} GeV²"
        known = f"known to {percent(found.value)}"
        return self.route(
            found, f"An {point}, {known}, gets there", f"No {point} does: even one {known}"
        )

    def beam(self, plan: Plan) -> Route:
        now = plan.experiment.beam_energy
        values = np.geomspace(now, max(now, _MOST_ENERGY), 9)
        found = self.least(plan, "beam_energy", values)
        energy = plain(found.value, 4 if found.value < 1.01 * now else 3)
        beam = f"{energy} GeV, with the window up to x = {found.plan.window[1]:.4g},"
        failure = f"No beam up to {plain(values[-1])} GeV does: the best, {beam}"
        return self.route(found, f"A beam of {beam} gets there", failure)

    def systematic(self, plan: AnyPlan, name: str, choice: Choice) -> Route:
        now = choice.current(plan)
        found = self.least(plan, name, np.geomspace(now, now / 1e6, 7))
        success = f"Knowing the {choice.systematic} to {choice.words(found.value)} gets there"
        failure = f"No knowledge of the {choice.systematic} does: even a perfect one"
        return self.route(found, success, failure)

    def x_max(self, plan: AnyPlan, now: float) -> Route:
        found = self.least(plan, "x_max", np.linspace(now, plan.window[1], 9))
        success = (
            f"Stopping at x_max = {found.value:.4f} gets there for that part of a_μ; "
            "the rest must come from elsewhere, with its own error"
        )
        return self.route(found, success, f"No x_max does: the best, {found.value:.4f},")

    def routes(self, plan: AnyPlan, error: float) -> Iterator[tuple[str, Route]]:
        if error == math.inf and not self.apart:
            return
        yield "luminosity", self.luminosity(plan)
        if error <= self.target:
            return
        outside, choices = self.outside(plan), choices_of(plan)
        yield "outside_error", outside
        if isinstance(plan, Plan) and "beam_energy" in choices:
            yield "beam_energy", self.beam(plan)
        for name, choice in choices.items():
            if choice.systematic and choice.current(plan):
                yield name, self.systematic(plan, name, choice)
        x_max = plan.x_max if isinstance(plan.x_max, float) and not self.apart else 0.0
        extrapolates = x_max > plan.window[1]
        if extrapolates:
            yield "x_max", self.x_max(plan, x_max)
        if outside.reaches:
            return
        q2, precision = plan.outside[0], max(min(plan.outside[1], self.target), 1e-6)
        given = f"With an outside point at Q² = {q2:.3g} GeV² known to {percent(precision)}, "
        together = self.luminosity(plan.with_outside(q2, precision), given)
        yield "outside_error and luminosity", together
        if extrapolates and not together.reaches:
            given = f"Stopping where the window ends, at x_max = {plan.window[1]:.4g}, "
            yield "x_max and luminosity", self.luminosity(plan.until(plan.window[1]), given)


def find_needs(
    plan: AnyPlan,
    error_of: Callable[[AnyPlan], float],
    target: float,
    progress: Progress | None,
    apart: Apart | None = None,
) -> Needs:
    """Change one thing at a time, and then two, until `error_of` the plan meets `target`."""
    routes: dict[str, Route] = {}
    steps = 6 + sum(bool(each.systematic) for each in choices_of(plan).values())

    def watched(other: AnyPlan) -> float:
        if progress:
            progress(min(len(routes), steps - 1), steps)
        return error_of(other)

    error = watched(plan)
    for name, route in _Search(watched, target, apart).routes(plan, error):
        routes[name] = route
    if progress:
        progress(steps, steps)
    return Needs(target, error, routes, apart)
