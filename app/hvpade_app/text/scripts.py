"""“Show the Python”: for each tab, a script that prints its numbers, from exported names alone."""

import textwrap
from collections.abc import Sequence

from ..settings import DECLARATIONS, Settings
from ..settings.inputs import (
    compared_constraints,
    data_of,
    is_simulated,
    ladder_of,
    model_changes,
    quantity_of,
    replicas_of,
    tail_of,
)
from ..settings.result import CALIBRATION_TOYS
from ..settings.tabs import COMPARED_REPLICAS
from .script_lines import (
    bounds_argument,
    bounds_lines,
    call,
    constraints_argument,
    data_lines,
    envelope_options,
    experiment_line,
    literal,
    truth_lines,
)


def fit_script(settings: Settings) -> str:
    simulated, tail = is_simulated(settings) and settings.outside != "file", tail_of(settings)
    if simulated:
        drawn = f"toy({settings.seed}, truth)" if settings.source == "toy" else "exact(truth)"
        lines = [*truth_lines(settings), experiment_line(settings), f"data = experiment.{drawn}"]
    else:
        lines = data_lines(data_of(settings))
    arguments = "data", *_approximants(settings), constraints_argument(settings)
    completed = f".with_tail({', '.join(map(literal, tail))})" if tail else ""
    bounds, at = bounds_argument(settings), _read_at(settings)
    lines += [
        *bounds_lines(settings),
        call(
            "fits = hvpade.fit",
            *arguments,
            *bounds,
            replicas=replicas_of(settings),
            seed=settings.seed,
        ),
        call("envelope = hvpade.envelope", "data", *bounds, **envelope_options(settings)),
    ]
    shown = [
        f"'Result:', fits.headline({at}).estimate{completed}",
        f"'Envelope:', envelope.of({at}){completed}",
    ]
    if simulated:
        shown.append(f"'Truth:', truth.estimate({'1' if tail else at})")
    shown += ["fits.bounds.assumption", f"fits.summary({at})"]
    shown.append(f"hvpade.Budget(envelope).summary({at})")
    if quantity_of(settings) == 1:
        shown.append("envelope.exclusions()")
    seed = f"seed={settings.seed}"
    if settings.bounds != "none":
        shown.append(f"envelope.conflict({seed})")
    if settings.own_toys != "none":
        shown.append(f"hvpade.own_coverage(envelope, {at}, {seed})")
    if settings.own_toys == "calibration":
        shown.append(f"hvpade.calibrate(envelope, {at}, toys={CALIBRATION_TOYS}, {seed})")
    return _script(settings, lines, shown)


def series_script(settings: Settings, coefficients: Sequence[str], names: Sequence[str]) -> str:
    source = literal(coefficients) if coefficients else "truth"
    lines = [] if coefficients else truth_lines(settings)
    lines.append(call("series = hvpade.from_series", source, literal(names)))
    shown = [f"series.summary({_read_at(settings)})"]
    if settings.bounds != "none":
        lines += [
            *bounds_lines(settings),
            "rungs = hvpade.ladder(hvpade.Experiment().exact('knt18'), bounds=bounds)",
            "rung = next(name for name in rungs if rungs[name].bounds == bounds)",
        ]
        lines.append(f"alone = rungs.without_data(rung, {literal(quantity_of(settings))})")
        shown.append("'The bounds alone allow', alone.low, 'to', alone.high")
    return _script(settings, lines, shown)


def toys_script(settings: Settings, toys: int) -> str:
    at, drawn = _read_at(settings), "experiment.toy(seed, truth)"
    if settings.outside == "file":
        drawn += ".with_outside(points)"
    allowed = call(
        "hvpade.envelope", drawn, *bounds_argument(settings), **envelope_options(settings)
    )
    lines = [
        *_set_up(settings),
        call("study = hvpade.study", *_study(settings), toys=toys, seed=settings.seed),
        "played = [",
        textwrap.indent(allowed, "    "),
        f"    for seed in range({settings.seed}, {settings.seed + settings.played})",
        "]",
    ]
    held = f"sum(toy.of({at}).holds(truth.of({at})) for toy in played)"
    return _script(settings, lines, [f"study.summary({at})", f"{held}, 'held it'"])


