"""How well each systematic must be known."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._base import BadInputError, ByName, Finding, Progress, Table
from ...physics import Observable, Quantity, as_observable
from .choices import Choice, choices_of, percent
from .needs import least_effort
from .plans import AnyPlan

# A systematic counts as harmless while it raises the error by less than this factor.
_HARMLESS = 1.1


class Tolerance(NamedTuple):
    """One systematic's sizes, in the unit of its `parameter`, with the others as they are.

    A size is infinite if any will do, and NaN if none will.

    Attributes:
        parameter: its name in a scan.
        size: that of the design.
        error_without: the relative error if it were known exactly.
        for_target: the largest size that meets the target.
        for_a_tenth: the size that raises `error_without` by a tenth.
    """

    parameter: str
    size: float
    error_without: float
    for_target: float
    for_a_tenth: float


@dataclass(frozen=True, eq=False, repr=False)
class Tolerances(ByName[Tolerance]):
    """The `Tolerance` of each systematic by name, for a relative error `target` on `observable`."""

    _results: dict[str, Tolerance]
    _words: dict[str, tuple[str, ...]]
    target: float
    observable: Observable
    assumption: str = ""
    warnings: tuple[Finding, ...] = ()

    def summary(self, x_max: Quantity | None = None) -> Table:
        """The sizes in words. If `x_max` is given, it must be the observable that was asked for."""
        if x_max is not None and as_observable(x_max) != self.observable:
            raise BadInputError(f"These tolerances are for {self.observable.name}. Ask for others.")
        wanted = percent(self.target)
        return Table(
            title=f"How well each systematic must be known, for {self.observable.symbol}",
            header=("systematic", "now", "error without it", f"for {wanted}", "adds a tenth at"),
            rows=[(name, *words) for name, words in self._words.items()],
            lines=("Each row keeps the other systematics as they are.", self.assumption),
            warnings=self.warnings,
        )


def find_tolerances(
    plan: AnyPlan, error_of: Callable[[AnyPlan], float], target: float, progress: Progress | None
) -> Tolerances:
    """Shrink each systematic from its largest size, until `error_of` the plan is small enough."""
    choices = {name: each for name, each in choices_of(plan).items() if each.systematic}
    if not choices:
        raise BadInputError("These data name no systematic. Add one with DataSet.with_systematic.")
    found: dict[str, Tolerance] = {}
    words: dict[str, tuple[str, ...]] = {}

    def watched(other: AnyPlan) -> float:
        if progress:
            progress(len(found), len(choices))
        return error_of(other)

    def largest(choice: Choice, without: float, allowed: float) -> float:
        if without > allowed or without == math.inf:
            return math.nan
        values = np.geomspace(choice.largest, 1e-10 * choice.largest, 11)
        trial, missed = least_effort(plan, choice, values, watched, allowed)
        if trial.error > allowed:
            return 0.0
        return trial.value if missed else math.inf

    for parameter, choice in choices.items():
        size, without = choice.current(plan), watched(choice.apply(plan, 0.0))
        limits = [largest(choice, without, allowed) for allowed in (target, _HARMLESS * without)]
        found[choice.systematic] = Tolerance(parameter, size, without, *limits)
        texts = [_words_for(choice, limit) for limit in limits]
        words[choice.systematic] = (choice.words(size), percent(without), *texts)
    if progress:
        progress(len(choices), len(choices))
    return Tolerances(found, words, target, plan.observable)


def _words_for(choice: Choice, size: float) -> str:
    if math.isnan(size):
        return "none will do"
    return choice.words(size) if size < math.inf else f"over {choice.words(choice.largest)}"
