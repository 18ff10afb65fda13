"""What a page needs from the browser: its style sheet, its theme and its address."""

from typing import Any

import anywidget
import traitlets

from ..settings import DECLARATIONS
from .basics import static
from .state import State


class Page(anywidget.AnyWidget):
    """Put one inside every box of the class `hvpade`.

    With `whole`, and under Voila alone, it keeps `query` in the address bar and shows the buttons
    that copy the link and switch the theme. In JupyterLab both belong to JupyterLab.
    """

    _esm = static("saving.js") + static("page.js")
    _css = "".join(static(f"{name}.css") for name in ("theme", "controls", "panels", "fit", "tabs"))
    _explanations = traitlets.Dict(
        {name: declared.explanation for name, declared in DECLARATIONS.items()}
    ).tag(sync=True)
    whole = traitlets.Bool(False).tag(sync=True)
    has_files = traitlets.Bool(False).tag(sync=True)
    query = traitlets.Unicode().tag(sync=True)

    def __init__(self, state: State, **traits: Any) -> None:
        super().__init__(**traits)
        self._state = state
        self.on_msg(state.guarded(self._hear))

    def _hear(self, _widget: object, message: Any, _buffers: object) -> None:
        if message == "shown":
            self._state.resend()
        else:
            self._state.scrolled(map(str, message["out_of_sight"]))
