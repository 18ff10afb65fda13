"""Squeeze a data set into the few directions that its window resolves.

Every allowed curve is so smooth that its values at about nine Q² fix it at all the others. A fit
then costs the same for any number of bins, for bin averages and for a full covariance.
"""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import qr

from .._base import Floats
from ..physics import TWO_PION_THRESHOLD
from .covariance import Covariance, pole_grid
from .dataset import DataSet


@dataclass(frozen=True, eq=False)
class Projection:
    """χ² = |basis·white − design·g(nodes)|² + a constant, for a curve y = Q²·g(Q²).

    An empty basis stands for the identity.
    """

    nodes: Floats
    design: Floats
    basis: Floats

    @staticmethod
    def whole(data: DataSet, covariance: Covariance) -> "Projection":
        """Every point as it is, for curves that may not be smooth."""
        q2, weights = data._sampling
        design = (np.eye(len(data))[:, :, None] * (weights * q2)).reshape(len(data), -1)
        return Projection(q2.ravel(), covariance.whiten(design), np.empty((0, len(data))))

    @staticmethod
    def smooth(
        data: DataSet,
        covariance: Covariance,
        u_max: float,
        accuracy: float,
        beta_max: float | None = None,
    ) -> "Projection":
        """For curves with 0 ≤ u ≤ `u_max` and 0 ≤ β ≤ `beta_max`, to a relative `accuracy`."""
        beta_max = beta_max or min(u_max, 1 / TWO_PION_THRESHOLD)
        q2, weights = data._sampling
        importance = (weights * q2 / data.err[:, None]).ravel()
        samples = _smooth_curves(q2.ravel(), u_max, beta_max) * importance
        samples = samples[samples.any(axis=1)]
        samples /= samples.max(axis=1, keepdims=True)
        samples /= np.linalg.norm(samples, axis=1, keepdims=True)
        # Pivoted QR picks the nodes, and gives the weights that interpolate between them: the
        # interpolative decomposition of Cheng, Gimbutas, Martinsson and Rokhlin (2005).
        triangle, order = qr(samples, mode="r", pivoting=True, check_finite=False)
        rank = int(np.sum(np.abs(np.diag(triangle)) > accuracy))
        interpolation = np.empty((q2.size, rank))
        # A triangular solve would wake BLAS threads, whose spinning then slows the fits' own.
        interpolation[order] = np.linalg.solve(triangle[:rank, :rank], triangle[:rank]).T
        interpolation *= importance[order[:rank]] / importance[:, None]
        seen = ((weights * q2)[:, :, None] * interpolation.reshape(*q2.shape, rank)).sum(axis=1)
        basis, design = np.linalg.qr(covariance.whiten(seen))
        return Projection(q2.ravel()[order[:rank]], design, np.ascontiguousarray(basis.T))


def _smooth_curves(q2: Floats, u_max: float, beta_max: float) -> Floats:
    """Poles, which span Padés and D-Logs without β, and poles damped as β would damp them."""
    count = 16 + int(8 * np.log1p(u_max * q2.max()))
    u = pole_grid(q2.max(), u_max, count)[:, None]
    count = max(count, int(8 * np.log1p(beta_max * q2.max())))
    beta = pole_grid(q2.max(), beta_max, count)[1:, None]
    damped = np.exp(-beta * q2)
    return np.vstack([1 / (1 + u * q2), damped, damped / (1 + u_max * q2)])
