"""Run the command in this process."""

import json
from importlib.resources import files
from pathlib import Path

import pytest
from click.testing import CliRunner

from hvpade_app.cli import main

EXAMPLE = Path(str(files("hvpade") / "tables/muone_like_nsk.csv"))
QUICK = ["--approximants", "P1/1", "--replicas", "0"]


def run(*words, **more):
    return CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False, **more)


def result(*words):
    done = run(*words, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout, parse_constant=pytest.fail)


def saved(path, text):
    path.write_text(text, encoding="utf-8")
    return path
