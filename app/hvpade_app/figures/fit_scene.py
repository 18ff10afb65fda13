"""What the figures of a set of fits are drawn from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hvpade import Truth
from hvpade._base import Estimate, Finding, Floats
from hvpade.inference import Ensemble, Envelope, Fit, Fits
from hvpade.physics import Y_SCALE, Bounds, Quantity

# Even steps, then ever finer ones where the integrand turns over and the fits part.
GRID = np.concatenate([np.linspace(0, 0.8, 32, endpoint=False), 1 - np.geomspace(0.2, 1e-5, 80)])
BAND_GRID = GRID[::2]

# The least and the greatest y on `BAND_GRID`.
Edges = tuple[Floats, Floats]
Tail = tuple[float, float] | None


def edges_of(source: Envelope | Ensemble) -> Edges:
    """The pointwise band of an envelope or of replicas."""
    low, _, high = source.band(BAND_GRID)
    return Y_SCALE * low, Y_SCALE * high


def completed(estimate: Estimate, tail: Tail) -> Estimate:
    """An estimate with the part of a_μ above x_max, if that is given."""
    return estimate.with_tail(*tail) if tail else estimate


class Pinned(NamedTuple):
    """A result that is kept to compare with. `quantity` is what `estimate` is a value of."""

    estimate: Estimate
    quantity: Quantity
    edges: Edges


@dataclass(frozen=True, eq=False)
class Bands:
    """Fits with their replicas, and the envelope of y on `BAND_GRID`.

    Attributes:
        unbounded: under bounds, the envelope that R ≥ 0 alone would give.
        broken: what each of the ladder's bounds has to say of the truth.
    """

    fits: Fits
    envelope: Edges
    unbounded: Edges | None = None
    broken: Mapping[Bounds, tuple[Finding, ...]] = field(default_factory=dict)
    _replicas: dict[str, Edges] = field(default_factory=dict, init=False)

    @staticmethod
    def of(
        fits: Fits,
        envelope: Envelope,
        rungs: Mapping[str, Envelope] | None = None,
        truth: Truth | None = None,
    ) -> "Bands":
        """The bands of `fits`, which may have no replicas."""
        rungs = rungs or {}
        unbounded = edges_of(rungs["none"]) if envelope.bounds.ranges and "none" in rungs else None
        assumed = {each.bounds for each in (envelope, *rungs.values())}
        broken = {bounds: bounds.findings_on(truth) for bounds in assumed} if truth else {}
        return Bands(fits, edges_of(envelope), unbounded, broken)

    def replicas(self, name: str) -> Edges | None:
        """The 16th and 84th percentiles of one form's y."""
        if name not in self._replicas and name in self._usable:
            self._replicas[name] = edges_of(self._usable[name])
        return self._replicas.get(name)

    def interval(self, name: str, quantity: Quantity) -> Estimate:
        """The same percentiles of one form's a_μ, or of another observable."""
        return self._usable[name].of(quantity) if name in self._usable else Estimate(None)

    @cached_property
    def _usable(self) -> dict[str, Ensemble]:
        """Replicas are not drawn where so many are lost that their spread means nothing."""
        ensembles = {name: fit.replicas for name, fit in self.fits.items()}
        return {name: found for name, found in ensembles.items() if found and not found.warning}


@dataclass(frozen=True, eq=False)
class Scene:
    """Fits at one x_max, and all that is drawn with them.

    Args:
        highlight: the name of the fit whose pulls and band are shown, or `best`.
        bands: those of `envelope` and `fits`. While `stale`, their replicas are of earlier fits.
        observable: what is shown in place of a_μ(x_max).
        rungs: the envelopes of the ladder of assumptions by name, `envelope` among them.
        tail: the part of a_μ above x_max and its error, which complete the result.
        coverage: how often the result held the truth, if that was measured for these very data.
        twin: the same forms fitted to the same points without noise, or with it if they have none.
    """

    fits: Fits
    envelope: Envelope
    x_max: float = 1.0
    truth: Truth | None = None
    highlight: str = "best"
    bands: Bands | None = None
    stale: bool = False
    observable: Quantity | None = None
    rungs: Mapping[str, Envelope] = field(default_factory=dict)
    tail: Tail = None
    pinned: Pinned | None = None
    coverage: str = ""
    twin: Fits | None = None

    @property
    def quantity(self) -> Quantity:
        """What every value is a value of."""
        return self.x_max if self.observable is None else self.observable

    @cached_property
    def fit(self) -> Fit:
        """The highlighted fit, or the best if that form was not fitted."""
        return self.fits.get(self.highlight, self.fits.best)

    @cached_property
    def values(self) -> dict[str, Estimate]:
        """Each fit's value."""
        return {name: fit.of(self.quantity) for name, fit in self.fits.items()}

    @cached_property
    def allowed(self) -> Estimate:
        """The envelope's value."""
        return self.envelope.of(self.quantity)

    @cached_property
    def true_value(self) -> float | None:
        """The truth's value, where it is known."""
        return None if self.truth is None else self.truth.estimate(self.quantity).value

    @cached_property
    def copies(self) -> dict[str, str]:
        """For each fit that has reduced to the very curve of a lower one, that one's name."""
        originals: dict[str, Fit] = {}
        found = {}
        for fit in sorted(self.fits.values(), key=lambda fit: fit.form.parameters):
            first = originals.setdefault(fit.effective_form.name, fit)
            if first is not fit and abs(first.chi2 - fit.chi2) <= 1e-4 * max(fit.chi2, 1e-12):
                found[fit.name] = first.name
        return found
