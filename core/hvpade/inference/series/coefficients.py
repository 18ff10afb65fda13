"""Taylor coefficients in extended precision, from a truth or from the user."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import islice
from numbers import Rational
from typing import Any

import numpy as np

from ..._base import MAX_SERIES_PARAMETERS, BadInputError, Floats
from ...physics import Truth
from .precision import EXACT_DIGITS, MP, Shaken, constant, dot, shake

MAX_COEFFICIENTS = 1_000

_DOUBLE_DIGITS = 16
_NUMBER = re.compile(
    r"[+-]?(?:(?P<digits>\d{1,400}\.?\d{0,400}|\.\d{1,400})(?:e[+-]?\d{1,3})?|\d{1,400}/\d{1,400})"
)


@dataclass(frozen=True)
class Series:
    """The coefficients a₀, a₁, … as mpmath numbers, good to `digits` significant digits."""

    values: tuple[Any, ...]
    digits: int

    @cached_property
    def shaken(self) -> Shaken:
        return shake(self.values, self.digits)

    @cached_property
    def power(self) -> int | None:
        """The power of t that the series starts with; None if it is all zeros."""
        return next((n for n, value in enumerate(self.values) if value), None)

    @cached_property
    def normalised(self) -> Shaken:
        """The series of y over its first term."""
        if self.power is None:
            return constant(0, 0)
        rest = self.shaken[self.power :][: MAX_SERIES_PARAMETERS + 1]
        return rest / rest[0]

    @cached_property
    def log_derivative(self) -> Shaken:
        """The series of d/dt ln(y/t^power)."""
        c = self.normalised
        result = constant(0, max(len(c) - 1, 0))
        for n in range(len(result)):
            result[n] = (n + 1) * c[n + 1] - dot(result[:n], c[n:0:-1])
        return result


@lru_cache(maxsize=16)
def truth_series(truth: Truth) -> Series:
    """a₀ = 0 and aₙ = −Σ weight/poleⁿ, summed exactly so that they are a true moment sequence."""
    terms, denominator = _over_one_denominator(truth.weights)
    inverse_poles, step = _over_one_denominator(1 / truth.poles)
    values = [MP.zero]
    for _ in range(MAX_SERIES_PARAMETERS):
        terms = [term * u for term, u in zip(terms, inverse_poles, strict=True)]
        denominator *= step
        values.append(-MP.mpf(sum(terms)) / denominator)
    return Series(tuple(values), EXACT_DIGITS)


def _over_one_denominator(values: Floats) -> tuple[list[int], int]:
    ratios = [value.as_integer_ratio() for value in values.tolist()]
    common = max(below for _, below in ratios)
    return [above * (common // below) for above, below in ratios], common


def user_series(coefficients: Iterable[object]) -> Series:
    """The user's a₀, a₁, …, taken to be as precise as the way they are written."""
    try:
        if isinstance(coefficients, bytes | dict | set):
            raise TypeError
        given = list(islice(coefficients, MAX_COEFFICIENTS + 1))
    except TypeError:
        raise BadInputError(
            f"The series is {coefficients!r:.40}. Give a truth, or a list of a₀, a₁, …"
        ) from None
    if not 1 <= len(given) <= MAX_COEFFICIENTS:
        raise BadInputError(f"Give from 1 to {MAX_COEFFICIENTS:,} coefficients, starting with a₀.")
    parsed = [_parse(n, value) for n, value in enumerate(given)]
    # Short decimals such as 0.3 stand among long ones, so the longest sets the precision.
    written = [digits for _, digits, binary in parsed if digits and not binary]
    limits = [digits for value, digits, binary in parsed if binary and value]
    if written:
        limits.append(max(*written, _DOUBLE_DIGITS))
    return Series(tuple(value for value, _, _ in parsed), min([EXACT_DIGITS, *limits]))


def _parse(n: int, given: object) -> tuple[Any, int, bool]:
    """The value, its digits (0 if it is exact), and whether its type caps them."""
    value, digits, binary = MP.nan, 0, False
    if isinstance(given, str | Decimal):
        text = re.sub(r"d|\*\^", "e", str(given).strip().lower().replace("−", "-"))
        if (match := _NUMBER.fullmatch(text)) and not re.search(r"/0+$", text):
            exact = Fraction(text)
            value = MP.mpf(exact.numerator) / exact.denominator
            if "." in text or "e" in text:
                digits = len(match["digits"].replace(".", "").lstrip("0"))
    elif isinstance(given, Rational) and not isinstance(given, bool):
        value = MP.mpf(int(given.numerator)) / int(given.denominator)
    elif isinstance(given, float | np.floating):
        value = MP.mpf(float(given))
        digits, binary = min(np.finfo(type(given)).precision + 1, _DOUBLE_DIGITS), True
    elif hasattr(given, "_mpf_"):
        value = MP.mpf(given)
        digits = int(given._mpf_[3] * 0.301)
    if not (value == 0 or 1e-300 <= abs(value) <= 1e300):
        raise BadInputError(
            f"The coefficient of t^{n} is {given!s:.40}. Give a real number such as -1.5e3 or 1/3 "
            "that is 0, or between 1e-300 and 1e300 in size."
        )
    return value, digits, binary
