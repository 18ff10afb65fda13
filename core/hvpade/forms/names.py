"""Families and forms by name: P3/2 is the paper's P³₂, D2/3 its D²₃, and QED its template."""

import pkgutil
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any, Self

from .._base import BadInputError, Finding, check_choice
from ..data import DataSet
from . import families
from .base import Family, Form

# One form or name, several names in a string, or a list of forms and names.
Forms = Form | str | Iterable[Form | str]

PAPER_FORMS = ("P1/1", "P2/1", "P2/2", "P3/2", "D1/2", "D2/2", "D2/3", "D3/3")
DEFAULT_FORMS = (*PAPER_FORMS, "QED")


@cache
def _registry() -> dict[str, Family[Any]]:
    files = pkgutil.iter_modules(families.__path__, f"{families.__name__}.")
    held = [value for file in files for value in vars(import_module(file.name)).values()]
    return {value.name: value for value in held if isinstance(value, Family)}


def register_family(family: Family[Any]) -> None:
    """Make the forms of a family from outside `families/` known by their names."""
    _registry()[family.name] = family


def all_families() -> list[Family[Any]]:
    """Every family, in the order of tables and legends."""
    return sorted(_registry().values(), key=lambda family: family.rank)


def bracketing_families() -> tuple[str, ...]:
    """The names of the families with a lower and an upper sequence."""
    return tuple(family.name for family in all_families() if family.brackets)


def family_named(name: str) -> Family[Any]:
    """The family with the key `name`."""
    return _registry()[check_choice("The family", name, _registry())]


def fittable_forms() -> dict[str, Form]:
    """Every form that can be fitted, by name, in the order of their sequences."""
    return {form.name: form for family in all_families() for form in family.forms}


def sequence_names(family: str, highest: int) -> tuple[str, ...]:
    """The members of a family's two bracketing sequences, from 2 to `highest` parameters."""
    return tuple(family_named(family).member(count).name for count in range(2, highest + 1))


class OwnName(str):
    """The name of a user's own form, which is in no registry, and so carries its form along."""

    form: Form

    def __new__(cls, text: str, form: Form) -> Self:
        name = super().__new__(cls, text)
        name.form = form
        return name

    def __reduce__(self) -> tuple[Any, ...]:
        return OwnName, (str(self), self.form)


def known_form(name: str) -> Form | None:
    """The form of a registered family that is called `name`, in any letter case."""
    parsed = (family.parse(name.strip().upper()) for family in all_families())
    return next(filter(None, parsed), None)


def parse_form(name: Form | str) -> Form:
    """The form called `name`, in any letter case."""
    if isinstance(name, Form | OwnName):
        return name if isinstance(name, Form) else name.form
    form = known_form(str(name))
    if form:
        return form
    cure = "Write one like P2/2, D2/3, QED, C3 or CL3."
    if callable(name):
        cure = "Give a function of your own as hvpade.Formula(function, parameters)."
    raise BadInputError(f"{name!r:.40} is not an approximant. {cure}")


def parse_forms(names: Forms) -> tuple[Form, ...]:
    """The forms named, in order and each once. One string may hold several names."""
    listed: list[Form | str]
    if isinstance(names, OwnName) or not isinstance(names, Iterable):
        listed = [names]
    else:
        listed = [*(names.replace(",", " ").split() if isinstance(names, str) else names)]
    if not listed:
        raise BadInputError("No approximant was chosen. Name at least one, such as P2/2.")
    forms = tuple(dict.fromkeys(map(parse_form, listed)))
    [(name, count)] = Counter(form.name for form in forms).most_common(1)
    if count > 1:
        raise BadInputError(f"{count} formulae are called {name}. Give each its own `name`.")
    return forms


def forms_for(names: Forms, data: DataSet) -> tuple[tuple[Form, ...], DataSet]:
    """The forms to fit, and the data with a note on default ones that are too large for them."""
    forms = parse_forms(names)
    possible = tuple(form for form in forms if form.parameters <= len(data))
    if names is not DEFAULT_FORMS or possible in ((), forms):
        return forms, data
    left_out = ", ".join(form.name for form in forms if form not in possible)
    text = f"Left out, for having more parameters than the {len(data)} points: {left_out}."
    return possible, replace(data, notes=(*data.notes, Finding.note("forms-left-out", text)))
