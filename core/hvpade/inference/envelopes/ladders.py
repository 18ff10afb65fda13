"""One data set under each assumption about R(s), from the weakest to the strongest."""

from dataclasses import dataclass

from ..._base import ByName, Estimate, Finding, Printed, Summary, number_text, warns_of
from ...data import Covariance, DataSet
from ...physics import (
    BOUNDS_NAMES,
    TWO_PION_THRESHOLD,
    Bounds,
    Quantity,
    as_bounds,
    as_observable,
    label_of,
)
from .cone import Cone
from .result import Envelope, check_data, check_delta_chi2
from .search import without_data


@dataclass(frozen=True, eq=False, repr=False)
class BoundsLadder(ByName[Envelope]):
    """The envelope of one data set under each rung of assumptions, by the name of the rung.

    Attributes:
        data: the data set.
        delta_chi2: that of every envelope.

    Examples:
        >>> import hvpade
        >>> rungs = hvpade.ladder(hvpade.Experiment().exact("knt18"))
        >>> alone = rungs.without_data("measured")
        >>> round(alone.low), round(alone.high)
        (5531, 8394)
    """

    _results: dict[str, Envelope]
    data: DataSet
    delta_chi2: float

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """The warnings of all rungs, each once. One on bounds names them."""
        return tuple(dict.fromkeys(each for rung in self.values() for each in rung.warnings))

    def without_data(self, name: str, observable: Quantity = 1.0) -> Estimate:
        """What a rung's bounds alone allow, which shows how much of its interval the data give.

        Args:
            name: the rung.
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            An estimate with two ends, which may be infinite, and no value.
        """
        return Estimate(None, *without_data(as_observable(observable), self[name].bounds))

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """Each rung's interval, what it assumes, and what it would allow without the data.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        estimates = {name: rung.of(x_max) for name, rung in self.items()}
        rows = [
            (
                name,
                estimates[name],
                number_text((estimates[name].high - estimates[name].low) / 2, ".3g"),  # type: ignore[operator]
                f"{rung.cost:.2f}",
                Printed(self.without_data(name, x_max)).ends,
                ("Do not quote: see the warning. " if rung.warnings else "") + rung.bounds.title,
            )
            for name, rung in self.items()
        ]
        notes = [
            each.about(name)
            for name, estimate in estimates.items()
            for each in estimate.findings
            if each not in self.warnings
        ]
        threshold = self["none"].threshold
        return Summary(
            title=f"Ladder of assumptions for {self.data.name}: envelopes at Δχ² = "
            f"{self.delta_chi2:g}, with no spectrum below {threshold:.4g} GeV²",
            header=("bounds", label_of(x_max), "half-width", "χ² cost", "without data", "assumes"),
            rows=tuple(rows),
            levels=tuple(estimate.level for estimate in estimates.values()),
            lines=(*notes, "The presets' limits come from e⁺e⁻ data, on which they partly depend."),
            warnings=self.warnings,
        )


@warns_of(lambda found: (*found.data.notes, *found.warnings))
def ladder(
    data: DataSet,
    *,
    delta_chi2: float = 1.0,
    threshold: float = TWO_PION_THRESHOLD,
    bounds: Bounds | str = "none",
) -> BoundsLadder:
    """The envelope under each preset of bounds, to show what each assumption buys.

    Args:
        data: a data set.
        delta_chi2: how far above its least χ² a spectrum may lie.
        threshold: the lowest t of any pole, in GeV². The default is 4m_π², or that of `bounds`.
        bounds: your own, for a last rung. A preset that you changed is `adjusted rho-free`, say.

    Returns:
        The `BoundsLadder`, with the rungs `none`, `high-energy`, `rho-free` and `measured`.

    Examples:
        >>> import hvpade
        >>> rungs = hvpade.ladder(hvpade.Experiment().exact("knt18"))
        >>> {name: round(rung.a_mu().high) for name, rung in rungs.items()}
        {'none': 7093, 'high-energy': 7033, 'rho-free': 6969, 'measured': 6968}
    """
    covariance, delta_chi2 = Covariance.of(check_data(data)), check_delta_chi2(delta_chi2)
    own = as_bounds(bounds, threshold)
    rungs = {name: Bounds.named(name, threshold=own.threshold) for name in BOUNDS_NAMES}
    if own not in rungs.values():
        rungs[f"adjusted {own.name}" if own.name in rungs else own.name] = own
    envelopes = {
        name: Envelope._within(Cone.of(data, each, covariance=covariance), data, delta_chi2)
        for name, each in rungs.items()
    }
    return BoundsLadder(envelopes, data, delta_chi2)
