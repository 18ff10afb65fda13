"""Give every toy the whole analysis that one real data set would get."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import replace

from ..._base import MAX_TOYS, BadInputError, Progress, check_count, warns_of
from ...data import REPLICAS, DataSet, Experiment
from ...forms import DEFAULT_FORMS, MANY_FITS, Constraints, Form, as_constraints
from ...inference import (
    Ensemble,
    Fitter,
    Task,
    check_delta_chi2,
    run_tasks,
    tasks_for_block,
)
from ...physics import Y_SCALE, Bounds, Truth, as_bounds
from ..toys import Study, study
from .result import Coverage

_FEWEST_REPLICAS = 10


@warns_of(lambda found: found.warnings)
def coverage(
    experiment: Experiment | DataSet | None = None,
    approximants: str | Form | Iterable[str | Form] = DEFAULT_FORMS,
    *,
    truth: Truth | str = "paper",
    toys: int = 1000,
    replicas: int = 200,
    seed: int = 0,
    constraints: Constraints | str = "physical",
    delta_chi2: float | Iterable[float] = (1.0, 4.0),
    executor: Executor | None = None,
    progress: Progress | None = None,
    bounds: Bounds | str = "none",
) -> Coverage:
    """Measure how often each interval holds the truth, and its width and bias.

    Each of the toys that `study` makes gets every form's interval from its own replicas, the
    paper's recipe for both families, and the envelope. For the envelope of your own data alone,
    `own_coverage` is much quicker.

    Args:
        experiment: the default is the paper's. A data set lends its points and covariance.
        approximants: as for `fit`.
        truth: what the toys scatter about.
        toys: how many.
        replicas: how many replicas of each toy are refitted.
        seed: fixes the toys and their replicas, whatever the executor.
        constraints: as for `fit`.
        delta_chi2: the Δχ² of each envelope; `()` for none. Its threshold is the constraints', or
            under `paper` 4m_π².
        executor: as for `study`.
        progress: called with (toys done, toys). What it raises stops the work.
        bounds: what the envelope assumes of R(s): a `Bounds`, or a preset's name.

    Returns:
        The `Coverage`, which can be read at any observable.

    Examples:
        >>> result = coverage(approximants="P1/1", toys=100, replicas=50)
        >>> result.intervals()["P1/1"].held < 0.3 < result.intervals()["envelope 1"].held
        True
    """
    replicas = check_count("The number of replicas", replicas, _FEWEST_REPLICAS, MAX_TOYS)
    toys = check_count("The number of toys", toys, 1, MAX_TOYS)
    if toys * replicas > MAX_TOYS:
        raise BadInputError(
            f"{toys:,} toys of {replicas:,} replicas are over the limit of {MAX_TOYS:,} fits for "
            "each form. Use fewer toys or replicas."
        )
    listed = delta_chi2 if isinstance(delta_chi2, Iterable) else [delta_chi2]
    deltas = tuple(dict.fromkeys(map(check_delta_chi2, listed)))
    if not deltas and bounds != "none":
        raise BadInputError("Only the envelope uses the bounds. Give a Δχ², or leave them out.")
    bounds = as_bounds(bounds, as_constraints(constraints).bounds.threshold)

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
    tasks = _replica_tasks(fitted, replicas)
    terms = run_tasks(tasks, executor, lambda refitted: report(refitted // replicas))
    refits = {
        n: Ensemble(terms[own.form], own.design, own.constraints, resampled=True)
        for n, own in fitted.items()
    }
    fitted = replace(fitted, bounds=bounds)
    # The usual observable is solved while the executor is sure to be open.
    for delta in deltas:
        fitted.envelope(delta_chi2=delta, executor=executor, progress=lambda *_: report(toys))
    return Coverage(fitted, replicas, refits, deltas)


def _replica_tasks(fitted: Study, replicas: int) -> Iterator[Task]:
    """The refits of each toy. Its replicas are the block of noise with the toy's number."""
    exact, covariance = fitted.exact, fitted._covariance
    forms = [own.form for own in fitted.values()]
    fitter, _ = Fitter.prepare(exact, covariance, forms, fitted.constraints, MANY_FITS)
    for toy in range(fitted.toys):
        about_toy = replace(fitter, white=covariance.whiten(Y_SCALE * fitted.toy(toy).dalpha_had))
        yield from tasks_for_block(about_toy, fitted.seed, REPLICAS, toy, replicas)
