"""What the exact data of a plan would give: an interval, its sources, and a separation."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..._base import Finding, NumericalError
from ...data import NORMALISATION, DataSet
from ...inference import Cone, Envelope
from ...physics import Y_SCALE, AMu, Bounds, Observable, Truth
from .choices import RELATIVE_NORMALISATION
from .plans import AnyPlan, rescaled

# Outside points this much more precise count as exact, but none is better than this share.
_EXACT, _FINEST = 1e-4, 1e-8
# Exact data count as outside the bounds if they miss them by this share of Δχ².
_MISFIT = 0.1
_OUTSIDE = "outside points' errors"


class Separation(dict[str, float]):
    """By the name of what is true, the nominal σ by which the other is excluded."""

    warnings: tuple[Finding, ...] = ()


@dataclass(frozen=True)
class Forecast:
    """A truth, how its data will be analysed, and points from another source to add to them."""

    truth: Truth
    delta_chi2: float
    bounds: Bounds
    outside: DataSet | None

    def data(self, plan: AnyPlan) -> DataSet:
        data, points = plan.exact(self.truth), self.outside
        if points is None:
            return data
        return data.with_outside(replace(points, dalpha_had=points.predict(self.truth)))

    def envelope(self, data: DataSet) -> Envelope:
        return Envelope._within(Cone.of(data, self.bounds), data, self.delta_chi2)

    def ends(self, plan: AnyPlan) -> tuple[float, float]:
        return _ends(self.envelope(self.data(plan)), plan.observable)

    def relative_error(self, plan: AnyPlan) -> float:
        low, high = self.ends(plan)
        return (high - low) / 2 / abs(self.truth.of(plan.observable))

    def doubts(self, plans: Iterable[AnyPlan]) -> tuple[Finding, ...]:
        """The warning that the truth is outside the bounds, by enough for any plan to notice."""
        found = self.bounds.findings_on(self.truth)
        if found or not self.bounds.ranges:
            return found
        chi2 = max(self.envelope(self.data(plan)).chi2 for plan in plans)
        if chi2 < _MISFIT * self.delta_chi2:
            return ()
        text = (
            f"With the smallest of these errors, no spectrum within the bounds fits the exact data "
            f"of “{self.truth.name}” (χ² = {chi2:.2g}), which narrows the interval. Use bounds "
            "about that truth, from Bounds.from_truth."
        )
        return (Finding.warning("truth-outside-bounds", text),)

    def both_ways(
        self, plan: AnyPlan, first: Truth, second: Truth, distance: float | None = None
    ) -> list[float]:
        """For the data of each truth, √Δχ² at the other's value, or at a `distance` towards it."""
        observable, sigmas = plan.observable, []
        if distance is None:
            distance = second.of(observable) - first.of(observable)
        for truth, shift in ((first, distance), (second, -distance)):
            allowed = self.envelope(replace(self, truth=truth).data(plan))
            sigmas.append(math.sqrt(allowed.profile(truth.of(observable) + shift, observable)))
        return sigmas

    def sources(self, plan: AnyPlan) -> dict[str, float]:
        """What each source adds to the half-width, as they are switched on one by one."""
        data, observable = self.data(plan), plan.observable
        own = data.normalisation[:, ~data.outside].any(axis=1)
        off = dict.fromkeys(data.systematics, 0.0)
        bare = replace(rescaled(data, named=off), normalisation=data.normalisation[~own])
        finest = np.maximum(_EXACT, _FINEST * np.abs(bare.dalpha_had) / bare.err)
        exact = rescaled(bare, np.where(data.outside, np.minimum(finest, 1), 1))
        ideal = self.envelope(replace(exact, normalisation=_EXACT * exact.normalisation))
        totals = _without_systematics(ideal, self.truth, observable, plan.window)

        def switch_on(name: str, other: DataSet) -> None:
            key = f"systematic “{name}”" if name in totals else name
            totals[key] = _half_width(self.envelope(other), observable)

        switch_on(_OUTSIDE, bare)
        for name in dict.fromkeys((NORMALISATION, *data.systematics)):
            off.pop(name, None)
            relative = bare if name in data.systematics else data
            bare = replace(rescaled(data, named=off), normalisation=relative.normalisation)
            switch_on(name, bare)
        if bare.normalisation.shape != data.normalisation.shape:
            switch_on(RELATIVE_NORMALISATION, data)
        before = [0.0, *totals.values()]
        return {name: total - before[row] for row, (name, total) in enumerate(totals.items())}


def _without_systematics(
    ideal: Envelope, truth: Truth, observable: Observable, window: tuple[float, float]
) -> dict[str, float]:
    whole = _half_width(ideal, observable)
    if isinstance(observable, AMu):
        low, high = np.clip(window, observable.x_min, observable.x_max).tolist()
        return {
            "statistics in the window": _half_width(ideal, AMu(high, low)),
            "extrapolation below it": _half_width(ideal, AMu(high, observable.x_min)),
            "extrapolation above it": whole,
        }
    # No part of these lies in the window, so statistics is what a known shape would leave.
    data, (q2, weights) = ideal.data, observable.tangent(truth)
    own = Y_SCALE * np.where(data.outside, 0, data.dalpha_had)
    signal = np.linalg.norm(ideal._search.cone.covariance.whiten(own))
    scaled = abs(weights @ truth(-q2)) * math.sqrt(ideal.delta_chi2) / signal
    return {"statistics, for a known shape": min(float(scaled), whole), "the unknown shape": whole}


def _ends(envelope: Envelope, observable: Observable) -> tuple[float, float]:
    """Without the findings of `Envelope.of`, which may take toys."""
    search, delta_chi2 = envelope._search, envelope.delta_chi2
    low, high = search.ends(observable, delta_chi2)
    if not all(each.converged(delta_chi2) for each in (search.best, low.extreme, high.extreme)):
        raise NumericalError(
            "The envelope of this design did not converge: its errors are too small for double "
            "precision. Use larger ones."
        )
    return low.value, high.value


def _half_width(envelope: Envelope, observable: Observable) -> float:
    low, high = _ends(envelope, observable)
    return (high - low) / 2
