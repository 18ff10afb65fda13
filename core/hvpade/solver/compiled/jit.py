"""The compiler's settings."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from ..cache import cache_folder

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting (`_nrt`) would only cost time.
# Infinities and NaN must still compare properly, which rules out the other fast-math flags.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "nsz"},
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """Compile a function that only other kernels call."""
    return numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def entry_point(*example: Any) -> Callable[[Function], Function]:
    """Compile now, or load from the cache, for arguments with the types of `example`."""

    def decorate(function: Function) -> Function:
        config: Any = numba.config
        others, config.CACHE_DIR = config.CACHE_DIR, str(cache_folder())
        try:
            signature = tuple(map(numba.typeof, example))
            return numba.njit(signature, cache=True, nogil=True, **_OPTIONS)(function)
        finally:
            config.CACHE_DIR = others

    return decorate
