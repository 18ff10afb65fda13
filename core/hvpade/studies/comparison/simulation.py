"""Run every method on the same toys of every truth."""

from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import Any, TypeVar

from ..._base import (
    MAX_TOYS,
    BadInputError,
    Finding,
    Progress,
    check_count,
    check_seed,
    warns_of,
)
from ...data import DataSet, Experiment
from ...forms import Constraints, Forms, as_constraints, parse_forms
from ...inference import check_delta_chi2
from ...physics import (
    BOUNDS_NAMES,
    TRUTH_NAMES,
    Bounds,
    Quantity,
    Truth,
    as_bounds,
    as_observable,
    as_truth,
)
from ..coverage_study.simulation import coverage
from ..intervals import Intervals, envelope_toys
from ..toys import exact_data
from .methods import COMPARED_FORMS, methods_of
from .result import Comparison

Named = TypeVar("Named", Truth, Bounds)


@warns_of(lambda found: found.warnings)
def compare(
    experiment: Experiment | DataSet | None = None,
    approximants: Forms = COMPARED_FORMS,
    *,
    truths: Truth | str | Iterable[Truth | str] = TRUTH_NAMES,
    bounds: Bounds | str | Iterable[Bounds | str] = BOUNDS_NAMES,
    observable: Quantity = "a_mu",
    toys: int = 1000,
    replicas: int = 200,
    seed: int = 0,
    constraints: Constraints | str = "physical",
    delta_chi2: float = 1.0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Measure the bias, width and coverage of each method, for each truth.

    Every toy gets the analysis of a real data set: each form with its own replicas, the paper's
    recipe (arXiv:2405.13638) where both of its sequences are fitted, and the envelope under each
    of the bounds. The toys and replicas are those of `coverage` with the same seed.

    Args:
        experiment: the default is the paper's. A data set lends its points and covariance.
        approximants: as for `fit`, your own `Formula` too; `()` for none. The default is those of
            `fit` with C2 to C4 and CL2 to CL4.
        truths: truths or their names. The default is all that have a name.
        bounds: one envelope for each `Bounds` or preset; `()` for none.
        observable: an observable, its name, or the x_max of a_μ.
        toys: how many of each truth.
        replicas: how many replicas of each toy are refitted.
        seed: fixes the toys and their replicas, whatever the executor.
        constraints: as for `fit`. Their threshold is the envelopes' too.
        delta_chi2: how far above its least χ² a spectrum of an envelope may lie.
        executor: as for `study`.
        progress: called with (intervals done, intervals). What it raises stops the work.

    Returns:
        The `Comparison`, which prints a verdict on each method.

    Examples:
        >>> import hvpade
        >>> found = hvpade.compare(None, "C2 CL2", truths="knt18", bounds="none", toys=100)
        >>> print(found.summary().conclusion)
        Narrowest that held every truth: Envelope, R ≥ 0.
    """
    constraints, observable = as_constraints(constraints), as_observable(observable)
    toys, seed = check_count("The number of toys", toys, 1, MAX_TOYS), check_seed(seed)
    delta_chi2, threshold = check_delta_chi2(delta_chi2), constraints.bounds.threshold
    listed = _listed(approximants)
    forms = parse_forms(listed) if listed else ()
    named = _by_name("truths", truths, as_truth)
    rungs = _by_name("bounds", bounds, lambda each: as_bounds(each, threshold))
    methods = tuple(methods_of(forms, rungs))
    if not (methods and named):
        raise BadInputError("There is nothing to compare. Give a truth, and a form or bounds.")
    exact = {name: exact_data(experiment, truth) for name, truth in named.items()}
    for truth in named.values():
        truth.of(observable)  # one that has no value must not stop the work halfway
    found: dict[tuple[str, str], Intervals] = {}
    outside, doubts = set[tuple[str, str]](), list[Finding]()

    def reporting(count: int) -> Progress:
        """The progress of the next `count` methods, from that of their toys."""

        def report(done: int, _: int) -> None:
            if progress:
                progress(len(found) * toys + count * done, len(methods) * len(named) * toys)

        return report

    for name, truth in named.items():
        shared: dict[str, Any] = {"toys": toys, "seed": seed, "executor": executor}
        if forms:
            report = reporting(len(methods) - len(rungs))
            fitted = coverage(
                exact[name],
                forms,
                truth=truth,
                replicas=replicas,
                constraints=constraints,
                delta_chi2=(),
                progress=report,
                **shared,
            )
            own = fitted.intervals(observable, progress=lambda *_, tell=report: tell(toys, toys))
            del fitted  # its refits fill hundreds of MB
            found |= {(method, name): each for method, each in own.items()}
        for method in methods:
            if method.bounds:
                found[method.name, name] = envelope_toys(
                    exact[name],
                    truth,
                    method.bounds,
                    observable,
                    delta_chi2=delta_chi2,
                    progress=reporting(1),
                    **shared,
                )
                if method.bounds.findings_on(truth):
                    outside.add((method.name, name))
        doubts += [each for each in exact[name].notes if each.level == "warning"]
    settings = (toys, replicas, seed, constraints.name, delta_chi2)
    once = tuple(dict.fromkeys(doubts))
    return Comparison(methods, tuple(named), observable, *settings, found, frozenset(outside), once)


def _listed(given: Any) -> list[Any]:
    """One thing, several names in a string, or a list."""
    if type(given) is str:
        return given.replace(",", " ").split()
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _by_name(what: str, given: Any, convert: Callable[[Any], Named]) -> dict[str, Named]:
    found: dict[str, Named] = {}
    for each in map(convert, _listed(given)):
        if found.setdefault(each.name, each) != each:
            raise BadInputError(f"Two {what} are called “{each.name}”. Give each its own `name`.")
    return found
