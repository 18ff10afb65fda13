"""Settings of the Coverage view."""

from .declaring import group, setting
from .kinds import Whole


@group
class CoverageSettings:
    """What the Coverage view adds to the shared settings."""

    coverage_toys: int = setting(
        200,
        "Toys",
        "How many experiments are simulated to test each interval.",
        Whole(50, 1000, log=True),
    )
