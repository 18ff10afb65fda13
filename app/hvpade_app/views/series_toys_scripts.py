"""“Show the Python” for the Series and Toys tabs."""

from collections.abc import Sequence

from hvpade import Constraints, Experiment

from ..inputs import constraints_of, experiment_of, model_changes
from ..script import DATA_FILE, _call, _changes, _literal
from ..settings import Settings


def _truth_lines(settings: Settings) -> list[str]:
    if settings.truth == "table":
        return [
            "from hvpade.reading import read_truth",
            "",
            "# Put the path of the R(s) table that you uploaded here.",
            "truth = read_truth('R.csv')",
        ]
    if changes := model_changes(settings) if settings.truth == "paper" else {}:
        return ["", _call("truth = hvpade.Truth.model", **changes)]
    return ["", f"truth = hvpade.Truth.named({settings.truth!r})"]


def series_script(settings: Settings, coefficients: Sequence[str], names: Sequence[str]) -> str:
    """A script that prints the Series tab's numbers."""
    start = [""] if coefficients else _truth_lines(settings)
    source = _literal(coefficients) if coefficients else "truth"
    lines = [
        "import hvpade",
        "from hvpade.series import from_series",
        *start,
        _call("series = from_series", source, _literal(names)),
        f"print(series.summary({_literal(settings.x_max)}))",
    ]
    return "\n".join([*lines, ""])


def toys_script(settings: Settings, toys: int) -> str:
    """A script that prints the Toys tab's numbers."""
    if settings.outside == "file":
        experiment = [
            "# Save this file first, with the button “The exact data”.",
            f"experiment = hvpade.read({DATA_FILE!r})",
        ]
    else:
        changes = _changes(experiment_of(settings), Experiment())
        experiment = [_call("experiment = hvpade.Experiment", **changes)]
    limits = constraints_of(settings)
    changes = _changes(limits, Constraints(limits.name))
    arguments = "experiment", _literal(settings.approximants), "truth=truth", "constraints=limits"
    lines = [
        "import hvpade",
        *_truth_lines(settings),
        *experiment,
        _call("limits = hvpade.Constraints", repr(limits.name), **changes),
        _call("study = hvpade.study", *arguments, toys=toys, seed=settings.seed),
        f"print(study.summary({_literal(settings.x_max)}))",
    ]
    return "\n".join([*lines, ""])
