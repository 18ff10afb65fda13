"""The envelope of one data set: its intervals, its band, and what it excludes."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..._base import (
    BAD_FIT,
    BadInputError,
    Displays,
    Estimate,
    Finding,
    Floats,
    Printed,
    Progress,
    Summary,
    check_array,
    check_number,
    p_value_of,
    warns_of,
)
from ...data import DataSet
from ...physics import (
    TWO_PION_THRESHOLD,
    Bounds,
    Published,
    Quantity,
    as_bounds,
    as_observable,
    label_of,
)
from .cone import Cone
from .extent import band_of, correlations_across
from .remarks import on_ends, on_misfit, on_rounding, on_squeeze
from .search import Search
from .spectrum import Spectrum
from .toys import whitened
from .trials import Toys, conflict_of, exclusion_of, exclusions_table, published_exclusions
from .verdicts import NOTICED_COST, Conflict, Exclusion

_CONFLICT_TOYS = 400


@dataclass(frozen=True, eq=False, repr=False)
class Envelope(Displays):
    """Every spectrum within some bounds whose χ² is at most `chi2` + `delta_chi2`.

    Its intervals are the constrained likelihood-ratio intervals of Rust and Burrus.

    Attributes:
        data: the data set.
        delta_chi2: how far above the least χ² a spectrum may lie.
        bounds: what is assumed of R(s).
        chi2: the least χ² within the bounds.

    Examples:
        >>> import hvpade
        >>> allowed = hvpade.envelope(hvpade.Experiment().exact("knt18"), bounds="rho-free")
        >>> a_tau = allowed.of("a_tau")
        >>> round(a_tau.low), round(a_tau.high), round(allowed.cost, 3)
        (308, 369, 0.0)
    """

    data: DataSet
    delta_chi2: float
    bounds: Bounds
    chi2: float
    _search: Search

    @staticmethod
    def _within(cone: Cone, data: DataSet, delta_chi2: float) -> "Envelope":
        """The envelope of data that have the points and errors of `cone`."""
        search = Search.of(cone, whitened(cone, data))
        return Envelope(data, delta_chi2, cone.bounds, search.chi2, search)

    @property
    def threshold(self) -> float:
        """The lowest t of any pole, in GeV²."""
        return self.bounds.threshold

    @property
    def p_value(self) -> float:
        """The chance of a χ² as high. No degree of freedom is deducted, so it errs on the safe
        side: the best fit is never worse than the truth."""
        return p_value_of(self.chi2, len(self.data))

    @cached_property
    def best(self) -> Spectrum:
        """The spectrum of least χ². Exact data fit many, and it is one of them."""
        return self._search.spectrum(self._search.best)

    @property
    def cost(self) -> float:
        """How much higher the least χ² is for the bounds' ranges than with R ≥ 0 alone."""
        return max(self.chi2 - self._positive.chi2, 0.0)

    @property
    def misfit(self) -> tuple[Finding, ...]:
        """The warning that no Stieltjes function fits, or none within the bounds, if so."""
        if p_value_of(self._positive.chi2, len(self.data)) >= BAD_FIT:
            return self._conflict.findings if self.cost > NOTICED_COST else ()
        return (on_misfit(self._positive.chi2, len(self.data), self.threshold),)

    @cached_property
    def warnings(self) -> tuple[Finding, ...]:
        """Reasons not to trust this envelope. Every estimate from it carries them."""
        return (*self.misfit, *on_rounding(self._search, self.delta_chi2))

    def of(self, observable: Quantity) -> Estimate:
        """The best spectrum's value, between the least and the greatest of any that fits.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            The estimate, in the observable's unit. An end may be infinite. Its findings say where
            an assumption sets an end, and where a conflict with the bounds narrows it.
        """
        observable, search = as_observable(observable), self._search
        ends = search.ends(observable, self.delta_chi2)
        low, high = (end.value for end in ends)
        found = list(on_ends(search, observable, self.delta_chi2, ends))
        if self.warnings:
            found = [*self.warnings, *(each for each in found if each.code != "unbounded")]
        if self.cost > NOTICED_COST:
            least, most = self._agreeing.ends(observable, self.delta_chi2)
            found += on_squeeze(self.cost, high - low, most.value - least.value)
        return Estimate(min(max(search.value(observable), low), high), low, high, tuple(found))

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """a_μ, as `of` gives it.

        Args:
            x_max: where its integral ends.

        Returns:
            The estimate in units of 1e-11. Both ends are finite, as no spectrum outgrows Q².
        """
        return self.of(x_max)

    def extremes(self, observable: Quantity = 1.0) -> tuple[Spectrum, Spectrum]:
        """What the data cannot exclude: the spectra at the two ends of an interval.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            The spectra with its least and with its greatest value.
        """
        low, high = self._search.ends(as_observable(observable), self.delta_chi2)
        return self._search.spectrum(low.extreme), self._search.spectrum(high.extreme)

    def band(self, x: ArrayLike) -> tuple[Floats, Floats, Floats]:
        """The envelope of Δα_had itself, point by point.

        Args:
            x: points in [0, 1]. At x = 1, where Q² is infinite, the greatest value is infinite.

        Returns:
            The least, the best-fitting and the greatest Δα_had at each x. An edge is NaN where its
            search did not converge.
        """
        return band_of(self._search, self.delta_chi2, x)

    def correlations(self, observables: Iterable[Quantity]) -> Floats:
        """How observables move together across the envelope, from the widths of their sums.

        Args:
            observables: observables, their names, or values of x_max.

        Returns:
            The matrix of correlations, which is the usual one where the envelope is an ellipse.
            It is NaN for an observable with an infinite end.
        """
        listed = [as_observable(each) for each in observables]
        return correlations_across(self._search, self.delta_chi2, listed)

    def conflict(
        self,
        *,
        toys: int = _CONFLICT_TOYS,
        seed: int = 0,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> Conflict:
        """Test the bounds against the data. `warnings` holds the outcome with these defaults.

        Args:
            toys: how many to draw about the best spectrum, to learn what chance makes bounds cost.
            seed: fixes the toys.
            executor: as for `study`.
            progress: called with (toys done, toys). What it raises stops the work.

        Returns:
            The χ² that the bounds cost, with its p-value.
        """
        run = Toys(self.data, toys, seed, executor, progress)
        return conflict_of(self._search, self._positive.cone, self.cost, run)

    def profile(self, values: ArrayLike, observable: Quantity = 1.0) -> Floats:
        """The Δχ² profile, which crosses `delta_chi2` at the ends of the interval.

        Args:
            values: of the observable, in its unit.
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            For each, the least χ² of a spectrum with that value, less `chi2`. It is infinite
            where the bounds allow none.
        """
        values, observable = check_array("values", values), as_observable(observable)
        if not np.isfinite(values).all():
            raise BadInputError("A value of the profile is not finite. Give finite numbers.")
        found = [self._search.profile(observable, value) for value in values.ravel().tolist()]
        return np.reshape(found, values.shape)

    def exclusion(
        self,
        value: float,
        observable: Quantity = 1.0,
        *,
        error: float = 0.0,
        toys: int = 0,
        seed: int = 0,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> Exclusion:
        """How strongly the data, with the bounds, exclude a value.

        Args:
            value: in the observable's unit.
            observable: an observable, its name, or the x_max of a_μ.
            error: the value's own Gaussian error, to allow for. Toys test only an exact value.
            toys: how many to draw about the best spectrum with that value. With none, the
                significance is the nominal √Δχ².
            seed: fixes the toys.
            executor: as for `study`.
            progress: called with (toys done, toys). What it raises stops the work.

        Returns:
            Its Δχ², significance and p-value, and whether those are nominal.
        """
        run = Toys(self.data, toys, seed, executor, progress)
        found = exclusion_of(self._search, as_observable(observable), value, error, run)
        return replace(found, warnings=(*self.warnings, *found.warnings))

    def exclusions(self) -> Summary:
        """How strongly each published a_μ is excluded: as an exact value, and with its error.

        Returns:
            A table of nominal significances, with where each value was read.
        """
        table = exclusions_table(self._published, self.data.name, self.bounds)
        return replace(table, warnings=(*self.warnings, *table.warnings))

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """The interval and its assumption.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        estimate = self.of(x_max)
        rows = {
            label_of(x_max): Printed(estimate).ends,
            "best fit": Printed(estimate).parts[0],
            "χ²": f"at most {self.chi2:.2f} + {self.delta_chi2:g}, for {len(self.data)} points",
            "threshold": f"{self.threshold:.4g} GeV²",
            "assumes": self.bounds.title,
        }
        if self.bounds.ranges:
            rows["the bounds cost"] = f"{self.cost:.2f} in χ²"
        return Summary(
            title=f"Envelope of all Stieltjes functions that fit {self.data.name}",
            header=(),
            rows=tuple(rows.items()),
            lines=tuple(each for each in estimate.findings if each not in self.warnings),
            warnings=self.warnings,
        )

    @cached_property
    def _positive(self) -> Search:
        """The same data with R ≥ 0 alone."""
        if not self.bounds.ranges:
            return self._search
        cone = Cone.of(self.data, Bounds(self.threshold), covariance=self._search.cone.covariance)
        return Search.of(cone, whitened(cone, self.data))

    @cached_property
    def _agreeing(self) -> Search:
        """Exact data of the best spectrum, which agree with the bounds."""
        cone = self._search.cone
        return Search.of(cone, whitened(cone, self.data, self.best))

    @cached_property
    def _published(self) -> dict[Published, list[Exclusion]]:
        return published_exclusions(self._search, self.data)

    @cached_property
    def _conflict(self) -> Conflict:
        return self.conflict()


def check_delta_chi2(delta_chi2: object) -> float:
    """Return `delta_chi2` as a float that an envelope can use."""
    return check_number("Δχ²", delta_chi2, at_least=1e-4, at_most=1e6)


def check_data(data: object) -> DataSet:
    """Return `data` if it is a data set."""
    if not isinstance(data, DataSet):
        raise BadInputError(
            f"The data are a {type(data).__name__}. Give a DataSet, such as hvpade.read(path)."
        )
    return data


@warns_of(lambda found: (*found.data.notes, *found.warnings))
def envelope(
    data: DataSet,
    *,
    delta_chi2: float = 1.0,
    threshold: float = TWO_PION_THRESHOLD,
    bounds: Bounds | str = "none",
) -> Envelope:
    """All y = Q² ∫ dμ(u)/(1 + uQ²), with μ ≥ 0 on 0 ≤ u ≤ 1/threshold, that fit `data`.

    The measure is R(s) itself, with u = 1/s, so bounds on R narrow the result. It needs no
    approximant and no order. `hvpade.own_coverage` measures how often it holds the truth.

    Args:
        data: a data set.
        delta_chi2: how far above the least χ² a function may lie.
        threshold: the lowest t of any pole, in GeV². The default is 4m_π², or that of `bounds`.
        bounds: a `Bounds`, or `none`, `high-energy`, `rho-free` or `measured`.

    Returns:
        The `Envelope`, which gives the interval of any observable.

    Examples:
        >>> import hvpade
        >>> data = hvpade.Experiment().exact("knt18")
        >>> for bounds in ("none", "rho-free"):
        ...     interval = hvpade.envelope(data, bounds=bounds).a_mu()
        ...     print(round(interval.low), round(interval.high))
        6869 7093
        6899 6969
    """
    cone = Cone.of(check_data(data), as_bounds(bounds, threshold))
    return Envelope._within(cone, data, check_delta_chi2(delta_chi2))
