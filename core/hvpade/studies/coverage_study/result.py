"""The result of a coverage study, read at any observable."""

import math
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from ..._base import Displays, Estimate, Finding, Floats, Progress, Summary
from ...forms import Form, bracketing_families
from ...inference import (
    RECIPE,
    Ensemble,
    envelope_name,
    final_result,
    median_and_interval,
    title_of,
    top_pair,
)
from ...physics import Bounds, Observable, Quantity, as_observable
from ..intervals import INTERVAL_COLUMNS, Intervals
from ..toys import Study


@dataclass(frozen=True, eq=False, repr=False)
class Coverage(Displays):
    """Every interval of every toy.

    Attributes:
        study: the toys and their own fits.
        replicas: how many replicas of each toy were refitted.

    Examples:
        >>> import hvpade
        >>> result = hvpade.coverage(approximants="P2/2", toys=20, replicas=20, delta_chi2=1)
        >>> list(result.intervals("a_e"))
        ['P2/2', 'envelope 1']
    """

    study: Study
    replicas: int
    _refits: dict[str, Ensemble]
    _deltas: tuple[float, ...]

    @property
    def bounds(self) -> Bounds:
        """What the envelopes assume of R(s)."""
        return self.study.bounds

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """What casts doubt on these numbers."""
        outside = self.bounds.findings_on(self.study.truth) if self._deltas else ()
        return tuple(dict.fromkeys((*outside, *self.study.warnings)))

    def intervals(
        self,
        x_max: Quantity = 1.0,
        *,
        progress: Progress | None = None,
        executor: Executor | None = None,
    ) -> dict[str, Intervals]:
        """Each kind of interval, with its `held`, `held_error`, `bias` and `width`.

        Args:
            x_max: that of a_μ, or any observable.
            progress: called with (kinds done, kinds). What it raises stops the work.
            executor: for the envelopes, as for `study`.

        Returns:
            The intervals by name: the forms' names, `recipe pade`, `recipe dlog`, and
            `envelope 1` for Δχ² = 1.
        """
        observable, found = as_observable(x_max), dict[str, list[Estimate]]()
        done = 0

        def report(*_: int) -> None:
            if progress:
                progress(done, len(self._refits) + len(self._deltas))

        for name in self._refits:
            found[name] = self._from_replicas(name, observable)
            done += 1
            report()
        for family in bracketing_families():
            if pair := top_pair((own.form for own in self._refits.values()), family):
                both = zip(*(found[form.name] for form in pair), strict=True)
                found[f"{RECIPE} {family}"] = [_by_recipe(pair, two, observable) for two in both]
        true_value = self.study.truth.of(observable)
        intervals = {name: Intervals(true_value, *_columns(found[name])) for name in found}
        for delta in self._deltas:
            intervals[envelope_name(delta)] = self.study.envelope(
                observable, delta_chi2=delta, executor=executor, progress=report
            )
            done += 1
            report()
        return intervals

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """Each kind of interval's coverage, width and bias.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        study, observable = self.study, as_observable(x_max)
        lines = ["Width and bias are medians. A missing interval counts as a miss."]
        if self._deltas:
            lines.append(f"The envelope assumes {self.bounds.title}.")
        forms = {name: own.form for name, own in self._refits.items()}
        return Summary(
            title=f"Coverage of {observable.label} over {study.toys:,} toys of the truth "
            f"“{study.truth.name}”: {self.replicas:,} replicas each, seed {study.seed}, "
            f"{study.constraints.name} constraints",
            header=("interval", *INTERVAL_COLUMNS),
            rows=[
                (title_of(forms.get(name, name)), *each.cells(observable.decimals))
                for name, each in self.intervals(observable).items()
            ],
            lines=lines,
            warnings=self.warnings,
        )

    def _from_replicas(self, name: str, x_max: Quantity) -> list[Estimate]:
        refits = self._refits[name].values(x_max).reshape(-1, self.replicas)
        values, spreads = self.study[name].values(x_max).tolist(), map(median_and_interval, refits)
        return [
            Estimate(None) if math.isnan(value) else Estimate(value, spread.low, spread.high)
            for value, spread in zip(values, spreads, strict=True)
        ]


def _by_recipe(
    pair: tuple[Form, Form], estimates: tuple[Estimate, ...], observable: Observable
) -> Estimate:
    """The paper's final result, with its systematic error added in quadrature."""
    final = final_result(pair, dict(zip(pair, estimates, strict=True)).__getitem__, "", observable)
    return final.estimate.with_tail(0.0, final.systematic or 0.0)


def _columns(estimates: list[Estimate]) -> Floats:
    columns = np.array([(each.value, each.low, each.high) for each in estimates], dtype=float).T
    columns.flags.writeable = False
    return columns
