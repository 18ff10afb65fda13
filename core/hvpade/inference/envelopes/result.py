"""The envelope of one data set: its interval on a_μ and its band."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._base import (
    BAD_FIT,
    BadInputError,
    Displays,
    Estimate,
    Finding,
    Floats,
    Summary,
    check_array,
    check_number,
    p_value_of,
    warns_of,
)
from ...data import DataSet
from ...physics import (
    TWO_PION_THRESHOLD,
    Y_SCALE,
    Bounds,
    Quantity,
    as_observable,
    label_of,
    q2_from_x,
)
from .cone import Cone, Extreme

# Beyond this ratio of signal to noise, rounding errors begin to count in χ².
_FINEST_SIGNAL = 1e11
# Stands for the infinite Q² of x = 1, in GeV²: it is beyond every x < 1 that a float holds.
_FAR_Q2 = 1e15


@dataclass(frozen=True, eq=False, repr=False)
class Envelope(Displays):
    """Every Stieltjes function with χ² ≤ `chi2` + `delta_chi2` and no pole below `threshold`."""

    data: DataSet
    delta_chi2: float
    bounds: Bounds
    chi2: float
    _cone: Cone
    _target: Floats
    _best: Extreme

    @staticmethod
    def within(cone: Cone, data: DataSet, delta_chi2: float) -> "Envelope":
        """The envelope of data that have the points and errors of `cone`."""
        target, unresolved = cone.target(data.dalpha_had)
        best = cone.best_fit(target)
        chi2 = unresolved + best.chi2
        return Envelope(data, delta_chi2, cone.bounds, chi2, cone, target, best)

    @property
    def threshold(self) -> float:
        """The lowest t of any pole, in GeV²."""
        return self.bounds.threshold

    @property
    def p_value(self) -> float:
        """The chance of a χ² as high. No degree of freedom is deducted, so it errs on the safe
        side: the best fit is never worse than the truth."""
        return p_value_of(self.chi2, len(self.data))

    @property
    def misfit(self) -> tuple[Finding, ...]:
        """The warning that no Stieltjes function fits, if none does."""
        if self.p_value >= BAD_FIT:
            return ()
        text = (
            f"Bad fit: no Stieltjes function with a threshold of {self.threshold:.4g} GeV² fits "
            f"these data (at best χ² = {self.chi2:.4g} for {len(self.data)} points), so no "
            "result means anything. Δα_had must be positive and rise with x: check the columns, "
            "their units, the errors and the threshold."
        )
        return (Finding.warning("no-stieltjes-fit", text),)

    @cached_property
    def warnings(self) -> tuple[Finding, ...]:
        """Reasons not to trust this envelope."""
        if np.linalg.norm(self._target) <= _FINEST_SIGNAL * math.sqrt(min(self.delta_chi2, 1)):
            return self.misfit
        text = "The errors are so small that rounding sets the envelope's width. Check their units."
        return (*self.misfit, Finding.warning("rounding", text))

    def of(self, observable: Quantity) -> Estimate:
        """The best function's value, between the least and the greatest of any that fits.

        Where an assumption sets an end, and not the data, the `note` says so.
        """
        observable = as_observable(observable)
        q2, weights = observable.rule()
        lowest, highest = self._extreme(q2, -weights), self._extreme(q2, weights)
        low, high = 0.0 - lowest.value, highest.value
        value = min(max(float(weights @ self._best(q2)), low), high)
        notes = [
            Finding.note(
                "unbounded", f"The data do not bound {observable.symbol} from {side}: {end}"
            )
            for side, extreme in (("below", lowest), ("above", highest))
            if (end := self._limiting_shape(extreme))
        ]
        return Estimate(value, low, high, self.warnings or tuple(notes))

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """a_μ(x_max) in units of 1e-11, as `of` gives it.

        Both ends are always finite, since no Stieltjes function rises faster than Q².
        """
        return self.of(x_max)

    def band(self, x: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The least, the best-fitting and the greatest Δα_had at each x in [0, 1].

        At x = 1, where Q² is infinite, no data bound it from above, and the greatest is infinite.
        """
        x = check_array("x", x)
        if not np.all((x >= 0) & (x <= 1)):
            raise BadInputError("The band is defined for 0 ≤ x ≤ 1. Give x in that range.")
        q2 = np.minimum(q2_from_x(x), _FAR_Q2)
        distinct, places = np.unique(q2, return_inverse=True)
        low, high = (self._edge(distinct, sign)[places].reshape(x.shape) for sign in (-1, 1))
        high = np.where(x == 1, np.inf, high)
        return low / Y_SCALE, np.clip(self._best(q2), low, high) / Y_SCALE, high / Y_SCALE

    def _extreme(self, q2: Floats, factors: Floats, start: Extreme | None = None) -> Extreme:
        return self._cone.extreme(self._target, self._best, self.delta_chi2, q2, factors, start)

    def _edge(self, q2: Floats, sign: int) -> Floats:
        edge, extreme = np.zeros(q2.size), None
        for i in np.flatnonzero(q2):
            extreme = self._extreme(q2[i : i + 1], sign / q2[i : i + 1], extreme)
            edge[i] = q2[i] * abs(extreme.value)
        return edge

    def _limiting_shape(self, extreme: Extreme) -> str:
        """Words for an end whose function is a limiting shape, which the data merely scale."""
        if not extreme.u.size:
            return "that end is zero, set by positivity alone."
        if not extreme.u.any():
            return "that end is a straight line in Q², the steepest Stieltjes function."
        if np.all(extreme.u == self._cone.u[-1]):
            return f"that end is one pole at {self.threshold:.4g} GeV², set by the threshold."
        return ""

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """The interval as text for a terminal and as a table for a notebook."""
        estimate = self.of(x_max)
        rows = {
            label_of(x_max): f"{estimate.low:.1f} to {estimate.high:.1f}",
            "best fit": f"{estimate.value:.1f}",
            "χ²": f"at most {self.chi2:.2f} + {self.delta_chi2:g}, for {len(self.data)} points",
            "threshold": f"{self.threshold:.4g} GeV²",
        }
        return Summary(
            title=f"Envelope of all Stieltjes functions that fit {self.data.name}",
            header=(),
            rows=tuple(rows.items()),
            lines=(estimate.note,) if estimate.note and not self.warnings else (),
            warnings=self.warnings,
        )


