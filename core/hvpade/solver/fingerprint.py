"""The name of an entry point's machine code: a digest of all that the code depends on."""

import hashlib
import os
import sys
from functools import cache
from importlib.metadata import version
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import numpy as np

from .kernels.jit import globals_of, is_kernel

_NUMBA_SETTINGS = ("CPU_NAME", "CPU_FEATURES", "ENABLE_AVX", "OPT", "BOUNDSCHECK", "DEBUGINFO")


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:20]


@cache
def fingerprint(entry: Any) -> str:
    """The same wherever and whenever the same kernels are installed for the same processor."""
    return f"{entry.__name__}-{digest((_content(entry), _types(entry.example), _toolchain()))}"


@cache
def _content(kernel: Any) -> str:
    """The compiler freezes the values of globals into the code, so they count as content."""
    named = {name: _frozen(value) for name, value in globals_of(kernel).items()}
    return digest((kernel.__module__, _frozen(kernel.__code__), kernel.__defaults__, named))


def _frozen(value: Any) -> object:
    if is_kernel(value):
        return _content(value)
    if isinstance(value, CodeType):
        constants = _frozen(value.co_consts)
        return value.co_name, value.co_code, value.co_names, value.co_varnames, constants
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return [_frozen(item) for item in value]
    if isinstance(value, ModuleType) or callable(value):
        return value.__name__
    return value


def _types(value: Any) -> object:
    if isinstance(value, tuple):
        return type(value), getattr(value, "_fields", ()), [_types(item) for item in value]
    if isinstance(value, np.ndarray):
        return value.dtype.descr, value.ndim, value.flags.c_contiguous, value.flags.writeable
    return type(value)


@cache
def _toolchain() -> object:
    from llvmlite import __version__ as llvmlite_version, binding as llvm

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        features = ""
    return (
        Path(__file__).with_name("compiler.py").read_text(encoding="utf-8"),
        (sys.implementation.cache_tag, getattr(sys, "abiflags", "")),
        (version("numba"), llvmlite_version, np.__version__.split(".")[:2]),
        (llvm.get_process_triple(), llvm.get_host_cpu_name(), features),
        [os.environ.get(f"NUMBA_{name}") for name in _NUMBA_SETTINGS],
    )
