"""The banner that every failure goes to."""

import html
import logging
from collections import deque

import ipywidgets as ipw

from hvpade import InputError

from .basics import button, markup, set_class

# The latest errors in this process that were not bad input. Tests require that there are none.
UNEXPECTED_ERRORS: deque[Exception] = deque(maxlen=20)

# Tracebacks are for whoever configures logging; with no handler they would reach the page.
_LOG = logging.getLogger("hvpade")
_LOG.addHandler(logging.NullHandler())


class Banner(ipw.Box):
    """A plain message, which stays until the settings change or it is dismissed."""

    def __init__(self) -> None:
        self.message = ""
        self._text = markup("hvpade-banner-text")
        dismiss = button("Dismiss", "Hide this message", self.clear)
        super().__init__([self._text, dismiss], _dom_classes=["hvpade-banner", "hvpade-hidden"])

    def say(self, message: str) -> None:
        """Show plain text."""
        self.message = message
        self._text.value = message and f'<div role="alert">{html.escape(message)}</div>'
        set_class(self, "hvpade-hidden", not message)

    def clear(self) -> None:
        """Show nothing."""
        self.say("")

    def report(self, error: Exception) -> None:
        """Show bad input's own message. Any other may name a path, so only its type is shown."""
        if isinstance(error, InputError):
            self.say(str(error))
            return
        UNEXPECTED_ERRORS.append(error)
        _LOG.error("Unexpected error on the page", exc_info=error)
        self.say(
            f"hvpade could not do that ({type(error).__name__}). The last good result is still "
            "shown. Try other settings, or Reset."
        )
