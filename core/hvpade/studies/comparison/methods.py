"""The ways from one data set to an interval that a comparison tells apart."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from ...forms import DEFAULT_FORMS, Family, Form, bracketing_families, family_named
from ...inference import ENVELOPE, RECIPE, title_of, top_pair
from ...physics import Bounds

COMPARED_FORMS = (*DEFAULT_FORMS, "C2", "C3", "C4", "CL2", "CL3", "CL4")


@dataclass(frozen=True)
class Method:
    """A form with its replicas, the paper's recipe for a family, or the envelope under bounds.

    Attributes:
        name: its key, such as `P2/2`, `recipe pade` or `envelope rho-free`.
        label: its name in print.
        form: the form, if it is one.
        family: that of the form or of the recipe.
        bounds: those of the envelope.
    """

    name: str
    label: str
    form: Form | None = None
    family: Family[Any] | None = None
    bounds: Bounds | None = None

    @property
    def group(self) -> str:
        """The title of its family, or `Envelope`."""
        return self.family.title if self.family else "Envelope"


def methods_of(forms: Sequence[Form], rungs: dict[str, Bounds]) -> Iterator[Method]:
    """Each family's forms and its recipe, and then the envelopes."""
    recipes = [family_named(name) for name in bracketing_families() if top_pair(forms, name)]
    for family in dict.fromkeys(form.family for form in forms):
        for form in forms:
            if form.family == family:
                yield Method(form.name, form.symbol, form, family)
        if family in recipes:
            name = f"{RECIPE} {family.name}"
            yield Method(name, title_of(name), family=family)
    for name, bounds in rungs.items():
        label = "Envelope, R ≥ 0" if name == "none" else f"Envelope, {name}"
        yield Method(f"{ENVELOPE} {name}", label, bounds=bounds)
