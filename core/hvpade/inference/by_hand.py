"""A sum of poles placed by hand, and its χ² on a data set."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base import BadInputError, Floats, check_array
from ..data import Covariance, DataSet, Projection
from ..physics import WEIGHT_PER_R, Y_SCALE, Curve, check_t

_ACCURACY = 1e-13
_CANDIDATES = 48
_MOST_ROUNDS = 8


@dataclass(frozen=True, eq=False)
class HandCurve(Curve):
    """y = Σ weight · Q²/(s + Q²), with any weights ≥ 0.

    Attributes:
        sqrt_s: the √s of each pole, in GeV.
        areas: the ∫ R ds/s that each pole stands for.
        chi2: the χ² of the curve.
    """

    sqrt_s: Floats
    areas: Floats
    chi2: float

    def __call__(self, t: ArrayLike) -> Floats:
        q2 = -check_t(t)
        return q2 * (_shapes(q2, self.sqrt_s) @ self.areas)

    def taylor(self, count: int) -> Floats:
        orders = np.arange(1.0, count + 1)[:, None]
        return -WEIGHT_PER_R * self.sqrt_s ** (-2 * orders) @ self.areas


@dataclass(frozen=True, eq=False)
class PoleProblem:
    """χ² = |target − design · y(nodes)/nodes|² + rest, for any poles above the threshold.

    That is a dozen nodes for any number of points, which a browser can evaluate in every frame.
    """

    nodes: Floats
    design: Floats
    target: Floats
    rest: float
    threshold: float

    @staticmethod
    def of(data: DataSet, threshold: float) -> "PoleProblem":
        """The problem of `data`, for poles at s ≥ `threshold` in GeV²."""
        covariance = Covariance.of(data)
        seen = Projection.smooth(data, covariance, 1 / threshold, _ACCURACY)
        white = covariance.whiten(Y_SCALE * data.dalpha_had)
        target = seen.basis @ white
        rest = float(np.sum((white - target @ seen.basis) ** 2))
        return PoleProblem(seen.nodes, seen.design, target, rest, threshold)

    def curve(self, sqrt_s: ArrayLike, areas: ArrayLike | None = None) -> HandCurve:
        """Poles at `sqrt_s`, in GeV, with these `areas` or else with those of least χ²."""
        sqrt_s = check_array("sqrt_s", sqrt_s)
        if sqrt_s.ndim != 1 or not sqrt_s.size or not np.all(sqrt_s >= np.sqrt(self.threshold)):
            raise BadInputError(
                f"Give one or more poles, none below the threshold of {self.threshold:.4g} GeV²."
            )
        if areas is None:
            areas = self._best_areas(sqrt_s)
        areas = check_array("areas", areas)
        if areas.shape != sqrt_s.shape or not np.all(areas >= 0):
            raise BadInputError("Give one area ≥ 0 for each pole.")
        residual = self.target - self._columns(sqrt_s) @ areas
        return HandCurve(sqrt_s, areas, self.rest + float(residual @ residual))

    def best(self, start: ArrayLike, highest: float) -> HandCurve:
        """The curve of least χ² with as many poles as `start`, none above `highest` GeV.

        The areas are projected out (Golub and Pereyra's variable projection). After each descent
        every pole is tried at each candidate place, which frees one that has lost its weight.
        A pole that the data have no use for stays where it is, with no weight.
        """
        from scipy.optimize import least_squares

        lowest = np.sqrt(self.threshold)

        # In u = 1/s, χ² is smooth up to infinite s.
        def placed(u: Floats) -> Floats:
            return np.clip(u**-0.5, lowest, highest)

        def residual(u: Floats) -> Floats:
            sqrt_s = u**-0.5
            return self.target - self._columns(sqrt_s) @ self._best_areas(sqrt_s)

        def descend(sqrt_s: Floats) -> HandCurve:
            limits = highest**-2.0, 1 / self.threshold
            u = np.clip(sqrt_s**-2.0, *limits)
            found = least_squares(residual, u, bounds=limits, method="dogbox", ftol=1e-12)
            return self.curve(placed(found.x))

        best = descend(check_array("start", start))
        candidates = np.geomspace(lowest, highest, _CANDIDATES)
        for _ in range(_MOST_ROUNDS):
            rivals = []
            for index in range(best.sqrt_s.size):
                moved = np.tile(best.sqrt_s, (_CANDIDATES, 1))
                moved[:, index] = candidates
                misfits = [np.sum(residual(row**-2.0) ** 2) for row in moved]
                # χ² often has a narrow valley at either end of the range.
                rivals += [descend(moved[i]) for i in {0, _CANDIDATES - 1, int(np.argmin(misfits))}]
            rival = min(rivals, key=lambda curve: curve.chi2)
            if rival.chi2 > best.chi2 - 1e-6:
                break
            best = rival
        return best

    def _columns(self, sqrt_s: Floats) -> Floats:
        return self.design @ _shapes(self.nodes, sqrt_s)

    def _best_areas(self, sqrt_s: Floats) -> Floats:
        from scipy.optimize import nnls

        columns = self._columns(sqrt_s)
        norms = np.linalg.norm(columns, axis=0)
        return nnls(columns / norms, self.target, maxiter=1000)[0] / norms


def _shapes(q2: np.ndarray, sqrt_s: Floats) -> Floats:
    """y/Q² of a pole of unit area, for each Q² and then each pole."""
    return WEIGHT_PER_R / (sqrt_s**2 + q2[..., None])
