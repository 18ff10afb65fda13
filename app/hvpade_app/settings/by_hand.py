"""Settings of the poles that are dragged over R(s)."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from hvpade._base import BadInputError

from .declaring import group, setting
from .kinds import Choice, Kind, Number

MOST_POLES = 6
# In GeV. To MUonE, a pole above this looks like a straight line in Q².
HIGHEST_POLE = 12.0
SPECTRA = {"fits": "the fits", "extremes": "the extremes"}
# The √s of a pole in GeV, and its area ∫ R ds/s.
_PARTS = {"√s": Number(0.01, HIGHEST_POLE), "weight": Number(0, 1e6)}


@dataclass(frozen=True)
class Poles(Kind):
    """Poles as (√s,) if their weights follow or (√s, weight) if they are set: 0.78_5,1.9_7."""

    def check(self, label: str, value: Any) -> Any:
        poles = []
        if isinstance(value, Iterable) and not isinstance(value, str):
            poles = [tuple(pole) if isinstance(pole, Iterable) else (pole,) for pole in value]
        if len(poles) > MOST_POLES or {len(pole) for pole in poles} not in ({1}, {2}):
            raise BadInputError(
                f"{label} is {value!r:.40}. Give 1 to {MOST_POLES} values of √s in GeV, either "
                "all with a weight or all without."
            )
        return tuple(
            tuple(
                kind.check(f"{label}: a {name}", number)
                for (name, kind), number in zip(_PARTS.items(), pole, strict=False)
            )
            for pole in poles
        )

    def to_text(self, value: Any) -> str:
        return ",".join("_".join(map(_PARTS["√s"].to_text, pole)) for pole in value)

    def from_text(self, label: str, text: str) -> Any:
        poles = (pole.split("_") for pole in text.replace(",", " ").split())
        return [[_PARTS["√s"].from_text(label, word) for word in pole] for pole in poles]


@group
class ByHandSettings:
    """The curve made by hand, and what is drawn beside it."""

    poles: tuple[tuple[float, ...], ...] = setting(
        (0.7, 1.9),
        "Poles by hand",
        "The √s of each pole in GeV. Weights follow the data, unless each pole has its own.",
        Poles(),
    )
    spectra: str = setting(
        "fits",
        "Beside them",
        "The poles, zeros and cuts of the fits, or the spectra at the two ends of the envelope.",
        Choice(SPECTRA),
    )
