"""What the parts of one page share: its settings, its banner and its worker."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any
from weakref import WeakSet

import ipywidgets as ipw

from hvpade._base import quietly

from ..settings import Settings
from .banner import Banner
from .basics import box
from .worker import Worker

_RESULT_TRAITS = ("_dom_classes", "_packed", "children", "value")
_UNDO_STEPS = 200
# Moves of one slider with at most this pause between them are undone together.
_SLIDE_SECONDS = 1.5
_STATES: "WeakSet[State]" = WeakSet()


class State:
    """Holds the current settings, and tells its listeners of each new value."""

    def __init__(self, settings: Settings | None = None) -> None:
        self.settings = settings or Settings()
        self.banner = Banner()
        # Where a control can show something too wide for the side bar, such as a file's preview.
        self.tray = box("hvpade-tray")
        # The widgets that the worker fills.
        self.results: list[ipw.Widget] = []
        # The names of the panels that are scrolled away, and who draws them when they come back.
        self.out_of_sight: frozenset[str] = frozenset()
        self.on_sight: list[Callable[[], None]] = []
        self.lock = threading.RLock()
        self.worker = Worker(self.lock)
        self._listeners: list[Callable[[Settings], None]] = []
        self.past: deque[Settings] = deque(maxlen=_UNDO_STEPS)
        self.undone: list[Settings] = []
        self._slid = "", 0.0
        _STATES.add(self)

    def listen(self, listener: Callable[[Settings], None]) -> None:
        """Call `listener` with every new settings value."""
        self._listeners.append(listener)

    def change(self, **changes: Any) -> None:
        """Change some settings. A bad value raises, and changes nothing."""
        with self.lock:
            self.replace(self.settings.changed(**changes))

    def slide(self, name: str, value: Any) -> None:
        """Change one setting as its slider does: a whole drag is one step to undo."""
        with self.lock:
            changed = self.settings.changed(**{name: value})
            last, when = self._slid
            if last == name and time.monotonic() - when < _SLIDE_SECONDS:
                self._take(changed)
            else:
                self.replace(changed)
            self._slid = name, time.monotonic()

    def replace(self, settings: Settings) -> None:
        """Take new settings. What a listener raises goes to the banner."""
        with self.lock:
            if settings != self.settings:
                self.past.append(self.settings)
                self.undone.clear()
            self._take(settings)

    def undo(self) -> None:
        """Go back to the settings before the last change, if there was one."""
        with self.lock:
            if self.past:
                self.undone.append(self.settings)
                self._take(self.past.pop())

    def redo(self) -> None:
        """Make the last change that was undone again."""
        with self.lock:
            if self.undone:
                self.past.append(self.settings)
                self._take(self.undone.pop())

    def _take(self, settings: Settings) -> None:
        self.settings, self._slid = settings, ("", 0.0)
        self.banner.clear()
        for listener in list(self._listeners):
            self.guarded(listener)(self.settings)

    def scrolled(self, out_of_sight: Iterable[str]) -> None:
        """Learn from the browser which panels cannot be seen."""
        self.out_of_sight = frozenset(out_of_sight)
        for callback in self.on_sight:
            callback()

    def resend(self) -> None:
        """Repeat what the worker may have sent while the browser was still connecting."""
        waiting = [self.banner, *self.results]
        while waiting:
            widget = waiting.pop()
            waiting.extend(getattr(widget, "children", ()))
            if not isinstance(widget, ipw.Button):
                widget.send_state([key for key in _RESULT_TRAITS if widget.has_trait(key)])

    def guarded(self, callback: Callable[..., Any]) -> Callable[..., None]:
        """`callback` with its errors sent to the banner. Give widgets no other callbacks."""

        @wraps(callback)
        def run(*arguments: Any) -> None:
            # The page shows each finding beside its number.
            with self.lock, quietly():
                try:
                    callback(*arguments)
                except Exception as error:
                    self.banner.report(error)

        return run


def wait_until_idle(timeout: float | None = None) -> bool:
    """Block until no page in this process has work left; False if one takes over `timeout`."""
    return all(state.worker.wait(timeout) for state in list(_STATES))
