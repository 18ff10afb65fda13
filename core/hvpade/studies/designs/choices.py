"""What a designer can choose, and the experiment that each choice gives."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..._base import BadInputError, Floats, InputError, check_number
from ...data import ANGULAR_SCALE, BEAM_ENERGY, NORMALISATION
from ...physics import ANGLES, check_x_max, q2_from_x, x_from_q2
from .plans import HIGHEST_X, AnyPlan, DataPlan, Plan, rescaled

_STEPS = 31
RELATIVE_NORMALISATION = "relative normalisation"


@dataclass(frozen=True)
class Choice:
    """One parameter: its value in a plan, the plan with another, and values worth a scan.

    That of a systematic also has its name, its largest size, and words for a size.
    """

    title: str
    current: Callable[[Any], float]
    apply: Callable[[Any, float], AnyPlan]
    values: Callable[[Any], Floats]
    systematic: str = ""
    largest: float = math.inf
    words: Callable[[float], str] = str


def plain(number: float, digits: int = 3) -> str:
    """A few digits, with no exponent."""
    return f"{float(f'{number:.{digits}g}'):,.10g}"


def percent(fraction: float) -> str:
    """A fraction in percent, to three digits."""
    return f"{plain(100 * fraction)}%" if math.isfinite(fraction) else "∞"


def luminosities(plan: AnyPlan, least: float, most: float, steps: int = _STEPS) -> Floats:
    """From `least` to `most` times the plan's luminosity, as far as an experiment allows."""
    if isinstance(plan, DataPlan):
        return np.geomspace(least, most, steps)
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
    shrink = math.sqrt(experiment.luminosity / check_number("The luminosity", luminosity, above=0))
    return plan.changed(error_scale=experiment.error_scale * shrink)


def _with_beam_energy(plan: Plan, energy: float) -> Plan:
    """A weaker beam caps the window; a stronger one stretches it with the largest Q² it gives."""
    other = plan.changed(beam_energy=energy)
    stretch = q2_from_x(other.experiment.reach) / q2_from_x(plan.experiment.reach)
    if stretch <= 1:
        return other
    low, high = plan.experiment.window
    top = x_from_q2(stretch * q2_from_x(min(high, plan.experiment.reach)))
    return other.changed(window=(low, min(float(top), HIGHEST_X)))


def _beam_energies(plan: Plan) -> Floats:
    now, usable = plan.experiment.beam_energy, []
    for energy in np.geomspace(min(now, 20), max(now, 3000), _STEPS).tolist():
        with suppress(InputError):
            if plan.changed(beam_energy=energy).window[1] > sum(plan.window) / 2:
                usable.append(energy)
    return np.array(usable)


def _towards_one(low: float, high: float) -> Floats:
    """Values of x that crowd towards 1, as Q² does."""
    return np.clip(1 - np.geomspace(1 - low, 1 - high, _STEPS), low, high)


