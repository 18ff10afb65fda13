"""Run short tasks on threads or on any executor, with progress, and stop them on request."""

import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import islice
from typing import TypeVar

from .._base import BadInputError

Job = TypeVar("Job")
Result = TypeVar("Result")

_POLL_SECONDS = 0.1
# How many tasks wait in an executor of the user's, which may be a whole cluster.
_QUEUED = 512


def run_in_order(
    work: Callable[[Job], Result],
    tasks: Iterable[Job],
    executor: Executor | None = None,
    report: Callable[[int], None] | None = None,
    size: Callable[[Job], int] = lambda task: 1,
) -> list[Result]:
    """Apply `work` to every task, and return the results in the order of the tasks.

    Args:
        work: a function at the top of a module. It may be run twice on a task whose worker dies.
        tasks: picklable values, drawn as they are needed. Nothing interrupts one, so each should
            take a few hundredths of a second.
        executor: a `concurrent.futures.Executor` or a Dask client; by default a thread per core.
        report: gets the summed `size` of the tasks done, after each and ten times a second. What
            it raises cancels the tasks that have not started.
        size: how much progress a task stands for.

    Returns:
        One result for each task.
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise BadInputError("The executor has no submit(). Give a concurrent.futures.Executor.")
    waiting, done, queued = iter(tasks), 0, _QUEUED
    results: list[Result] = []
    queue: deque[tuple[Job, Future[Result]]] = deque()
    with ExitStack() as stack:
        if executor is None:
            threads = _usable_cores()
            executor, queued = stack.enter_context(ThreadPoolExecutor(threads)), 4 * threads
        stack.callback(lambda: [future.cancel() for _, future in queue])
        if hasattr(executor, "get_executor"):
            executor = executor.get_executor()  # a Dask client's own futures are of another kind
            # One message cancels them all. One for each would take as long as to run them.
            stack.callback(executor.shutdown, wait=False)
        while True:
            for task in islice(waiting, queued - len(queue)):
                queue.append((task, executor.submit(work, task)))
            if not queue:
                return results
            if wait([queue[0][1]], _POLL_SECONDS).done:
                task, future = queue.popleft()
                results.append(future.result())
                done += size(task)
            if report:
                report(done)


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
