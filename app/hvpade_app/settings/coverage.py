"""Settings of the Coverage view."""

from .declaring import group, setting
from .kinds import Choice, FormTitles, Whole

_INTERVALS = {
    "envelope": "Envelope",
    "recipe pade": "Paper's recipe, Padé",
    "recipe dlog": "Paper's recipe, D-Log",
}


@group
class CoverageSettings:
    """What the Coverage view adds to the shared settings."""

    coverage_toys: int = setting(
        100,
        "Toys",
        "How many experiments are simulated. 100 measure a coverage to about 5 points, and 1000 "
        "to 1.5.",
        Whole(20, 1000, log=True),
    )
    coverage_replicas: int = setting(
        100,
        "Replicas of each",
        "Each toy's intervals come from refitting this many noisy copies of it.",
        Whole(20, 200, log=True),
    )
    coverage_interval: str = setting(
        "envelope",
        "Toy by toy",
        "The interval that is drawn for each of the first toys.",
        Choice(FormTitles(_INTERVALS)),
    )
