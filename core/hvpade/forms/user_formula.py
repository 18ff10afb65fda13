"""A fit function of the user's. Only Python can make one: no name, link or file leads to it."""

import re
import uuid
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import MAX_FIT_PARAMETERS, BadInputError, Floats, check_number
from ..physics import Y_SCALE, ByValue, check_function, check_name, values_of
from .base import Form, Look
from .formula import FormulaFamily
from .formula_search import Parameter
from .names import OwnName, known_form


@dataclass(frozen=True, init=False, repr=False)
class Formula(Form):
    """Your own fit function. It goes wherever the name of an approximant does.

    It is fitted from the given starts and from eight more for each parameter. Its limits are its
    own, whatever the `constraints`. The fit's findings tell of a pole on the path, a rival
    minimum, a parameter that the data do not fix, and a search that did not converge.

    Args:
        function: called as `function(q2, **parameters)`, with Q² = −t in GeV². It returns the
            conventional Δα_had, with no factor 10⁵. One that takes arrays is the quicker.
        parameters: for each name a start, or `(start, low, high)` with None for no limit.
            A start should have about the right size.
        name: its key in the results. The default is the function's name.
        colour: as `#rrggbb`, for figures.

    Raises:
        BadInputError: if the function cannot be called so, or a start lies outside its limits.

    Examples:
        >>> import numpy as np
        >>> import hvpade
        >>> def log(q2, a, b):
        ...     return a * np.log1p(b * q2)
        >>> mine = hvpade.Formula(log, {"a": 1e-3, "b": (3, 0, None)})
        >>> fits = hvpade.fit(hvpade.Experiment().exact(), [mine, "P2/2"], replicas=0)
        >>> round(fits["log"].a_mu().value)
        6974
    """

    def __init__(
        self,
        function: Callable[..., Any],
        parameters: Mapping[str, float | tuple[float, float | None, float | None]],
        *,
        name: str | None = None,
        colour: str = "#77aa55",
    ) -> None:
        name = check_name(name, function, "formula")
        if known_form(name):
            raise BadInputError(f"{name} is a built-in form. Give your formula another `name`.")
        if not (isinstance(colour, str) and re.fullmatch(r"#[0-9a-fA-F]{6}", colour)):
            raise BadInputError(f"The colour is {colour!r:.40}. Give one like #77aa55.")
        declared = _declared(parameters)
        starts = {each.name: np.float64(each.start) for each in declared}
        check_function(f"The formula {name}", function, 0.05, **starts)
        super().__init__(_OwnFamily(function, declared, name, colour), len(declared), 0)

    def __repr__(self) -> str:
        return f"Formula({str(self.name)!r})"


class _OwnFamily(FormulaFamily):
    """The family that one `Formula` is alone in. Its copies in other processes equal it."""

    name = "formula"

    def __init__(
        self, function: Callable[..., Any], declared: Sequence[Parameter], title: str, colour: str
    ) -> None:
        self.function, self._declared, self.title, self._colour = function, declared, title, colour
        self._token = uuid.uuid4()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _OwnFamily) and self._token == other._token

    def __hash__(self) -> int:
        return hash(self._token)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"function": ByValue(self.function)}

    @property
    def forms(self) -> tuple[Form, ...]:
        return (Form(self, len(self._declared), 0),)

    def name_of(self, form: Form) -> str:
        return OwnName(self.title, form)

    def look(self, form: Form) -> Look:
        return Look(self._colour, "longdash", "triangle-left", self.title)

    def declared(self, form: Form) -> Sequence[Parameter]:
        return self._declared

    def formula(self, q2: np.ndarray, values: Floats) -> np.ndarray:
        named = {each.name: value for each, value in zip(self._declared, values, strict=True)}
        if np.iscomplexobj(q2):
            return Y_SCALE * self._continued(q2, named)
        return Y_SCALE * values_of(self.function, np.asarray(q2), **named)

    def _continued(self, q2: np.ndarray, named: dict[str, Any]) -> np.ndarray:
        """Its values at complex Q²; NaN unless a complex step gives its true derivative."""
        step = 5e-6
        below, above = values_of(self.function, 0.05 + np.array([-step, step]), **named)
        try:
            with warnings.catch_warnings(action="error", category=np.exceptions.ComplexWarning):
                values = np.asarray(self.function(np.append(q2, 0.05 + 1j * step), **named))
            if np.isclose(values[-1].imag, (above - below) / 2, rtol=1e-4, atol=0):
                return values[:-1].reshape(q2.shape)
        except (TypeError, ValueError, IndexError, np.exceptions.ComplexWarning):
            pass
        return np.full(q2.shape, np.nan + 0j)


def _declared(parameters: object) -> tuple[Parameter, ...]:
    if not isinstance(parameters, Mapping) or not 0 < len(parameters) <= MAX_FIT_PARAMETERS:
        raise BadInputError(
            f"The parameters are {parameters!r:.60}. Give 1 to {MAX_FIT_PARAMETERS} of them, as "
            'in {"a": 1e-3, "b": (3, 0, None)}.'
        )
    return tuple(_parameter(name, given) for name, given in parameters.items())


def _parameter(name: object, given: object) -> Parameter:
    if not (isinstance(name, str) and name.isidentifier()):
        raise BadInputError(f"A parameter is called {name!r:.40}. Use its name in the function.")
    parts = tuple(given) if isinstance(given, tuple | list | np.ndarray) else (given, None, None)
    if len(parts) != 3:
        raise BadInputError(f"{name} is {given!r:.60}. Give its start, or (start, low, high).")
    low, high = (
        none if limit is None or limit == none else check_number(f"A limit of {name}", limit)
        for limit, none in zip(parts[1:], (-np.inf, np.inf), strict=True)
    )
    if low >= high:
        raise BadInputError(
            f"{name} has the limits {low:g} and {high:g}. Give (start, low, high) with low below "
            "high. To fix a parameter, write its value into the function."
        )
    start = check_number(f"The start of {name}", parts[0], at_least=low, at_most=high)
    return Parameter(name, start, low, high)
