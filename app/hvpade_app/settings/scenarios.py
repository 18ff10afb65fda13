"""Settings worth seeing, each one click away."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class Scenario:
    """The defaults with some `changes`, and what to look for in them."""

    title: str
    explanation: str
    changes: dict[str, Any]


SCENARIOS = (
    Scenario(
        "The paper's set-up",
        "The paper's own study: 1000 simulated experiments with its model, errors, forms and "
        "constraints, beside its published values. Here most high-order fits are discarded.",
        {"view": "toys", "constraints": "paper"},
    ),
    Scenario(
        "Exact data",
        "With no noise, the lower and upper sequences close in on the truth from both sides, and "
        "poles and zeros line up along the cut. The error bars are still those of the experiment.",
        {"source": "exact"},
    ),
    Scenario(
        "A pole-zero doublet",
        "With no constraints, the spare pole and zero of P²₂ pair up to chase the noise. They "
        "nearly cancel, but the pole lies on the integration path, so that fit gives no answer.",
        {"constraints": "free", "approximants": ("P1/1", "P2/1", "P2/2"), "highlight": "P2/2"},
    ),
    Scenario(
        "10× the luminosity",
        "Every error bar is about three times smaller. The envelope shrinks by less than that, "
        "because more events say little about the region where there are none.",
        {"luminosity": 1.5e8},
    ),
    Scenario(
        "One lattice point",
        "One value from outside the experiment, at Q² = 1 GeV² and known to 1%, pins down the "
        "extrapolation: it narrows the envelope more than ten times the luminosity does.",
        {"outside": "point"},
    ),
    Scenario(
        "What an assumption buys",
        "Hold R(s) within 10% of its measured mean, but leave the disputed ρ to MUonE: the same "
        "data then give an interval a third as wide, and tell the two white papers apart.",
        {"source": "exact", "truth": "knt18", "bounds": "rho-free"},
    ),
    Scenario(
        "Stop at x = 0.99",
        "The last hundredth of the range holds 1% of the integral and much of its error. Leave it "
        "to another method, and add that value under “Observable and tail”.",
        {"x_max": 0.99},
    ),
)
