"""One form fitted to many data sets: the toys of a study, or the replicas of a fit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._base import QUANTILES, Estimate, Floats, InputError, Mask
from ...forms import Approximant, Constraints, Form, Terms
from ...physics import PANEL_EDGES, Y_SCALE, a_mu_rule, check_x, check_x_max, q2_from_x

# With fewer fits than this, or less than this share of them, percentiles describe the selection.
_FEW_FITS, _FEW_SHARE = 50, 0.25
# Few enough to stay in the processor's cache.
_VALUES_AT_ONCE = 16_000
_REMEMBERED_X_MAX = 8


def median_and_interval(values: Floats, note: str = "") -> Estimate:
    """The median with the 16th and 84th percentiles, of the values that are not NaN."""
    ordered = np.sort(values[~np.isnan(values)])
    if not ordered.size:
        return Estimate(None, note=note)
    places = np.array([0.5, *QUANTILES]) * (ordered.size - 1)
    median, low, high = np.interp(places, np.arange(ordered.size), ordered).tolist()
    return Estimate(median, low, high, note)


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble:
    """The fits of one form. Arrays have one entry for each data set, kept or not."""

    terms: Terms
    ndof: int
    constraints: Constraints
    _values: dict[float, Floats] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.terms)

    def __repr__(self) -> str:
        return f"{self.form.name}: a_μ = {self.a_mu()} from {self.kept.sum()} of {len(self)} fits"

    @property
    def form(self) -> Form:
        return self.terms.form

    @property
    def chi2(self) -> Floats:
        return self.terms.chi2

    @property
    def failed(self) -> Mask:
        """The fits that did not converge."""
        return ~self.terms.converged

    @cached_property
    def reduced(self) -> Mask:
        """The fits whose best curve is one of a lower order."""
        return self.terms.family.effective_parameters(self.terms) < self.form.parameters

    @cached_property
    def defective(self) -> Mask:
        """The fits that show one of the paper's defects."""
        tests = self.terms.family.defects(self.terms, self.constraints.defect_tolerance)
        return np.any([np.zeros(len(self), bool), *tests.values()], axis=0)

    @property
    def discarded(self) -> Mask:
        """The converged fits that the constraints set aside for a defect."""
        if self.constraints.discard_defects:
            return self.defective & ~self.failed
        return np.zeros(len(self), bool)

    @cached_property
    def kept(self) -> Mask:
        """The fits that medians, intervals and bands are taken over."""
        return ~(self.failed | self.discarded)

    @property
    def parameters(self) -> dict[str, np.ndarray]:
        """The fitted parameters, by name."""
        return self.terms.family.parameters(self.terms)

    @property
    def paper_parameters(self) -> dict[str, np.ndarray]:
        """The same in the paper's parameters."""
        return self.terms.family.paper_parameters(self.terms)

    def approximant(self, index: int) -> Approximant:
        """The fit to one data set, as a curve."""
        return self.terms.family.approximant(self.terms, index)

    def values(self, x_max: float = 1.0) -> Floats:
        """a_μ(x_max) of each fit; NaN where the fit is not kept or has no a_μ."""
        x_max = check_x_max(x_max)
        values = self._values.get(x_max)
        if values is None:
            values = np.where(self.kept, self._integrals(x_max), np.nan)
            values.flags.writeable = False
            if len(self._values) >= _REMEMBERED_X_MAX:
                self._values.clear()
            self._values[x_max] = values
        return values

    def undefined(self, x_max: float = 1.0) -> Mask:
        """The kept fits that have no a_μ(x_max), as a free fit may not."""
        return self.kept & np.isnan(self.values(x_max))

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """The median of a_μ(x_max), with its 16th and 84th percentiles."""
        values = self.values(x_max)
        return median_and_interval(values, self._losses(values))

    def chi2_per_dof(self) -> Estimate:
        """The median of χ²/ndof, with its 16th and 84th percentiles."""
        if self.ndof == 0:
            return Estimate(None, note="There are as many parameters as points.")
        return median_and_interval(self.chi2[self.kept] / self.ndof)

    def band(self, x: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The 16th, 50th and 84th percentiles of Δα_had at each x; NaN with no fit to go by."""
        points = check_x(x)
        band = np.full((3, points.size), np.nan)
        q2, step = q2_from_x(points.ravel()), max(1, _VALUES_AT_ONCE // len(self))
        for start in range(0, q2.size if self.kept.any() else 0, step):
            y = self.terms.evaluate(q2[start : start + step])[self.kept] / Y_SCALE
            # NaN, from beyond a free fit's branch point, sorts last and is left out.
            ordered = np.sort(y.T, axis=1)
            last = np.maximum((~np.isnan(ordered)).sum(axis=1) - 1, 0)
            places = np.outer([QUANTILES[0], 0.5, QUANTILES[1]], last)
            rows = np.arange(len(ordered))
            below, above = (ordered[rows, to(places).astype(int)] for to in (np.floor, np.ceil))
            with np.errstate(invalid="ignore"):
                band[:, start : start + step] = below + (places % 1) * (above - below)
        low, median, high = band.reshape(3, *points.shape)
        return low, median, high

    def _integrals(self, x_max: float) -> Floats:
        if self.terms.is_free:
            curves = map(self.approximant, range(len(self)))
            return np.array([_a_mu_or_nan(curve, x_max) for curve in curves])
        # Whole panels are summed once, so another x_max costs only the panel that it ends in.
        whole = int(np.searchsorted(PANEL_EDGES, x_max, side="right")) - 1
        q2, weights = a_mu_rule(x_max, float(PANEL_EDGES[whole]))
        rest = np.concatenate([y @ weights for y in self._curves(q2)]) if x_max < 1 else 0
        return self._panel_sums[:, whole] + rest

    @cached_property
    def _panel_sums(self) -> Floats:
        """a_μ up to each of the quadrature's panel edges."""
        q2, weights = a_mu_rule(1.0)
        panel = np.arange(q2.size) * (PANEL_EDGES.size - 1) // q2.size
        up_to_edge = weights[:, None] * (panel[:, None] < np.arange(PANEL_EDGES.size))
        return np.concatenate([y @ up_to_edge for y in self._curves(q2)])

    def _curves(self, q2: Floats) -> Iterator[Floats]:
        step = _VALUES_AT_ONCE // q2.size
        for start in range(0, len(self), step):
            yield self.terms.evaluate(q2, slice(start, start + step))

    def _losses(self, values: Floats) -> str:
        """How many fits the percentiles go without, and whether that leaves too few."""
        left = int(np.sum(~np.isnan(values)))
        if left == len(self):
            return ""
        causes = {
            "did not converge": int(self.failed.sum()),
            "were discarded for a defect": int(self.discarded.sum()),
            "have no a_μ": int(self.kept.sum()) - left,
        }
        lost = " and ".join(f"{count:,} {cause}" for cause, count in causes.items() if count)
        return f"Of {len(self):,} fits, {lost}." + (
            f" The {left:,} left are too few to mean anything." if self._too_few(left) else ""
        )

    def _too_few(self, left: int) -> bool:
        return left < max(min(_FEW_FITS, len(self) / 2), _FEW_SHARE * len(self))

    @property
    def warning(self) -> str:
        """Words for when so many fits are lost that the interval cannot be trusted."""
        unusable = self.failed | self.undefined() if self.terms.is_free else self.failed
        if self._too_few(int(np.sum(self.kept & ~unusable))) or unusable.mean() > 0.01:
            return f"{self.form.name}: {self._losses(self.values())}"
        return ""


def _a_mu_or_nan(curve: Approximant, x_max: float) -> float:
    try:
        return curve.a_mu(x_max)
    except InputError:
        return math.nan
