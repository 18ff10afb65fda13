"""What the parts of one page share: its settings, its banner and its worker."""

import threading
from collections.abc import Callable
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
        self.lock = threading.RLock()
        self.worker = Worker(self.lock)
        self._listeners: list[Callable[[Settings], None]] = []
        _STATES.add(self)

    def listen(self, listener: Callable[[Settings], None]) -> None:
        """Call `listener` with every new settings value."""
        self._listeners.append(listener)

    def change(self, **changes: Any) -> None:
        """Change some settings. A bad value raises, and changes nothing."""
        with self.lock:
            self.replace(self.settings.changed(**changes))

    def replace(self, settings: Settings) -> None:
        """Take new settings. What a listener raises goes to the banner."""
        with self.lock:
            self.settings = settings
            self.banner.clear()
            for listener in list(self._listeners):
                self.guarded(listener)(self.settings)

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
