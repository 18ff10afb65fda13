"""What a designer varies: a simulated experiment, or the points and errors of a data set."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..._base import Floats
from ...data import DataSet, Experiment
from ...physics import AMu, Observable, Quantity, Truth, as_observable

# Q² in GeV² and relative error of the outside point, for an experiment that has none.
USUAL_OUTSIDE_POINT = (1.0, 0.01)
HIGHEST_X = 0.9999


@dataclass(frozen=True)
class _Aim:
    """`x_max` is a float for a_μ, and else the observable."""

    experiment: Any
    x_max: Quantity

    def __post_init__(self) -> None:
        aim = as_observable(self.x_max)
        object.__setattr__(
            self, "x_max", aim.x_max if isinstance(aim, AMu) and not aim.x_min else aim
        )

    @property
    def observable(self) -> Observable:
        return as_observable(self.x_max)

    def until(self, x_max: float) -> Self:
        return replace(self, x_max=x_max)


@dataclass(frozen=True)
class Plan(_Aim):
    """An experiment, and what it is to measure."""

    experiment: Experiment

    @property
    def window(self) -> tuple[float, float]:
        """The window as the beam and the angular cuts leave it."""
        return self.experiment.accepted

    @property
    def widest(self) -> tuple[float, float]:
        """The most that they leave of any window."""
        return self.changed(window=(1e-3, HIGHEST_X)).window

    @property
    def outside(self) -> tuple[float, float]:
        """The outside point that is varied: the first, or else the usual one."""
        return (*self.experiment.outside, USUAL_OUTSIDE_POINT)[0]

    @property
    def has_outside(self) -> bool:
        return bool(self.experiment.outside)

    def changed(self, **changes: Any) -> "Plan":
        return Plan(replace(self.experiment, **changes), self.x_max)

    def with_outside(self, q2: float, error: float) -> "Plan":
        return self.changed(outside=((q2, error), *self.experiment.outside[1:]))

    def exact(self, truth: Truth) -> DataSet:
        return self.experiment.exact(truth)


@dataclass(frozen=True)
class DataPlan(_Aim):
    """The same for a data set. Its own outside points stay, and a further one is varied."""

    experiment: DataSet
    truth: Truth

    outside = USUAL_OUTSIDE_POINT
    has_outside = False

    @property
    def window(self) -> tuple[float, float]:
        return self.experiment.window

    def using(self, data: DataSet) -> "DataPlan":
        return replace(self, experiment=data)

    def with_outside(self, q2: float, error: float) -> "DataPlan":
        both = Experiment(bins=1, outside=((q2, error),)).exact(self.truth)
        point = DataSet(both.x[1:], both.dalpha_had[1:], both.err[1:])
        return self.using(self.experiment.with_outside(point))

    def exact(self, truth: Truth) -> DataSet:
        return replace(self.experiment, dalpha_had=self.experiment.predict(truth))


AnyPlan = Plan | DataPlan


def rescaled(
    data: DataSet, unnamed: Floats | float = 1.0, named: dict[str, float] | None = None
) -> DataSet:
    """The data with factors on some systematics, and on each point's errors that have no name."""
    factors = np.broadcast_to(unnamed, len(data))
    if data.cov is None and not data.systematics:
        return replace(data, err=factors * data.err)
    cov = np.diag(data.err**2) if data.cov is None else data.cov
    shifts = {name: (named or {}).get(name, 1) * s for name, s in data.systematics.items()}
    before, after = (
        sum(np.outer(s, s) for s in each.values()) for each in (data.systematics, shifts)
    )
    changes: dict[str, Any] = {
        "err": None,
        "cov": (cov - before) * np.outer(factors, factors) + after,
        "systematics": {name: shift for name, shift in shifts.items() if shift.any()},
    }
    return replace(data, **changes)