def coverage_script(settings: Settings, toys: int, replicas: int) -> str:
    options = {"toys": toys, "replicas": replicas, "seed": settings.seed}
    result = call(
        "result = hvpade.coverage", *_study(settings), **options, delta_chi2=settings.delta_chi2
    )
    lines, shown = [*_set_up(settings), result], [f"result.summary({_read_at(settings)})"]
    if settings.compare:
        lines += _comparison_lines(settings)
        shown.append("comparison")
    return _script(settings, lines, shown)


def _comparison_lines(settings: Settings) -> list[str]:
    rungs = {name: repr(name) for name in ladder_of(settings)}
    if "threshold" in settings.differences():
        threshold = literal(settings.threshold)
        rungs = {name: f"hvpade.Bounds.named({name!r}, threshold={threshold})" for name in rungs}
    if settings.bounds != "none":
        rungs[settings.bounds] = "bounds"
    limits = settings.changed(constraints=compared_constraints(settings).name)
    made = call(
        "comparison = hvpade.compare",
        _study(settings)[0],
        f"bounds=[{', '.join(rungs.values())}]",
        constraints_argument(limits),
        observable=quantity_of(settings),
        toys=settings.compare_toys,
        replicas=COMPARED_REPLICAS,
        seed=settings.seed,
        delta_chi2=settings.delta_chi2,
    )
    return [made, "figure = comparison.plot()"]


def design_script(settings: Settings) -> str:
    arguments = ["experiment", "truth=truth", *bounds_argument(settings)]
    if settings.outside == "file":
        arguments.append("outside=points")
    design = call("design = hvpade.design", *arguments, **envelope_options(settings))
    at = _read_at(settings)
    shown = [
        f"design.summary({at})",
        f"design.separation({at})",
        f"design.needs({literal(settings.design_target)}, x_max={at})",
        f"design.scan({settings.design_scan!r}, x_max={at})",
        f"design.tolerances({literal(settings.design_target)}, x_max={at})",
    ]
    if settings.design_other != settings.truth or model_changes(settings):
        other, sigma = repr(settings.design_other), literal(settings.design_sigma)
        shown += [
            f"design.separation({at}, {other})",
            f"design.needs_to_separate({other}, {sigma}, x_max={at})",
        ]
    return _script(settings, [*_set_up(settings), design], shown)


def _read_at(settings: Settings) -> str:
    """The name of the variable that says what results are read at."""
    return "x_max" if settings.observable == "a_mu" else "observable"


def _script(settings: Settings, lines: list[str], shown: list[str]) -> str:
    ending = [f"{_read_at(settings)} = {literal(quantity_of(settings))}"]
    ending += [f"print({what})" for what in shown]
    return "\n".join(["import hvpade", "", *lines, "", *ending, ""])


def _set_up(settings: Settings) -> list[str]:
    """Lines that define `truth`, `experiment`, any `bounds`, and a file's outside `points`."""
    lines = [*truth_lines(settings), experiment_line(settings), *bounds_lines(settings)]
    if settings.outside == "file" and settings.outside_data is not None:
        lines += data_lines(settings.outside_data, "points", in_full=True)
    return lines


def _study(settings: Settings) -> list[str]:
    from_file = settings.outside == "file"
    template = "experiment.exact(truth).with_outside(points)" if from_file else "experiment"
    limits = constraints_argument(settings), *bounds_argument(settings)
    return [template, *_approximants(settings), "truth=truth", *limits]


def _approximants(settings: Settings) -> list[str]:
    chosen = settings.approximants
    return [] if chosen == DECLARATIONS["approximants"].default else [literal(chosen)]