def check_delta_chi2(delta_chi2: object) -> float:
    """Return `delta_chi2` as a float that an envelope can use."""
    return check_number("Δχ²", delta_chi2, at_least=1e-4, at_most=1e6)


@warns_of(lambda found: (*found.data.notes, *found.warnings))
def envelope(
    data: DataSet, *, delta_chi2: float = 1.0, threshold: float = TWO_PION_THRESHOLD
) -> Envelope:
    """All y = Q² ∫ dμ(u)/(1 + uQ²), with μ ≥ 0 on 0 ≤ u ≤ 1/threshold, that fit `data`.

    It needs no approximant and no order. `hvpade.coverage` measures how often it holds the truth.

    Args:
        delta_chi2: how far above the least χ² a function may lie.
        threshold: the lowest t of any pole, in GeV². The default is 4m_π².

    >>> from hvpade import Experiment
    >>> interval = envelope(Experiment().exact()).a_mu()
    >>> round(interval.low), round(interval.high)
    (6917, 7160)
    """
    if not isinstance(data, DataSet):
        raise BadInputError(
            f"The data are a {type(data).__name__}. Give a DataSet, such as hvpade.read(path)."
        )
    delta_chi2 = check_delta_chi2(delta_chi2)
    return Envelope.within(Cone.of(data, Bounds(threshold)), data, delta_chi2)
