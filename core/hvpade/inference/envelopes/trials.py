"""How the verdicts are reached: toys about the spectrum that is on trial."""

import math
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._base import (
    BadInputError,
    Finding,
    Floats,
    Progress,
    Table,
    check_number,
    number_text,
    warnings_in,
)
from ...data import REPLICAS, DataSet
from ...physics import PUBLISHED, AMu, Bounds, Observable, Published
from .cone import Cone, Extreme
from .search import Search
from .toys import Measure, cost_of, over_toys, reach_of, whitened
from .verdicts import Conflict, Exclusion


class Toys(NamedTuple):
    """Toys with the points and errors of a data set, and how they are run."""

    data: DataSet
    toys: int = 0
    seed: int = 0
    executor: Executor | None = None
    progress: Progress | None = None

    def about(self, search: Search, extreme: Extreme, measure: Measure) -> Floats:
        exact = whitened(search.cone, self.data, search.spectrum(extreme))
        return over_toys(
            measure, exact, self.toys, self.seed, REPLICAS, self.executor, self.progress
        )


def conflict_of(search: Search, positive: Cone, cost: float, run: Toys) -> Conflict:
    """A parametric bootstrap of the χ² that the bounds cost, about the best fit within them."""
    costs = run.about(search, search.best, partial(cost_of, search.cone, positive))
    return Conflict(search.cone.bounds, cost, run.toys, int(np.sum(costs >= cost - 1e-6)), run.seed)


def exclusion_of(
    search: Search, observable: Observable, value: float, error: float, run: Toys
) -> Exclusion:
    """The profile at a value, and how often toys about its best spectrum reach as high."""
    value = check_number("The value", value)
    error = check_number("The value's error", error, at_least=0)
    if error and run.toys:
        raise BadInputError("Toys test an exact value. Leave out the error, or the toys.")
    if error:
        delta_chi2 = _with_error(search, observable, value, error)
        return Exclusion(observable, value, error, delta_chi2)
    found = Exclusion(observable, value, 0.0, search.profile(observable, value))
    if not 0 < found.delta_chi2 < math.inf:
        return found
    end = search.end(observable, 1 if value > search.value(observable) else -1, found.delta_chi2)
    if not end.extreme.converged(max(found.delta_chi2, 1)):
        text = "The search for this value did not converge, so it may be excluded less strongly."
        found = replace(found, warnings=(Finding.warning("not-converged", text),))
    if not run.toys:
        return found
    measure = partial(reach_of, search.cone, observable, value, found.delta_chi2)
    held = run.about(search, end.extreme, measure)
    return replace(found, toys=run.toys, as_far=run.toys - int(held.sum()))


def published_exclusions(search: Search, data: DataSet) -> dict[Published, list[Exclusion]]:
    """The nominal exclusion of each published a_μ, as an exact value and with its error."""
    return {
        each: [exclusion_of(search, AMu(), each.value, e, Toys(data)) for e in (0, each.error)]
        for each in PUBLISHED
    }


def exclusions_table(tested: dict[Published, list[Exclusion]], name: str, bounds: Bounds) -> Table:
    """The same for the data set with this name, with where each value was read."""
    rows, doubts = [], list[Finding]()
    for each, both in tested.items():
        sigmas = (f"{number_text(found.sigma)}σ" for found in both)
        rows.append((each.label, f"{each.value:g} ± {each.error:g}", *sigmas, each.source))
        doubts += both[0].warnings
    nominal = "Significances are nominal: √Δχ², unchecked by toys."
    return Table(
        title=f"Published values of {AMu().label}, against {name}",
        header=("", "value", "excluded by", "with its error", "where it was read"),
        rows=tuple(rows),
        lines=(nominal, bounds.assumption),
        warnings=warnings_in(doubts),
    )


def _with_error(search: Search, observable: Observable, value: float, error: float) -> float:
    """The least of Δχ² plus the squared pull of a value that has an error of its own."""
    from scipy.optimize import minimize_scalar

    distance = value - search.value(observable)
    sign = 1 if distance > 0 else -1

    def total(sigma: float) -> float:
        short = sign * (value - search.end(observable, sign, sigma**2).value)
        return sigma**2 + (max(short, 0) / error) ** 2

    # The best fit itself pulls by this much, so the optimum has no larger √Δχ².
    least = 1e-3
    most = max(abs(distance) / error, 2 * least)
    return float(minimize_scalar(total, bounds=(least, most), options={"xatol": 1e-4}).fun)
