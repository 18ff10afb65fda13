"""How long work reports its progress, and how it is cancelled."""

from collections.abc import Callable

# Called with (done, total) from the caller's own thread. Whatever it raises stops the work.
Progress = Callable[[int, int], None]
