"""A formula or a kernel comes only from Python: no link, analysis or name leads to any code."""

import ast
import json
from pathlib import Path
from urllib.parse import urlencode

import pytest

import hvpade
import hvpade_app
from hvpade import BadInputError
from hvpade_app.settings import DECLARATIONS, Settings
from hvpade_app.settings.analysis import analysis_text, read_analysis
from hvpade_app.settings.link import from_query

CALLS = []
MINE = hvpade.Formula(lambda q2, a: CALLS.append(1) or a * q2, {"a": 1e-2}, name="mine")
KERNEL = hvpade.Kernel(lambda q2: CALLS.append(1) or 1.0, limits=(0, 1), name="weight")
CODE = f"__import__('sys').modules[{__name__!r}].CALLS.append(1)"
TEXTS = ("mine", "weight", "formula", "a*q2", "lambda q2, a: a*q2", "math:log", CODE)
NAMING = ("approximants", "highlight", "observable")


@pytest.fixture(autouse=True)
def nothing_is_called():
    CALLS.clear()
    yield
    assert CALLS == []


def analysis_with(name, value):
    saved = json.loads(analysis_text(Settings()))
    saved["settings"][name] = value
    return json.dumps(saved)


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.parametrize("name", [*NAMING, "formula", "kernel"])
def test_a_link_or_an_analysis_names_only_what_is_built_in(name, text):
    with pytest.raises(BadInputError):
        from_query(urlencode({name: text}))
    for value in (text, [text], {"function": text, "parameters": {"a": 1}}):
        with pytest.raises(BadInputError):
            read_analysis(analysis_with(name, value))


@pytest.mark.parametrize("name", DECLARATIONS)
def test_no_setting_holds_a_function(name):
    for value in (MINE, [MINE], MINE.name, [MINE.name], KERNEL, print):
        try:
            held = getattr(Settings(**{name: value}), name)
        except BadInputError:
            continue
        assert held == "mine"  # free text, such as a column's heading


def test_neither_package_turns_text_into_code():
    """Pickles pass only between the user's own processes: functions, and compiled kernels."""
    found = set()
    for package in (hvpade, hvpade_app):
        for path in Path(package.__file__).parent.rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text("utf-8"))):
                names = {getattr(node, key, None) for key in ("id", "module")}
                names |= {node.name} if isinstance(node, ast.alias) else set()
                if names & {"eval", "exec", "pickle", "cloudpickle", "marshal", "runpy", "sympy"}:
                    found.add(path.name)
    assert found == {"user_functions.py", "compiler.py"}
