"""The control that each kind of setting gets.

A control never has to be muted: it passes on only a value that differs from the one it would
show for the current settings.
"""

from collections.abc import Callable
from typing import Any

import ipywidgets as ipw

from hvpade._base import BadInputError
from hvpade.forms import Family, all_families, fittable_forms

from ..settings import Settings, declaration_of, kinds
from .basics import box, button, set_class, styled
from .state import State

_LETTERS_IN_A_LINE = 27


class Control:
    """The widgets for one setting."""

    def __init__(self, state: State, name: str) -> None:
        self.state, self.name, self.declared = state, name, declaration_of(name)
        self._bound: list[tuple[ipw.Widget, Callable[[Any], Any]]] = []
        self.widget = box(f"hvpade-control hvpade-for-{name}", *self.build(self.declared.kind))

    @property
    def value(self) -> Any:
        """The setting's current value."""
        return self._value_in(self.state.settings)

    def _value_in(self, settings: Settings) -> Any:
        value, otherwise = getattr(settings, self.name), self.declared.otherwise
        return otherwise(settings) if value is None and otherwise else value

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
                    if isinstance(widget, ipw.IntSlider | ipw.SelectionSlider):
                        self.state.slide(self.name, meant(widget.value))
                    else:
                        self.state.change(**{self.name: meant(widget.value)})
                finally:
                    widget.value = shown(self.value)

        widget.observe(self.state.guarded(edited), "value")
        self._bound.append((widget, shown))
        return widget

    def show(self, settings: Settings) -> None:
        """Bring the widgets up to date."""
        for widget, shown in self._bound:
            widget.value = shown(self._value_in(settings))


class _ChoiceControl(Control):
    def build(self, kind: kinds.Choice) -> list[ipw.Widget]:
        options = [(title, name) for name, title in kind.titles.items()]
        letters = len(self.declared.unicode_label) + max(len(title) for title, _ in options)
        classes = "hvpade-stacked" if letters > _LETTERS_IN_A_LINE else ""
        return [self.bound(ipw.Dropdown, classes=classes, options=options)]


class _SwitchControl(Control):
    """A few choices side by side, each one click away."""

    def build(self, kind: kinds.Choice) -> list[ipw.Widget]:
        options = [(title, name) for name, title in kind.titles.items()]
        return [self.bound(ipw.ToggleButtons, classes="hvpade-switch", options=options)]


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
    """The highest order of the paper's two families; behind a fold, the others and a list."""

    def build(self, kind: kinds.Approximants) -> list[ipw.Widget]:
        self._more = box("hvpade-more-forms")
        toggle = self.state.guarded(self._toggle)
        self._fold = button("More", "Other families, and any list of forms", toggle, "hvpade-fold")
        return [*(self._pick(f) for f in all_families() if f.brackets), self._fold, self._more]

    def _toggle(self) -> None:
        if not self._more.children:
            others = [self._pick(f) for f in all_families() if f.forms and not f.brackets]
            typed = self.bound(ipw.Textarea, " ".join, description="Forms", continuous_update=False)
            self._more.children = [*others, typed]
        set_class(self._fold, "hvpade-open", "hvpade-open" not in self._fold._dom_classes)

    def _pick(self, family: Family[Any]) -> ipw.Widget:
        forms = {name: form for name, form in fittable_forms().items() if form.family == family}
        sequence = list(forms)

        def shown(names: tuple[str, ...]) -> str:
            return next((name for name in reversed(sequence) if name in names), "none")

        def meant(top: str) -> list[str]:
            others = [name for name in self.value if name not in sequence]
            if top == "none":
                return others
            # D1/1 is a plain exponential, which the paper leaves out.
            lower = [name for name in sequence[: sequence.index(top)] if name != "D1/1"]
            return [*others, *lower, top]

        if len(sequence) == 1:
            (only,) = sequence
            return self.bound(
                ipw.Checkbox,
                lambda names: only in names,
                lambda wanted: meant(only if wanted else "none"),
                description=only,
                indent=False,
            )
        options = [("none", "none"), *((form.symbol, name) for name, form in forms.items())]
        label = f"{family.title[0].upper()}{family.title[1:]} up to"
        return self.bound(ipw.Dropdown, shown, meant, description=label, options=options)


def make_control(state: State, name: str) -> Control:
    """The control for the setting called `name`, unless that is an upload."""
    kind = declaration_of(name).kind
    by_name = {
        "seed": _SeedControl,
        "x_max": _XMaxControl,
        "curves": _SwitchControl,
        "own_toys": _SwitchControl,
    }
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
