"""Compile the solver once, and keep it where a read-only install can too."""

import hashlib
import os
import platform
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from types import ModuleType

_loading = Lock()


def _fingerprint() -> str:
    """Numba watches only the file of the function it caches, so watch all they draw on."""
    here = Path(__file__).parent
    numba = find_spec("numba")
    sources = [*sorted(here.glob("kernels/*.py")), here / "layout.py"]
    sources += [here.parent / "_base" / "limits.py"]
    sources += [Path(numba.origin)] if numba and numba.origin else []
    stamps = [(str(path), path.stat().st_mtime_ns, path.stat().st_size) for path in sources]
    return hashlib.sha256(repr((stamps, sys.version, platform.machine())).encode()).hexdigest()[:16]


@cache
def cache_folder() -> Path:
    """The first writable one of $HVPADE_CACHE, the user's cache folder and a temporary folder."""
    user = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    for base in (os.environ.get("HVPADE_CACHE"), f"{user}/hvpade"):
        with suppress(OSError, RuntimeError):
            if base:
                folder = Path(base).expanduser() / _fingerprint()
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    # A fixed name in a shared folder would let another user plant code. Children inherit this one.
    os.environ["HVPADE_CACHE"] = tempfile.mkdtemp(prefix="hvpade-")
    folder = Path(os.environ["HVPADE_CACHE"]) / _fingerprint()
    folder.mkdir()
    return folder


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
