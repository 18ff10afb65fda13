"""One kind of interval, as it came out on each toy."""

import math
from dataclasses import dataclass

import numpy as np

from ..._base import Floats, Mask


@dataclass(frozen=True, eq=False, repr=False)
class Intervals:
    """Each toy's a_μ and the ends of its interval, NaN where it gave none."""

    true_a_mu: float
    value: Floats
    low: Floats
    high: Floats

    def __repr__(self) -> str:
        return f"held {self.held:.1%} ± {self.held_error:.1%}, {self.width:.1f} wide"

    @property
    def holds(self) -> Mask:
        """The toys whose interval holds the truth. A toy with no interval is a miss."""
        return (self.low <= self.true_a_mu) & (self.true_a_mu <= self.high)

    @property
    def held(self) -> float:
        """The share of toys whose interval holds the truth."""
        return float(self.holds.mean())

    @property
    def held_error(self) -> float:
        """The binomial error of `held`."""
        return binomial_error(self.held, self.value.size)

    @property
    def bias(self) -> float:
        """The median value less the truth."""
        return _median(self.value) - self.true_a_mu

    @property
    def width(self) -> float:
        """The median distance between the ends."""
        return _median(self.high - self.low)

    @property
    def missing(self) -> int:
        """How many toys gave no interval."""
        return int(np.isnan(self.low).sum())


def binomial_error(share: float, count: int) -> float:
    """Half of Wilson's 1σ interval: √(p(1−p)/n) for many toys, but never zero."""
    return math.sqrt(count * share * (1 - share) + 0.25) / (count + 1)


def _median(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else math.nan
