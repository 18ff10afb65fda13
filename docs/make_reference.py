"""Write reference.md from the docstrings: `python docs/make_reference.py`. A test checks it."""

import inspect
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import ModuleType
from typing import Any

import griffe

import hvpade
import hvpade_app

PAGE = Path(__file__).with_name("reference.md")
OPENING = """# Reference

Every exported name, generated from its docstring by `docs/make_reference.py`.
[api.md](api.md) shows how they fit together. The examples run in the tests.
"""
_TITLES = {"parameters": "Argument", "attributes": "Attribute"}


def exported(package: ModuleType) -> dict[str, Any]:
    """The package's functions, and then its classes."""
    found = {name: getattr(package, name) for name in package.__all__ if name != "__version__"}
    return dict(sorted(found.items(), key=lambda item: (inspect.isclass(item[1]), item[0])))


def members(owner: type) -> dict[str, Any]:
    """The public methods and properties that hvpade itself gives a class."""
    ours = [base for base in owner.__mro__ if base.__module__.startswith("hvpade")]
    kinds = (property, cached_property, staticmethod, classmethod)
    names = {
        name: None
        for base in ours
        for name, value in vars(base).items()
        if not name.startswith("_") and (inspect.isfunction(value) or isinstance(value, kinds))
    }
    return {name: getattr(owner, name) for name in names}


def docstring(thing: Any, owner: type | None = None, name: str = "") -> str:
    """Its own docstring, or that of the member that it overrides."""
    inherited = (getattr(base, name, None) for base in (owner.__mro__ if owner else ()))
    documented = (each for each in (thing, *inherited) if each is not None and each.__doc__)
    return next((inspect.cleandoc(each.__doc__) for each in documented), "")


def sections(text: str) -> list[griffe.DocstringSection]:
    """The parts of a Google-style docstring."""
    return griffe.parse_google(
        griffe.Docstring(text),
        warnings=False,
        returns_multiple_items=False,
        returns_named_value=False,
    )


def arguments(thing: Any) -> list[inspect.Parameter]:
    """Those that a caller gives. A result is made by a function, so its class has none."""
    if isinstance(thing, property | cached_property):
        return []
    if inspect.isclass(thing) and "Args:" not in docstring(thing):
        return []
    return [each for each in inspect.signature(thing).parameters.values() if each.name != "self"]


def _call(name: str, thing: Any) -> str:
    listed = [each.replace(annotation=each.empty) for each in arguments(thing)]
    if not listed and not inspect.isroutine(thing):
        return name
    return name + str(inspect.Signature(listed))


def _one_line(text: str) -> str:
    return " ".join(text.split()).replace("|", r"\|")


def _paragraphs(text: str) -> Iterator[str]:
    for section in sections(text):
        kind = section.kind.value
        if kind in _TITLES:
            rows = [f"| `{each.name}` | {_one_line(each.description)} |" for each in section.value]
            yield "\n".join([f"| {_TITLES[kind]} | Meaning |", "| --- | --- |", *rows])
        elif kind == "returns":
            yield f"**Returns:** {_one_line(section.value[0].description)}"
        elif kind == "raises":
            for each in section.value:
                yield f"**Raises** `{each.annotation}`: {_one_line(each.description)}"
        elif kind == "examples":
            for part, words in section.value:
                yield words if part.value == "text" else f"```pycon\n{words}\n```"
        else:
            yield (
                section.value
                if kind == "text"
                else f"**{section.title}:** {section.value.contents}"
            )


def reference() -> str:
    """The whole page."""
    parts = [OPENING.strip()]
    for package in (hvpade, hvpade_app):
        parts.append(f"## {package.__name__}")
        for name, thing in exported(package).items():
            parts += [f"### {name}", f"`{package.__name__}.{_call(name, thing)}`"]
            parts += _paragraphs(docstring(thing))
            for key, member in (members(thing) if inspect.isclass(thing) else {}).items():
                if text := docstring(member, thing, key):
                    parts += [f"#### `{name}.{_call(key, member)}`", *_paragraphs(text)]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")
