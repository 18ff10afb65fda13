"""χ² as a plain sum of squares: the data's covariance, factored once."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from .._base import Floats
from ..physics import TWO_PION_THRESHOLD, Y_SCALE
from .dataset import DataSet


@dataclass(frozen=True, eq=False)
class Covariance:
    """The Cholesky factor L of the covariance of y; just its diagonal for independent errors."""

    factor: Floats

    @staticmethod
    def of(data: DataSet) -> "Covariance":
        """That of `data`, with normalisation errors scaled by a model of the data.

        Scaling them by the data would bias fits low (D'Agostini's effect). The model is the best
        Stieltjes curve, found again until it settles, so that every form sees the same χ².
        """
        covariance = Covariance._with_model(data, np.zeros(len(data)))
        for _ in range(4 if data.normalisation.size else 0):
            u, weights = covariance.best_pole_sum(data)
            covariance = Covariance._with_model(data, pole_columns(data, u) @ weights)
        return covariance

    @staticmethod
    def _with_model(data: DataSet, y: Floats) -> "Covariance":
        shifts = data.normalisation * y
        if data.cov is None and not shifts.any():
            return Covariance(Y_SCALE * data.err)
        cov = np.diag(data.err**2) if data.cov is None else data.cov
        return Covariance(np.linalg.cholesky(Y_SCALE**2 * cov + shifts.T @ shifts))

    def best_pole_sum(self, data: DataSet) -> tuple[Floats, Floats]:
        """The u and w ≥ 0 of the y = Σ w Q²/(1 + uQ²) that fits best, with u on a grid."""
        from scipy.optimize import nnls

        u = pole_grid(data.q2.max(), 1 / TWO_PION_THRESHOLD, 100)
        design = self.whiten(pole_columns(data, u))
        norms = np.linalg.norm(design, axis=0)
        target = self.whiten(Y_SCALE * data.dalpha_had)
        return u, nnls(design / norms, target, maxiter=10_000)[0] / norms

    def whiten(self, y: Floats) -> Floats:
        """L⁻¹y for a vector or for each column: its squared length is a χ²."""
        if self.factor.ndim == 1:
            return (y.T / self.factor).T
        return solve_triangular(self.factor, y, lower=True, check_finite=False)

    def colour(self, white: Floats) -> Floats:
        """L·white: unit Gaussian noise becomes noise on y with the data's covariance."""
        return (white.T * self.factor).T if self.factor.ndim == 1 else self.factor @ white

    def pull_back(self, weights: Floats) -> Floats:
        """Lᵀ·weights: the weights on whitened values that give the sum weights · y."""
        return weights * self.factor if self.factor.ndim == 1 else weights @ self.factor


def pole_grid(q2_max: float, u_max: float, count: int) -> Floats:
    """Values of u from 0 to `u_max`, evenly spaced as data up to `q2_max` resolve them."""
    grid = np.expm1(np.linspace(0, np.log1p(u_max * q2_max), count)) / q2_max
    grid[-1] = u_max
    return grid


def pole_columns(data: DataSet, u: Floats) -> Floats:
    """What Q²/(1 + uQ²) gives for each point (rows) and each u (columns)."""
    q2, weights = data._sampling
    return sum(
        (w * q)[:, None] / (1 + np.outer(q, u)) for q, w in zip(q2.T, weights.T, strict=True)
    ) + np.zeros(u.size)
