"""The one process that compiles while all others carry on. Run as a module, this is it."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import cache
from .fingerprint import digest, fingerprint
from .kernels import entry

if TYPE_CHECKING:
    from filelock import BaseFileLock

EXPORTS = {name: getattr(entry, name) for name in entry.__all__}
ENTRY_POINTS = [value for value in EXPORTS.values() if hasattr(value, "example")]
_MAX_STARTS = 2


def lock() -> "BaseFileLock":
    """Held by whoever compiles. The system frees it if that process is killed."""
    from filelock import FileLock

    name = digest([fingerprint(function) for function in ENTRY_POINTS])
    return FileLock(cache.cache_folder() / f"compiling-{name}.lock")


def _is_locked() -> bool:
    try:
        with lock().acquire(blocking=False):
            return False
    except (OSError, NotImplementedError) as error:
        return isinstance(error, TimeoutError)


class Background:
    """Starts the process, unless another's is at work."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.starts = 0

    def keep_going(self) -> bool:
        """Whether some process is compiling, after starting one if need be."""
        if (self._process and self._process.poll() is None) or _is_locked():
            return True
        if self.starts == _MAX_STARTS:
            return False
        self.starts += 1
        try:
            self._process = _start()
        except OSError:
            return False
        return True

    def stop(self) -> None:
        """End the process, if it was started from here, and start no other."""
        self.starts = _MAX_STARTS
        if self._process:
            self._process.kill()
            self._process.wait()


def _start() -> "subprocess.Popen[bytes]":
    """It outlives a short script and its Ctrl-C, so that the next one finds the work done."""
    apart: dict[str, Any] = {"start_new_session": True}
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
    folder = cache.cache_folder()
    same = {
        "HVPADE_CACHE": str(folder),
        "PYTHONPATH": os.pathsep.join(str(Path(place).absolute()) for place in sys.path),
    }
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        cwd=folder,
        env=os.environ | same,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        **apart,
    )


def _compile_what_is_missing() -> None:
    # A look by another process holds the lock for a moment; a compilation holds it for longer.
    with suppress(TimeoutError), lock().acquire(timeout=1):
        from .compiler import compile_entry

        for function in ENTRY_POINTS:
            if cache.read(fingerprint(function)) is None:
                cache.write(fingerprint(function), compile_entry(function))


if __name__ == "__main__":
    if sys.platform != "win32":
        os.nice(5)
    _compile_what_is_missing()