def _systematic(
    title: str, field: str, name: str, usual: tuple[float, float], largest: float, unit: str
) -> Choice:
    per_unit = {"ppm": 1e6, "MeV": 1e3}[unit]
    return Choice(
        title,
        lambda plan: float(getattr(plan.experiment, field)),
        lambda plan, size: plan.changed(**{field: size}),
        lambda plan: np.geomspace(*usual, _STEPS),
        name,
        largest,
        lambda size: f"{plain(per_unit * size)} {unit}",
    )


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
        lambda plan: np.linspace(
            plan.widest[0], max(0.85 * plan.window[1], plan.window[0]), _STEPS
        ),
    ),
    "window_high": Choice(
        "high end of the window in x",
        lambda plan: plan.window[1],
        lambda plan, high: plan.changed(window=(plan.window[0], high)),
        lambda plan: _towards_one(
            sum(plan.window) / 2, max(min(plan.widest[1], 0.995), plan.window[1])
        ),
    ),
    "normalisation": _systematic(
        "relative normalisation error", "normalisation", NORMALISATION, (1e-8, 1e-4), 0.01, "ppm"
    ),
    "beam_energy_error": _systematic(
        "error of the beam's energy (GeV)", "beam_energy_error", BEAM_ENERGY, (1e-4, 1), 10, "MeV"
    ),
    "angle_scale_error": _systematic(
        "relative error of the angular scale",
        "angle_scale_error",
        ANGULAR_SCALE,
        (1e-8, 1e-3),
        0.01,
        "ppm",
    ),
    "x_max": Choice(
        "x_max",
        lambda plan: plan.x_max,
        lambda plan, x_max: plan.until(check_x_max(x_max)),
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


def _with_more_data(plan: DataPlan, factor: float) -> DataPlan:
    data, shrink = plan.experiment, check_number("The luminosity", factor, above=0) ** -0.5
    return plan.using(rescaled(data, np.where(data.outside, 1, shrink)))


def _with_scaled(name: str | None, plan: DataPlan, factor: float) -> DataPlan:
    data, factor = plan.experiment, check_number("The systematic's factor", factor, at_least=0)
    if name is None:
        return plan.using(replace(data, normalisation=factor * data.normalisation))
    return plan.using(rescaled(data, named={name: factor}))


def _choices_of_data(plan: DataPlan) -> dict[str, Choice]:
    choices = {
        "luminosity": Choice(
            "luminosity, in multiples of the data's",
            lambda plan: 1.0,
            _with_more_data,
            lambda plan: np.geomspace(0.01, 1e4, _STEPS),
        ),
        **{name: CHOICES[name] for name in ("x_max", "outside_q2", "outside_error")},
    }
    sources: list[str | None] = [*plan.experiment.systematics]
    if plan.experiment.normalisation.size:
        sources.append(None)
    for source in sources:
        name = source or RELATIVE_NORMALISATION
        choices[f"systematic {name}" if name in choices else name] = Choice(
            f"{name}, in multiples of its stated size",
            lambda plan: 1.0,
            partial(_with_scaled, source),
            lambda plan: np.geomspace(0.01, 100, _STEPS),
            name,
            1e3,
            lambda factor: f"{plain(factor)} times its stated size",
        )
    return choices


def _obstacle(plan: AnyPlan, name: str) -> str:
    """Why a parameter does not apply to a plan; empty if it does."""
    if name == "x_max" and not isinstance(plan.x_max, float):
        return f"{plan.observable.symbol} has no x_max. Choose another parameter, or a_μ."
    if isinstance(plan, DataPlan):
        return ""
    profile, variable = plan.experiment.profile, plan.experiment.variable
    if profile != "counting" and name in ("beam_energy", "beam_energy_error", "angle_scale_error"):
        return f"The beam does not enter the {profile} error profile. Choose the counting profile."
    if name == "angle_scale_error" and variable not in ANGLES:
        return f"An angular scale does not enter data against {variable}. Bin them in an angle."
    return ""


def _offered(plan: AnyPlan) -> dict[str, Choice]:
    return _choices_of_data(plan) if isinstance(plan, DataPlan) else CHOICES


def choices_of(plan: AnyPlan) -> dict[str, Choice]:
    """The parameters that apply to a plan."""
    return {name: each for name, each in _offered(plan).items() if not _obstacle(plan, name)}


def choice_of(plan: AnyPlan, name: object) -> Choice:
    """One of them, or an error that says why not."""
    offered = _offered(plan)
    if not isinstance(name, str) or name not in offered:
        raise BadInputError(
            f"The parameter is {name!r:.40}. Choose one of: {', '.join(choices_of(plan))}."
        )
    if reason := _obstacle(plan, name):
        raise BadInputError(reason)
    return offered[name]


def check_target(target: object) -> float:
    """Return `target` as a relative error."""
    try:
        return check_number("The target", target, at_least=1e-6, at_most=0.2)
    except InputError as error:
        raise BadInputError(f"{error} It is a fraction: 0.005 is 0.5%.") from None
