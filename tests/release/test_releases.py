"""Whatever an earlier release offered is still there. A later one may only add to it."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import hvpade
import hvpade_app
from release import interface, results

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))

pytestmark = [
    # A result that carries a warning may also raise it.
    pytest.mark.filterwarnings("ignore"),
    pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name),
]

PAGES = """
import os
import hvpade
from hvpade_app import Dashboard, Excerpt, Settings, plot

fits = hvpade.fit(hvpade.Experiment().toy(seed=1), "P1/1", replicas=10)
plot(fits, truth="paper")
dashboard = Dashboard(Settings(source="file", data=fits.data, approximants=["P1/1"]))
dashboard.settings = dashboard.settings.changed(x_max=0.99)
assert dashboard.settings.x_max == 0.99
panels = "headline data integrand poles convergence table final details python".split()
Excerpt("fit", panels, controls=["x_max"], source="exact", approximants=["P1/1"])
{excerpts}
os._exit(0)
"""


def pinned(release, part):
    return json.loads((release / f"{part}.json").read_text("utf-8"))


def losses(old, new, tolerance=results.TOLERANCES["exact"], place=""):
    """Where `new` lacks or has changed something of `old`."""
    if isinstance(old, dict) and isinstance(new, dict):
        missing = [f"{place}/{key} is gone" for key in old if key not in new]
        pairs = [(key, old[key], new[key]) for key in old if key in new]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        missing, pairs = [], [(i, item, new[i]) for i, item in enumerate(old)]
    else:
        expected = pytest.approx(old, **tolerance) if isinstance(old, float) else old
        return [] if new == expected else [f"{place} was {old!r} and is {new!r}"]
    return missing + [loss for k, a, b in pairs for loss in losses(a, b, tolerance, f"{place}/{k}")]


@pytest.mark.parametrize("part", ["names", "members"])
def test_names_keep_their_signatures(release, part):
    old, new = pinned(release, part), getattr(interface, part)()
    assert losses(old, new) == []
    newly_required = [
        f"{path}({name})"
        for path, entry in old.items()
        for name, parameter in new[path].get("parameters", {}).items()
        if name not in entry["parameters"] and parameter and "default" not in parameter
    ]
    assert newly_required == []


def test_commands_keep_their_flags(release):
    old, new = pinned(release, "commands"), interface.commands()
    assert losses(old, new) == []
    added = [(name, flag) for name in old for flag in new[name].keys() - old[name].keys()]
    assert [(name, flag) for name, flag in added if "optional" not in new[name][flag]] == []


def test_settings_keep_their_defaults(release):
    assert losses(pinned(release, "settings"), interface.settings()) == []


def test_links_give_the_same_settings(release):
    for link, changes in pinned(release, "links").items():
        assert changes, link
        assert interface.settings_of_link(link) == hvpade_app.Settings(**changes), link


@pytest.mark.slow
def test_outputs_keep_their_files_keys_and_columns(release):
    assert losses(pinned(release, "outputs"), results.outputs(release)) == []


@pytest.mark.parametrize("measure", results.NUMBERS, ids=lambda measure: measure.__name__)
def test_numbers_repeat(release, measure):
    old = pinned(release, "numbers").get(measure.__name__)
    if old is None:
        pytest.skip("first measured for a later release")
    new = results.numbers(measure, release)
    for group, values in old.items():
        assert losses(values, new[group], results.TOLERANCES[group], group) == []


@pytest.mark.parametrize("name", ["toy", "upload", "truth"])
def test_a_saved_analysis_opens_whole(release, name, tmp_path):
    settings = hvpade_app.open_analysis(release / f"analysis_{name}.json")
    opened = interface.settings_values(settings)
    for upload in ("data", "outside_data"):
        if opened[upload]:
            opened[upload]["notes"] = list(getattr(settings, upload).notes)
    assert losses(pinned(release, f"analysis_{name}")["settings"], opened) == []
    hvpade_app.save_analysis(settings, tmp_path / "again.json")
    again = hvpade_app.open_analysis(tmp_path / "again.json")
    assert losses(interface.settings_values(settings), interface.settings_values(again)) == []


def test_a_data_file_opens_whole(release):
    written = pinned(release, "analysis_upload")["settings"]["data"]
    data = hvpade.read(release / "data.csv")
    # These two are only comments in the file, which the reader need not restore.
    del written["name"], written["notes"]
    assert losses(written, interface.plain(data)) == []


@pytest.mark.slow
def test_the_pages_of_the_manual_and_the_notebooks_open(release):
    calls = [call for notebook in pinned(release, "excerpts").values() for call in notebook]
    # In a process of its own, since each page goes on computing in a thread.
    script = PAGES.format(excerpts="\n".join(calls))
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=300)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
