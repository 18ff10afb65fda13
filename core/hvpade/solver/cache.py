"""Where the compiled solver is kept, also for a read-only install."""

import hashlib
import os
import platform
import sys
import tempfile
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path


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
