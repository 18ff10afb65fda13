"""Measure something of the envelope on many toys, on threads or on any executor."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from ..._base import MAX_TOYS, Floats, Progress, check_count, check_seed
from ...data import BLOCK_SIZE, TOYS, DataSet, white_noise
from ...physics import Y_SCALE, Curve, Observable
from ...solver import wait_for_compiler
from ..runner import run_in_order
from .cone import Cone
from .search import Search

_TOYS_PER_TASK = 50

# From one toy's whitened values to a few numbers. An executor may have to pickle it.
Measure = Callable[[Floats], Sequence[float]]


class _Task(NamedTuple):
    measure: Measure
    exact: Floats
    seed: int
    stream: int
    first: int
    size: int


def whitened(cone: Cone, data: DataSet, curve: Curve | None = None) -> Floats:
    """The values of `data`, or those of a curve at its points, in units of their errors."""
    values = data.dalpha_had if curve is None else data.predict(curve)
    return cone.covariance.whiten(Y_SCALE * values)


def over_toys(
    measure: Measure,
    exact: Floats,
    toys: int,
    seed: int,
    stream: int = TOYS,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Floats:
    """One row of `measure` for each toy about the whitened values `exact`.

    In the stream `TOYS` they are the toys of a study with the same seed.
    """
    toys, seed = check_count("The number of toys", toys, 1, MAX_TOYS), check_seed(seed)

    def tasks() -> Iterator[_Task]:
        for first in range(0, toys, _TOYS_PER_TASK):
            yield _Task(measure, exact, seed, stream, first, min(_TOYS_PER_TASK, toys - first))

    def report(done: int) -> None:
        if progress:
            progress(done, toys)

    wait_for_compiler(lambda: report(0))
    return np.concatenate(run_in_order(_run, tasks(), executor, report, lambda task: task.size))


def _run(task: _Task) -> Floats:
    block, row = divmod(task.first, BLOCK_SIZE)
    noise = white_noise(task.seed, block, row + task.size, task.exact.size, task.stream)[row:]
    return np.array([task.measure(task.exact + each) for each in noise], dtype=float)


def share_of(progress: Progress | None, part: int, parts: int) -> Progress | None:
    """The progress of one of several equal parts of a job, as that of the whole."""
    if progress is None:
        return None
    return lambda done, total: progress(part * total + done, parts * total)


def interval_of(
    cone: Cone, observable: Observable, delta_chi2: float, white: Floats
) -> tuple[float, float, float]:
    """A toy's best value and its two ends, which are NaN if a search did not converge."""
    search = Search.of(cone, white)
    low, high = search.ends(observable, delta_chi2)
    if not all(each.converged(delta_chi2) for each in (search.best, low.extreme, high.extreme)):
        return np.nan, np.nan, np.nan
    return min(max(search.value(observable), low.value), high.value), low.value, high.value


def cost_of(cone: Cone, positive: Cone, white: Floats) -> tuple[float]:
    """How much a toy's least χ² rises from the cone of all positive spectra to `cone`."""
    return (Search.of(cone, white).chi2 - Search.of(positive, white).chi2,)


def reach_of(
    cone: Cone, observable: Observable, value: float, delta_chi2: float, white: Floats
) -> tuple[bool]:
    """Whether a toy's interval holds `value`."""
    return (Search.of(cone, white).reaches(observable, value, delta_chi2),)


def profile_of(cone: Cone, observable: Observable, value: float, white: Floats) -> tuple[float]:
    """The least Δχ² at which a toy's interval holds `value`."""
    return (Search.of(cone, white).profile(observable, value),)
