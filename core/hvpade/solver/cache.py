"""Where machine code is kept: one file for each fingerprint, which is whole or ignored."""

import hashlib
import os
import re
import stat
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

MAX_FILES = 60
_OURS = re.compile(r"\w+-[0-9a-f]{20}\.(code|lock|\w+\.part)")
_CHECKSUM_BYTES = 32
_DAY = 86_400


def read(name: str) -> bytes | None:
    """What was written under `name`, unless it is missing or damaged."""
    for folder in _folders():
        path = folder / f"{name}.code"
        with suppress(OSError):
            stored = path.read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(content).digest():
                with suppress(OSError):
                    os.utime(path)
                return content
    return None


def write(name: str, content: bytes) -> None:
    """Store `content` in one step, and drop what has gone unused the longest."""
    folder = cache_folder()
    folder.mkdir(parents=True, exist_ok=True)
    handle, part = tempfile.mkstemp(".part", f"{name}.", folder)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(hashlib.sha256(content).digest() + content)
        Path(part).chmod(0o644)
        Path(part).replace(folder / f"{name}.code")
    finally:
        Path(part).unlink(missing_ok=True)
    with suppress(OSError):
        _prune(folder)


def _prune(folder: Path) -> None:
    used = {path: path.stat().st_mtime for path in folder.iterdir() if _OURS.fullmatch(path.name)}
    code = sorted((path for path in used if path.suffix == ".code"), key=used.__getitem__)
    litter = [path for path in used if path.suffix != ".code" and used[path] < time.time() - _DAY]
    for path in code[:-MAX_FILES] + litter:
        path.unlink(missing_ok=True)


def cache_folder() -> Path:
    """The first writable one of $HVPADE_CACHE, the user's cache folder and a temporary folder."""
    return _folders()[-1]


@cache
def _folders() -> list[Path]:
    """Up to the first that is writable. Those before it may have been filled in advance."""
    folders = []
    for folder in _candidates():
        folders.append(folder)
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            # On Windows, tempfile tries name after name in a folder that refuses them all.
            probe = folder / f"probe-{os.urandom(10).hex()}.lock"
            probe.touch()
            probe.unlink()
            break
    return folders


def _candidates() -> Iterator[Path]:
    user = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    for name in (os.environ.get("HVPADE_CACHE"), f"{user}/hvpade"):
        with suppress(RuntimeError):  # there is no home
            if name:
                yield Path(name).expanduser().absolute()
    yield _private_temporary_folder()


def _private_temporary_folder() -> Path:
    """Nobody else may write to it, or they could plant code."""
    if sys.platform == "win32":
        return Path(tempfile.gettempdir(), "hvpade-cache")
    folder = Path(tempfile.gettempdir(), f"hvpade-cache-{os.getuid()}")
    with suppress(OSError):
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o22:
            return folder
    # Children inherit this one.
    os.environ["HVPADE_CACHE"] = tempfile.mkdtemp(prefix="hvpade-")
    return Path(os.environ["HVPADE_CACHE"])
