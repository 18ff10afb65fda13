"""Settings that belong to one tab: Series, Toys, Coverage or Design."""

from hvpade.physics import TRUTH_NAMES

from .data import TRUTH_TITLES
from .declaring import group, setting
from .fit import MAX_FREE_REPLICAS
from .kinds import Choice, Flag, FormTitles, Number, Text, Whole, percent

HIGHEST_ORDER = 20
MOST_PLAYED = 200
COMPARED_REPLICAS = 50
SCANS = {
    "luminosity": "Luminosity",
    "beam_energy": "Beam energy",
    "window_high": "Window, high end",
    "window_low": "Window, low end",
    "normalisation": "Normalisation error",
    "beam_energy_error": "Beam energy's error",
    "angle_scale_error": "Angular scale's error",
    "x_max": "End of the integral",
    "outside_q2": "Outside point, place",
    "outside_error": "Outside point, error",
}
_INTERVALS = {
    "envelope": "Envelope",
    "recipe pade": "Paper's recipe, Padé",
    "recipe dlog": "Paper's recipe, D-Log",
}


@group
class TabSettings:
    """What each tab adds to the shared settings."""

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

    toys: int = setting(
        1000,
        "Toys",
        f"How many data sets are simulated and fitted (at most {MAX_FREE_REPLICAS} without "
        "constraints, where fits are slow). The paper has 1000.",
        Whole(100, 10_000, log=True),
    )
    played: int = setting(
        1,
        "Toys played",
        "How many toys have been played one by one, starting from the seed.",
        Whole(1, MOST_PLAYED, 1),
    )
    published: bool = setting(
        True,
        "Show the published values",
        "Overlay the paper's Tables 1 and 2. They hold for its own truth and experiment, at x_max "
        "= 0.99, 0.995, 0.997 and 1.",
        Flag(),
    )
    band_form: str = setting(
        "P2/2",
        "Bands of",
        "The approximant whose pointwise bands are drawn. If it is not among those fitted, the "
        "first of them stands in.",
        Choice(FormTitles()),
    )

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
    compare: bool = setting(
        False,
        "Compare the methods",
        "Give the toys of every built-in truth to every method. It takes a while.",
        Flag(),
    )
    compare_toys: int = setting(
        100,
        "Toys of each truth",
        "How many toys the comparison simulates of each built-in truth.",
        Whole(20, 300, log=True),
        when=lambda settings: settings.compare,
    )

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
        "The relative error that the experiment should reach.",
        percent(1e-4, 0.05),
    )
    design_other: str = setting(
        "lattice-like",
        "Second truth",
        "A second truth, which the experiment should tell apart from the first.",
        Choice({name: TRUTH_TITLES[name] for name in TRUTH_NAMES}),
    )
    design_sigma: float = setting(
        5,
        "Apart by",
        "The nominal significance, √Δχ², by which each truth should exclude the other.",
        Number(1, 10, stops=(1, 2, 3, 4, 5, 6, 8, 10), unit="σ"),
    )
