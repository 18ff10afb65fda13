"""Settings of the Toys view."""

from .declaring import group, setting
from .kinds import Whole


@group
class ToysSettings:
    """What the Toys view adds to the shared settings."""

    toys: int = setting(
        1000, "Toys", "How many data sets are simulated and fitted.", Whole(100, 10_000, log=True)
    )
