"""The control that each kind of setting gets.

A control never has to be muted: it passes on only a value that differs from the one it would
show for the current settings.
"""

from collections.abc import Callable
from typing import Any

import ipywidgets as ipw

from hvpade._base import MAX_FIT_PARAMETERS, BadInputError
from hvpade.forms import parse_form, sequence_names

from ..settings import Settings, declaration_of, kinds
from .basics import box, button, styled
from .state import State


class Control:
    """The widgets for one setting."""

    def __init__(self, state: State, name: str) -> None:
        self.state, self.name, self.declared = state, name, declaration_of(name)
        self._bound: list[tuple[ipw.Widget, Callable[[Any], Any]]] = []
        self.widget = box(f"hvpade-control hvpade-for-{name}", *self.build(self.declared.kind))

    @property
    def value(self) -> Any:
        """The setting's current value."""
        return getattr(self.state.settings, self.name)

    def build(self, kind: Any) -> list[ipw.Widget]:
        """Make the widgets, each through `bound`."""
        raise NotImplementedError

    def bound(
        self,
        kind: type[ipw.DOMWidget],
        shown: Callable[[Any], Any] = lambda value: value,
        meant: Callable[[Any], Any] = lambda value: value,
        **traits: Any,
    ) -> Any:
        """A widget that shows `shown(setting)`, and sets the setting to `meant(its value)`."""
        traits.setdefault("description", self.declared.unicode_label)
        widget = styled(kind, value=shown(self.value), **traits)

        def edited(_change: object) -> None:
            if widget.value != shown(self.value):
                try:
                    self.state.change(**{self.name: meant(widget.value)})
                finally:
                    widget.value = shown(self.value)

        widget.observe(self.state.guarded(edited), "value")
        self._bound.append((widget, shown))
        return widget

    def show(self, settings: Settings) -> None:
        """Bring the widgets up to date."""
        for widget, shown in self._bound:
            widget.value = shown(getattr(settings, self.name))


class _ChoiceControl(Control):
    def build(self, kind: kinds.Choice) -> list[ipw.Widget]:
        return [self.bound(ipw.Dropdown, options=[(v, k) for k, v in kind.titles.items()])]


class _FlagControl(Control):
    def build(self, kind: kinds.Flag) -> list[ipw.Widget]:
        return [self.bound(ipw.Checkbox, indent=False)]


class _TextControl(Control):
    def build(self, kind: kinds.Text) -> list[ipw.Widget]:
        return [self.bound(ipw.Text, classes="hvpade-long", continuous_update=False)]


class _NumberControl(Control):
    """A box to type in, and a slider that rests at the stop nearest to the value."""

    def build(self, kind: kinds.Number) -> list[ipw.Widget]:
        typed = self._typed(kind, lambda v: self._text(kind, v), lambda t: self._number(kind, t))
        if not (stops := kind.slider_stops()):
            return [typed]

        def nearest(value: float) -> int:
            return min(range(len(stops)), key=lambda i: abs(stops[i] - value))

        traits: dict[str, Any] = {"max": len(stops) - 1, "readout": False, "description": ""}
        return [typed, self.bound(ipw.IntSlider, nearest, stops.__getitem__, **traits)]

    def _typed(self, kind: kinds.Number, *ways: Callable[[Any], Any], size: str = "short") -> Any:
        label = self.declared.unicode_label + (f" ({kind.unit})" if kind.unit else "")
        traits: dict[str, Any] = {
            "classes": f"hvpade-{size}",
            "description": label,
            "continuous_update": False,
        }
        return self.bound(ipw.Text, *ways, **traits)

    @staticmethod
    def _text(kind: kinds.Number, value: float) -> str:
        whole = isinstance(kind, kinds.Whole)
        return str(value) if whole else kinds.number_text(value * kind.scale, 5)

    def _number(self, kind: kinds.Number, text: str) -> float:
        label = self.declared.plain_label
        value = kind.from_text(label, text)
        if kind.scale != 1:
            value = float(f"{value / kind.scale:.12g}")
        if not kind.low <= value <= kind.high:
            low, high = (self._text(kind, end) for end in (kind.low, kind.high))
            cure = f"Give a number from {low} to {high} {kind.unit}".strip()
            raise BadInputError(f"{label} is {text.strip():.40}. {cure}.")
        return value


