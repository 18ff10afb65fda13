"""Compile the solver once, and load it."""

from functools import cache
from threading import Lock
from types import SimpleNamespace
from typing import Any

from . import cache as store
from .fingerprint import fingerprint
from .kernels import entry

_loading = Lock()
_EXPORTS = {name: getattr(entry, name) for name in entry.__all__}
_ENTRIES = {name: value for name, value in _EXPORTS.items() if hasattr(value, "example")}


def is_compiled() -> bool:
    """Whether the first fit will be quick, rather than wait for the compiler."""
    return all(store.read(fingerprint(function)) for function in _ENTRIES.values())


def warm_up() -> None:
    """Load the solver, compiling it first if no process has yet."""
    load_kernels()


def load_kernels() -> SimpleNamespace:
    """The compiled entry points."""
    with _loading:
        return _load()


@cache
def _load() -> SimpleNamespace:
    return SimpleNamespace(**_EXPORTS | {name: _compiled(f) for name, f in _ENTRIES.items()})


def _compiled(function: Any) -> Any:
    from filelock import FileLock

    from .compiler import compile_entry, load_entry

    name = fingerprint(function)
    with FileLock(store.cache_folder() / f"{name}.lock"):
        code = store.read(name)
        if code is None:
            code = compile_entry(function)
            store.write(name, code)
    return load_entry(function, code)
