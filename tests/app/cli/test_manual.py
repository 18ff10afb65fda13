"""docs/command-line.md is complete."""

import re
from pathlib import Path

import click
import pytest

import hvpade
from commands import EXAMPLE, result
from hvpade_app.cli import main

DOCS = Path(__file__).parents[3] / "docs"
MANUAL = (DOCS / "command-line.md").read_text("utf-8")
# The keys under these are names of forms, rungs or observables, or are another page's.
BY_NAME = ("fits", "ladder", "observables", "methods")
ELSEWHERE = ("parameters", "paper_parameters", "constraints")


def keys(value, are_names=False):
    if isinstance(value, list):
        for item in value:
            yield from keys(item)
    elif isinstance(value, dict):
        for key, item in value.items():
            if not are_names:
                yield key
            if key not in ELSEWHERE:
                yield from keys(item, key in BY_NAME)


@pytest.mark.parametrize("name", ["fit", "taylor", "study", "compare"])
def test_it_names_every_flag(name):
    named = set(re.findall(r"--[\w-]+", MANUAL))
    for option in main.get_command(click.Context(main), name).params:
        if isinstance(option, click.Option):
            assert {*option.opts, *option.secondary_opts} <= named


@pytest.mark.slow
def test_it_names_every_key(tmp_path):
    data = hvpade.write(hvpade.Experiment(normalisation=1e-5).toy(1), tmp_path / "data.csv")
    tail = "--x-max", 0.99, "--tail", 65, 2
    more = "--observable", "a_e", "--bounds", "high-energy"
    few = "--approximants", "P1/1", "P2/1", "D1/2", "D2/2", "QED"
    named = set(re.findall(r"`(\w+)`", MANUAL))
    for words in (
        ["fit", data, *few, "--replicas", 9, *more, "--budget", "--coverage", 5],
        ["fit", EXAMPLE, *few, "--replicas", 0, *tail, "--calibrate", 100, "--blind", "words"],
        ["study", "--toys", 9, *few, *more, *tail],
        ["taylor", "--observable", "a_e"],
        ["compare", "--toys", 5, "--replicas", 10, *few[:2], "--truth", "nsk", "--bounds", "none"],
    ):
        assert set(keys(result(*words))) - named == set()
