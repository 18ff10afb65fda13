"""The least Δχ² that still holds the truth often enough, on the worst spectrum that is found.

Batlle et al., arXiv:2310.02461, show why Δχ² = 1 cannot be taken on trust. The search may be kept
to spectra that the data do not rule out, as in Berger and Boos, J. Am. Stat. Assoc. 89 (1994) 1012.
"""

import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..._base import (
    MAX_TOYS,
    BadInputError,
    Displays,
    Estimate,
    Finding,
    Printed,
    Progress,
    Summary,
    check_count,
    check_number,
    check_seed,
    warns_of,
)
from ...data import REPLICAS
from ...inference import (
    Envelope,
    Spectrum,
    check_delta_chi2,
    over_toys,
    profile_of,
    reach_of,
    share_of,
    whitened,
)
from ...physics import Curve, Observable, Quantity, as_observable
from ..intervals import INTERVAL_COLUMNS, Intervals, binomial_error, intervals_about
from .own import check_envelope, check_same, truths_within

# Spectra that are extreme in these lean on the bounds in different ways.
_PROBES = ("slope", "dalpha@0.1", "dalpha@1", "dalpha@10", "dalpha@100")
_RANDOM_SPECTRA = 6
# In Δχ² from the best fit: what the data do not rule out, and what stands for all of the bounds.
_NEAR, _EVERYWHERE = 16.0, 1e6
# Streams of noise, apart from that of a study's toys: one sets Δχ², and one checks it.
_SETTING, _CHECKING = REPLICAS, REPLICAS + 1
_FEWEST_TOYS, _LEAST_DELTA = 100, 1e-4
# A check fails if it is this many standard errors short. It is the worst of about a dozen.
_SHORT = 3


