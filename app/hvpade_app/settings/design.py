"""Settings of the Design view."""

from .declaring import group, setting
from .kinds import Number


@group
class DesignSettings:
    """What the Design view adds to the shared settings."""

    design_target: float = setting(
        0.005,
        "Target",
        "The relative error on a_μ that the experiment should reach.",
        Number(1e-3, 0.05, log=True, unit="%", scale=100),
    )
