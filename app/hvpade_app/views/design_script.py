"""The Python that computes what the Design and Coverage tabs show."""

from hvpade import Constraints, Experiment

from ..inputs import constraints_of, experiment_of, model_changes
from ..script import _call, _changes, _literal
from ..settings import Settings


def _opening(settings: Settings) -> list[str]:
    """Lines that define `truth`, `experiment`, `x_max` and, if they are a file's, `points`."""
    if uploaded := settings.truth == "table":
        truth = 'truth = read_truth("R.csv")  # the R(s) table that you uploaded'
    elif changes := model_changes(settings) if settings.truth == "paper" else {}:
        truth = _call("truth = hvpade.Truth.model", **changes)
    else:
        truth = f"truth = hvpade.Truth.named({settings.truth!r})"
    experiment = _changes(experiment_of(settings), Experiment())
    lines = ["import hvpade", *["from hvpade.reading import read_truth"] * uploaded, ""]
    lines += [truth, _call("experiment = hvpade.Experiment", **experiment)]
    if settings.outside == "file" and (points := settings.outside_data) is not None:
        names = ["x", "dalpha_had", "err" if points.cov is None else "cov"]
        names += ["normalisation"] * bool(points.normalisation.size)
        names += ["bins", "averaged"] * points.averaged
        lines.append(_call("points = hvpade.DataSet", **{n: getattr(points, n) for n in names}))
    return [*lines, f"x_max = {_literal(settings.x_max)}"]


def design_script(settings: Settings) -> str:
    """A script that prints the Design view's numbers."""
    changed = settings.differences()
    options = {name: changed[name] for name in ("delta_chi2", "threshold") if name in changed}
    arguments = ["experiment", "truth=truth", *["outside=points"] * (settings.outside == "file")]
    lines = [
        *_opening(settings),
        _call("design = hvpade.design", *arguments, **options),
        "",
        "print(design.summary(x_max))",
        "print(design.separation(x_max))",
        f"print(design.needs({_literal(settings.design_target)}, x_max=x_max))",
        f"print(design.scan({settings.design_scan!r}, x_max=x_max))",
    ]
    return "\n".join(lines) + "\n"


def coverage_script(settings: Settings, toys: int, replicas: int) -> str:
    """A script that prints the Coverage view's numbers."""
    limits = constraints_of(settings)
    changes = _changes(limits, Constraints(limits.name))
    from_file = settings.outside == "file"
    arguments = [
        "experiment.exact(truth).with_outside(points)" if from_file else "experiment",
        _literal(" ".join(settings.approximants)),
        "truth=truth",
        _call("constraints=hvpade.Constraints", repr(limits.name), **changes),
    ]
    sizes = {"toys": toys, "replicas": replicas, "seed": settings.seed}
    result = _call("result = hvpade.coverage", *arguments, **sizes, delta_chi2=settings.delta_chi2)
    return "\n".join([*_opening(settings), result, "", "print(result.summary(x_max))", ""])