@dataclass(frozen=True, eq=False, repr=False)
class Calibration(Displays):
    """An envelope whose Δχ² was set by toys, and the check of it on other toys.

    Attributes:
        envelope: the envelope with that Δχ². It is calibrated for `observable` alone.
        observable: what its interval is of.
        level: the share of toys that it was asked to hold.
        within: how far in χ² from the best fit the spectra were sought.
        tried: how many spectra were tried.
        worst: the name of the one that set Δχ².
        checks: by name, the intervals of other spectra with other noise.
        toys: how many were drawn about each spectrum.
        seed: that of the toys.

    Examples:
        >>> import hvpade
        >>> allowed = hvpade.envelope(hvpade.Experiment().exact("knt18"), bounds="rho-free")
        >>> tight = hvpade.calibrate(allowed, toys=100)
        >>> tight.estimate.holds(6929.76), "best fit" in tight.checks
        (True, True)
    """

    envelope: Envelope
    observable: Observable
    level: float
    within: float
    tried: int
    worst: str
    checks: dict[str, Intervals]
    toys: int
    seed: int

    @property
    def delta_chi2(self) -> float:
        """The calibrated Δχ²."""
        return self.envelope.delta_chi2

    @property
    def estimate(self) -> Estimate:
        """The calibrated interval, with any warning."""
        return self.envelope.of(self.observable).noting(*self.warnings)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """Those of the envelope, and `calibration-failed` if a check falls clearly short."""
        name = min(self.checks, key=lambda name: self.checks[name].held)
        held, error = self.checks[name].held, math.sqrt(2) * binomial_error(self.level, self.toys)
        if held >= self.level - _SHORT * error:
            return self.envelope.warnings
        text = (
            f"The calibrated interval held “{name}” in only {held:.0%} of the toys that check it, "
            f"short of {self.level:.0%}. Use more toys, or keep Δχ² = 1."
        )
        return (*self.envelope.warnings, Finding.warning("calibration-failed", text))

    @property
    def sentence(self) -> str:
        """What was done and how it checked out, to quote with the interval."""
        held = [each.held for each in self.checks.values()]
        near = f" and within Δχ² = {self.within:g} of the best fit"
        return (
            f"Δχ² = {self.delta_chi2:.2f} holds the truth in {self.level:.0%} of {self.toys:,} "
            f"toys for the worst of {self.tried} spectra within the bounds"
            f"{near if self.within < _EVERYWHERE else ''}. With other noise it held {len(held)} "
            f"other spectra in {min(held):.0%} to {max(held):.0%}."
        )

    def summary(self, x_max: Quantity | None = None) -> Summary:
        """The calibrated interval and its checks.

        Args:
            x_max: if given, it must be the observable that was calibrated.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        check_same(x_max, self.observable)
        digits = self.observable.decimals
        return Summary(
            title=f"Calibrated interval for {self.envelope.data.name}: seed {self.seed}",
            header=("checked on", *INTERVAL_COLUMNS),
            rows=[(name, *each.cells(digits)) for name, each in self.checks.items()],
            lines=(self.sentence, self.envelope.bounds.assumption),
            warnings=self.warnings,
            conclusion=f"{self.observable.label} = {Printed(self.estimate)}",
        )


def edge_spectra(envelope: Envelope, observable: Observable, within: float) -> dict[str, Spectrum]:
    """Spectra at the edges of the bounds: those with extreme values within a Δχ² of the best."""
    probes = [(observable, min(within, 1.0)), (observable, within)]
    probes += [(as_observable(name), within) for name in _PROBES]
    if within > _NEAR:
        probes += [(observable, _NEAR), (as_observable("slope"), _NEAR)]
    spectra = {}
    for probe, delta_chi2 in probes:
        ends = replace(envelope, delta_chi2=delta_chi2).extremes(probe)
        for side, spectrum in zip(("least", "most"), ends, strict=True):
            spectra[f"{side} {probe.name} at Δχ² = {delta_chi2:g}"] = spectrum
    return spectra


def random_edge_spectra(
    envelope: Envelope, within: float, seed: int, stream: int
) -> Iterator[tuple[str, Spectrum]]:
    """Spectra that are extreme in random mixtures of the probes, each in units of its width."""
    search, rng = envelope._search, np.random.default_rng([seed, stream])
    rules = []
    for probe in map(as_observable, _PROBES):
        (q2, weights), (low, high) = probe.rule(), search.ends(probe, 1.0)
        rules.append((q2, weights / max(high.value - low.value, 1e-12 * abs(high.value), 1e-100)))
    q2 = np.concatenate([nodes for nodes, _ in rules])
    for number in range(1, _RANDOM_SPECTRA + 1):
        aim = search.cone.aim(q2, np.concatenate([rng.normal() * weights for _, weights in rules]))
        extreme = search.cone.extreme(
            search.target, search.best, min(within, within ** rng.uniform(0.3, 1)), aim
        )
        yield f"random edge {number}", search.spectrum(extreme)


@warns_of(lambda found: found.warnings)
def calibrate(
    envelope: Envelope,
    observable: Quantity = 1.0,
    *,
    level: float = 0.68,
    within: float = _EVERYWHERE,
    toys: int = 2000,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """Find the least Δχ² whose interval still holds the truth often enough, and check it.

    Toys are drawn about two dozen spectra at the edges of the bounds, and the worst sets Δχ².
    Other spectra with other noise then check it. It is a search, so no proof that none is worse.

    Args:
        envelope: from `hvpade.envelope`. Its own Δχ² plays no part.
        observable: an observable, its name, or the x_max of a_μ.
        level: the share of toys to hold.
        within: spectra are sought up to this Δχ² from the best fit. The default takes in the
            whole of the bounds; 16 leaves out those that the data exclude at about 99.9%.
        toys: how many about each spectrum. 2000 fix the level to ±1%, and Δχ² to ±0.04.
        seed: fixes the spectra and the toys, whatever the executor.
        executor: as for `study`.
        progress: called with (work done, all work). What it raises stops the work.

    Returns:
        The `Calibration`, with its `estimate`, its `delta_chi2` and its `checks`.

    Examples:
        >>> import hvpade
        >>> allowed = hvpade.envelope(hvpade.Experiment().exact("knt18"), bounds="rho-free")
        >>> 0.4 < hvpade.calibrate(allowed, toys=100).delta_chi2 < 1.2
        True
    """
    envelope, observable = check_envelope(envelope), as_observable(observable)
    level = check_number("The level, a share such as 0.68,", level, at_least=0.5, at_most=0.999)
    fewest = max(_FEWEST_TOYS, round(10 / (1 - level)))
    toys, seed = check_count("The number of toys", toys, fewest, MAX_TOYS), check_seed(seed)
    within, cone, data = check_delta_chi2(within), envelope._search.cone, envelope.data

    def finite(curves: dict[str, Curve]) -> dict[str, Curve]:
        kept = {name: curve for name, curve in curves.items() if not curve.obstacle(observable)}
        if not kept:
            raise BadInputError(
                f"No spectrum to test has a finite {observable.symbol}. Bound R at high energies."
            )
        return kept

    setting, checking = (
        dict[str, Curve](random_edge_spectra(envelope, within, seed, stream))
        for stream in (_SETTING, _CHECKING)
    )
    setting = finite({**edge_spectra(envelope, observable, within), **setting})
    checking = finite({"best fit": envelope.best, **truths_within(envelope), **checking})
    parts = 2 * len(setting) + len(checking)
    delta_chi2, worst = _LEAST_DELTA, next(iter(setting))
    for part, (name, curve) in enumerate(setting.items()):
        value = curve.of(observable)
        run = partial(over_toys, exact=whitened(cone, data, curve), toys=toys, seed=seed)
        run = partial(run, stream=_SETTING, executor=executor)
        # One solve a toy tells whether this spectrum needs more; only then is it asked how much.
        quick = partial(reach_of, cone, observable, value, delta_chi2)
        if run(quick, progress=share_of(progress, 2 * part, parts)).mean() < level:
            slow = partial(profile_of, cone, observable, value)
            needed = run(slow, progress=share_of(progress, 2 * part + 1, parts))
            least = float(np.quantile(needed, level, method="higher"))
            delta_chi2, worst = max((least, name), (delta_chi2, worst))
    calibrated = replace(envelope, delta_chi2=check_delta_chi2(delta_chi2))
    checks = {
        name: intervals_about(
            cone,
            data,
            curve,
            observable,
            delta_chi2,
            (toys, seed, _CHECKING),
            executor,
            share_of(progress, part, parts),
        )
        for part, (name, curve) in enumerate(checking.items(), 2 * len(setting))
    }
    tried = len(setting)
    return Calibration(calibrated, observable, level, within, tried, worst, checks, toys, seed)
