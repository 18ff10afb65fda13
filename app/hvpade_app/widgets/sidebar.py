"""Controls in sections that fold. A control is made only when it is first seen."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import ipywidgets as ipw

from ..settings import Settings, declaration_of
from ..settings.kinds import Upload
from .basics import box, button, markup, set_class
from .controls import Control, make_control
from .state import State


@dataclass(frozen=True)
class Section:
    """The names of settings under a title, shown only `when(settings)`. With no title, no fold."""

    title: str
    names: tuple[str, ...]
    folded: bool = False
    when: Callable[[Settings], bool] | None = None


class _Fold:
    def __init__(self, section: Section, state: State, control: Callable[[str], Control]) -> None:
        self._section, self._state, self._control = section, state, control
        self._open = not section.folded
        self._head = []
        if section.title:
            toggle = state.guarded(self._toggle)
            self._head = [button(section.title, "", toggle, "hvpade-section-head")]
        self.widget = box("hvpade-section")

    def _toggle(self) -> None:
        self._open = not self._open
        self.show(self._state.settings)

    def show(self, settings: Settings) -> None:
        names = [
            name
            for name in self._section.names
            if all(
                not when or when(settings)
                for when in (self._section.when, declaration_of(name).when)
            )
        ]
        controls = [self._control(name) for name in names if self._open]
        for control in controls:
            control.show(settings)
        for head in self._head:
            set_class(head, "hvpade-open", self._open)
        self.widget.children = [*self._head, *(control.widget for control in controls)]
        set_class(self.widget, "hvpade-hidden", not names)


class Sidebar(ipw.Box):
    """Sections of controls, above a line that explains the one that is pointed at."""

    def __init__(self, state: State, sections: Iterable[Section]) -> None:
        self._state = state
        self._controls: dict[str, Control] = {}
        self._folds = [_Fold(section, state, self.control) for section in sections]
        folds = box("hvpade-sections", *(fold.widget for fold in self._folds))
        super().__init__([folds, markup("hvpade-hint")], _dom_classes=["hvpade-controls"])

    def control(self, name: str) -> Control:
        """The control for the setting called `name`."""
        if name not in self._controls:
            self._controls[name] = _any_control(self._state, name)
        return self._controls[name]

    def show(self, settings: Settings) -> None:
        """Bring the controls up to date, showing those that apply."""
        for fold in self._folds:
            fold.show(settings)


def _any_control(state: State, name: str) -> Control:
    if not isinstance(declaration_of(name).kind, Upload):
        return make_control(state, name)
    from .importing import UploadControl

    return UploadControl(state, name)
