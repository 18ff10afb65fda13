"""Settings of the Design view."""

from .declaring import group, setting
from .kinds import Choice, Number

SCANS = {
    "luminosity": "Luminosity",
    "beam_energy": "Beam energy",
    "window_high": "Window, high end",
    "window_low": "Window, low end",
    "normalisation": "Normalisation error",
    "x_max": "End of the integral",
    "outside_q2": "Outside point, place",
    "outside_error": "Outside point, error",
}


@group
class DesignSettings:
    """What the Design view adds to the shared settings."""

    design_scan: str = setting(
        "luminosity",
        "Vary",
        "The choice that the two upper plots vary while all else stays as set. If there is no "
        "outside point, its scans add one at 1 GeV² known to 1%.",
        Choice(SCANS),
    )
    design_target: float = setting(
        0.005,
        "Target",
        "The relative error on a_μ that the experiment should reach.",
        Number(1e-4, 0.05, log=True, unit="%", scale=100),
    )
