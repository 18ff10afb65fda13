"""What every approximant can tell."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base import Complexes, Floats
from ..physics import Curve, q2_from_x, x_from_q2


class Cut(NamedTuple):
    """A branch point in t (GeV²), near which y goes as (t − point)^(−exponent)."""

    point: complex
    exponent: complex


def tidy(values: ArrayLike) -> Floats | Complexes:
    """The values as a real array if all of them are real."""
    array = np.asarray(values, dtype=complex)
    return array if array.imag.any() else array.real


class Approximant(Curve):
    """A curve that knows its singularities. Positions are in t (GeV²), nearest to 0 first."""

    @property
    def poles(self) -> Floats | Complexes:
        """The poles, repeated by their multiplicity."""
        return np.empty(0)

    @property
    def residues(self) -> Floats | Complexes:
        """The residue of y at each of `poles`."""
        return np.empty(0)

    @property
    @abstractmethod
    def zeros(self) -> Floats | Complexes:
        """The zeros, that at t = 0 included."""

    @property
    def cuts(self) -> tuple[Cut, ...]:
        """The branch points with their exponents."""
        return ()

    @property
    @abstractmethod
    def growth(self) -> float:
        """The power of Q² that y follows at large Q²; infinite for an exponential."""

    def obstacle(self, x_max: float = 1.0) -> str | None:
        singularities = [("pole", complex(t)) for t in self.poles]
        singularities += [("branch point", complex(cut.point)) for cut in self.cuts]
        on_path = [
            (-t.real, kind)
            for kind, t in singularities
            if t.imag == 0 and 0 < -t.real <= q2_from_x(x_max)
        ]
        if on_path:
            q2, kind = min(on_path)
            return (
                f"No a_μ: a {kind} at t = −{q2:.4g} GeV² (x = {x_from_q2(q2):.5g}) lies on the "
                "integration path. Use another order, or an x_max below that x."
            )
        # At a power of 2 the integral diverges; just below, it comes from Q² beyond any float.
        if x_max == 1 and self.growth > 1.9:
            return "No a_μ: the curve grows too fast at large Q². Use an x_max below 1."
        if self.growth > 1.9 and not np.abs(self(-q2_from_x(x_max))) < 1e200:
            return "No a_μ: the curve overflows before x_max. Use a lower x_max."
        return None
