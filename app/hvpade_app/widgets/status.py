"""The strip that says what the worker is doing, and stops it."""

import html
from collections.abc import Callable

import ipywidgets as ipw

from .basics import button, markup


class Status(ipw.Box):
    """A message with a progress bar and Cancel, or with Run again once it is cancelled."""

    def __init__(self, cancel: Callable[[], None], resume: Callable[[], None]) -> None:
        self.message = ""
        self._text = markup("hvpade-status-text")
        self.cancel = button("Cancel", "Stop this work", cancel)
        self.resume = button("Run again", "Start the work again", resume)
        super().__init__(_dom_classes=["hvpade-status", "hvpade-hidden"])

    def working(self, message: str, done: int = 0, total: int = 0) -> None:
        """Show work in progress."""
        amount = f' value="{done}" max="{total}"' if total else ""
        self._show(message, f"<progress{amount}></progress>", self.cancel)

    def cancelled(self) -> None:
        """Show that the results lag behind the controls."""
        self._show("Cancelled: the marked panels are out of date.", "", self.resume)

    def idle(self) -> None:
        """Show nothing."""
        self.message = ""
        self._dom_classes = ["hvpade-status", "hvpade-hidden"]

    def _show(self, message: str, bar: str, action: ipw.Button) -> None:
        self.message = message
        self._text.value = f'<span role="status">{html.escape(message)}</span>{bar}'
        self.children = [self._text, action]
        self._dom_classes = ["hvpade-status", "hvpade-stale"]
