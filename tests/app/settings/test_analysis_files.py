"""A saved analysis notices when its seed means something else, and holds bounds and a pin."""

import json
import math

import numpy as np
import pytest
from click.testing import CliRunner

import hvpade
from hvpade_app import Settings, open_analysis, save_analysis
from hvpade_app.cli import main
from hvpade_app.settings import inputs
from hvpade_app.settings.analysis import analysis_text, read_analysis


def codes(content):
    return [finding.code for finding in read_analysis(content)[1]]


@pytest.fixture
def change_numpy(monkeypatch):
    def change():
        monkeypatch.setattr(np.random, "PCG64", np.random.PCG64DXSM)
        inputs._toy.cache_clear()

    yield change
    inputs._toy.cache_clear()


def test_another_stream_is_noticed(change_numpy):
    example = Settings(source="example")
    texts = list(map(analysis_text, (Settings(), example, example.changed(pinned=Settings()))))
    assert list(map(codes, texts)) == [[], [], []]
    change_numpy()
    assert list(map(codes, texts)) == [
        ["toy-changed"],
        ["seed-changed"],
        ["seed-changed", "toy-changed"],
    ]


def test_python_and_the_command_line_say_so(change_numpy, tmp_path):
    settings = Settings(seed=5, replicas=100, approximants=("P1/1",))
    path = save_analysis(settings, tmp_path / "analysis.json")
    change_numpy()
    with pytest.warns(hvpade.ResultWarning, match=r"^\[toy-changed\]") as caught:
        assert open_analysis(path) == settings
        shown = CliRunner().invoke(main, ["fit", str(path), "--json"])
    assert shown.exit_code == 0
    assert f"Warning: {caught[0].message.finding}" in shown.stderr


def test_rounding_is_no_change_but_a_hundredth_of_an_error_is():
    saved = json.loads(analysis_text(Settings()))
    toy = saved["drawn"]["toy"]
    toy["dalpha_had"][3] *= 1 + 1e-12
    assert codes(json.dumps(saved)) == []
    toy["dalpha_had"][3] += 0.01 * toy["err"][3]
    assert codes(json.dumps(saved)) == ["toy-changed"]


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        (None, []),
        ("text", []),
        ({}, ["seed-changed"]),
        ({"toy": {"err": [[], 1]}}, ["toy-changed"]),
    ],
)
def test_a_missing_or_damaged_record_does_not_keep_the_file_shut(record, expected):
    saved = json.loads(analysis_text(Settings())) | {"drawn": record}
    assert codes(json.dumps(saved)) == expected


def test_open_ended_bounds_and_a_pin_with_uploads_come_back():
    bounds = hvpade.Bounds(ranges=[(1, 2, 0.5, math.inf), (2, math.inf, 2, 5)], name="mine")
    pinned = Settings(source="file", data=hvpade.Experiment().toy(seed=3))
    settings = Settings(bounds="file", bounds_table=bounds, pinned=pinned)
    assert read_analysis(analysis_text(settings)) == (settings, [])
