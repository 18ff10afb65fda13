"""Where the envelope's error comes from, and how far the data pull each named systematic."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._base import (
    BadInputError,
    Displays,
    Estimate,
    Finding,
    Floats,
    Printed,
    Share,
    Table,
    number_text,
    warns_of,
)
from ..data import Covariance, DataSet, pole_columns
from ..physics import (
    TWO_PION_THRESHOLD,
    Y_SCALE,
    AMu,
    Bounds,
    Observable,
    Quantity,
    as_observable,
    label_of,
)
from .envelopes.cone import Cone
from .envelopes.result import Envelope, envelope
from .envelopes.search import Search

_IN_WINDOW, _EXTRAPOLATION = "statistics in the window", "extrapolation"
_UNSPLIT = "statistics and extrapolation"
_LARGE_PULL = 3.0


@dataclass(frozen=True, eq=False, repr=False)
class Budget(Displays):
    """The error of an envelope, source by source.

    Each systematic is a nuisance parameter θ with a unit Gaussian prior. With the covariance C of
    the data, its shift s and the best fit's residuals r, its pull is θ = sᵀC⁻¹r: the pull method
    of Fogli, Lisi, Marrone, Montanino and Palazzo (2002).

    Attributes:
        envelope: the `Envelope` with every source.

    Examples:
        >>> import hvpade
        >>> data = hvpade.Experiment(normalisation=1e-5).toy(seed=1, truth="knt18")
        >>> pull = hvpade.budget(data).pulls["normalisation"]
        >>> pull.holds(0), pull.high - pull.low < 2
        (True, True)
    """

    envelope: Envelope

    @cached_property
    def pulls(self) -> dict[str, Estimate]:
        """Each systematic's fitted size in its own σ, by name, with the interval of Δχ² = 1.

        An interval narrower than ±1 means that the data measure it.
        """
        return {name: self._profiled(name) for name in self._shifts}

    @cached_property
    def warnings(self) -> tuple[Finding, ...]:
        """The envelope's warnings, and one for each systematic that is pulled beyond 3σ."""
        large = (
            Finding.warning(
                "large-pull",
                f"The data pull the {name} by {number_text(pull, '+.1f')}σ. Its error is too "
                "small, its shift is wrong, or the bounds do not hold.",
            )
            for name, pull in self._best_pulls.items()
            if abs(pull) > _LARGE_PULL
        )
        return (*self.envelope.warnings, *large)

    def sources(self, observable: Quantity = 1.0) -> dict[str, float]:
        """How much each source adds to the interval's half-width. They sum to it.

        They are switched on in this order, and until then a systematic is held at its pull. They
        are not independent, so another order would share the total out differently.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            By name, amounts in the observable's unit. Only a_μ has a part in the window. If
            nothing bounds the observable, the first is infinite and the rest are NaN.
        """
        observable, names = as_observable(observable), list(self._shifts)
        searches = [self._holding(names[count:]) for count in range(len(names) + 1)]
        totals = {}
        if isinstance(observable, AMu):
            low, high = np.clip(self.envelope.data.window, observable.x_min, observable.x_max)
            totals[_IN_WINDOW] = self._half_width(searches[0], AMu(high, low)) if high > low else 0
        for name, search in zip(
            [_EXTRAPOLATION if totals else _UNSPLIT, *names], searches, strict=True
        ):
            totals[name] = self._half_width(search, observable)
        before = [0.0, *totals.values()]
        return {name: total - before[row] for row, (name, total) in enumerate(totals.items())}

    def impacts(self, observable: Quantity = 1.0) -> dict[str, float]:
        """How far the middle of the interval moves if a systematic turns out 1σ larger.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            By name, half the change between θ = pull − 1 and pull + 1, in the observable's unit.
        """
        observable = as_observable(observable)

        def middle(name: str, offset: float) -> float:
            ends = self._moved(name, offset).ends(observable, self.envelope.delta_chi2)
            return sum(end.value for end in ends) / 2

        return {name: (middle(name, 1) - middle(name, -1)) / 2 for name in self._shifts}

    def summary(self, x_max: Quantity = 1.0) -> Table:
        """Each source's part of the error, with each systematic's pull and impact.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        findings = self.envelope.of(x_max).findings
        sources, impacts = self.sources(x_max), self.impacts(x_max)
        total = sum(size for size in sources.values() if not math.isnan(size))
        layout = f"z.{Printed(Estimate(0.0, -total, total)).decimals}f"
        rows = [
            (
                name,
                number_text(size, layout),
                Share(size / total) if 0 < total < math.inf else None,
                self.pulls.get(name),
                number_text(impacts[name], "+" + layout) if name in impacts else None,
            )
            for name, size in (sources | {"total": total}).items()
        ]
        shown = 5 if impacts else 3
        return Table(
            title=f"Error budget of {label_of(x_max)} for {self.envelope.data.name}",
            header=("source", "adds", "share", "pull in σ", "moves it, per σ")[:shown],
            rows=[row[:shown] for row in rows],
            lines=(
                "Each source adds to the half-width of the envelope, in this order.",
                self.envelope.bounds.assumption,
                *(each for each in findings if each not in self.warnings),
            ),
            warnings=self.warnings,
        )

    @cached_property
    def _shifts(self) -> dict[str, Floats]:
        """What 1σ of each systematic does to y. Relative ones scale with the covariance's model."""
        data = self.envelope.data
        shifts = {name: Y_SCALE * shift for name, shift in data.systematics.items()}
        if data.normalisation.size:
            u, weights = self._covariance.best_pole_sum(data)
            for number, row in enumerate(data.normalisation * (pole_columns(data, u) @ weights), 1):
                name = "normalisation"
                if len(data.normalisation) > 1 or name in shifts:
                    name = f"relative normalisation {number}"
                shifts[name] = row
        taken = {_IN_WINDOW, _EXTRAPOLATION, _UNSPLIT, "total"}
        return {f"systematic “{n}”" if n in taken else n: shift for n, shift in shifts.items()}

    @property
    def _covariance(self) -> Covariance:
        return self.envelope._search.cone.covariance

    @cached_property
    def _best_pulls(self) -> dict[str, float]:
        data, whiten = self.envelope.data, self._covariance.whiten
        residuals = whiten(Y_SCALE * (data.dalpha_had - data.predict(self.envelope.best)))
        return {name: float(whiten(shift) @ residuals) for name, shift in self._shifts.items()}

    def _profiled(self, name: str) -> Estimate:
        from scipy.optimize import brentq

        pull, least = self._best_pulls[name], self._moved(name, 0).chi2

        def excess(offset: float) -> float:
            return self._moved(name, offset).chi2 - least + (pull + offset) ** 2 - pull**2 - 1

        # The profile is convex and no flatter than the prior, so it rises by 1 within 1σ.
        return Estimate(pull, *(pull + brentq(excess, 0, side, xtol=1e-5) for side in (-2, 2)))

    def _moved(self, name: str, offset: float) -> Search:
        return self._holding([name], offset * self._shifts[name])

    def _holding(self, names: list[str], further: Floats | float = 0.0) -> Search:
        """The data with these systematics held at their pulls, less a further shift."""
        if not names:
            return self.envelope._search
        known = sum(self._best_pulls[name] * self._shifts[name] for name in names)
        cone = self._cone_without(tuple(names))
        y = Y_SCALE * self.envelope.data.dalpha_had - known - further
        return Search.of(cone, cone.covariance.whiten(y))

    @cached_property
    def _cones(self) -> dict[tuple[str, ...], Cone]:
        return {}

    def _cone_without(self, names: tuple[str, ...]) -> Cone:
        if names not in self._cones:
            data = self.envelope.data
            cov = Y_SCALE**2 * (np.diag(data.err**2) if data.cov is None else data.cov)
            for shift in data.systematics.values():
                cov -= Y_SCALE**2 * np.outer(shift, shift)
            for name, shift in self._shifts.items():
                if name not in names:
                    cov += np.outer(shift, shift)
            try:
                covariance = Covariance(np.linalg.cholesky(cov))
            except np.linalg.LinAlgError:
                raise BadInputError(
                    f"The covariance does not contain the systematics {', '.join(names)}: without "
                    "them it is not positive. Add each one with DataSet.with_systematic."
                ) from None
            self._cones[names] = Cone.of(data, self.envelope.bounds, covariance=covariance)
        return self._cones[names]

    def _half_width(self, search: Search, observable: Observable) -> float:
        low, high = search.ends(observable, self.envelope.delta_chi2)
        return (high.value - low.value) / 2


@warns_of(lambda found: (*found.envelope.data.notes, *found.warnings))
def budget(
    data: DataSet,
    *,
    delta_chi2: float = 1.0,
    threshold: float = TWO_PION_THRESHOLD,
    bounds: Bounds | str = "none",
) -> Budget:
    """Share the envelope's error out among statistics, extrapolation and each systematic.

    Args:
        data: a data set. Its `systematics` and its `normalisation` errors are named in the result.
        delta_chi2: how far above the least χ² a spectrum may lie.
        threshold: the lowest t of any pole, in GeV². The default is 4m_π², or that of `bounds`.
        bounds: a `Bounds`, or `none`, `high-energy`, `rho-free` or `measured`.

    Returns:
        The `Budget`, which gives the sources of any observable's error, and the pulls.

    Examples:
        >>> import hvpade
        >>> data = hvpade.Experiment(normalisation=1e-5).exact()
        >>> {name: round(size) for name, size in hvpade.budget(data).sources().items()}
        {'statistics in the window': 22, 'extrapolation': 99, 'normalisation': 10}
    """
    return Budget(envelope(data, delta_chi2=delta_chi2, threshold=threshold, bounds=bounds))
