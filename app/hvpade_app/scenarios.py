"""Settings worth seeing, each one click away."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class Scenario:
    """The defaults with some `changes`."""

    title: str
    explanation: str
    changes: dict[str, Any]


SCENARIOS = (
    Scenario(
        "The paper's set-up",
        "The paper's model, errors and constraints, on one noisy toy",
        {"constraints": "paper"},
    ),
    Scenario(
        "Exact data",
        "With no noise, the lower and upper sequences close in on the truth from both sides",
        {"source": "exact"},
    ),
    Scenario(
        "A pole-zero doublet",
        "With no constraints, a spare pole and zero pair up and chase the noise",
        {"constraints": "free", "approximants": ("P1/1", "P2/1", "P2/2"), "highlight": "P2/2"},
    ),
    Scenario(
        "10× the luminosity",
        "Errors three times smaller; see how much less the error on a_μ shrinks",
        {"luminosity": 1.5e8},
    ),
    Scenario(
        "One lattice point",
        "One value at Q² = 1 GeV², known to 1%, pins down the extrapolation",
        {"outside": "point"},
    ),
    Scenario(
        "Stop at x = 0.99",
        "Leave the last 1% of a_μ to perturbation theory, and extrapolate less far",
        {"x_max": 0.99},
    ),
    Scenario(
        "An example file",
        "A simulated MUonE result around the Novosibirsk compilation, read from a file",
        {"source": "example"},
    ),
)
