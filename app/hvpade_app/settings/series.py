"""Settings of the Series view."""

from .declaring import group, setting
from .kinds import Choice, Text, Whole

HIGHEST_ORDER = 20


@group
class SeriesSettings:
    """What the Series view adds to the shared settings."""

    series_order: int = setting(
        8,
        "Parameters",
        "How many Taylor coefficients are used, N + M. Each step adds one member to the lower or "
        "the upper sequence, and one term to the Taylor polynomial.",
        Whole(2, HIGHEST_ORDER, 1),
    )
    series_family: str = setting(
        "pade",
        "Family",
        "A Padé is a ratio of polynomials. A D-Log is the function whose logarithmic derivative is "
        "one, so it can have branch cuts.",
        Choice({"pade": "Padé", "dlog": "D-Log", "both": "Both"}),
    )
    series_coefficients: str = setting(
        "",
        "a₀, a₁, …",
        "Your own Taylor coefficients in place of the truth's, starting with a₀ and separated by "
        "commas. For a_μ they are those of 10⁵ Δα_had in t (GeV²): try 0, -918, -1752, -6066.",
        Text(),
    )
