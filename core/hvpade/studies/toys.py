"""Toy studies: how the fits spread over many simulated experiments."""

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from .._base import (
    BAD_FIT,
    MAX_TOYS,
    BadInputError,
    ByName,
    Estimate,
    Finding,
    Floats,
    Progress,
    Summary,
    check_count,
    check_seed,
    warns_of,
)
from ..data import BLOCK_SIZE, TOYS, Covariance, DataSet, Experiment, white_noise
from ..forms import DEFAULT_FORMS, MANY_FITS, Constraints, Forms, as_constraints, forms_for
from ..inference import (
    Ensemble,
    FinalResult,
    Fitter,
    final_result,
    fit_noisy_copies,
    median_and_interval,
    recipe_lines,
    same_curve,
    top_pair,
)
from ..physics import (
    A_MU_PER_Y,
    Y_SCALE,
    AMu,
    Bounds,
    Observable,
    Quantity,
    Truth,
    as_bounds,
    as_observable,
    as_truth,
    check_x_max,
    label_of,
)
from .intervals import Intervals, envelope_toys


@dataclass(frozen=True, eq=False, repr=False)
class Study(ByName[Ensemble]):
    """Each form's fits to the same toys: an `Ensemble` under the name of each.

    Attributes:
        truth: what the toys scatter about.
        exact: the data set without noise.
        toys: how many.
        seed: that of the toys.
        constraints: the limits on the fits.
        bounds: what `envelope` assumes of R(s).

    Examples:
        >>> import hvpade
        >>> result = hvpade.study(approximants="P1/1 CL3", truth="knt18", toys=200)
        >>> {name: each.holds(6929.76) for name, each in result.of("a_mu").items()}
        {'P1/1': False, 'CL3': True}
    """

    _results: dict[str, Ensemble]
    truth: Truth
    exact: DataSet
    toys: int
    seed: int
    constraints: Constraints
    bounds: Bounds
    _envelopes: dict[tuple[Observable, float], Intervals] = field(default_factory=dict)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """The forms that lost too many fits to be trusted, and those that fit most toys badly."""
        found = [ensemble.warning for ensemble in self.values() if ensemble.warning]
        if self.bounds.ranges:
            found += self.bounds.findings_on(self.truth)
        if bad := [name for name, ensemble in self.items() if ensemble.misfit]:
            text = (
                f"Bad fits: {', '.join(bad)} cannot describe most of these toys (p < {BAD_FIT:g}), "
                "so the spread of a_μ says nothing of its error."
            )
            found.append(Finding.warning("bad-fit", text))
        return tuple(found)

    def toy(self, index: int) -> DataSet:
        """One of the toys.

        Args:
            index: which, counted from 0.

        Returns:
            Its data set, to fit or to save.
        """
        block, row = divmod(check_count("The toy's index", index, 0, self.toys - 1), BLOCK_SIZE)
        noise = self._covariance.colour(
            white_noise(self.seed, block, row + 1, len(self.exact))[row]
        )
        name = f"toy {index} of seed {self.seed} ({self.truth.name})"
        return replace(self.exact, dalpha_had=self.exact.dalpha_had + noise / Y_SCALE, name=name)

    def final(self, family: str, x_max: Quantity = 1.0) -> FinalResult | None:
        """The paper's result for a family, from the medians of its top pair.

        Args:
            family: `pade` or `dlog`.
            x_max: that of a_μ, or any observable.

        Returns:
            The `FinalResult`; None unless both sequences were fitted.
        """
        pair = top_pair((ensemble.form for ensemble in self.values()), family)
        if pair is None:
            return None
        lower, upper = (self[form.name].values() for form in pair)
        # The medians of two forms differ a little even if nearly every toy gives both one curve.
        share = np.mean(np.abs(upper - lower) < same_curve(1.0))
        closed = f"{pair[1].name} equals {pair[0].name} in {share:.0%} of the toys"
        return final_result(
            pair, lambda form: self[form.name].of(x_max), closed if share > 0.5 else "", x_max
        )

    def of(self, observable: Quantity) -> dict[str, Estimate]:
        """Each form's median of an observable, with its 16th and 84th percentiles.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            An estimate in the observable's unit, under each form's name.
        """
        return {name: ensemble.of(observable) for name, ensemble in self.items()}

    def envelope(
        self,
        observable: Quantity = 1.0,
        *,
        delta_chi2: float = 1.0,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> Intervals:
        """Each toy's envelope under the study's `bounds`. It is solved once, when first asked for.

        Args:
            observable: an observable, its name, or the x_max of a_μ.
            delta_chi2: that of the envelope.
            executor: as for `study`.
            progress: called with (toys done, toys). What it raises stops the work.

        Returns:
            Each toy's `value`, `low` and `high`, and their `held`, `width` and `bias`.
        """
        key = as_observable(observable), delta_chi2
        if key not in self._envelopes:
            self._envelopes[key] = envelope_toys(
                self.exact,
                self.truth,
                self.bounds,
                observable,
                delta_chi2=delta_chi2,
                toys=self.toys,
                seed=self.seed,
                executor=executor,
                progress=progress,
            )
        return self._envelopes[key]

    def data_sets(self, x_max: float = 1.0) -> Estimate:
        """The paper's "data sets" column: each toy's own bins, and the truth outside them.

        Args:
            x_max: where the integral ends.

        Returns:
            The median a_μ with its 16th and 84th percentiles, in units of 1e-11.
        """
        return median_and_interval(self._from_bins(x_max))

    def hybrid(self, name: str, x_max: float = 1.0) -> Estimate:
        """Each toy's own bins inside the window, and its fitted approximant only outside.

        Args:
            name: that of the form.
            x_max: where the integral ends.

        Returns:
            The median a_μ with its 16th and 84th percentiles, in units of 1e-11.
        """
        low, high = (min(end, check_x_max(x_max)) for end in self.exact.window)
        ensemble = self[name]
        fitted = ensemble.values(x_max) - ensemble.values(high)
        known = self.truth.a_mu(x_max) - self.truth.a_mu(high)
        if low > 0:
            fitted, known = fitted + ensemble.values(low), known + self.truth.a_mu(low)
        values = self._from_bins(x_max) + fitted - known
        return median_and_interval(values, ensemble.a_mu(x_max).findings)

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """Each form's median and spread, and what became of its fits.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        observable, rows = as_observable(x_max), []
        shares = {name: fits.shares(x_max) for name, fits in self.items()}
        fates = max(shares.values(), key=len)
        for name, fits in self.items():
            chi2 = fits.chi2_per_dof().value
            percents = [f"{shares[name].get(fate, 0):.1%}" for fate in fates]
            rows.append(
                (name, str(fits.of(x_max)), "" if chi2 is None else f"{chi2:.2f}", *percents)
            )
        lines = []
        if isinstance(observable, AMu) and not observable.x_min:
            binned = self.data_sets(observable.x_max)
            lines.append(f"Data sets, with the truth outside the window: {binned}")
        else:
            lost = (each.about(n) for n, fits in self.items() for each in fits.of(x_max).findings)
            lines += [each for each in lost if each.code == "fits-lost"]
        if self.bounds.ranges:
            lines.append(f"Envelope, assuming {self.bounds.title}: {self.envelope(x_max)}")
        return Summary(
            title=f"{self.toys:,} toys of the truth “{self.truth.name}”: seed {self.seed}, "
            f"{self.constraints.name} constraints",
            header=("form", label_of(x_max), "χ²/ndof", *fates),
            rows=tuple(rows),
            lines=(
                *recipe_lines(lambda family: self.final(family, x_max)),
                *lines,
                f"Truth: {self.truth.of(x_max):.{observable.decimals}f}",
                *self.exact.notes,
                "Values are medians, and errors reach the 16th and 84th percentiles of the toys.",
            ),
            warnings=self.warnings,
        )

    @cached_property
    def _covariance(self) -> Covariance:
        return Covariance.of(self.exact)

    @cached_property
    def _cells(self) -> Floats:
        """The range of x that each point stands for: its bin, or halfway to its neighbours."""
        data = self.exact
        cells = np.zeros((len(data), 2))
        inside = np.flatnonzero(~data.outside)
        if data.bins is not None:
            cells[inside] = data.bins[inside]
        elif inside.size:
            inside = inside[np.argsort(data.x[inside], kind="stable")]
            x = data.x[inside]
            edges = np.concatenate([x[:1], (x[:-1] + x[1:]) / 2, x[-1:]])
            cells[inside] = np.column_stack([edges[:-1], edges[1:]])
        return cells

    def _from_bins(self, x_max: float) -> Floats:
        """The true a_μ, plus each toy's noise summed over the bins.

        Summing the noise rather than the values keeps the width of the bins from biasing it.
        """
        low, high = np.minimum(self._cells, check_x_max(x_max)).T
        weights = self._covariance.pull_back(A_MU_PER_Y * (high - low) * (1 - (low + high) / 2))
        shifts = [
            white_noise(self.seed, block, min(BLOCK_SIZE, self.toys - first), weights.size)
            @ weights
            for block, first in enumerate(range(0, self.toys, BLOCK_SIZE))
        ]
        return self.truth.a_mu(x_max) + np.concatenate(shifts)


@warns_of(lambda found: found.warnings)
def study(
    experiment: Experiment | DataSet | None = None,
    approximants: Forms = DEFAULT_FORMS,
    *,
    truth: Truth | str = "paper",
    toys: int = 1000,
    seed: int = 0,
    constraints: Constraints | str = "physical",
    executor: Executor | None = None,
    progress: Progress | None = None,
    bounds: Bounds | str = "none",
) -> Study:
    """Fit every approximant to many Gaussian toys, as in section 7 of arXiv:2405.13638.

    Args:
        experiment: the default is the paper's. A data set lends its points and covariance.
        approximants: as for `fit`.
        truth: what the toys scatter about.
        toys: how many. A longer study begins with the toys of a shorter one.
        seed: fixes the toys, whatever the executor.
        constraints: as for `fit`.
        executor: any `concurrent.futures.Executor`; the default is a thread for each core.
        progress: called with (toys done, toys). What it raises stops the work.
        bounds: what `Study.envelope` assumes of R(s): a `Bounds`, or a preset's name. With any
            but `none`, each toy's envelope is solved at once and shown. No form's fit uses them.

    Returns:
        The `Study`, which can be read at any observable with no further fit.

    Examples:
        >>> import hvpade
        >>> result = hvpade.study(approximants="P1/1", toys=200)
        >>> result["P1/1"].values(x_max=0.99).shape
        (200,)
    """
    constraints = as_constraints(constraints)
    toys, seed = check_count("The number of toys", toys, 1, MAX_TOYS), check_seed(seed)
    truth, bounds = as_truth(truth), as_bounds(bounds, constraints.bounds.threshold)
    forms, exact = forms_for(approximants, exact_data(experiment, truth))
    fitter, _ = Fitter.prepare(exact, Covariance.of(exact), forms, constraints, MANY_FITS)
    halves = 2 if bounds.ranges else 1
    fits = fit_noisy_copies(fitter, toys, seed, TOYS, executor, _part(progress, 0, halves))
    ensembles = {f.name: Ensemble(fits[f], exact, constraints) for f in forms}
    result = Study(ensembles, truth, exact, toys, seed, constraints, bounds)
    if bounds.ranges:
        result.envelope(executor=executor, progress=_part(progress, 1, halves))
    return result


def _part(progress: Progress | None, part: int, parts: int) -> Progress | None:
    """The progress of one of several passes over the toys, still counted in toys."""
    if progress is None:
        return None
    return lambda done, toys: progress((part * toys + done) // parts, toys)


def exact_data(experiment: Experiment | DataSet | None, truth: Truth) -> DataSet:
    """The truth's values at the points of an experiment or of a data set, with its errors."""
    if isinstance(experiment, DataSet):
        return replace(experiment, dalpha_had=experiment.predict(truth))
    if not isinstance(experiment, Experiment | None):
        raise BadInputError(
            f"The experiment is {experiment!r:.40}. Give an Experiment or a DataSet."
        )
    return (experiment or Experiment()).exact(truth)
