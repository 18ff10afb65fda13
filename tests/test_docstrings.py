"""Each exported name says what it takes and returns, and the reference shows just that."""

import inspect
import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

import hvpade
import hvpade_app

tool = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[1] / "docs/make_reference.py")))
EXPORTS = tool.exported(hvpade) | tool.exported(hvpade_app)


def gaps(thing, text, needs_example):
    """What a docstring lacks."""
    if not text:
        return ["a docstring"]
    sections = {section.kind.value: section.value for section in tool.sections(text)}
    described = {each.name.lstrip("*") for each in sections.get("parameters", ())}
    taken = {each.name for each in tool.arguments(thing)}
    found = [f"the argument {name}" for name in sorted(taken - described)]
    found += [f"an argument for {name}" for name in sorted(described - taken)]
    # Without arguments, the first line says what is returned.
    gives = taken and inspect.isroutine(thing)
    if gives and inspect.signature(thing).return_annotation and "returns" not in sections:
        found.append("what it returns")
    if needs_example and "examples" not in sections:
        found.append("an example")
    return found


@pytest.mark.parametrize("name", EXPORTS)
def test_an_export_gives_its_arguments_its_result_and_an_example(name):
    thing = EXPORTS[name]
    found = {name: gaps(thing, tool.docstring(thing), needs_example=True)}
    for key, member in (tool.members(thing) if inspect.isclass(thing) else {}).items():
        found[key] = gaps(member, tool.docstring(member, thing, key), needs_example=False)
    assert {key: missing for key, missing in found.items() if missing} == {}


def test_gaps_are_noticed():
    def vague(x_max, seed) -> float:
        """A number.

        Args:
            x_max: where it ends.
            toys: how many.
        """

    assert gaps(vague, inspect.getdoc(vague), needs_example=True) == [
        "the argument seed",
        "an argument for toys",
        "what it returns",
        "an example",
    ]


def test_the_reference_is_that_of_the_docstrings():
    assert tool.PAGE.read_text("utf-8") == tool.reference(), "Run docs/make_reference.py."
