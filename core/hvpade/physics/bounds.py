"""What is assumed of the spectrum R(s), beyond that it is positive."""

from dataclasses import dataclass

from .._base import Finding, check_number
from .kinematics import TWO_PION_THRESHOLD
from .truths import Truth

LOWEST_THRESHOLD = 1e-4


@dataclass(frozen=True)
class Bounds:
    """The assumption behind an envelope: no spectrum below `threshold`, in GeV²."""

    threshold: float = TWO_PION_THRESHOLD

    def __post_init__(self) -> None:
        self.__dict__["threshold"] = check_threshold(self.threshold)

    def findings_on(self, truth: Truth) -> tuple[Finding, ...]:
        """Where a truth breaks these bounds by enough to matter."""
        slopes = truth.weights / truth.poles
        if slopes[truth.poles < self.threshold * (1 - 1e-9)].sum() < 1e-4 * slopes.sum():
            return ()
        text = (
            f"The truth starts at {truth.poles.min():.4g} GeV², below the threshold of "
            f"{self.threshold:.4g} GeV², so the envelope need not hold it. Lower the threshold."
        )
        return (Finding.warning("truth-outside-bounds", text),)


def check_threshold(threshold: object, at_most: float = 100) -> float:
    """Return `threshold` as the lowest t of a spectrum, in GeV²."""
    return check_number("The threshold", threshold, at_least=LOWEST_THRESHOLD, at_most=at_most)
