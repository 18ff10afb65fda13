"""What differs between computers: how many files may be open, and how packages are installed."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from hvpade._base import BadInputError

# The server holds about 13 files for a page, and more while the page reconnects.
_FILES_PER_VISITOR, _OWN_FILES = 16, 48
_AMPLE = 4
# Python on Windows watches at most 512 sockets, and a page has about six.
_WINDOWS_VISITORS = 60


def make_room(visitors: int) -> tuple[int, str]:
    """Raise the limit on open files. Returns how many visitors fit, and why if that is fewer."""
    if sys.platform == "win32":
        places, reason = _WINDOWS_VISITORS, "Python on Windows can watch no more."
    else:
        needed = _OWN_FILES + _FILES_PER_VISITOR * visitors
        limit = _raise_limit(_AMPLE * needed, needed)
        places = (limit - _OWN_FILES) // _FILES_PER_VISITOR
        reason = f"only {limit} files may be open. Raise the limit of `ulimit -Hn` to {needed}."
    if places < 1:
        raise BadInputError(f"There is no room for a visitor: {reason}")
    if places < visitors:
        return places, f"There is room for {places} visitors, not {visitors}: {reason}"
    return visitors, ""


def _raise_limit(*wishes: int) -> int:
    """The limit after the first wish that is granted. macOS refuses some below its hard limit."""
    assert sys.platform != "win32"
    import resource

    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    soft, hard = (sys.maxsize if each == resource.RLIM_INFINITY else each for each in limits)
    for wish in wishes:
        with suppress(ValueError, OSError):
            granted = max(soft, min(wish, hard))
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(granted, hard), limits[1]))
            return granted
    return soft


def _link_target(handler: Any) -> str:
    return str(Path(handler.get_absolute_path(handler.root, handler.path)).resolve().parent)


# Tornado's `allowed_symlink_directory` for a folder that only installers write to. Some of them
# (uv, conda, Nix, Spack) link each file into a store of their own. Tornado has checked before
# that the path as written lies inside the folder.
LINK_TARGET: Any = property(_link_target, lambda handler, ignored: None)
