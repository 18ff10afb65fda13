"""Settings for the simulated experiment. Their names are those of `hvpade.Experiment`."""

from collections.abc import Callable
from typing import Any

from hvpade import Experiment
from hvpade.data import PROFILES_OF
from hvpade.physics import VARIABLES

from .declaring import group, setting
from .kinds import Choice, Flag, Interval, Number, Numbers, Whole, percent

MAX_BINS = 300

_PROFILES = {
    "counting": "Counting statistics",
    "linear": "Straight line",
    "geometric": "Geometric",
    "constant": "Constant",
    "custom": "Your own list",
}
_VARIABLES = {"theta_e": "Electron angle", "theta_mu": "Muon angle", "E_e": "Electron energy"}
_PERCENT = percent(1e-4, 0.5)


def _if_used(name: str) -> Callable[[Any], bool]:
    return lambda settings: settings.profile in PROFILES_OF[name]


@group
class ExperimentSettings:
    """The bins and their errors."""

    profile: str = setting(
        Experiment.profile,
        "Error profile",
        "How the error changes from bin to bin. Counting statistics is hvpade's reconstruction "
        "of MUonE's errors from the μe cross section, not the collaboration's estimate.",
        Choice(_PROFILES),
    )
    luminosity: float = setting(
        Experiment.luminosity,
        "Luminosity",
        "Errors fall as its square root. MUonE plans for 1.5e7 nb⁻¹.",
        Number(1e5, 1e11, log=True, unit="nb⁻¹"),
        when=_if_used("luminosity"),
    )
    beam_energy: float = setting(
        Experiment.beam_energy,
        "Beam energy",
        "The muons' energy caps the x that can be measured: 0.932 at 150 GeV.",
        Number(20, 1000, 10, unit="GeV"),
        when=_if_used("beam_energy"),
    )
    first_error: float = setting(
        Experiment.first_error,
        "First bin's error",
        "The relative error at the lowest x.",
        _PERCENT,
        when=_if_used("first_error"),
    )
    last_error: float = setting(
        Experiment.last_error,
        "Last bin's error",
        "The relative error at the highest x.",
        _PERCENT,
        when=_if_used("last_error"),
    )
    relative_error: float = setting(
        Experiment.relative_error,
        "Every bin's error",
        "The same relative error in all bins.",
        _PERCENT,
        when=_if_used("relative_error"),
    )
    custom_errors: tuple[float, ...] = setting(
        (0.04, 0.03, 0.02, 0.015, 0.012, 0.01, 0.008, 0.006, 0.005, 0.004),
        "Errors",
        "One relative error for each bin, from low x to high. There are as many bins as errors.",
        Numbers(_PERCENT, MAX_BINS),
        when=_if_used("custom_errors"),
    )
    window: tuple[float, float] = setting(
        Experiment.window,
        "Window in x",
        "The range of x that is measured. All that lies above it is extrapolated.",
        Interval(Number(0.001, 0.9999)),
    )
    bins: int = setting(
        Experiment.bins,
        "Bins",
        "The number of equal bins in the window.",
        Whole(2, MAX_BINS, stops=(5, 8, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 150, 200, 300)),
        when=lambda settings: settings.profile != "custom",
    )
    averaged: bool = setting(
        Experiment.averaged,
        "Values are bin averages",
        "Simulate, and fit, the average over each bin in place of the value at its centre.",
        Flag(),
    )
    error_scale: float = setting(
        Experiment.error_scale,
        "Error scale",
        "Multiplies every bin's independent error.",
        Number(1e-3, 100, log=True),
    )
    normalisation: float = setting(
        Experiment.normalisation,
        "Normalisation",
        "The error on the cross section's normalisation, which shifts all bins together. "
        "MUonE aims at 10 ppm.",
        Number(0, 1e-3, stops=(0, 1e-6, 2e-6, 5e-6, 1e-5, 2e-5, 5e-5, 1e-4), unit="ppm", scale=1e6),
    )
    variable: str = setting(
        Experiment.variable,
        "Binned in",
        "What events are counted against. It decides how the errors of the beam's energy and of "
        "the angle's scale act, and is the axis of the data as measured.",
        Choice({name: _VARIABLES.get(name, title) for name, title in VARIABLES.items()}),
        when=_if_used("variable"),
    )
    theta_e_max: float = setting(
        Experiment.theta_e_max,
        "Largest electron angle",
        "Only electrons within this angle are kept, which raises the lowest x. MUonE cuts at "
        "32 mrad; 0 is no cut.",
        Number(0, 1500, unit="mrad"),
        when=_if_used("theta_e_max"),
    )
    theta_mu_min: float = setting(
        Experiment.theta_mu_min,
        "Least muon angle",
        "Only muons beyond this angle are kept. MUonE cuts at 0.2 mrad.",
        Number(0, 4.8, unit="mrad"),
        when=_if_used("theta_mu_min"),
    )
    beam_energy_error: float = setting(
        Experiment.beam_energy_error,
        "Beam energy's error",
        "How well the beam's mean energy is known. It shifts all bins together.",
        Number(0, 10, stops=(0, 1e-3, 2e-3, 5e-3, 0.01, 0.02, 0.05, 0.1), unit="MeV", scale=1e3),
        when=_if_used("beam_energy_error"),
    )
    angle_scale_error: float = setting(
        Experiment.angle_scale_error,
        "Angular scale's error",
        "The relative error of every measured angle, as from the detector's length.",
        Number(0, 0.01, stops=(0, 1e-6, 2e-6, 5e-6, 1e-5, 2e-5, 5e-5, 1e-4), unit="ppm", scale=1e6),
        when=_if_used("angle_scale_error"),
    )
