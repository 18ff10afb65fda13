"""The lines of Python that scripts are made of."""

import math
import textwrap
from dataclasses import fields
from typing import Any

import numpy as np

from hvpade import Constraints, DataSet, Experiment
from hvpade.physics import Bounds

from ..settings import Settings
from ..settings.inputs import (
    bounds_of,
    constraints_of,
    experiment_of,
    model_changes,
    preset_changes,
)
from ..settings.kinds import number_text

ANALYSIS_FILE, DATA_FILE = "hvpade-analysis.json", "hvpade-data.csv"
_MOST_NUMBERS_WRITTEN = 500
_DESCRIPTIONS = "systematics", "beam_energy", "variable", "rate_weighted"
_WIDTH = 76


def literal(value: Any) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, dict):
        return f"{{{', '.join(f'{key!r}: {literal(each)}' for key, each in value.items())}}}"
    if value == math.inf:
        return "float('inf')"
    return number_text(value) if isinstance(value, float) else repr(value)


def call(start: str, *arguments: str, **keywords: Any) -> str:
    listed = [*arguments, *(f"{name}={literal(value)}" for name, value in keywords.items())]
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


def data_lines(data: DataSet, name: str = "data", in_full: bool = False) -> list[str]:
    """Lines that define a data set from its numbers, or from its download if there are many."""
    arrays: dict[str, Any] = {"x": data.x, "dalpha_had": data.dalpha_had}
    arrays |= {"err": data.err} if data.cov is None else {"cov": data.cov}
    if data.normalisation.size:
        arrays["normalisation"] = data.normalisation
    if data.bins is not None:
        arrays |= {"bins": data.bins, "averaged": data.averaged}
    if data.outside.any():
        arrays["outside"] = data.outside
    if in_full or sum(map(np.size, arrays.values())) <= _MOST_NUMBERS_WRITTEN:
        named = {key: getattr(data, key) for key in _DESCRIPTIONS}
        given = {key: value for key, value in named.items() if value}
        return [call(f"{name} = hvpade.DataSet", **arrays, **given)]
    return [
        "# Save this file first, with the button “The data”.",
        f"{name} = hvpade.read({DATA_FILE!r})",
    ]


def truth_lines(settings: Settings) -> list[str]:
    """Lines that define `truth`."""
    if settings.truth == "table":
        return [
            "# Download this file first, with the button “Save”. It holds your R(s) table.",
            "from hvpade_app import open_analysis",
            f"truth = open_analysis({ANALYSIS_FILE!r}).truth_table",
        ]
    if changed := model_changes(settings) if settings.truth == "paper" else {}:
        return [call("truth = hvpade.Truth.model", **changed)]
    return [f"truth = hvpade.Truth.named({settings.truth!r})"]


def experiment_line(settings: Settings) -> str:
    """The line that defines `experiment`."""
    return call("experiment = hvpade.Experiment", **_changes(experiment_of(settings), Experiment()))


def constraints_argument(settings: Settings) -> str:
    limits = constraints_of(settings)
    if changed := _changes(limits, Constraints(limits.name)):
        return call("constraints=hvpade.Constraints", repr(limits.name), **changed)
    return f"constraints={limits.name!r}"


def bounds_lines(settings: Settings) -> list[str]:
    """The line that defines `bounds`, unless nothing is assumed."""
    if settings.bounds == "none":
        return []
    bounds = bounds_of(settings)
    changes: dict[str, Any] = {}
    if bounds.threshold != Bounds().threshold:
        changes["threshold"] = bounds.threshold
    if settings.bounds == "file":
        return [call("bounds = hvpade.Bounds", **changes, ranges=bounds.ranges, name=bounds.name)]
    return [
        call(
            "bounds = hvpade.Bounds.named", repr(bounds.name), **preset_changes(settings), **changes
        )
    ]


def bounds_argument(settings: Settings) -> list[str]:
    return [] if settings.bounds == "none" else ["bounds=bounds"]


def envelope_options(settings: Settings) -> dict[str, float]:
    changed = settings.differences()
    return {name: changed[name] for name in ("delta_chi2", "threshold") if name in changed}
