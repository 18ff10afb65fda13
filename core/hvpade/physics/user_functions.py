"""Call a function that a user wrote, whether for arrays or for one number at a time."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import BadInputError, Floats

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,23}")


@dataclass(frozen=True)
class ByValue:
    """Unpickles as the function itself, even a lambda or one from a notebook's cell."""

    function: Callable[..., Any]

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        try:
            return cloudpickle.loads, (cloudpickle.dumps(self.function),)
        except Exception as error:
            raise BadInputError(
                f"Your function cannot be sent to another process ({error!s:.100}). Leave out the "
                "executor, or keep open files and locks out of it."
            ) from error


def values_of(function: Callable[..., Any], points: Floats, **keywords: Any) -> Floats:
    """Its value at each point. Where it has no real value, or its arithmetic fails, that is NaN."""
    flat = points.ravel()
    with np.errstate(all="ignore"):
        values = _at_once(function, flat, keywords)
        if values is None:
            values = np.array([_at_one(function, point, keywords) for point in flat])
        if np.iscomplexobj(values):
            is_real = np.abs(values.imag) <= 1e-9 * np.abs(values.real)
            values = np.where(is_real, values.real, np.nan)
    return values.astype(float, copy=False).reshape(points.shape)


def check_function(what: str, function: Any, point: float, **keywords: Any) -> None:
    """Refuse what cannot be called with a number and these keywords, or gives no number."""
    call = f"function({', '.join([f'{point:g}', *(f'{name}=…' for name in keywords)])})"
    try:
        values_of(function, np.array([point, 1.01 * point]), **keywords)
    except Exception as error:
        raise BadInputError(
            f"{what} fails as {call}, with {type(error).__name__}: {error!s:.200}. "
            "Give a function that can be called so, and returns a number."
        ) from error


def check_name(name: object, function: object, otherwise: str) -> str:
    """`name`, or else the function's own. It must be safe in a file's name, in HTML and in CSV."""
    if name is None:
        own = getattr(function, "__name__", "")
        return own if _NAME.fullmatch(own) else otherwise
    if isinstance(name, str) and _NAME.fullmatch(name):
        return name
    raise BadInputError(
        f"The name is {name!r:.40}. Give up to 24 letters, digits and _, starting with a letter."
    )


def _at_once(function: Callable[..., Any], points: Floats, keywords: Any) -> np.ndarray | None:
    # A function of one number would take a lone array for one, with a warning.
    if points.size < 2:
        return None
    try:
        values = np.asarray(function(points.copy(), **keywords))
    except (TypeError, ValueError, ArithmeticError):
        return None
    return values if values.shape == points.shape and values.dtype.kind in "fciub" else None


def _at_one(function: Callable[..., Any], point: np.floating, keywords: Any) -> complex:
    try:
        value = function(point, **keywords)
    except (ValueError, ArithmeticError):
        return np.nan
    except (TypeError, AttributeError, IndexError):  # it may need an array
        value = function(np.array([point, point]), **keywords)[0]
    if isinstance(value, str):
        raise TypeError("it returns text")
    return complex(value)
