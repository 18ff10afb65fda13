"""The library's inputs that settings stand for. All are hashable, so they can key a cache."""

from dataclasses import fields
from functools import lru_cache
from typing import Any, TypeVar

from hvpade import Constraints, DataSet, Experiment, Truth
from hvpade._base import BadInputError
from hvpade.data import PROFILES, PROFILES_OF
from hvpade.physics import BOUNDS_NAMES, Bounds, Quantity, SpectralModel, as_bounds, x_from_q2

from . import DECLARATIONS, Settings
from .experiment import ExperimentSettings
from .fit import MAX_FREE_REPLICAS
from .kinds import number_text

T = TypeVar("T")

_model = lru_cache(maxsize=8)(Truth.model)
_preset = lru_cache(maxsize=16)(Bounds.named)
_exact = lru_cache(maxsize=4)(Experiment.exact)
_toy = lru_cache(maxsize=4)(Experiment.toy)


def _uploaded(value: T | None, what: str) -> T:
    if value is None:
        raise BadInputError(f"There is no {what} yet. Upload one, or make another choice.")
    return value


def model_changes(settings: Settings) -> dict[str, float]:
    """The parameters of the paper's model that are not at the paper's values."""
    changed = settings.differences()
    return {f.name: changed[f.name] for f in fields(SpectralModel) if f.name in changed}


def truth_of(settings: Settings) -> Truth:
    """The truth to simulate from; the same object for the same settings."""
    if settings.truth == "table":
        return _uploaded(settings.truth_table, "R(s) table")
    changes = model_changes(settings) if settings.truth == "paper" else {}
    return _model(**changes) if changes else Truth.named(settings.truth)


def experiment_of(settings: Settings) -> Experiment:
    """The simulated experiment, with the one outside point if that is chosen."""
    values: dict[str, Any] = {
        field.name: getattr(settings, field.name)
        for field in fields(ExperimentSettings)
        if settings.profile in PROFILES_OF.get(field.name, PROFILES)
    }
    if settings.profile == "custom":
        values["bins"] = len(settings.custom_errors)
    if settings.outside == "point":
        values["outside"] = ((settings.outside_q2, settings.outside_error),)
    return Experiment(**values)


def template_of(settings: Settings) -> Experiment | DataSet:
    """What a study simulates: the experiment, or its exact data with a file's outside points."""
    experiment = experiment_of(settings)
    if settings.outside != "file":
        return experiment
    return _exact(experiment, truth_of(settings)).with_outside(_outside_file(settings))


def constraints_of(settings: Settings) -> Constraints:
    """The limits on fits. The paper's set has a floor of its own in place of the threshold."""
    if settings.constraints == "paper":
        return Constraints("paper", p22_floor=settings.p22_floor)
    return Constraints(settings.constraints, threshold=settings.threshold)


def compared_constraints(settings: Settings) -> Constraints:
    """Those of the comparison, for which free fits are too slow."""
    is_free = settings.constraints == "free"
    return constraints_of(settings.changed(constraints="physical") if is_free else settings)


def bounds_of(settings: Settings) -> Bounds:
    """What is assumed of R(s), the threshold included."""
    if settings.bounds == "file":
        return as_bounds(_uploaded(settings.bounds_table, "file of bounds"), settings.threshold)
    return _preset(settings.bounds, threshold=settings.threshold, **preset_changes(settings))


def study_bounds(settings: Settings) -> Bounds | str:
    """The bounds of a fit or study. By name, `none` takes its threshold from the constraints."""
    return "none" if settings.bounds == "none" else bounds_of(settings)


def preset_changes(settings: Settings) -> dict[str, Any]:
    """The tolerance and the free region, where they are set and the chosen preset has them."""
    changes = {}
    for name in ("tolerance", "free"):
        value, applies = getattr(settings, f"bounds_{name}"), DECLARATIONS[f"bounds_{name}"].when
        if value is not None and applies and applies(settings):
            changes[name] = value
    return changes


def ladder_of(settings: Settings) -> dict[str, Bounds]:
    """Every preset as it comes, but for the chosen bounds, which are as they are set."""
    presets = {name: _preset(name, threshold=settings.threshold) for name in BOUNDS_NAMES}
    return presets | {settings.bounds: bounds_of(settings)}


def quantity_of(settings: Settings) -> Quantity:
    """What results are read at: x_max itself for a_μ, or else the observable's name."""
    if settings.observable == "dalpha":
        return f"dalpha@{number_text(settings.observable_q2)}"
    return settings.x_max if settings.observable == "a_mu" else settings.observable


def is_simulated(settings: Settings) -> bool:
    """Whether the data to fit come from the simulated experiment and not from a file."""
    return settings.source in ("toy", "exact")


def known_truth(settings: Settings) -> Truth | None:
    """The truth behind the data to fit, where it is known."""
    if is_simulated(settings):
        return truth_of(settings)
    return Truth.named("nsk") if settings.source == "example" else None


def data_of(settings: Settings) -> DataSet:
    """The data set to fit, with its outside points."""
    if settings.source == "toy":
        data = _toy(experiment_of(settings), settings.seed, truth_of(settings))
    elif settings.source == "exact":
        data = _exact(experiment_of(settings), truth_of(settings))
    else:
        data = _from_file(settings)
    return data.with_outside(_outside_file(settings)) if settings.outside == "file" else data


def _outside_file(settings: Settings) -> DataSet:
    return _uploaded(settings.outside_data, "file of outside points")


def _from_file(settings: Settings) -> DataSet:
    from hvpade.io import example

    data = example() if settings.source == "example" else _uploaded(settings.data, "data file")
    data = data.between(*settings.x_range)
    if settings.outside == "point":
        data = data.with_outside(simulated_point(settings))
    return data


def simulated_point(settings: Settings) -> DataSet:
    """The outside point to add to a file's data, with the truth's exact value."""
    truth = known_truth(settings) or truth_of(settings)
    x = x_from_q2([settings.outside_q2])
    value = truth.dalpha_had(x)
    note = f"The outside point is simulated, from the truth “{truth.name}”."
    return DataSet(x, value, settings.outside_error * value, notes=(note,), checked=True)


def replicas_of(settings: Settings) -> int:
    """How many replicas are refitted."""
    return (
        min(settings.replicas, MAX_FREE_REPLICAS)
        if settings.constraints == "free"
        else settings.replicas
    )


def tail_of(settings: Settings) -> tuple[float, float] | None:
    """The value and error that complete a_μ(x_max), if there are any and x_max leaves room."""
    tail = settings.tail, settings.tail_error
    return tail if any(tail) and settings.x_max < 1 and settings.observable == "a_mu" else None
