"""Settings for how data are fitted and how a_μ is read off."""

from hvpade import Constraints
from hvpade.forms import DEFAULT_FORMS
from hvpade.physics import TWO_PION_THRESHOLD

from .declaring import group, setting
from .kinds import Approximants, Choice, FormTitles, Number, Whole

MAX_FREE_REPLICAS = 100

_X_MAX_STOPS = (
    *(i / 10 for i in range(5, 9)),
    *(i / 100 for i in range(85, 99)),
    *(i / 1000 for i in (985, *range(990, 1001))),
)
_CONSTRAINTS = {"physical": "Physical", "paper": "The paper's", "free": "Free: no limits"}


@group
class FitSettings:
    """The forms, their limits, and the integral."""

    approximants: tuple[str, ...] = setting(
        DEFAULT_FORMS,
        "Approximants",
        "The functions to fit. The Padé P³₂, typed P3/2, is a cubic over a quadratic in t. A "
        "D-Log can have branch cuts. QED is a one-loop template.",
        Approximants(),
    )
    constraints: str = setting(
        "physical",
        "Constraints",
        "Physical keeps poles and cuts above the two-pion threshold. The paper's have no "
        "threshold and discard fits with defects. Free has no limits, and shows why they matter.",
        Choice(_CONSTRAINTS),
    )
    x_max: float = setting(
        1,
        "x<sub>max</sub>",
        "The upper end of the integral; 1 gives the whole of a_μ. Moving it refits nothing.",
        Number(0.01, 1, stops=_X_MAX_STOPS),
        when=lambda settings: settings.observable == "a_mu" or settings.view == "series",
    )
    highlight: str = setting(
        "best",
        "Highlight",
        "The fit whose pulls, band and details are shown. The best has the lowest χ².",
        Choice(FormTitles({"best": "Best fit"})),
    )
    replicas: int = setting(
        1000,
        "Replicas",
        "Intervals come from refitting this many noisy copies of the data; at most "
        f"{MAX_FREE_REPLICAS} without constraints, where fits are slow.",
        Whole(100, 10_000, log=True),
    )
    threshold: float = setting(
        TWO_PION_THRESHOLD,
        "Threshold",
        "The lowest t of a pole or cut, in physical fits and in the envelope: 4m_π² = 0.0779 GeV².",
        Number(
            1e-3,
            0.9,
            stops=(1e-3, 0.003, 0.01, 0.02, 0.04, 0.06, TWO_PION_THRESHOLD, 0.1, 0.2, 0.3, 0.5),
            unit="GeV²",
        ),
    )
    p22_floor: float = setting(
        Constraints().p22_floor,
        "P²₂ floor",
        "The least 1/t of each pole of P²₂, which keeps its denominator's coefficients from zero.",
        Number(0, 1, stops=(0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1), unit="GeV⁻²"),
        when=lambda settings: settings.constraints == "paper",
    )
    delta_chi2: float = setting(
        1,
        "Envelope Δχ²",
        "The envelope holds every physically allowed function whose χ² is within this of the best.",
        Number(0.1, 25, stops=(0.25, 0.5, 1, 2, 2.71, 4, 6, 9, 16, 25)),
    )
    tail: float = setting(
        0,
        "Tail",
        "The part of a_μ above x_max, known from elsewhere. It is added to the result when "
        "x_max is below 1.",
        Number(0, 10_000, unit="10⁻¹¹"),
    )
    tail_error: float = setting(
        0,
        "Tail's error",
        "The error on the tail, added in quadrature.",
        Number(0, 10_000, unit="10⁻¹¹"),
    )
