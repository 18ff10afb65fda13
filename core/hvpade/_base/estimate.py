"""A value with its interval."""

import math
from dataclasses import dataclass, replace

from .checks import check_number
from .findings import Finding, level_of, sentences

# The quantiles that end a 68% interval.
QUANTILES = (0.16, 0.84)
_MOST_DECIMALS = 8


def decimals(errors: tuple[float, float] | None, least: int = 1) -> int:
    """At least `least` decimals, and enough for two digits of the larger finite error."""
    size = max((abs(side) for side in errors or () if math.isfinite(side)), default=0)
    needed = 1 - math.floor(math.log10(size)) if size else least
    return max(needed, least) if needed <= _MOST_DECIMALS else least


@dataclass(frozen=True)
class Estimate:
    """A value and the ends of its interval. Where any is missing or doubtful, `note` says why.

    An end that the data leave unbounded is infinite.
    """

    value: float | None
    low: float | None = None
    high: float | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def note(self) -> str:
        """The findings as one text."""
        return sentences(self.findings)

    @property
    def level(self) -> str:
        """`ok`, `note`, or `warning` if the number should not be used as it is."""
        return level_of(self.findings)

    def noting(self, *findings: Finding) -> "Estimate":
        """The same numbers with further findings."""
        return replace(self, findings=tuple(dict.fromkeys((*self.findings, *findings))))

    @property
    def errors(self) -> tuple[float, float] | None:
        """The distances from the value down to `low` and up to `high`."""
        if self.value is None or self.low is None or self.high is None:
            return None
        return self.value - self.low, self.high - self.value

    def holds(self, value: float) -> bool:
        """Whether `value` lies in the interval."""
        return self.low is not None and self.high is not None and self.low <= value <= self.high

    def with_tail(self, value: float, error: float) -> "Estimate":
        """Complete a_μ(x_max) with the part beyond x_max, whose error adds in quadrature."""
        value = check_number("The tail", value, at_least=0)
        error = check_number("The tail's error", error, at_least=0)
        if self.value is None:
            return self
        total = self.value + value
        if self.errors is None:
            return replace(self, value=total)
        down, up = (math.hypot(max(side, 0), error) for side in self.errors)
        return replace(self, value=total, low=total - down, high=total + up)

    def __str__(self) -> str:
        if self.value is None:
            return "none"
        if self.errors is None:
            return f"{self.value:.1f}"
        (down, up), n = self.errors, decimals(self.errors)
        text = f"{self.value:.{n}f} +{up:z.{n}f} −{down:z.{n}f}"
        if round(min(down, up), n) < 0:  # the value lies outside its interval
            text = f"{self.value:.{n}f} ({self.low:.{n}f} to {self.high:.{n}f})"
        return text.replace("-", "−").replace("inf", "∞")
