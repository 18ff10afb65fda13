"""The marks of a kernel, which is plain Python that numba can compile.

A kernel reaches other kernels, constants and `math` by global name, and allocates nothing.
"""

from collections.abc import Callable
from types import FunctionType
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Mark a function that only other kernels call."""
    vars(function)["is_kernel"] = True
    return function


def entry_point(*example: Any) -> Callable[[Function], Function]:
    """Mark a kernel that Python calls, with arguments of the types of `example`."""

    def mark(function: Function) -> Function:
        vars(function)["example"] = example
        return kernel(function)

    return mark


def is_kernel(value: object) -> bool:
    return isinstance(value, FunctionType) and "is_kernel" in vars(value)


def globals_of(function: Any) -> dict[str, Any]:
    """The globals that a kernel names. Its own name can only be that of an attribute."""
    known, names = function.__globals__, function.__code__.co_names
    return {name: known[name] for name in names if name in known and name != function.__name__}


def translate(entry: Any, wrap: Callable[[Any], Any], **substitutes: Any) -> Any:
    """A copy of `entry` that calls a wrapped copy of each kernel, and sees substitute globals."""
    wrapped: dict[Any, Any] = {}

    def copy(function: Any) -> FunctionType:
        scope = {"__name__": function.__module__}
        for name, value in globals_of(function).items():
            if is_kernel(value) and value not in wrapped:
                wrapped[value] = wrap(copy(value))
            scope[name] = wrapped[value] if is_kernel(value) else substitutes.get(name, value)
        return FunctionType(function.__code__, scope, argdefs=function.__defaults__)

    return copy(entry)
