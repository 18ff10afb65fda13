"""What an experiment needs to reach a given precision."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from html import escape

import numpy as np

from ..._base import Floats, InputError, Progress
from ...data import Experiment
from .choices import CHOICES, Plan, luminosities

# A million times the luminosity is past any beam time: what that cannot do, no luminosity does.
_MOST_LUMINOSITY = 1e6
_MOST_ENERGY = 3000.0
_ROUTES = 7


@dataclass(frozen=True)
class Route:
    """One way to a target, or the nearest that this way comes if `reaches` is false.

    `error` is the relative error of `experiment` at `x_max`, and `text` says it all in words.
    """

    reaches: bool
    experiment: Experiment
    x_max: float
    error: float
    text: str


@dataclass(frozen=True, repr=False)
class Needs:
    """The design's relative `error`, and by the name of what is changed, `routes` to `target`."""

    target: float
    error: float
    routes: dict[str, Route]

    @property
    def verdict(self) -> str:
        """Where the design stands, in one sentence."""
        stands = "which meets" if self.error <= self.target else "short of"
        return f"This design gives {percent(self.error)}, {stands} {percent(self.target)}."

    def __repr__(self) -> str:
        return "\n- ".join([self.verdict, *(route.text for route in self.routes.values())])

    def _repr_html_(self) -> str:
        items = "".join(f"<li>{escape(route.text)}</li>" for route in self.routes.values())
        return f"<b>{self.verdict}</b><ul>{items}</ul>"


def percent(fraction: float) -> str:
    """A fraction in percent, to three digits."""
    return f"{_plain(100 * fraction)}%"


def _plain(number: float) -> str:
    return f"{float(f'{number:.3g}'):,.10g}"


@dataclass(frozen=True)
class _Search:
    error_of: Callable[[Plan], float]
    target: float

    def least(self, plan: Plan, name: str, values: Floats) -> tuple[Plan, float, float]:
        """The first of `values`, in order of effort, that meets the target; or else the best.

        The results are that plan, the value and its error.
        """

        def trial(value: float) -> tuple[Plan, float, float]:
            other = CHOICES[name].apply(plan, float(value))
            return other, float(value), self.error_of(other)

        misses: list[tuple[Plan, float, float]] = []
        for value in values:
            # Beside a large common error, tiny independent ones leave no usable covariance.
            with suppress(InputError):
                if (hit := trial(value))[2] <= self.target:
                    break
                misses.append(hit)
        else:
            return min(misses or [trial(values[0])], key=lambda miss: miss[2])
        miss = misses[-1][1] if misses else hit[1]
        while abs(miss / hit[1] - 1) > (1e-6 if name == "x_max" else 3e-4):
            middle = trial(np.sqrt(miss * hit[1]))
            hit, miss = (middle, miss) if middle[2] <= self.target else (hit, middle[1])
        return hit

    def route(self, plan: Plan, error: float, success: str, failure: str) -> Route:
        reaches = error <= self.target
        text = f"{success}." if reaches else f"{failure} gives {percent(error)}."
        return Route(reaches, plan.experiment, plan.x_max, error, text)

    def luminosity(self, plan: Plan, given: str = "") -> Route:
        values = luminosities(plan, 1e-4, _MOST_LUMINOSITY, 11)
        found, value, error = self.least(plan, "luminosity", values)
        amount = f"{_plain(value / plan.experiment.luminosity)} times the luminosity"
        if plan.experiment.profile == "counting":
            amount += f" ({value:.3g} nb⁻¹)".replace("e+0", "e").replace("e+", "e")
        none = f"{given}no luminosity" if given else "No luminosity"
        return self.route(
            found, error, f"{given}{amount} gets there", f"{none} gets there: even {amount}"
        )

    def outside(self, plan: Plan) -> Route:
        loosest = plan.outside[1] if plan.experiment.outside else 1.0
        values = np.geomspace(loosest, min(loosest, 1e-4), 9)
        found, value, error = self.least(plan, "outside_error", values)
        point = f"outside point at Q² = {plan.outside[0]:.3g} GeV²"
        known = f"known to {percent(value)}"
        return self.route(
            found, error, f"An {point}, {known}, gets there", f"No {point} does: even one {known}"
        )

    def beam(self, plan: Plan) -> Route:
        now = plan.experiment.beam_energy
        values = np.geomspace(now, max(now, _MOST_ENERGY), 9)
        found, value, error = self.least(plan, "beam_energy", values)
        beam = f"{_plain(value)} GeV, with the window up to x = {found.window[1]:.4g},"
        failure = f"No beam up to {_plain(values[-1])} GeV does: the best, {beam}"
        return self.route(found, error, f"A beam of {beam} gets there", failure)

    def normalisation(self, plan: Plan) -> Route:
        now = plan.experiment.normalisation
        found, value, error = self.least(plan, "normalisation", np.geomspace(now, now / 1e6, 7))
        success = f"A normalisation known to {_plain(1e6 * value)} ppm gets there"
        return self.route(found, error, success, "No normalisation does: even a perfect one")

    def x_max(self, plan: Plan) -> Route:
        found, value, error = self.least(plan, "x_max", np.linspace(plan.x_max, plan.window[1], 9))
        success = (
            f"Stopping at x_max = {value:.4f} gets there for that part of a_μ; "
            "the rest must come from elsewhere, with its own error"
        )
        return self.route(found, error, success, f"No x_max does: the best, {value:.4f},")

    def routes(self, plan: Plan, error: float) -> Iterator[tuple[str, Route]]:
        yield "luminosity", self.luminosity(plan)
        if error <= self.target:
            return
        yield "outside_error", (outside := self.outside(plan))
        if plan.experiment.profile == "counting":
            yield "beam_energy", self.beam(plan)
        if plan.experiment.normalisation:
            yield "normalisation", self.normalisation(plan)
        extrapolates = plan.x_max > plan.window[1]
        if extrapolates:
            yield "x_max", self.x_max(plan)
        if outside.reaches:
            return
        q2, precision = plan.outside[0], min(plan.outside[1], self.target)
        given = f"With an outside point at Q² = {q2:.3g} GeV² known to {percent(precision)}, "
        together = self.luminosity(plan.with_outside(q2, precision), given)
        yield "outside_error and luminosity", together
        if extrapolates and not together.reaches:
            given = f"Stopping where the window ends, at x_max = {plan.window[1]:.4g}, "
            shorter = Plan(plan.experiment, plan.window[1])
            yield "x_max and luminosity", self.luminosity(shorter, given)


def find_needs(
    plan: Plan, error_of: Callable[[Plan], float], target: float, progress: Progress | None
) -> Needs:
    """Change one thing at a time, and then two, until `error_of` the plan meets `target`."""
    routes: dict[str, Route] = {}

    def watched(other: Plan) -> float:
        if progress:
            progress(min(len(routes), _ROUTES - 1), _ROUTES)
        return error_of(other)

    error = watched(plan)
    for name, route in _Search(watched, target).routes(plan, error):
        routes[name] = route
    if progress:
        progress(_ROUTES, _ROUTES)
    return Needs(target, error, routes)
