"""One declaration gives a setting its control, label, explanation, link parameter and saved key.

    @group
    class TabSettings:
        toys: int = setting(
            1000, "Toys", "How many data sets are simulated.", Whole(100, 10_000, log=True)
        )

The field's name is its link parameter and its saved key, and is unique across all groups.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar, dataclass_transform

from .kinds import Kind

T = TypeVar("T")

_SUBSCRIPTS = str.maketrans("0123456789aeimnx", "₀₁₂₃₄₅₆₇₈₉ₐₑᵢₘₙₓ")


@dataclass(frozen=True)
class Declaration:
    """All that the page knows about a setting."""

    default: Any
    label: str
    explanation: str
    kind: Kind
    when: Callable[[Any], bool] | None
    otherwise: Callable[[Any], Any] | None = None

    @property
    def plain_label(self) -> str:
        """The label without markup, for messages."""
        return re.sub("<[^>]*>", "", self.label.replace("<sub>", "_"))

    @property
    def unicode_label(self) -> str:
        """The label with such subscripts as Unicode has, since Voila strips a control's markup."""
        lowered = re.sub("<sub>(.*?)</sub>", lambda sub: sub[1].translate(_SUBSCRIPTS), self.label)
        return re.sub("<[^>]*>", "", lowered)


def setting(
    default: Any,
    label: str,
    explanation: str,
    kind: Kind,
    *,
    when: Callable[[Any], bool] | None = None,
    otherwise: Callable[[Any], Any] | None = None,
) -> Any:
    """Declare a field. Its control is shown only `when(settings)`; `label` may hold <sub>.

    A default of None stands for `otherwise(settings)`, or for nothing, such as no file.
    """
    checked = None if default is None else kind.check(label, default)
    declaration = Declaration(checked, label, explanation, kind, when, otherwise)
    return field(default=declaration.default, metadata={"declaration": declaration})


@dataclass_transform(frozen_default=True, kw_only_default=True)
def group(cls: type[T]) -> type[T]:
    """Make a class of settings, which `Settings` then inherits."""
    return dataclass(frozen=True, kw_only=True, repr=False)(cls)
