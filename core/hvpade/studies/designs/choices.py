"""What a designer can choose, and the experiment that each choice gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..._base import BadInputError, Floats, InputError, check_number
from ...data import Experiment
from ...physics import check_x_max, q2_from_x, x_from_q2

# Q² in GeV² and relative error of the outside point, for an experiment that has none.
USUAL_OUTSIDE_POINT = (1.0, 0.01)
_STEPS = 31


@dataclass(frozen=True)
class Plan:
    """An experiment, and how far its a_μ is integrated."""

    experiment: Experiment
    x_max: float

    @property
    def window(self) -> tuple[float, float]:
        """The window as the beam leaves it."""
        low, high = self.experiment.window
        return low, min(high, self.highest_x)

    @property
    def highest_x(self) -> float:
        return self.experiment.reach if self.experiment.profile == "counting" else 0.9999

    @property
    def outside(self) -> tuple[float, float]:
        """The outside point that is varied: the first, or else the usual one."""
        return (*self.experiment.outside, USUAL_OUTSIDE_POINT)[0]

    def changed(self, **changes: object) -> "Plan":
        return Plan(replace(self.experiment, **changes), self.x_max)  # type: ignore[arg-type]

    def with_outside(self, q2: float, error: float) -> "Plan":
        return self.changed(outside=((q2, error), *self.experiment.outside[1:]))


@dataclass(frozen=True)
class Choice:
    """One parameter: its value in a plan, the plan with another, and values worth a scan."""

    title: str
    current: Callable[[Plan], float]
    apply: Callable[[Plan, float], Plan]
    values: Callable[[Plan], Floats]


def luminosities(plan: Plan, least: float, most: float, steps: int = _STEPS) -> Floats:
    """From `least` to `most` times the plan's luminosity, as far as an experiment allows."""
    experiment = plan.experiment
    if experiment.profile != "counting":
        least = max(least, (experiment.error_scale / 1e3) ** 2 * (1 + 1e-9))
        most = min(most, (experiment.error_scale / 1e-6) ** 2 * (1 - 1e-9))
    now = experiment.luminosity
    return np.geomspace(max(least * now, 1e3), min(most * now, 1e16), steps)


def _usual_luminosities(plan: Plan) -> Floats:
    now = plan.experiment.luminosity
    return luminosities(plan, min(1e5 / now, 0.5), max(1e11 / now, 2))


def _with_luminosity(plan: Plan, luminosity: float) -> Plan:
    experiment = plan.experiment
    if experiment.profile == "counting":
        return plan.changed(luminosity=luminosity)
    # The other profiles stand for counting errors too, and shrink as those would.
    shrink = math.sqrt(experiment.luminosity / luminosity)
    return plan.changed(error_scale=experiment.error_scale * shrink)


def _with_beam_energy(plan: Plan, energy: float) -> Plan:
    """A weaker beam caps the window; a stronger one stretches it with the largest Q² it gives."""
    if plan.experiment.profile != "counting":
        raise BadInputError(
            f"The beam energy does not enter the {plan.experiment.profile} error profile. "
            "Choose the counting profile."
        )
    other = plan.changed(beam_energy=energy)
    stretch = q2_from_x(other.highest_x) / q2_from_x(plan.highest_x)
    if stretch <= 1:
        return other
    low, high = plan.window
    return other.changed(window=(low, min(float(x_from_q2(stretch * q2_from_x(high))), 0.9999)))


def _beam_energies(plan: Plan) -> Floats:
    now = plan.experiment.beam_energy
    energies = np.geomspace(min(now, 20), max(now, 3000), _STEPS)
    middle = sum(plan.window) / 2
    return energies[
        [Experiment(beam_energy=e, window=(1e-3, 0.9)).reach > middle for e in energies]
    ]


def _towards_one(low: float, high: float) -> Floats:
    """Values of x that crowd towards 1, as Q² does."""
    return np.clip(1 - np.geomspace(1 - low, 1 - high, _STEPS), low, high)


CHOICES = {
    "luminosity": Choice(
        "luminosity (nb⁻¹)",
        lambda plan: plan.experiment.luminosity,
        _with_luminosity,
        _usual_luminosities,
    ),
    "beam_energy": Choice(
        "beam energy (GeV)",
        lambda plan: plan.experiment.beam_energy,
        _with_beam_energy,
        _beam_energies,
    ),
    "window_low": Choice(
        "low end of the window in x",
        lambda plan: plan.window[0],
        lambda plan, low: plan.changed(window=(low, plan.window[1])),
        lambda plan: np.linspace(1e-3, max(0.85 * plan.window[1], plan.window[0]), _STEPS),
    ),
    "window_high": Choice(
        "high end of the window in x",
        lambda plan: plan.window[1],
        lambda plan, high: plan.changed(window=(plan.window[0], high)),
        lambda plan: _towards_one(
            sum(plan.window) / 2, max(min(plan.highest_x, 0.995), plan.window[1])
        ),
    ),
    "normalisation": Choice(
        "relative normalisation error",
        lambda plan: plan.experiment.normalisation,
        lambda plan, error: plan.changed(normalisation=error),
        lambda plan: np.geomspace(1e-8, 1e-4, _STEPS),
    ),
    "x_max": Choice(
        "x_max",
        lambda plan: plan.x_max,
        lambda plan, x_max: Plan(plan.experiment, check_x_max(x_max)),
        lambda plan: np.append(_towards_one(min(plan.window[1], 0.9), 0.9995), 1.0),
    ),
    "outside_q2": Choice(
        "Q² of the outside point (GeV²)",
        lambda plan: plan.outside[0],
        lambda plan, q2: plan.with_outside(q2, plan.outside[1]),
        lambda plan: np.geomspace(0.1, 100, _STEPS),
    ),
    "outside_error": Choice(
        "relative error of the outside point",
        lambda plan: plan.outside[1],
        lambda plan, error: plan.with_outside(plan.outside[0], error),
        lambda plan: np.geomspace(3e-4, 0.3, _STEPS),
    ),
}


def check_target(target: object) -> float:
    """Return `target` as a relative error."""
    try:
        return check_number("The target", target, at_least=1e-6, at_most=0.2)
    except InputError as error:
        raise BadInputError(f"{error} It is a fraction: 0.005 is 0.5%.") from None
