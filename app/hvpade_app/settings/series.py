"""Settings of the Series view."""

from .declaring import group, setting
from .kinds import Whole


@group
class SeriesSettings:
    """What the Series view adds to the shared settings."""

    series_order: int = setting(
        4,
        "Parameters",
        "How many Taylor coefficients the approximants are built from.",
        Whole(2, 20, 1),
    )
