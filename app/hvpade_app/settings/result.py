"""Settings for what is computed, and for what is assumed of R(s) on the way."""

from hvpade.physics import PRESETS, Bounds

from .declaring import group, setting
from .kinds import Choice, Interval, Number, Upload

CALIBRATION_TOYS = 1000
BOUNDS_TITLES = {
    "none": "Only R ≥ 0",
    "high-energy": "R known at high energy",
    "rho-free": "R known but for the ρ",
    "measured": "R known everywhere",
    "file": "Your file",
}
_OBSERVABLES = {
    "a_mu": "Muon g−2",
    "nlo": "Muon g−2, NLO term",
    "a_e": "Electron g−2",
    "a_tau": "Tau g−2",
    "slope": "Slope Π₁",
    "window_sd": "Short-distance window",
    "window_w": "Intermediate window",
    "window_ld": "Long-distance window",
    "dalpha": "Δα at one Q²",
}


@group
class ResultSettings:
    """The observable, and the bounds on R(s) under which its envelope is found."""

    bounds: str = setting(
        "none",
        "Bounds on R(s)",
        "What you take as known of the spectrum R(s), beyond that it is positive. The more is "
        "assumed, the narrower the result, and the more it depends on e⁺e⁻ data.",
        Choice(BOUNDS_TITLES),
    )
    bounds_table: Bounds | None = setting(
        None,
        "Upload bounds",
        "A table with the columns sqrt_s_low, sqrt_s_high, R_low and R_high, or one of R(s).",
        Upload(Bounds, ("bounds", "file")),
        when=lambda settings: settings.bounds == "file",
    )
    bounds_tolerance: float | None = setting(
        None,
        "Tolerance",
        "How far the mean of R in each range of energies may lie from its measured value.",
        Number(0.01, 1, stops=(0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1), unit="%", scale=100),
        when=lambda settings: settings.bounds in PRESETS,
        otherwise=lambda settings: PRESETS.get(settings.bounds, PRESETS["rho-free"])[0],
    )
    bounds_free: tuple[float, float] | None = setting(
        None,
        "Free region",
        "The range of √s in which nothing is assumed but R ≥ 0, so that the data alone decide.",
        Interval(Number(0, 1000, unit="GeV")),
        when=lambda settings: settings.bounds in ("high-energy", "rho-free"),
        otherwise=lambda settings: PRESETS.get(settings.bounds, (0, ()))[1],
    )
    own_toys: str = setting(
        "none",
        "Toys",
        "Measure on toys with your own points, errors and bounds how often the interval holds the "
        "truth; or also find the least Δχ² that still holds it in 68% of them.",
        Choice({"none": "None", "coverage": "Measure it", "calibration": "Calibrate too"}),
    )
    observable: str = setting(
        "a_mu",
        "Observable",
        "What is computed from Δα_had. MUonE fixes a_μ, a_e and the slope, but hardly a_τ or the "
        "Euclidean windows, which depend on Q² far above its reach.",
        Choice(_OBSERVABLES),
    )
    observable_q2: float = setting(
        1,
        "At Q²",
        "Where Δα_had is wanted.",
        Number(1e-3, 1e4, log=True, unit="GeV²"),
        when=lambda settings: settings.observable == "dalpha",
    )
