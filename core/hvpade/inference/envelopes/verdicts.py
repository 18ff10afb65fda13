"""Two tests that an envelope answers: do the data agree with its bounds, and with a value?"""

import math
from dataclasses import dataclass

from scipy.special import chdtrc, ndtri

from ..._base import Finding, number_text
from ...physics import Bounds, Observable

BOUNDS_CONFLICT = "bounds-conflict"
# Bounds conflict with data if they cost more χ² than this, and toys do so this rarely.
NOTICED_COST, CONFLICT_P = 1.0, 0.05
# With fewer toys beyond the data than this, their share is only an upper limit.
_COUNTABLE = 5


@dataclass(frozen=True, repr=False)
class Conflict:
    """How much χ² some bounds cost, and how often chance alone makes them cost as much.

    Attributes:
        bounds: those that were tested.
        cost: the least χ² within them, less the least χ² of any positive spectrum.
        toys: how many toys were drawn about the best spectrum within the bounds.
        as_costly: how many of them cost at least as much.
        seed: that of the toys.

    Examples:
        >>> import hvpade
        >>> data = hvpade.Experiment().toy(1, "knt18")
        >>> conflict = hvpade.envelope(data, bounds="rho-free").conflict()
        >>> conflict.p_value > 0.05, conflict.findings
        (True, ())
    """

    bounds: Bounds
    cost: float
    toys: int
    as_costly: int
    seed: int

    @property
    def p_value(self) -> float:
        """The chance of as high a cost. The data count as one more toy, so it is never zero."""
        return (self.as_costly + 1) / (self.toys + 1)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The warning `bounds-conflict`, if the cost is above 1 and p is below 0.05."""
        if self.cost <= NOTICED_COST or self.p_value >= CONFLICT_P:
            return ()
        text = (
            f"The data disagree with the bounds. {self} An interval under them is narrow because "
            "few spectra satisfy both, not because it is precise, and it is biased. Loosen the "
            "bounds, or look for an error that the data leave out."
        )
        return (Finding.warning(BOUNDS_CONFLICT, text),)

    def __repr__(self) -> str:
        relation = "=" if self.as_costly else "≤"
        return (
            f"The bounds “{self.bounds.name}” cost {self.cost:.2f} in χ² "
            f"(p {relation} {self.p_value:.2g}, from {self.toys:,} toys)."
        )


@dataclass(frozen=True, repr=False)
class Exclusion:
    """How strongly data and bounds together exclude one value.

    Attributes:
        observable: what the value is of.
        value: in the observable's unit.
        error: the value's own error, which was allowed for; 0 if it was taken as exact.
        delta_chi2: the least χ² with this value, less the least of all. It is infinite if the
            bounds allow no such spectrum.
        toys: how many toys were drawn about the best spectrum with this value; 0 if none.
        as_far: how many of them exclude it at least as strongly.
        warnings: reasons not to trust it, such as a conflict of the data with the bounds.

    Examples:
        >>> import hvpade
        >>> allowed = hvpade.envelope(hvpade.Experiment().exact("knt18"), bounds="rho-free")
        >>> allowed.exclusion(7132)
        a_μ = 7132 is excluded by 8.3σ (nominal).
    """

    observable: Observable
    value: float
    error: float
    delta_chi2: float
    toys: int = 0
    as_far: int = 0
    warnings: tuple[Finding, ...] = ()

    @property
    def nominal(self) -> bool:
        """Whether `sigma` is just √Δχ², as there were no toys or too few as far out as the data."""
        return self.as_far < _COUNTABLE

    @property
    def p_value(self) -> float:
        """The chance of as high a Δχ² if the value were true: from toys, unless `nominal`."""
        return float(chdtrc(1, self.delta_chi2)) if self.nominal else self._share

    @property
    def sigma(self) -> float:
        """The same as a two-sided Gaussian significance."""
        return math.sqrt(self.delta_chi2) if self.nominal else _sigma_of(self._share)

    @property
    def _share(self) -> float:
        return (self.as_far + 1) / (self.toys + 1)

    def __repr__(self) -> str:
        return " ".join([self._sentence, *(f"Warning: {each}" for each in self.warnings)])

    @property
    def _sentence(self) -> str:
        error = f" ± {self.error:g}" if self.error else ""
        subject = f"{self.observable.symbol} = {number_text(self.value, 'g')}{error}"
        if self.delta_chi2 == math.inf:
            return f"{subject} is outside what the bounds allow, whatever the data."
        how = "nominal" if self.nominal else f"from {self.toys:,} toys"
        if self.nominal and self.toys:
            how += f"; {self.as_far} of {self.toys:,} toys lie as far out"
        return f"{subject} is excluded by {self.sigma:.1f}σ ({how})."


def _sigma_of(p_value: float) -> float:
    return 0.0 - float(ndtri(p_value / 2))
