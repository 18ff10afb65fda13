"""The dashboard's whole state, as one frozen value. See `declaring` for how to add to it."""

from dataclasses import fields, replace
from typing import Any

from hvpade._base import BadInputError

from .by_hand import ByHandSettings
from .data import DataSettings, TruthSettings
from .declaring import Declaration, group, setting
from .experiment import ExperimentSettings
from .fit import FitSettings
from .kinds import Choice, Flag, Kind, Upload
from .result import ResultSettings
from .tabs import TabSettings

VIEW_TITLES = {name: name.title() for name in ("fit", "series", "toys", "coverage", "design")}
CURVE_TITLES = {"ratio": "Ratio", "plain": "Δα against x", "measured": "As measured"}

_DISPLAY = ("view", "curves", "pinned", "projector", "highlight", "poles", "spectra", "own_toys")


class Snapshot(Kind):
    """Other settings, kept to compare with. They hold no snapshot of their own."""

    def check(self, label: str, value: Any) -> Any:
        if not isinstance(value, Settings):
            raise BadInputError(f"{label} is {value!r:.40}. Give a Settings.")
        return value.without_display()


@group
class Settings(
    ByHandSettings,
    TabSettings,
    ResultSettings,
    FitSettings,
    ExperimentSettings,
    TruthSettings,
    DataSettings,
):
    """Everything that the page shows follows from these. Each is checked on its own.

    The keywords are the parameters of a link, which the manual's page on the dashboard lists.

    Examples:
        >>> Settings(luminosity=1.5e8).changed(x_max=0.99)
        Settings(luminosity=150000000.0, x_max=0.99)
    """

    view: str = setting("fit", "View", "The tab that is open.", Choice(VIEW_TITLES))
    curves: str = setting(
        "ratio",
        "Show",
        "The data and fits divided by a reference curve; Δα_had itself against x; or the ratio "
        "R_had against the electron's angle, as MUonE measures it.",
        Choice(CURVE_TITLES),
    )
    pinned: "Settings | None" = setting(
        None, "Pinned", "The settings of a result that is kept to compare with.", Snapshot()
    )
    projector: bool = setting(False, "Projector", "Large type and thick lines.", Flag())

    def __post_init__(self) -> None:
        for name, declared in DECLARATIONS.items():
            value = getattr(self, name)
            if value is not declared.default:
                self.__dict__[name] = declared.kind.check(declared.plain_label, value)

    def changed(self, **changes: Any) -> "Settings":
        """A copy with `changes`.

        Args:
            **changes: new values, by the settings' names.

        Returns:
            New settings.
        """
        for name in changes:
            declaration_of(name)
        return replace(self, **changes)

    def without_display(self) -> "Settings":
        """A copy without the choices that change no number of a fit."""
        return replace(self, **{name: DECLARATIONS[name].default for name in _DISPLAY})

    def differences(self) -> dict[str, Any]:
        """The settings that are not at their defaults."""
        values = {name: getattr(self, name) for name in DECLARATIONS}
        return {name: v for name, v in values.items() if v != DECLARATIONS[name].default}

    def uploads(self) -> dict[str, Any]:
        """The settings that hold what was read from a file."""
        changed = self.differences().items()
        return {name: v for name, v in changed if isinstance(DECLARATIONS[name].kind, Upload)}

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self.differences().items())
        return f"Settings({listed})"


DECLARATIONS: dict[str, Declaration] = {
    field.name: field.metadata["declaration"] for field in fields(Settings)
}


def declaration_of(name: str) -> Declaration:
    """The declaration of the setting called `name`."""
    if name not in DECLARATIONS:
        from difflib import get_close_matches

        near = get_close_matches(name[:40], DECLARATIONS, n=1)
        cure = f"Did you mean {near[0]}?" if near else "Leave it out."
        raise BadInputError(f"There is no setting called {name!r:.40}. {cure}")
    return DECLARATIONS[name]
