"""The Python that computes what the page shows."""

import textwrap
from dataclasses import fields
from typing import Any

import numpy as np

from hvpade import Constraints, DataSet, Experiment

from .inputs import (
    constraints_of,
    data_of,
    experiment_of,
    is_simulated,
    model_changes,
    replicas_of,
    tail_of,
)
from .settings import DECLARATIONS, Settings
from .settings.kinds import number_text

DATA_FILE = "hvpade-data.csv"
_MOST_NUMBERS_WRITTEN = 500
_WIDTH = 76


def _literal(value: Any) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_literal, value))}]"
    return number_text(value) if isinstance(value, float) else repr(value)


def _call(start: str, *arguments: str, **keywords: Any) -> str:
    listed = [*arguments, *(f"{name}={_literal(value)}" for name, value in keywords.items())]
    if len(line := f"{start}({', '.join(listed)})") <= _WIDTH:
        return line
    wrapper = textwrap.TextWrapper(_WIDTH, " " * 4, " " * 8, break_on_hyphens=False)
    lines = [wrapper.fill(f"{item},") for item in listed]
    return "\n".join([f"{start}(", *lines, ")"])


def _changes(value: Any, default: Any) -> dict[str, Any]:
    names = [field.name for field in fields(value)]
    return {
        name: getattr(value, name)
        for name in names
        if getattr(value, name) != getattr(default, name)
    }


def _written_out(data: DataSet) -> list[str]:
    """Lines that make `data` from its numbers, or from its download if there are many."""
    arrays: dict[str, Any] = {"x": data.x, "dalpha_had": data.dalpha_had}
    arrays |= {"err": data.err} if data.cov is None else {"cov": data.cov}
    if data.normalisation.size:
        arrays["normalisation"] = data.normalisation
    if data.bins is not None:
        arrays |= {"bins": data.bins, "averaged": data.averaged}
    if data.outside.any():
        arrays["outside"] = data.outside
    if sum(map(np.size, arrays.values())) <= _MOST_NUMBERS_WRITTEN:
        return [_call("data = hvpade.DataSet", **arrays)]
    return [
        "# Save this file first, with the button “The data”.",
        f"data = hvpade.read({DATA_FILE!r})",
    ]


def _data_lines(settings: Settings) -> list[str]:
    uploaded = settings.outside == "file" or settings.truth == "table"
    if not is_simulated(settings) or uploaded:
        return _written_out(data_of(settings))
    if changes := model_changes(settings) if settings.truth == "paper" else {}:
        truth = _call("truth = hvpade.Truth.model", **changes)
    else:
        truth = f"truth = hvpade.Truth.named({settings.truth!r})"
    drawn = f"toy({settings.seed}, truth)" if settings.source == "toy" else "exact(truth)"
    return [
        truth,
        _call("experiment = hvpade.Experiment", **_changes(experiment_of(settings), Experiment())),
        f"data = experiment.{drawn}",
    ]


def fit_script(settings: Settings) -> str:
    """A script that prints the Fit view's numbers."""
    limits, arguments = constraints_of(settings), ["data"]
    if settings.approximants != DECLARATIONS["approximants"].default:
        arguments.append(_literal(settings.approximants))
    if changes := _changes(limits, Constraints(limits.name)):
        arguments.append(_call("constraints=hvpade.Constraints", repr(limits.name), **changes))
    else:
        arguments.append(f"constraints={limits.name!r}")
    changed, tail = settings.differences(), tail_of(settings)
    envelope = {name: changed[name] for name in ("delta_chi2", "threshold") if name in changed}
    completed = f".with_tail({', '.join(map(_literal, tail))})" if tail else ""
    data_lines = _data_lines(settings)
    lines = [
        "import hvpade",
        "",
        *data_lines,
        _call("fits = hvpade.fit", *arguments, replicas=replicas_of(settings), seed=settings.seed),
        _call("envelope = hvpade.envelope", "data", **envelope),
        "",
        f"x_max = {_literal(settings.x_max)}",
        f"print('Result:', fits.headline(x_max).estimate{completed})",
        f"print('Envelope:', envelope.a_mu(x_max){completed})",
    ]
    if data_lines[0].startswith("truth"):
        lines.append(f"print('Truth:', round(truth.a_mu({'1' if tail else 'x_max'}), 1))")
    return "\n".join([*lines, "print(fits.summary(x_max))", ""])
