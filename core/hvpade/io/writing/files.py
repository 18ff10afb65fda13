"""Writing a file whole or not at all."""

import os
import secrets
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..._base import BadInputError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> Path:
    """Write `content` (text as UTF-8) so that a failure leaves any older file as it was."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    if target.exists() and not target.is_file():
        raise BadInputError(f"Cannot write {path}: it is not a regular file. Give a file's name.")
    partial = target.with_name(f".{secrets.token_hex(6)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    except OSError as error:
        raise BadInputError(
            f"Cannot write {path}: {error.strerror}. Choose another place."
        ) from None
    finally:
        with suppress(OSError):
            partial.unlink()
    return Path(path)


def write_folder(path: str | os.PathLike[str], contents: Mapping[str, str | bytes]) -> Path:
    """Write each of `contents` under its name into a folder, which is made if it is missing."""
    folder = Path(path).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise BadInputError(
            f"Cannot make {path}: {error.strerror}. Choose another place."
        ) from None
    for name, content in contents.items():
        write_atomically(folder / name, content)
    return folder
