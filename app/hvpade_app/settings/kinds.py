"""The kinds of value a setting can hold: how each is checked, and written in a link."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from hvpade import DataSet, InputError, Truth
from hvpade._base import BadInputError, check_choice, check_count, check_number
from hvpade.forms import fittable_forms, parse_forms
from hvpade.physics import Bounds


def number_text(value: float, digits: int | None = None) -> str:
    """A number as people type it, 1.5e7, exactly unless `digits` is given."""
    for count in (digits,) if digits else range(6, 18):
        text = f"{value:.{count}g}"
        if float(text) == value:
            break
    mantissa, _, exponent = text.partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def _parsed(label: str, text: str) -> float:
    try:
        return float(text.replace("−", "-"))
    except ValueError:
        raise BadInputError(
            f"{label} is {text!r:.40}. Give a number, such as 0.5 or 1e7."
        ) from None


class Kind(ABC):
    """A kind of value."""

    @abstractmethod
    def check(self, label: str, value: Any) -> Any:
        """The value in its one hashable form, or an InputError."""

    def to_text(self, value: Any) -> str:
        """The value as a link holds it."""
        return str(value)

    def from_text(self, label: str, text: str) -> Any:
        """The inverse of `to_text`, still to be checked."""
        return text


@dataclass(frozen=True)
class Number(Kind):
    """A number from `low` to `high`, shown as a slider and a box to type in.

    The slider moves by `step`, through round numbers if `log`, or through `stops`; with none of
    these there is only the box. The page shows `scale` times the value, in `unit`.
    """

    low: float
    high: float
    step: float | None = None
    log: bool = False
    stops: tuple[float, ...] = ()
    unit: str = ""
    scale: float = 1

    def check(self, label: str, value: Any) -> Any:
        return check_number(label, value, at_least=self.low, at_most=self.high)

    def to_text(self, value: Any) -> str:
        return number_text(value)

    def from_text(self, label: str, text: str) -> Any:
        return _parsed(label, text)

    def slider_stops(self) -> tuple[float, ...]:
        """Where the slider can rest."""
        if self.log:
            powers = range(math.floor(math.log10(self.low)), math.ceil(math.log10(self.high)) + 1)
            rounds = (float(f"{lead}e{power}") for power in powers for lead in (1, 1.5, 2, 3, 5, 7))
            return tuple(stop for stop in rounds if self.low <= stop <= self.high)
        if self.step:
            count = int((self.high - self.low) / self.step + 1e-9)
            return tuple(round(self.low + i * self.step, 12) for i in range(count + 1))
        return self.stops


def percent(low: float, high: float) -> Number:
    """A fraction, shown in percent."""
    return Number(low, high, log=True, unit="%", scale=100)


@dataclass(frozen=True)
class Whole(Number):
    """A whole number."""

    def check(self, label: str, value: Any) -> Any:
        if isinstance(value, float) and value.is_integer():
            value = int(value)
        return check_count(label, value, int(self.low), int(self.high))

    def to_text(self, value: Any) -> str:
        return str(value)

    def slider_stops(self) -> tuple[float, ...]:
        return tuple(int(stop) for stop in super().slider_stops() if stop == int(stop))


@dataclass(frozen=True)
class Numbers(Kind):
    """A list of numbers, each of the kind `each`, typed with commas between."""

    each: Number
    most: int

    def check(self, label: str, value: Any) -> Any:
        if not isinstance(value, Iterable) or not 1 <= len(value := list(value)) <= self.most:
            raise BadInputError(f"{label} is not a list of 1 to {self.most} numbers. Give one.")
        return tuple(self.each.check(f"{label}: a value", item) for item in value)

    def to_text(self, value: Any) -> str:
        return ",".join(map(self.each.to_text, value))

    def from_text(self, label: str, text: str) -> Any:
        return [_parsed(label, word) for word in text.replace(",", " ").split()]


@dataclass(frozen=True)
class Interval(Numbers):
    """A low and a high end."""

    most: int = 2

    def from_text(self, label: str, text: str) -> Any:
        try:
            return super().from_text(label, re.sub(r"(?<=\d)\s*(?:[-–—;]|to|\.\.)", " ", text))
        except InputError:
            raise BadInputError(
                f"{label} is {text!r:.40}. Give two numbers, such as 0.2, 0.93."
            ) from None

    def check(self, label: str, value: Any) -> Any:
        ends = super().check(label, value)
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise BadInputError(
                f"{label} is {self.to_text(ends)}. Give a low end, then a higher one."
            )
        return ends


@dataclass(frozen=True)
class Choice(Kind):
    """One key of `titles`, shown as a drop-down list of the titles."""

    titles: Mapping[str, str]

    def check(self, label: str, value: Any) -> Any:
        return check_choice(label, value, self.titles)


@dataclass(frozen=True)
class Flag(Kind):
    """True or False, shown as a check box."""

    def check(self, label: str, value: Any) -> Any:
        if not isinstance(value, bool):
            raise BadInputError(f"{label} is {value!r:.40}. Give true or false.")
        return value

    def to_text(self, value: Any) -> str:
        return str(value).lower()

    def from_text(self, label: str, text: str) -> Any:
        return {"true": True, "1": True, "false": False, "0": False}.get(text.lower(), text)


@dataclass(frozen=True)
class Text(Kind):
    """One line of the user's own text."""

    longest: int = 2_000

    def check(self, label: str, value: Any) -> Any:
        if not isinstance(value, str) or len(value) > self.longest:
            raise BadInputError(f"{label} is not text of at most {self.longest:,} characters.")
        return value


class FormTitles(Mapping[str, str]):
    """The titles of some choices, and then every form's symbol, whenever its family came."""

    def __init__(self, first: Mapping[str, str] | None = None) -> None:
        self._first = dict(first or {})

    def __getitem__(self, name: str) -> str:
        return self._first.get(name) or fittable_forms()[name].symbol

    def __iter__(self) -> Iterator[str]:
        return iter([*self._first, *fittable_forms()])

    def __len__(self) -> int:
        return len(self._first) + len(fittable_forms())


@dataclass(frozen=True)
class Approximants(Kind):
    """The names of forms that can be fitted, kept in the order of their sequences."""

    def check(self, label: str, value: Any) -> Any:
        if not isinstance(value, Iterable):
            raise BadInputError(f"{label} is {value!r:.40}. Give names such as P2/2, D2/3 or QED.")
        known = fittable_forms()
        names = {check_choice("An approximant", form.name, known) for form in parse_forms(value)}
        return tuple(name for name in known if name in names)

    def to_text(self, value: Any) -> str:
        return ",".join(value)


@dataclass(frozen=True)
class Upload(Kind):
    """What was read from a file, or None. It is saved with an analysis, but is in no link.

    `switch` is the (setting, value) that puts it to use.
    """

    holds: type[DataSet] | type[Truth] | type[Bounds]
    switch: tuple[str, str]

    def check(self, label: str, value: Any) -> Any:
        if value is not None and not isinstance(value, self.holds):
            raise BadInputError(f"{label} is not a {self.holds.__name__}. Read the file first.")
        return value
