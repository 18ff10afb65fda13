"""Buttons that play toys one by one."""

from typing import Any

import anywidget
import traitlets

from ..settings.tabs import MOST_PLAYED
from .basics import static
from .state import State


class Player(anywidget.AnyWidget):
    """The control of the setting `played`. Its `value` is the number of toys that are drawn."""

    _esm = static("saving.js") + static("player.js")
    most = traitlets.Int(MOST_PLAYED).tag(sync=True)
    value = traitlets.Int(1).tag(sync=True)

    def __init__(self, state: State, **traits: Any) -> None:
        super().__init__(**traits)
        self.on_msg(state.guarded(lambda _, asked, __: state.slide("played", asked["played"])))
