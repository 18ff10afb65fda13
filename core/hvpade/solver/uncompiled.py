"""Kernels run as plain Python: a few hundred times slower, and the same to the last bit."""

import math
import time
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numpy as np

from .kernels.jit import translate

_LOOK_SECONDS = 0.2


class _Abandoned(Exception):
    pass


def _total(name: str, ufunc: np.ufunc) -> Callable[..., np.float64]:
    """The C library's function, with inf or NaN where Python's would raise."""
    function = getattr(math, name)

    def total(*arguments: float) -> np.float64:
        # NumPy's own functions round differently. Its scalars may be divided by zero.
        try:
            return np.float64(function(*arguments))
        except (OverflowError, ValueError):
            return ufunc(*arguments)

    return total


_UFUNCS: dict[str, np.ufunc] = {
    **{name: getattr(np, name) for name in ("exp", "expm1", "log", "log1p", "log10", "sqrt")},
    **{"asin": np.arcsin, "acos": np.arccos, "atan2": np.arctan2, "pow": np.power},
}
_MATH = SimpleNamespace(**vars(math) | {name: _total(name, f) for name, f in _UFUNCS.items()})


def run_uncompiled(entry: Any, arguments: tuple[Any, ...], give_up: Callable[[], bool]) -> Any:
    """Call an entry point, or return NotImplemented as soon as `give_up()` is true.

    If it does not finish, for whatever reason, its arguments are as they were.
    """
    next_look = time.monotonic() + _LOOK_SECONDS

    def watched(kernel: Callable[..., Any]) -> Callable[..., Any]:
        def call(*positional: Any, **named: Any) -> Any:
            nonlocal next_look
            if time.monotonic() > next_look:
                if give_up():
                    raise _Abandoned
                next_look = time.monotonic() + _LOOK_SECONDS
            return kernel(*positional, **named)

        return call

    before = [(array, array.copy()) for array in _arrays(arguments) if array.flags.writeable]
    records: list[tuple[Any, SimpleNamespace]] = []
    try:
        with np.errstate(all="ignore"):
            result = translate(entry, watched, math=_MATH)(*_opened(arguments, records))
    except BaseException as error:
        for array, content in before:
            array[...] = content
        if isinstance(error, _Abandoned):
            return NotImplemented
        raise
    for record, fields in records:
        for name, value in vars(fields).items():
            record[name] = value
    return _plain(result)


def _arrays(value: Any) -> list[np.ndarray]:
    if isinstance(value, tuple):
        return [array for item in value for array in _arrays(item)]
    return [value] if isinstance(value, np.ndarray) else []


def _opened(value: Any, records: list[tuple[Any, SimpleNamespace]]) -> Any:
    """An argument as a kernel reads it. Its records, listed in `records`, have attributes."""
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(_opened(item, records) for item in value)
    if isinstance(value, np.ndarray) and value.dtype.names:
        opened = np.empty(value.shape, object)
        for index in np.ndindex(value.shape):
            fields = SimpleNamespace(**{name: value[index][name] for name in value.dtype.names})
            opened[index] = fields
            records.append((value[index], fields))
        return opened
    return np.float64(value) if isinstance(value, float) else value


def _plain(result: Any) -> Any:
    if isinstance(result, tuple):
        return tuple(map(_plain, result))
    return result.item() if isinstance(result, np.generic) else result
