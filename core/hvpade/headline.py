"""The one result to quote for a data set."""

from dataclasses import dataclass
from typing import Any

from .envelopes import envelope
from .estimate import Estimate
from .kinematics import TWO_PION_THRESHOLD


@dataclass(frozen=True)
class Headline:
    """The recommended a_μ.

    Args:
        title: which interval it is, in a few words.
        estimate: a_μ(x_max) and its interval. Its `note` holds any caveat about these data.
        coverage: one sentence on how often such an interval held the truth.
    """

    title: str
    estimate: Estimate
    coverage: str


def headline(fits: Any, x_max: float = 1.0) -> Headline:
    """The interval that the coverage table recommends, for the data of `fits`."""
    physical = fits.constraints.name == "physical"
    threshold = fits.constraints.threshold if physical else TWO_PION_THRESHOLD
    estimate = envelope(fits.data, threshold=threshold).a_mu(x_max)
    return Headline("Envelope, Δχ² = 1", estimate, "hvpade.coverage measures how often it holds.")
