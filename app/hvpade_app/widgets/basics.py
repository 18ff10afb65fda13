"""Plain ipywidgets that take their whole look from the style sheet."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any

import ipywidgets as ipw


@cache
def static(name: str) -> str:
    """The text of a file in static/."""
    return files(__package__).joinpath("static", name).read_text("utf-8")


@cache
def _shared(kind: type) -> ipw.Widget:
    return kind()


def styled(kind: type[ipw.DOMWidget], classes: str = "", **traits: Any) -> Any:
    """A widget with CSS classes. It shares its layout and style, each of which is a widget too."""
    traits["layout"] = _shared(ipw.Layout)
    if hasattr(kind, "style"):
        traits["style"] = _shared(kind.style.klass)
    return kind(_dom_classes=classes.split(), **traits)


def box(classes: str, *children: ipw.Widget) -> ipw.Box:
    """A container."""
    return styled(ipw.Box, classes, children=children)


def markup(classes: str, value: str = "") -> ipw.HTML:
    """HTML. Users' text in it goes through `html.escape`."""
    return styled(ipw.HTML, classes, value=value)


def button(
    label: str, explanation: str, on_click: Callable[[], None], classes: str = ""
) -> ipw.Button:
    """A button. `on_click` comes from `State.guarded`."""
    made = styled(ipw.Button, f"hvpade-button {classes}", description=label, tooltip=explanation)
    made.on_click(lambda _: on_click())
    return made


def menu(label: str, classes: str, *items: ipw.Widget) -> ipw.Box:
    """Widgets that drop down from a button. The browser opens and closes it by itself."""
    opener = f'<details><summary class="hvpade-button">{label}</summary></details>'
    return box(f"hvpade-menu {classes}", markup("", opener), box("hvpade-menu-items", *items))


def set_class(widget: ipw.DOMWidget, name: str, present: bool) -> None:
    """Add or remove a CSS class."""
    (widget.add_class if present else widget.remove_class)(name)
