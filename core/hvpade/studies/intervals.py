"""One kind of interval, as it came out on each toy."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from .._base import Floats, Mask, Progress, Share, check_array, number_text
from ..data import TOYS, DataSet
from ..inference import ON_THE_END, Cone, check_delta_chi2, interval_of, over_toys, whitened
from ..physics import Bounds, Curve, Observable, Quantity, as_bounds, as_observable

INTERVAL_COLUMNS = ("held the truth", "width", "bias", "missing")


@dataclass(frozen=True, eq=False, repr=False)
class Intervals:
    """Each toy's value and the ends of its interval, NaN where it gave none.

    `true_a_mu` is the truth's value, of whichever observable they are.
    """

    true_a_mu: float
    value: Floats
    low: Floats
    high: Floats

    def __repr__(self) -> str:
        width = number_text(self.width, ".1f" if self.width >= 1 else ".2g")
        return f"held {self.held:.1%} ± {self.held_error:.1%}, {width} wide"

    @property
    def holds(self) -> Mask:
        """The toys whose interval holds the truth. A toy with no interval is a miss."""
        slack = ON_THE_END * abs(self.true_a_mu)
        return (self.low - slack <= self.true_a_mu) & (self.true_a_mu <= self.high + slack)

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

    def cells(self, decimals: int = 1) -> tuple[str, ...]:
        """Its row of a table, under `INTERVAL_COLUMNS`."""
        return (
            str(Share(self.held, self.held_error)),
            number_text(self.width, f".{decimals}f"),
            number_text(self.bias, f"+.{decimals}f"),
            str(self.missing),
        )


def intervals_about(
    cone: Cone,
    data: DataSet,
    truth: Curve,
    observable: Observable,
    delta_chi2: float,
    noise: tuple[int, int, int],
    executor: Executor | None,
    progress: Progress | None,
) -> Intervals:
    """The envelope's interval on toys of a truth. `noise` is their number, seed and stream."""
    measure = partial(interval_of, cone, observable, delta_chi2)
    rows = over_toys(measure, whitened(cone, data, truth), *noise, executor, progress)
    return Intervals(truth.of(observable), *check_array("intervals", rows.T))


def envelope_toys(
    exact: DataSet,
    truth: Curve,
    bounds: Bounds | str,
    observable: Quantity = 1.0,
    *,
    delta_chi2: float = 1.0,
    toys: int = 1000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Intervals:
    """The envelope's interval on each toy that a study of `exact` with this seed draws."""
    cone, delta_chi2 = Cone.of(exact, as_bounds(bounds)), check_delta_chi2(delta_chi2)
    observable, noise = as_observable(observable), (toys, seed, TOYS)
    return intervals_about(cone, exact, truth, observable, delta_chi2, noise, executor, progress)


def binomial_error(share: float, count: int) -> float:
    """Half of Wilson's 1σ interval: √(p(1−p)/n) for many toys, but never zero."""
    return math.sqrt(count * share * (1 - share) + 0.25) / (count + 1)


def _median(values: Floats) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if known.size else math.nan