class _NumbersControl(_NumberControl):
    def build(self, kind: Any) -> list[ipw.Widget]:
        def shown(values: tuple[float, ...]) -> str:
            return ", ".join(self._text(kind.each, value) for value in values)

        def meant(text: str) -> list[float]:
            return [self._number(kind.each, word) for word in text.replace(",", " ").split()]

        size = "pair" if isinstance(kind, kinds.Interval) else "long"
        return [self._typed(kind.each, shown, meant, size=size)]


class _SeedControl(_NumberControl):
    def build(self, kind: kinds.Number) -> list[ipw.Widget]:
        again = self.state.guarded(lambda: self.state.change(seed=self.value + 1))
        self._again = button("New toy", "Draw new random noise.", again)
        return [*super().build(kind), self._again]

    def show(self, settings: Settings) -> None:
        one_toy = (settings.view, settings.source) == ("fit", "toy")
        self._again.description = "New toy" if one_toy else "New seed"
        super().show(settings)


class _XMaxControl(Control):
    """A slider through the usual values, and through any other that a link or a file sets."""

    def build(self, kind: Any) -> list[ipw.Widget]:
        self._stops = kind.stops
        self._slider = self.bound(
            ipw.SelectionSlider, classes="hvpade-x-max", options=self._options(self.value)
        )
        return [self._slider]

    def _options(self, value: float) -> list[tuple[str, float]]:
        return [(f"{stop:g}", stop) for stop in sorted({*self._stops, value})]

    def show(self, settings: Settings) -> None:
        if settings.x_max not in dict(self._slider.options).values():
            # New options would reset the slider's value, so the slider itself is replaced.
            self._bound.clear()
            replaced = self._slider
            self.widget.children = self.build(self.declared.kind)
            replaced.close()
        super().show(settings)


class _ApproximantsControl(Control):
    """The highest order of each family, and the whole list to type in."""

    def build(self, kind: kinds.Approximants) -> list[ipw.Widget]:
        def with_qed(wanted: bool) -> list[str]:
            return [name for name in self.value if name != "QED"] + ["QED"] * wanted

        return [
            self._highest("pade", "Padé up to"),
            self._highest("dlog", "D-Log up to"),
            self.bound(ipw.Checkbox, lambda v: "QED" in v, with_qed, description="QED"),
            self.bound(ipw.Text, " ".join, description="Forms", continuous_update=False),
        ]

    def _highest(self, family: str, label: str) -> ipw.Dropdown:
        sequence = sequence_names(family, MAX_FIT_PARAMETERS)

        def shown(names: tuple[str, ...]) -> str:
            return next((name for name in reversed(sequence) if name in names), "none")

        def meant(top: str) -> list[str]:
            others = [name for name in self.value if name not in sequence]
            if top == "none":
                return others
            last = sequence.index(top)
            # D1/1 is a plain exponential, which the paper leaves out.
            first = min(family == "dlog", last)
            return [*others, *sequence[first : last + 1]]

        options = [("none", "none"), *((parse_form(name).symbol, name) for name in sequence)]
        return self.bound(ipw.Dropdown, shown, meant, description=label, options=options)


def make_control(state: State, name: str) -> Control:
    """The control for the setting called `name`, unless that is an upload."""
    kind = declaration_of(name).kind
    by_name = {"seed": _SeedControl, "x_max": _XMaxControl}
    by_kind = {
        kinds.Choice: _ChoiceControl,
        kinds.Flag: _FlagControl,
        kinds.Text: _TextControl,
        kinds.Number: _NumberControl,
        kinds.Whole: _NumberControl,
        kinds.Numbers: _NumbersControl,
        kinds.Interval: _NumbersControl,
        kinds.Approximants: _ApproximantsControl,
    }
    return (by_name.get(name) or by_kind[type(kind)])(state, name)
