"""Compile the solver once, and load it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from threading import Lock
from types import ModuleType

from .cache import cache_folder

_loading = Lock()


def is_compiled() -> bool:
    """Whether the first fit will be quick, rather than wait for the compiler."""
    return (cache_folder() / "ready").exists()


def warm_up() -> None:
    """Load the solver, compiling it first if no process has yet."""
    load_kernels()


def load_kernels() -> ModuleType:
    """The compiled entry points."""
    with _loading:
        return _load()


@cache
def _load() -> ModuleType:
    with _one_process_at_a_time():
        from .kernels import entry

        (cache_folder() / "ready").touch()
    return entry


@contextmanager
def _one_process_at_a_time() -> Iterator[None]:
    """Those who arrive during a compilation wait for it instead of repeating it."""
    with (cache_folder() / "lock").open("w") as lock:
        if sys.platform != "win32" and not is_compiled():
            import fcntl

            with suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_EX)
        yield
