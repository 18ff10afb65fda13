"""Fit many noisy copies of a data set, on threads or on any executor."""

import os
from collections.abc import Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass

from .errors import InputError
from .families import Terms
from .forms import Form
from .noise import BLOCK_SIZE, white_noise
from .progress import Progress
from .solver.fitter import Fitter

# About 30 ms of `Fitter.cost`. Nothing interrupts a task, so this is how long a cancel can take.
_TASK_COST = 2_500_000
_POLL_SECONDS = 0.1


@dataclass(frozen=True)
class Task:
    """Some rows of one block of noise."""

    seed: int
    stream: int
    block: int
    start: int
    stop: int


def fit_task(fitter: Fitter, task: Task) -> dict[Form, Terms]:
    """The fits of one task. Each depends on its own row of noise alone."""
    noise = white_noise(task.seed, task.block, task.stop, fitter.white.size, task.stream)
    return fitter.solve(fitter.white + noise[task.start :])


def fit_noisy_copies(
    fitter: Fitter,
    count: int,
    seed: int,
    stream: int,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> dict[Form, Terms]:
    """Add noise to the fitter's data `count` times, and fit each copy."""
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError("The executor has no submit(). Give a concurrent.futures.Executor.")
    if executor is not None and hasattr(executor, "get_executor"):
        executor = executor.get_executor()  # a Dask client's own futures are of another kind
    size = min(max(_TASK_COST // fitter.cost, 1), BLOCK_SIZE)
    tasks = [
        Task(seed, stream, block, start, min(start + size, BLOCK_SIZE, count - first))
        for block, first in enumerate(range(0, count, BLOCK_SIZE))
        for start in range(0, min(BLOCK_SIZE, count - first), size)
    ]
    parts: dict[Task, dict[Form, Terms]] = {}
    done = 0
    with ExitStack() as stack:
        in_flight = 512
        if executor is None:
            threads = min(_usable_cores(), len(tasks))
            executor, in_flight = stack.enter_context(ThreadPoolExecutor(threads)), 4 * threads
        running: dict[Future, Task] = {}
        stack.callback(lambda: [future.cancel() for future in running])
        for finished in _run(executor, fitter, tasks, running, in_flight):
            for task, fits in finished:
                parts[task] = fits
                done += task.stop - task.start
            if progress:
                progress(done, count)
    return {form: Terms.joined([parts[task].pop(form) for task in tasks]) for form in fitter.forms}


def _run(
    executor: Executor,
    fitter: Fitter,
    tasks: list[Task],
    running: dict[Future, Task],
    in_flight: int,
) -> Iterator[list[tuple[Task, dict[Form, Terms]]]]:
    """Keep `running` topped up, and yield what has finished, if anything, at short intervals."""
    waiting = tasks[::-1]
    while waiting or running:
        while waiting and len(running) < in_flight:
            task = waiting.pop()
            running[executor.submit(fit_task, fitter, task)] = task
        finished, _ = wait(running, _POLL_SECONDS, FIRST_COMPLETED)
        yield [(running.pop(future), future.result()) for future in finished]


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
