"""Observables by name."""

from ..._base import BadInputError, check_number
from .a_mu import A_E, A_TAU, AMu, check_x_max
from .base import Observable
from .nlo import Nlo
from .points import DalphaAt, Slope
from .windows import Window

# What a result is read at: the x_max of a_μ, any observable, or an observable's name.
Quantity = float | str | Observable

_LISTED = (AMu(), Nlo(), A_E, A_TAU, Slope(), *map(Window, ("sd", "w", "ld")))
_BY_NAME = {each.name: each for each in (*_LISTED, *map(Nlo, ("a", "b", "c", "ab")))}
# Besides these there are `dalpha@Q2`, `a_mu@X_MAX` and the parts of NLO, such as `nlo_4ab`.
OBSERVABLE_NAMES = tuple(each.name for each in _LISTED)

_HIGHEST_Q2 = 1e8


def observable(name: Quantity) -> Observable:
    """The observable with this name.

    Args:
        name: `a_mu`, `nlo`, `a_e`, `a_tau`, `slope`, `window_sd`, `window_w` or `window_ld`;
            `dalpha@1.5` for Δα_had at Q² = 1.5 GeV²; `a_mu@0.99`, or just the number 0.99, for a_μ
            up to that x; `nlo_4a`, `nlo_4b`, `nlo_4c` or `nlo_4ab` for a part of `nlo`.

    Returns:
        The `Observable`. One that is given in place of a name is returned as it is.

    Examples:
        >>> import hvpade
        >>> hvpade.observable("dalpha@1.5").label
        'Δα_had(−1.5 GeV²) × 10⁵'
    """
    if isinstance(name, Observable):
        return name
    if not isinstance(name, str):
        return AMu(check_x_max(name))
    kind, at, place = name.strip().lower().partition("@")
    if not at and kind in _BY_NAME:
        return _BY_NAME[kind]
    if at and kind == "dalpha":
        return DalphaAt(check_number("Q² in GeV²", _number(place), above=0, at_most=_HIGHEST_Q2))
    if at and kind == "a_mu":
        start, _, end = place.rpartition(":")
        x_max = check_x_max(_number(end))
        return AMu(x_max, check_number("x_min", _number(start or "0"), at_least=0, at_most=x_max))
    raise BadInputError(
        f"{name!r:.40} is not an observable. Choose one of {', '.join(OBSERVABLE_NAMES)}, write "
        "dalpha@1.5 for Δα_had at Q² = 1.5 GeV², or give an x_max as a number."
    )


as_observable = observable


def is_built_in(name: str) -> bool:
    """Whether an observable has this name, in any letter case."""
    return name.lower() in _BY_NAME


def label_of(quantity: Quantity) -> str:
    """The heading of a column of `quantity`."""
    return observable(quantity).label


def _number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return repr(text)
