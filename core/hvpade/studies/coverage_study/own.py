"""Coverage for the case at hand: a user's own points, errors, bounds and Δχ²."""

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass

from ..._base import BadInputError, Displays, Finding, Progress, Summary, warns_of
from ...data import REPLICAS
from ...inference import Envelope, share_of
from ...physics import TRUTH_NAMES, Curve, Observable, Quantity, Truth, as_observable
from ..intervals import INTERVAL_COLUMNS, Intervals, intervals_about


@dataclass(frozen=True, eq=False, repr=False)
class OwnCoverage(Displays, Mapping[str, Intervals]):
    """How often an envelope's interval holds each of several truths, by the truth's name.

    Attributes:
        envelope: the one that was tested.
        observable: what its interval is of.
        toys: how many were drawn about each truth.
        seed: that of the toys.
        left_out: the truths that lie outside the bounds, or whose value diverges.

    Examples:
        >>> import hvpade
        >>> allowed = hvpade.envelope(hvpade.Experiment().toy(1, "knt18"), bounds="rho-free")
        >>> held = hvpade.own_coverage(allowed, toys=50)
        >>> list(held)[:4], held.left_out
        (['best fit', 'low end', 'high end', 'nsk'], ('paper',))
    """

    _intervals: dict[str, Intervals]
    envelope: Envelope
    observable: Observable
    toys: int
    seed: int
    left_out: tuple[str, ...]

    def __getitem__(self, name: str) -> Intervals:
        return self._intervals[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._intervals)

    def __len__(self) -> int:
        return len(self._intervals)

    @property
    def least(self) -> str:
        """The name of the truth that is held least often."""
        return min(self, key=lambda name: self[name].held)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """Those of the envelope. Toys that obey its assumptions cannot excuse them."""
        return self.envelope.warnings

    @property
    def sentence(self) -> str:
        """The result in one sentence, to quote with the interval."""
        worst, most = self[self.least], max(each.held for each in self.values())
        return (
            f"With these points and errors, the interval held the truth in {worst.held:.0%} to "
            f"{most:.0%} (± {worst.held_error:.1%}) of {self.toys:,} toys for each of {len(self)} "
            "spectra within the bounds."
        )

    def summary(self, x_max: Quantity | None = None) -> Summary:
        """Each truth's coverage, width and bias.

        Args:
            x_max: if given, it must be the observable that was measured.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        check_same(x_max, self.observable)
        digits = self.observable.decimals
        lines = ["Width and bias are medians.", self.envelope.bounds.assumption]
        if self.left_out:
            lines.append(f"Outside the bounds, or without a value: {', '.join(self.left_out)}.")
        return Summary(
            title=f"Coverage of {self.observable.label} for the points and errors of "
            f"{self.envelope.data.name}: Δχ² = {self.envelope.delta_chi2:g}, seed {self.seed}",
            header=("truth", "true value", *INTERVAL_COLUMNS),
            rows=[
                (name, f"{each.true_a_mu:.{digits}f}", *each.cells(digits))
                for name, each in self.items()
            ],
            lines=lines,
            warnings=self.warnings,
            conclusion=self.sentence,
        )


def check_same(asked: Quantity | None, measured: Observable) -> None:
    """Refuse to show toys of one observable under the name of another."""
    if asked is not None and as_observable(asked) != measured:
        raise BadInputError(
            f"These toys measured {measured.name}. Run them again for {as_observable(asked).name}."
        )


def check_envelope(envelope: object) -> Envelope:
    """Return `envelope` if it is one."""
    if not isinstance(envelope, Envelope):
        raise BadInputError(
            f"The envelope is a {type(envelope).__name__}. Give hvpade.envelope(data, bounds=...)."
        )
    return envelope


def truths_within(envelope: Envelope) -> dict[str, Curve]:
    """The built-in truths that its bounds allow."""
    truths = map(Truth.named, TRUTH_NAMES)
    return {truth.name: truth for truth in truths if not envelope.bounds.findings_on(truth)}


@warns_of(lambda found: found.warnings)
def own_coverage(
    envelope: Envelope,
    observable: Quantity = 1.0,
    *,
    toys: int = 1000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> OwnCoverage:
    """Measure how often your envelope's interval holds the truth, for your points and errors.

    The truths are its best spectrum, those at its two ends, and the built-in ones within its
    bounds. Each toy has the data's covariance, and gets an interval with the same bounds and Δχ².

    Args:
        envelope: from `hvpade.envelope`.
        observable: an observable, its name, or the x_max of a_μ.
        toys: how many for each truth. All truths share the same noise.
        seed: fixes the toys, whatever the executor.
        executor: as for `study`.
        progress: called with (toys done, all toys). What it raises stops the work.

    Returns:
        The `OwnCoverage`: each truth's intervals, with their `held`, `width` and `bias`.

    Examples:
        >>> import hvpade
        >>> allowed = hvpade.envelope(hvpade.Experiment().toy(1, "knt18"), bounds="rho-free")
        >>> 0.68 < hvpade.own_coverage(allowed, toys=100)["best fit"].held < 0.9
        True
    """
    envelope, observable = check_envelope(envelope), as_observable(observable)
    low, high = envelope.extremes(observable)
    own = {"best fit": envelope.best, "low end": low, "high end": high}
    curves = {**own, **truths_within(envelope)}
    curves = {name: curve for name, curve in curves.items() if not curve.obstacle(observable)}
    found = {
        name: intervals_about(
            envelope._search.cone,
            envelope.data,
            curve,
            observable,
            envelope.delta_chi2,
            (toys, seed, REPLICAS),
            executor,
            share_of(progress, part, len(curves)),
        )
        for part, (name, curve) in enumerate(curves.items())
    }
    if not found:
        raise BadInputError(
            f"No spectrum to test has a finite {observable.symbol}. Bound R(s) at high energies."
        )
    left_out = tuple(name for name in (*own, *TRUTH_NAMES) if name not in found)
    return OwnCoverage(found, envelope, observable, toys, seed, left_out)
