"""One form fitted to many data sets: the toys of a study, or the replicas of a fit."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._base import BAD_FIT, Draws, Estimate, Finding, Floats, Mask, is_bad_fit, warnings_in
from ...data import DataSet
from ...forms import Approximant, Constraints, Form, Terms
from ...physics import (
    OBSERVABLE_NAMES,
    Y_SCALE,
    AMu,
    Observable,
    Quantity,
    as_observable,
    check_x,
    q2_from_x,
)
from ..correlation_matrix import Correlations
from .integrals import VALUES_AT_ONCE, integrate
from .percentiles import median_and_interval, percentiles
from .reach import set_by_form, warns_if_set_by_form

# With fewer fits than this, or less than this share of them, percentiles describe the selection.
_FEW_FITS, _FEW_SHARE = 50, 0.25
_REMEMBERED = 24


def undetermined(form: Form, data: DataSet) -> tuple[Finding, ...]:
    """The warning that the data have too few distinct points for a form, if they have."""
    if form.parameters <= data.distinct_points:
        return ()
    points = "one x" if data.distinct_points == 1 else f"{data.distinct_points} distinct x"
    text = (
        f"The {len(data)} rows lie at {points}, which cannot fix {form.parameters} parameters. "
        "Give points at other x, or use the envelope, which needs no form."
    )
    return (Finding.warning("undetermined", text),)


@dataclass(frozen=True, eq=False, repr=False)
class Ensemble(Draws):
    """The fits of one form to the toys of a study, or to the replicas of a data set.

    Arrays have one entry for each data set, kept or not.

    Attributes:
        terms: the fitted numbers, as the family holds them.
        design: the points and errors that all of the data sets share.
        constraints: the limits on the parameters.
        resampled: whether these are replicas, and not toys.

    Examples:
        >>> import hvpade
        >>> toys = hvpade.study(approximants="P2/2", toys=100)["P2/2"]
        >>> toys.values("a_e").shape, int(toys.failed.sum()), toys.a_mu().holds(6992.35)
        ((100,), 0, True)
    """

    terms: Terms
    design: DataSet
    constraints: Constraints
    resampled: bool = False
    _integrals: dict[Observable, Floats] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.terms)

    def __repr__(self) -> str:
        return f"{self.form.name}: a_μ = {self.a_mu()} from {self.kept.sum()} of {len(self)} fits"

    @property
    def form(self) -> Form:
        """The form that was fitted."""
        return self.terms.form

    @property
    def ndof(self) -> int:
        """Points less the form's parameters."""
        return len(self.design) - self.form.parameters

    @property
    def chi2(self) -> Floats:
        """Each fit's least χ²."""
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
        if undetermined(self.form, self.design):
            return np.zeros(len(self), bool)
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
        """The fit to one data set.

        Args:
            index: which, counted from 0.

        Returns:
            Its curve.
        """
        return self.terms.family.approximant(self.terms, index)

    def values(self, x_max: Quantity = 1.0) -> Floats:
        """Each fit's a_μ, or any other observable.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            The values in the observable's unit; NaN where a fit is not kept or has none.
        """
        observable = as_observable(x_max)
        pieces = (observable,) if self.terms.is_free else observable.pieces()
        values = np.where(self.kept, sum(self._remembered(pieces)), np.nan)
        values.flags.writeable = False
        return values

    def undefined(self, x_max: Quantity = 1.0) -> Mask:
        """The kept fits that have no value: it diverges, or a singularity lies on the path.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            True for each such fit.
        """
        return self.kept & np.isnan(self.values(x_max))

    @warns_if_set_by_form
    def of(self, observable: Quantity) -> Estimate:
        """The median of an observable, with its 16th and 84th percentiles.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            The estimate in the observable's unit. Its findings count the fits that it goes without.
        """
        observable = as_observable(observable)
        values = self.values(observable)
        spread = median_and_interval(values, (*self.misfit, *self._losses(observable, values)))
        if not self.resampled:
            return spread
        return spread.noting(*set_by_form(spread, observable, self.design, self.constraints))

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """a_μ, as `of` gives it.

        Args:
            x_max: where the integral ends.

        Returns:
            The estimate in units of 1e-11.
        """
        return self.of(x_max)

    def correlations(self, observables: Iterable[Quantity] = OBSERVABLE_NAMES) -> Correlations:
        """The correlations between observables over the kept fits.

        Args:
            observables: observables or their names.

        Returns:
            The `Correlations`. They are those that this form imposes.
        """
        listed = list(map(as_observable, observables))
        found = (f for each in listed for f in self.of(each).findings if f.code != "fits-lost")
        doubts = [*warnings_in(found), *filter(None, [self.warning])]
        source = f"{'replicas' if self.resampled else 'toys'} of {self.form.name}"
        return Correlations.among(listed, np.array(list(map(self.values, listed))), source, doubts)

    def shares(self, x_max: Quantity = 1.0) -> dict[str, float]:
        """What became of the fits.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            The share that `reduced`, `failed` or was `discarded`, and, where it can happen, the
            share with no value.
        """
        masks = {"reduced": self.reduced, "failed": self.failed, "discarded": self.discarded}
        observable = as_observable(x_max)
        is_free = self.terms.is_free or self.constraints.name == "free"
        if is_free or not isinstance(observable, AMu):
            masks[f"no {observable.symbol}"] = self.undefined(observable)
        return {heading: float(mask.mean()) for heading, mask in masks.items()}

    def chi2_per_dof(self) -> Estimate:
        """The median of χ²/ndof, with its 16th and 84th percentiles."""
        if self.ndof == 0:
            return Estimate(None).noting(
                Finding.note("no-freedom", "There are as many parameters as points.")
            )
        return median_and_interval(self.chi2[self.kept] / self.ndof)

    def band(self, x: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The spread of the fitted curves.

        Args:
            x: points in [0, 1).

        Returns:
            The 16th, 50th and 84th percentiles of Δα_had at each x; NaN with no fit to go by.
        """
        points = check_x(x)
        band = np.full((3, points.size), np.nan)
        q2, step = q2_from_x(points.ravel()), max(1, VALUES_AT_ONCE // len(self))
        for start in range(0, q2.size if self.kept.any() else 0, step):
            y = self.terms.evaluate(q2[start : start + step])[self.kept] / Y_SCALE
            band[:, start : start + step] = percentiles(y.T)
        low, median, high = band.reshape(3, *points.shape)
        return low, median, high

    def _remembered(self, pieces: tuple[Observable, ...]) -> list[Floats]:
        """Each piece's value for every fit. Those used least recently are forgotten."""
        known = dict(self._integrals)
        if missing := [piece for piece in pieces if piece not in known]:
            known |= zip(missing, integrate(self.terms, self.kept, missing), strict=True)
        wanted = {piece: known.pop(piece) for piece in pieces}
        # A new dict, since the page reads an ensemble from two threads.
        self.__dict__["_integrals"] = dict(list((known | wanted).items())[-_REMEMBERED:])
        return list(wanted.values())

    def _losses(self, observable: Observable, values: Floats) -> tuple[Finding, ...]:
        """How many fits the percentiles go without, and whether that leaves too few."""
        if reason := undetermined(self.form, self.design):
            return reason
        left = len(self) - int(np.count_nonzero(np.isnan(values)))
        if left == len(self):
            return ()
        why = "" if self.terms.is_free else " (it diverges)"
        causes = {
            "did not converge": int(self.failed.sum()),
            "were discarded for a defect": int(self.discarded.sum()),
            f"have no {observable.symbol}{why}": int(self.kept.sum()) - left,
        }
        lost = " and ".join(f"{count:,} {cause}" for cause, count in causes.items() if count)
        text = f"Of {len(self):,} fits, {lost}."
        too_few = left < max(min(_FEW_FITS, len(self) / 2), _FEW_SHARE * len(self))
        if too_few:
            text += f" The {left:,} left are too few to mean anything."
        # Discarding is the user's choice, but any other loss may bias what is left.
        unusable = len(self) - left - int(self.discarded.sum())
        grave = too_few or unusable > 0.01 * len(self)
        return (Finding(text, "fits-lost", "warning" if grave else "note"),)

    @cached_property
    def misfit(self) -> tuple[Finding, ...]:
        """The warning that the form cannot describe most of the data sets, if it cannot."""
        # A replica has the data's noise and its own, which adds about ndof to χ².
        typical = float(np.median(self.chi2)) - (self.ndof if self.resampled else 0)
        if not is_bad_fit(max(typical, 0), self.ndof):
            return ()
        text = (
            f"Bad fit: {self.form.name} cannot describe most of these data sets (p < {BAD_FIT:g}), "
            "so their spread says nothing of the error."
        )
        return (Finding.warning("bad-fit", text),)

    @cached_property
    def warning(self) -> Finding | None:
        """Whether so many fits are lost that the interval cannot be trusted."""
        if self.kept.all() and not self.terms.is_free:
            return None
        grave = warnings_in(self._losses(AMu(), self.values()))
        return grave[0].about(self.form.name) if grave else None
