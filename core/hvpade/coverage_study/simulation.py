"""Give every toy the whole analysis that one real data set would get."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import replace
from itertools import islice

from ..batches import Task, fit_task
from ..constraints import Constraints
from ..data import DataSet
from ..ensemble import Ensemble
from ..envelopes.cone import Cone
from ..envelopes.result import Envelope, check_delta_chi2, threshold_of
from ..errors import InputError, check_count
from ..experiment import Experiment
from ..families import Terms
from ..forms import DEFAULT_FORMS, Form
from ..kinematics import Y_SCALE
from ..limits import MAX_TOYS
from ..noise import REPLICAS
from ..progress import Progress
from ..solver.fitter import Fitter
from ..solver.problems import MANY_FITS
from ..toys import Study, study
from ..truths import Truth
from .result import Coverage

# In units of `Fitter.cost`. Nothing interrupts a task, so it must stay short.
_TASK_COST = 5_000_000
_FEWEST_REPLICAS = 10

Job = tuple[Fitter, Task]


def coverage(
    experiment: Experiment | DataSet | None = None,
    approximants: str | Iterable[str] = DEFAULT_FORMS,
    *,
    truth: Truth | str = "paper",
    toys: int = 1000,
    replicas: int = 200,
    seed: int = 0,
    constraints: Constraints | str = "physical",
    delta_chi2: float | Iterable[float] = (1.0, 4.0),
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Coverage:
    """Measure how often each interval on a_μ holds the truth, and its width and bias.

    Each of the toys that `study` makes gets every form's interval from its own replicas, the
    paper's recipe for both families, and the envelope. The other arguments are those of `study`.

    Args:
        replicas: how many replicas of each toy are refitted.
        delta_chi2: the Δχ² of each envelope. Its threshold is that of `physical` constraints.

    >>> result = coverage(approximants="P1/1", toys=100, replicas=50)
    >>> result.intervals()["P1/1"].held < 0.3 < result.intervals()["envelope 1"].held
    True
    """
    replicas = check_count("The number of replicas", replicas, _FEWEST_REPLICAS, MAX_TOYS)
    toys = check_count("The number of toys", toys, 1, MAX_TOYS)
    if toys * replicas > MAX_TOYS:
        raise InputError(
            f"{toys:,} toys of {replicas:,} replicas are over the limit of {MAX_TOYS:,} fits for "
            "each form. Use fewer toys or replicas."
        )
    listed = delta_chi2 if isinstance(delta_chi2, Iterable) else [delta_chi2]
    if not (deltas := list(map(check_delta_chi2, listed))):
        raise InputError("No Δχ² was given for the envelope. Give at least one, such as 1.")

    def report(done: int) -> None:
        if progress:
            progress(done, toys)

    fitted = study(
        experiment,
        approximants,
        truth=truth,
        toys=toys,
        seed=seed,
        constraints=constraints,
        executor=executor,
        progress=lambda *_: report(0),
    )
    cone, envelopes = Cone.of(fitted.exact, threshold_of(fitted.constraints)), []
    parts: list[dict[Form, Terms]] = []
    with ExitStack() as stack:
        for finished in _in_order(_jobs(fitted, replicas), executor, stack):
            if finished:
                task, fits = finished
                parts.append(fits)
                if task.stop == replicas:
                    envelopes.append(Envelope.within(cone, fitted.toy(task.block), deltas[0]))
            report(len(envelopes))
    refits = {
        name: Ensemble(Terms.joined([p.pop(own.form) for p in parts]), own.ndof, own.constraints)
        for name, own in fitted.items()
    }
    widened = {delta: [replace(each, delta_chi2=delta) for each in envelopes] for delta in deltas}
    return Coverage(fitted, replicas, refits, widened)


def _jobs(fitted: Study, replicas: int) -> Iterator[Job]:
    """The refits of each toy. Its replicas are the block of noise with the toy's number."""
    exact, weighting = fitted.exact, fitted._weighting
    forms = [own.form for own in fitted.values()]
    fitter, _ = Fitter.prepare(exact, weighting, forms, fitted.constraints, MANY_FITS)
    size = max(_TASK_COST // fitter.cost, 1)
    for toy in range(fitted.toys):
        about_toy = replace(fitter, white=weighting.whiten(Y_SCALE * fitted.toy(toy).dalpha_had))
        for start in range(0, replicas, size):
            yield about_toy, Task(fitted.seed, REPLICAS, toy, start, min(start + size, replicas))


def _in_order(
    jobs: Iterator[Job], executor: Executor | None, stack: ExitStack
) -> Iterator[tuple[Task, dict[Form, Terms]] | None]:
    """Each job's fits in turn, and None at short intervals between. `stack` cancels the rest."""
    ahead = 512
    if executor is None:
        threads = os.cpu_count() or 1
        executor, ahead = stack.enter_context(ThreadPoolExecutor(threads)), 4 * threads
    elif hasattr(executor, "get_executor"):
        executor = executor.get_executor()
    queue: deque[tuple[Task, Future]] = deque()
    stack.callback(lambda: [future.cancel() for _, future in queue])
    while True:
        for fitter, task in islice(jobs, ahead - len(queue)):
            queue.append((task, executor.submit(fit_task, fitter, task)))
        if not queue:
            return
        task, future = queue[0]
        yield (task, queue.popleft()[1].result()) if wait([future], 0.1).done else None
