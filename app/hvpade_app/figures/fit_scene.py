"""What the figures of a set of fits are drawn from."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from hvpade import Truth
from hvpade._base import Estimate, Floats
from hvpade.inference import Ensemble, Envelope, Fit, Fits
from hvpade.physics import Y_SCALE

# Even steps, then ever finer ones where the integrand turns over and the fits part.
GRID = np.concatenate([np.linspace(0, 0.8, 32, endpoint=False), 1 - np.geomspace(0.2, 1e-5, 80)])
BAND_GRID = GRID[::2]


@dataclass(frozen=True, eq=False)
class Bands:
    """What takes longer than the fits: their replicas, and the envelope of y on `BAND_GRID`."""

    fits: Fits
    envelope: tuple[Floats, Floats]
    _replicas: dict[str, tuple[Floats, Floats]] = field(default_factory=dict, init=False)

    @staticmethod
    def of(fits: Fits, envelope: Envelope) -> "Bands":
        """The bands of `fits`, which may have no replicas."""
        low, _, high = envelope.band(BAND_GRID)
        return Bands(fits, (Y_SCALE * low, Y_SCALE * high))

    def replicas(self, name: str) -> tuple[Floats, Floats] | None:
        """The 16th and 84th percentiles of one form's y."""
        if name not in self._replicas and (ensemble := self._usable.get(name)):
            low, _, high = ensemble.band(BAND_GRID)
            self._replicas[name] = Y_SCALE * low, Y_SCALE * high
        return self._replicas.get(name)

    def interval(self, name: str, x_max: float) -> Estimate:
        """The same percentiles of one form's a_μ."""
        return self._usable[name].a_mu(x_max) if name in self._usable else Estimate(None)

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
        bands: those of `fits`, or those of earlier fits while they are `stale`.
    """

    fits: Fits
    envelope: Envelope
    x_max: float = 1.0
    truth: Truth | None = None
    highlight: str = "best"
    bands: Bands | None = None
    stale: bool = False

    @cached_property
    def fit(self) -> Fit:
        """The highlighted fit, or the best if that form was not fitted."""
        return self.fits.get(self.highlight, self.fits.best)

    @cached_property
    def values(self) -> dict[str, Estimate]:
        """Each fit's a_μ(x_max)."""
        return {name: fit.a_mu(self.x_max) for name, fit in self.fits.items()}

    @cached_property
    def allowed(self) -> Estimate:
        """The envelope's a_μ(x_max)."""
        return self.envelope.a_mu(self.x_max)

    @cached_property
    def true_value(self) -> float | None:
        """The truth's a_μ(x_max), where it is known."""
        return None if self.truth is None else self.truth.a_mu(self.x_max)
