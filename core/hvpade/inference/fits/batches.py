"""Fit many noisy copies of a data set, on threads or on any executor."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import islice
from typing import NamedTuple

from ..._base import BadInputError, Progress
from ...data import BLOCK_SIZE, white_noise
from ...forms import Form, Terms
from .fitter import Fitter

# About 20 ms, in units of `Fitter.cost`. Nothing interrupts a task, so a cancel can take this long.
_TASK_COST = 2_500_000
_POLL_SECONDS = 0.1
# How many tasks wait in an executor of the user's, which may be a whole cluster.
_QUEUED = 512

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
    """The fits of all tasks, in order.

    `report` gets the number of data sets fitted so far, after each task and at short intervals.
    What it raises cancels the tasks that have not started.
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise BadInputError("The executor has no submit(). Give a concurrent.futures.Executor.")
    waiting, done, queued = iter(tasks), 0, _QUEUED
    parts: list[Fitted] = []
    queue: deque[tuple[Task, Future[Fitted]]] = deque()
    with ExitStack() as stack:
        if executor is None:
            threads = _usable_cores()
            executor, queued = stack.enter_context(ThreadPoolExecutor(threads)), 4 * threads
        elif hasattr(executor, "get_executor"):
            executor = executor.get_executor()  # a Dask client's own futures are of another kind
        stack.callback(lambda: [future.cancel() for _, future in queue])
        while True:
            for task in islice(waiting, queued - len(queue)):
                queue.append((task, executor.submit(_fit_task, task)))
            if not queue:
                break
            if wait([queue[0][1]], _POLL_SECONDS).done:
                task, future = queue.popleft()
                parts.append(future.result())
                done += task.stop - task.start
            report(done)
    first, *rest = parts
    return {form: first.pop(form).followed_by(*(p.pop(form) for p in rest)) for form in list(first)}


def _fit_task(task: Task) -> Fitted:
    """Each fit depends on its own row of noise alone."""
    white = task.fitter.white
    noise = white_noise(task.seed, task.block, task.stop, white.size, task.stream)
    return task.fitter.solve(white + noise[task.start :])


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
