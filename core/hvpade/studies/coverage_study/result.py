"""The result of a coverage study, read at any x_max."""

import math
from dataclasses import dataclass

import numpy as np

from ..._base import Displays, Estimate, Finding, Floats, Progress, Summary
from ...forms import Form, bracketing_families, parse_form
from ...inference import (
    RECIPE,
    Ensemble,
    Envelope,
    envelope_name,
    final_result,
    median_and_interval,
    title_of,
    top_pair,
)
from ...physics import Quantity, as_observable, label_of
from ..toys import Study
from .intervals import Intervals


@dataclass(frozen=True, eq=False, repr=False)
class Coverage(Displays):
    """Every interval of every toy. `study` holds the toys and their own fits."""

    study: Study
    replicas: int
    _refits: dict[str, Ensemble]
    _envelopes: dict[float, list[Envelope]]

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """What casts doubt on these numbers."""
        bounds = next(iter(self._envelopes.values()))[0].bounds
        return (*bounds.findings_on(self.study.truth), *self.study.warnings)

    def intervals(
        self, x_max: Quantity = 1.0, *, progress: Progress | None = None
    ) -> dict[str, Intervals]:
        """Each kind of interval on a_μ(x_max), with its `held`, `held_error`, `bias` and `width`.

        The keys are the forms' names, `recipe pade`, `recipe dlog`, and `envelope 1` for Δχ² = 1.
        """
        x_max, found = as_observable(x_max), dict[str, list[Estimate]]()

        def report(done: int) -> None:
            if progress:
                progress(done, len(self._refits) + len(self._envelopes))

        for done, name in enumerate(self._refits, 1):
            found[name] = self._from_replicas(name, x_max)
            report(done)
        for family in bracketing_families():
            if pair := top_pair(map(parse_form, self._refits), family):
                both = zip(*(found[form.name] for form in pair), strict=True)
                found[f"{RECIPE} {family}"] = [_by_recipe(pair, two) for two in both]
        for done, (delta_chi2, envelopes) in enumerate(self._envelopes.items(), 1):
            found[envelope_name(delta_chi2)] = [each.of(x_max) for each in envelopes]
            report(len(self._refits) + done)
        true_a_mu = self.study.truth.of(x_max)
        return {name: Intervals(true_a_mu, *_columns(found[name])) for name in found}

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """The results as text for a terminal and as a table for a notebook."""
        study = self.study
        rows = [
            (
                title_of(name),
                f"{100 * each.held:.1f} ± {100 * each.held_error:.1f}%",
                f"{each.width:.1f}",
                f"{each.bias:+.1f}",
                str(each.missing),
            )
            for name, each in self.intervals(x_max).items()
        ]
        return Summary(
            title=f"Coverage of {label_of(x_max)} over {study.toys:,} toys of the truth "
            f"“{study.truth.name}”: {self.replicas:,} replicas each, seed {study.seed}, "
            f"{study.constraints.name} constraints",
            header=("interval", "held the truth", "width", "bias", "missing"),
            rows=tuple(rows),
            lines=("Width and bias are medians. A missing interval counts as a miss.",),
            warnings=self.warnings,
        )

    def _from_replicas(self, name: str, x_max: Quantity) -> list[Estimate]:
        refits = self._refits[name].values(x_max).reshape(-1, self.replicas)
        values, spreads = self.study[name].values(x_max).tolist(), map(median_and_interval, refits)
        return [
            Estimate(None) if math.isnan(value) else Estimate(value, spread.low, spread.high)
            for value, spread in zip(values, spreads, strict=True)
        ]


def _by_recipe(pair: tuple[Form, Form], estimates: tuple[Estimate, ...]) -> Estimate:
    """The paper's final result, with its systematic error added in quadrature."""
    final = final_result(pair, dict(zip(pair, estimates, strict=True)).__getitem__)
    return final.estimate.with_tail(0.0, final.systematic or 0.0)


def _columns(estimates: list[Estimate]) -> Floats:
    columns = np.array([(each.value, each.low, each.high) for each in estimates], dtype=float).T
    columns.flags.writeable = False
    return columns
