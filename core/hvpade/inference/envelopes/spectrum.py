"""One spectrum of an envelope."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._base import BadInputError, Finding, Floats, check_array
from ...physics import Curve, Quantity, as_observable, check_t, mean_r


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum(Curve):
    """The curve y = Σ weight · Q²/(pole + Q²) + linear · Q², which is called with t = −Q².

    Its poles are one way to arrange the weight of R(s). Data fix only broad averages of them.

    Attributes:
        poles: their s in GeV², in rising order.
        weights: the weight of each, as for a `Truth`.
        linear: the linear term in GeV⁻², which is weight at infinite s.
        chi2: its χ² on the envelope's data.

    Examples:
        >>> import hvpade
        >>> allowed = hvpade.envelope(hvpade.Experiment().exact("knt18"), bounds="rho-free")
        >>> lowest, highest = allowed.extremes()
        >>> round(lowest.a_mu()), round(highest.a_mu()), round(highest.chi2, 2)
        (6899, 6969, 1.0)
    """

    poles: Floats
    weights: Floats
    linear: float
    chi2: float

    @staticmethod
    def _from_u(u: Floats, weights: Floats, chi2: float) -> "Spectrum":
        """The curve Σ weight · Q²/(1 + uQ²)."""
        distinct, which = np.unique(u, return_inverse=True)
        u, summed = distinct[::-1], np.bincount(which, weights, distinct.size)[::-1]
        finite = (u > 0) & (summed > 0)
        poles = check_array("poles", 1 / u[finite])
        linear = float(summed[u <= 0].sum())
        return Spectrum(poles, check_array("weights", summed[finite] * poles), linear, chi2)

    def __repr__(self) -> str:
        term = " and a linear term" if self.linear else ""
        return f"Spectrum({self.poles.size} poles{term}, χ² = {self.chi2:.4g})"

    def __call__(self, t: ArrayLike) -> Floats:
        q2 = -check_t(t)
        return q2 * (self.linear + (self.weights / (self.poles + q2[..., None])).sum(axis=-1))

    def taylor(self, count: int) -> Floats:
        """The Taylor coefficients of y = a₁t + a₂t² + …

        Args:
            count: how many.

        Returns:
            a₁ … a_count, in powers of GeV⁻².
        """
        orders = np.arange(1.0, count + 1)
        moments = (self.weights * self.poles ** -orders[:, None]).sum(axis=1)
        return -(moments + self.linear * (orders == 1))

    def obstacle(self, x_max: Quantity = 1.0) -> Finding | None:
        """Why an observable has no value on this curve.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            The finding `diverges` if the linear term makes it infinite, else None.
        """
        observable = as_observable(x_max)
        if not self.linear or observable.steepest >= 1:
            return None
        text = f"{observable.symbol} diverges for this spectrum, which has a linear term in Q²."
        return Finding.warning("diverges", text)

    def mean_r(self, edges: ArrayLike) -> Floats:
        """The mean of R, weighted by ds/s², as bounds limit it.

        Args:
            edges: rising √s in GeV; the last may be infinite. A pole on an edge counts above it.

        Returns:
            One mean for each range between two edges. The linear term is in none.
        """
        edges = check_array("edges", edges)
        if edges.ndim != 1 or edges.size < 2 or not (edges[0] > 0 and np.all(np.diff(edges) > 0)):
            raise BadInputError("The edges do not rise. Give two or more rising √s > 0 in GeV.")
        return mean_r(self.poles, self.weights, edges)
