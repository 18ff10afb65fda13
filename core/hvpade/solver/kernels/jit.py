"""The compiler's settings."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from ..cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting (`_nrt`) would only cost time.
# Without fast math, freshly compiled and cached code round alike, so a seed gives one result.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}
_njit: Any = numba.njit


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return _njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def entry_point(*example: Any) -> Callable[[Function], Function]:
    """Compile now, or load from the cache, for arguments with the types of `example`."""

    def decorate(function: Function) -> Function:
        config: Any = numba.config
        others, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
        try:
            signature = tuple(map(numba.typeof, example))
            return _njit(signature, cache=True, nogil=True, **_OPTIONS)(function)
        finally:
            config.CACHE_DIR = others

    return decorate
