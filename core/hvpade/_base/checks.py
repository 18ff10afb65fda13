"""The checks on arguments that many modules share."""

import math
from collections.abc import Collection
from contextlib import suppress
from numbers import Integral, Real

import numpy as np
from numpy.typing import ArrayLike

from .errors import BadInputError
from .typing import Floats


def check_number(
    name: str,
    value: object,
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    at_most: float = math.inf,
) -> float:
    """Return `value` as a finite float within the given limits."""
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):
            number = float(value)
            if math.isfinite(number) and above < number and at_least <= number <= at_most:
                return number
    limits = (("above", above), ("at least", at_least), ("at most", at_most))
    wanted = " and ".join(f"{word} {limit:g}" for word, limit in limits if math.isfinite(limit))
    raise BadInputError(f"{name} is {value!s:.40}. Give a finite number {wanted}".strip() + ".")


def check_count(name: str, value: object, at_least: int, at_most: int) -> int:
    """Return `value` as an int within the given limits."""
    whole = int(value) if isinstance(value, Integral) and not isinstance(value, bool) else None
    if whole is not None and at_least <= whole <= at_most:
        return whole
    raise BadInputError(
        f"{name} is {value!s:.40}. Give a whole number from {at_least:,} to {at_most:,}."
    )


def check_seed(seed: object) -> int:
    """Return `seed` as an int that JSON and a browser both hold exactly."""
    return check_count("The seed", seed, 0, 2**53 - 1)


def check_choice(name: str, value: object, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if isinstance(value, str) and value in choices:
        return value
    raise BadInputError(f"{name} is {value!r:.40}. Choose one of: {', '.join(choices)}.")


def check_array(name: str, values: ArrayLike) -> Floats:
    """Return a read-only float copy of `values`."""
    if np.ma.is_masked(values):
        raise BadInputError(f"{name} has masked entries. Fill them, or leave their rows out.")
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise BadInputError(f"{name} is not an array of real numbers. Give numbers only.") from None
    array.flags.writeable = False
    return array
