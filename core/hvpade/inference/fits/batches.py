"""Fit many noisy copies of a data set, on threads or on any executor."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from typing import NamedTuple

from ..._base import Progress
from ...data import BLOCK_SIZE, white_noise
from ...forms import Form, Terms
from ...solver import wait_for_compiler
from ..runner import run_in_order
from .fitter import Fitter

# About 20 ms, in units of `Fitter.cost`. Nothing interrupts a task, so a cancel can take this long.
_TASK_COST = 2_500_000

Fitted = dict[Form, Terms]


class Task(NamedTuple):
    """The fitter's data plus some rows of one block of noise."""

    fitter: Fitter
    seed: int
    stream: int
    block: int
    start: int
    stop: int


def tasks_for_block(
    fitter: Fitter, seed: int, stream: int, block: int, rows: int
) -> Iterator[Task]:
    """Short tasks that cover the first `rows` of a block."""
    size = max(_TASK_COST // fitter.cost, 1)
    for start in range(0, rows, size):
        yield Task(fitter, seed, stream, block, start, min(start + size, rows))


def fit_noisy_copies(
    fitter: Fitter,
    count: int,
    seed: int,
    stream: int,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Fitted:
    """Add noise to the fitter's data `count` times, and fit each copy."""
    tasks = (
        task
        for block, first in enumerate(range(0, count, BLOCK_SIZE))
        for task in tasks_for_block(fitter, seed, stream, block, min(BLOCK_SIZE, count - first))
    )
    return run_tasks(tasks, executor, lambda done: progress(done, count) if progress else None)


def run_tasks(
    tasks: Iterable[Task], executor: Executor | None, report: Callable[[int], None]
) -> Fitted:
    """The fits of all tasks, in order. `report` gets the number of data sets fitted so far."""
    wait_for_compiler(lambda: report(0))
    parts = run_in_order(_fit_task, tasks, executor, report, lambda task: task.stop - task.start)
    first, *rest = parts
    return {form: first.pop(form).followed_by(*(p.pop(form) for p in rest)) for form in list(first)}


def _fit_task(task: Task) -> Fitted:
    """Each fit depends on its own row of noise alone."""
    white = task.fitter.white
    noise = white_noise(task.seed, task.block, task.stop, white.size, task.stream)
    return task.fitter.solve(white + noise[task.start :])
