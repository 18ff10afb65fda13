"""The panel that shows a tab's script."""

import html

import ipywidgets as ipw

from hvpade._base import BadInputError

from .files import DownloadButton
from .panels import TextPanel
from .state import State


class PythonPanel(TextPanel):
    """The script for the result that is shown, to read and to download."""

    def __init__(self, state: State, tab: str, *footer: ipw.Widget, wide: bool = True) -> None:
        self._script = ""
        super().__init__(
            "Show the Python",
            "A script that computes the numbers on this page with the library.",
            DownloadButton(state, "↓ The script", f"hvpade-{tab}.py", self.script),
            *footer,
            wide=wide,
        )

    def show(self, content: str) -> None:
        """Show a script, given as plain text."""
        self._script = content
        super().show(f"<pre>{html.escape(content)}</pre>")

    def script(self) -> str:
        if not self._script:
            raise BadInputError("There is no result yet. Download the script once there is one.")
        return self._script
