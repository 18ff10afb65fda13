import json
import random
import subprocess
import sys
from dataclasses import FrozenInstanceError, fields, replace
from pathlib import Path

import numpy as np
import pytest

import hvpade
from hvpade import InputError, Truth
from hvpade.forms.names import fittable_forms
from hvpade_app import Settings, open_analysis, save_analysis
from hvpade_app.settings import DECLARATIONS, kinds
from hvpade_app.settings.analysis import analysis_text, parse_analysis
from hvpade_app.settings.inputs import constraints_of, data_of, experiment_of, truth_of
from hvpade_app.settings.link import from_query, to_query

VERSION_1 = Path(__file__).with_name("analysis_version_1.json")
DOCS = Path(__file__).parents[3] / "docs" / "dashboard.md"


def random_value(kind, default, rng):
    match kind:
        case kinds.Whole():
            return rng.randint(int(kind.low), int(kind.high))
        case kinds.Number():
            return rng.uniform(kind.low, kind.high)
        case kinds.Interval():
            return sorted(random_value(kind.each, None, rng) for _ in range(2))
        case kinds.Numbers():
            return [random_value(kind.each, None, rng) for _ in range(rng.randint(1, kind.most))]
        case kinds.Choice():
            return rng.choice([key for key in kind.titles if key not in ("file", "table")])
        case kinds.Flag():
            return rng.random() < 0.5
        case kinds.Approximants():
            return rng.sample([*fittable_forms()], rng.randint(1, 9))
        case kinds.Text():
            return "1, -2e3 &=#%+ μ"
    return default


@pytest.mark.parametrize("seed", range(20))
def test_any_settings_survive_a_link_and_a_saved_file(seed):
    rng = random.Random(seed)
    settings = Settings(
        **{n: random_value(d.kind, d.default, rng) for n, d in DECLARATIONS.items()}
    )
    assert from_query(to_query(settings)) == settings
    assert parse_analysis(analysis_text(settings)) == settings


def test_a_link_is_short_and_readable():
    settings = Settings(luminosity=1.5e8, approximants="qed p2/2", x_max=0.99)
    assert to_query(settings) == "luminosity=1.5e8&approximants=P2/2,QED&x_max=0.99"
    assert to_query(Settings()) == ""
    assert from_query("?voila-theme=dark&token=abc") == Settings()


def test_a_link_leaves_out_files_and_the_choice_to_use_them():
    assert to_query(Settings(source="file", data=hvpade.Experiment().exact(), seed=2)) == "seed=2"


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("x_max=7", "x_max is 7"),
        ("x_max=nan", "finite"),
        ("luminosty=1e8", "Did you mean luminosity"),
        ("approximants=P9/9", "P9/9"),
        ("bins=2.5", "whole number"),
        ("window=0.9,0.2", "low end"),
        ("averaged=perhaps", "true or false"),
        ("source=file", "cannot hold a file"),
        ("data=/etc/hostname", "not a DataSet"),
        ("seed=" + "1" * 30_000, "characters long"),
    ],
)
def test_a_bad_link_names_its_fault(query, cause):
    with pytest.raises(InputError, match=cause):
        from_query(query)


@pytest.mark.parametrize("junk", [None, {}, [[]], "?", float("inf"), b"1", [None], 10**400])
def test_junk_in_any_setting_is_bad_input(junk):
    for name, declared in DECLARATIONS.items():
        is_text = isinstance(junk, str) and isinstance(declared.kind, kinds.Text)
        if junk is not declared.default and not is_text:
            with pytest.raises(InputError):
                Settings(**{name: junk})


def test_settings_are_frozen_and_no_two_groups_share_a_name():
    with pytest.raises(FrozenInstanceError):
        Settings().seed = 1
    names = [field.name for group in Settings.__bases__ for field in fields(group)]
    assert len(names) == len(set(names))


def test_every_setting_is_explained_on_the_page_and_listed_in_the_docs():
    manual = DOCS.read_text("utf-8")
    assert [name for name in DECLARATIONS if f"`{name}`" not in manual] == []
    assert all(declared.explanation for declared in DECLARATIONS.values())


def test_the_defaults_are_the_librarys():
    assert experiment_of(Settings()) == hvpade.Experiment()
    assert constraints_of(Settings()) == hvpade.Constraints()
    assert truth_of(Settings()).a_mu() == pytest.approx(6992.35, abs=0.01)


def test_uploads_are_saved_exactly(tmp_path):
    data = hvpade.Experiment(normalisation=1e-5, averaged=True, outside=[(2.0, 0.01)]).toy(5)
    data = replace(data, normalisation=0.01, notes=("a note",))
    table = Truth.from_r_table([0.3, 0.8, 2.0], [0.0, 5.0, 2.0], name="mine")
    settings = Settings(source="file", data=data, truth="table", truth_table=table)
    opened = open_analysis(save_analysis(settings, tmp_path / "analysis.json"))
    assert (opened.data, opened.data.name, opened.data.notes) == (data, data.name, data.notes)
    assert opened.truth_table.a_mu() == table.a_mu()
    assert [path.name for path in tmp_path.iterdir()] == ["analysis.json"]


def test_a_version_1_file_gives_the_same_numbers_for_good():
    """It holds the shipped example, whose fits were computed independently."""
    settings = open_analysis(VERSION_1)
    assert (settings.source, settings.seed, settings.x_max) == ("file", 7, 0.995)
    fits = hvpade.fit(
        data_of(settings), settings.approximants, constraints=constraints_of(settings), replicas=0
    )
    found = [(fits[name].chi2, fits[name].a_mu().value) for name in ("P1/1", "P2/2", "D2/3")]
    expected = [(18.7928, 6863.3), (17.7959, 6911.8), (17.8418, 6930.0)]
    assert np.all(np.abs(np.subtract(found, expected)) < [1e-3, 0.5])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda saved: saved.update(version=2), "version 2"),
        (lambda saved: saved.pop("format"), "not an hvpade analysis"),
        (lambda saved: saved.update(settings=[]), "no settings"),
        (lambda saved: saved["settings"].update(colour=1), "no setting called"),
        (lambda saved: saved["settings"].update(data=3), "damaged"),
        (lambda saved: saved["settings"]["data"].pop("x"), "damaged"),
        (lambda saved: saved["settings"]["data"].update(notes=[1]), "damaged"),
        (lambda saved: saved["settings"]["data"].update(err=[1, 2]), "err has shape"),
    ],
)
def test_a_damaged_analysis_names_its_fault(change, cause):
    saved = json.loads(VERSION_1.read_bytes())
    change(saved)
    with pytest.raises(InputError, match=cause):
        parse_analysis(json.dumps(saved))


@pytest.mark.parametrize("content", [b"", b"\xff\xfe\x00", b"[" * 100_000, b'{"format": "hvp'])
def test_other_files_are_not_analyses(content):
    with pytest.raises(InputError, match="not JSON"):
        parse_analysis(content)


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("import hvpade_app", "numpy ipywidgets"),
        (
            "from hvpade_app import Dashboard; Dashboard().state.worker.wait()",
            "plotly matplotlib pandas openpyxl mpmath hvpade_app.pages.toys",
        ),
    ],
)
@pytest.mark.slow
def test_only_what_is_shown_is_imported(code, unwanted):
    listing = f"{code}; import sys; print(*sys.modules)"
    run = subprocess.run(
        [sys.executable, "-c", listing], capture_output=True, text=True, check=True
    )
    assert [name for name in unwanted.split() if name in run.stdout.split()] == []
