"""The Fit tab's bounds, observables and checks, against the library."""

import json
import runpy

import numpy as np
import pytest

import hvpade
from dashboard_tools import download, find, result_of, settled, traces, upload, words
from hvpade import Bounds, Experiment, Truth
from hvpade_app import Dashboard, Excerpt, Settings
from hvpade_app.settings import DECLARATIONS
from hvpade_app.settings.link import from_query, to_query
from hvpade_app.widgets.banner import UNEXPECTED_ERRORS

QUICK = {"approximants": "P1/1 P2/1 P2/2", "replicas": 100, "truth": "knt18"}

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def no_unexpected_error():
    UNEXPECTED_ERRORS.clear()
    yield
    if UNEXPECTED_ERRORS:
        raise UNEXPECTED_ERRORS.pop()


def excerpt(*panels, **settings):
    shown = settled(Excerpt("fit", panels, controls=[], **QUICK | settings))
    assert shown.state.banner.message == ""
    return shown


def said(shown, panel):
    return words(shown.view.panels[panel].text.value)


def labels(shown, panel):
    return [words(n["text"]) for n in shown.view.panels[panel].plot.figure["layout"]["annotations"]]


def test_the_number_line_has_each_rung_and_a_click_assumes_it():
    shown = excerpt("headline", source="exact")
    for name, ends in {"none": (6869, 7093), "rho-free": (6899, 6969)}.items():
        (bar,) = traces(shown.view, "headline", name)
        assert (bar["base"][0], bar["base"][0] + bar["x"][0]) == pytest.approx(ends, abs=1)
    shown.view.panels["headline"].plot._answer(None, {"picked": "rho-free"}, [])
    assert "free from 0.6 to 0.9 GeV" in said(shown, "headline")
    assert any("8.3σ away (nominal)" in label for label in labels(shown, "headline"))


def test_the_extrapolation_divides_by_the_truth_and_says_what_lies_beyond():
    shown, truth = excerpt("extrapolation", bounds="rho-free", x_max=0.99), Truth.named("knt18")
    data = Experiment().toy(0, truth)
    (points,) = [t for t in shown.view.panels["extrapolation"].plot.figure["data"] if t["name"]]
    assert points["y"] == pytest.approx(100 * (data.dalpha_had / truth.dalpha_had(data.x) - 1))
    for band in ("unbounded", "bounded"):
        low, high = np.split(traces(shown.view, "extrapolation", band)[0]["y"], 2)
        assert np.all(low <= high[::-1])
    found = labels(shown, "extrapolation")
    assert f"{1 - truth.a_mu(0.93) / truth.a_mu():.0%} beyond the data" in found
    assert f"{100 - 100 * truth.a_mu(0.99) / truth.a_mu():.2g}% beyond xmax" in found


def test_copies_are_marked_beside_exact_data_that_have_none():
    shown = excerpt("convergence", "twin")
    assert "2 of 3 fits are copies. The data fix 2 parameters." in labels(shown, "convergence")
    ticks = shown.view.panels["convergence"].plot.figure["layout"]["xaxis"]["ticktext"]
    assert ["copy" in tick for tick in ticks] == [False, True, True]
    assert any(label.startswith("No copies") for label in labels(shown, "twin"))
    (lower,), (upper,) = (
        traces(shown.view, "twin", names) for names in (["P1/1", "P2/2"], ["P2/1"])
    )
    assert lower["y"][0] < lower["y"][1] < 0 < upper["y"][0]


def test_a_conflict_with_the_bounds_is_shown_with_the_result():
    shown = excerpt("headline", "profile", truth="paper", m_rho=0.55, bounds="measured")
    for panel in ("headline", "profile"):
        assert "The data disagree with the bounds" in said(shown, panel)
    assert "⚠ does not fit" in labels(shown, "headline")
    assert not any("σ" in label for label in labels(shown, "headline"))


@pytest.mark.parametrize("name", DECLARATIONS["observable"].kind.titles)
def test_any_observable_is_the_result(name):
    page = settled(Dashboard(Settings(**QUICK, observable=name, observable_q2=1.5)))
    asked = "dalpha@1.5" if name == "dalpha" else name
    expected = hvpade.envelope(Experiment().toy(0, "knt18")).of(asked)
    assert (page.state.banner.message, result_of(page.views["fit"])) == ("", str(expected))
    if name == "a_e":
        saved = json.loads(download(page, "↓ Results as JSON"))["observables"][name]
        assert saved["low"] == pytest.approx(expected.low)


def test_a_check_that_cannot_be_made_leaves_the_result_alone(monkeypatch):
    def refuse(*_):
        raise hvpade.BadInputError("No budget.")

    monkeypatch.setattr(hvpade.Budget, "sources", refuse)
    shown = excerpt("headline", "budget")
    assert said(shown, "budget") == "No budget."
    assert not shown.view.panels["headline"].stale


def test_systematics_are_named_in_the_budget_and_survive_saving_and_the_script(tmp_path, capsys):
    data = Experiment(bins=12, normalisation=1e-5, angle_scale_error=1e-5).toy(3, "knt18")
    bounds = Bounds(ranges=[(2, np.inf, 1.5, 6)], name="mine")
    files = {"source": "file", "data": data, "bounds": "file", "bounds_table": bounds}
    page = settled(Dashboard(Settings(**QUICK, **files)))
    find(page, "Pin").click()
    view, expected = settled(page).views["fit"], hvpade.budget(data, bounds=bounds)
    (bars,) = view.panels["budget"].plot.figure["data"]
    assert bars["x"][:-1] == pytest.approx(list(expected.sources().values()))
    for name, pull in expected.pulls.items():
        assert name + str(pull).split()[0] in words(view.panels["budget"].text.value)

    other = upload(Dashboard(Settings(**QUICK)), "Open", "saved.json", download(page, "Save"))
    assert other.settings == page.settings
    assert other.views["fit"].panels["budget"].text.value == view.panels["budget"].text.value
    (tmp_path / "script.py").write_text(view.panels["python"].script(), "utf-8")
    runpy.run_path(tmp_path / "script.py")
    printed = capsys.readouterr().out
    assert f"Result: {result_of(view)}" in printed
    assert all(str(pull) in printed for pull in expected.pulls.values())


def test_own_coverage_replaces_the_stored_one_and_calibrates(monkeypatch):
    monkeypatch.setattr("hvpade_app.pages.fit.checks.CALIBRATION_TOYS", 100)
    shown = excerpt("headline", "coverage", bins=10, own_toys="calibration")
    allowed = hvpade.envelope(Experiment(bins=10).toy(0, "knt18"))
    assert hvpade.own_coverage(allowed).sentence in said(shown, "headline")
    assert str(hvpade.calibrate(allowed, toys=100).estimate) in said(shown, "coverage")
    shown.state.change(own_toys="none", seed=1)
    assert "With these points" not in said(shown, "headline") + said(shown, "coverage")


def test_a_pin_and_all_that_is_displayed_travel_in_the_link():
    pinned = Settings(bounds="rho-free", bounds_free=(0.5, 1), approximants="P2/2 CL3")
    display = {"projector": True, "curves": "measured", "own_toys": "coverage"}
    settings = Settings(pinned=pinned, theta_e_max=32, **display)
    assert from_query(to_query(settings)) == settings


def test_undo_takes_back_a_whole_drag_and_redo_makes_it_again():
    page = settled(Dashboard(Settings(**QUICK)))
    start = page.settings
    with page.state.lock:
        find(page, "New toy").click()
        for x_max in (0.999, 0.998, 0.997):
            find(page, "xₘₐₓ").value = x_max
        find(page, "Undo").click()
        assert page.settings == start.changed(seed=1)
        find(page, "Undo").click()
        assert (page.settings, find(page, "Undo").disabled) == (start, True)
        find(page, "Redo").click()
        find(page, "Redo").click()
    assert settled(page).settings == start.changed(seed=1, x_max=0.997)


def test_a_panel_out_of_sight_waits_for_a_pause_or_for_being_seen():
    shown = excerpt("headline", "table", "details")
    state, panels = shown.state, shown.view.panels
    with state.lock:
        state.scrolled(["table", "details"])
        state.change(x_max=0.99)
        assert ["(0.99)" in said(shown, name) for name in panels] == [True, False, False]
        assert panels["table"].stale
        state.scrolled(["details"])
        assert ["(0.99)" in said(shown, name) for name in panels] == [True, True, False]
    assert "(0.99)" in said(settled(shown), "details")
    assert not panels["details"].stale


def test_before_the_solver_is_compiled_the_result_does_not_wait_for_replicas(monkeypatch):
    from hvpade_app.pages import base
    from hvpade_app.pages.fit import view, work

    seen = []

    def with_replicas(fits, *_, progress):
        seen.append((shown.view.scene.bands, shown.view.status.message, result_of(shown.view)))
        return fits

    for module in (base, view):
        monkeypatch.setattr(module, "solver_is_ready", lambda: False)
    monkeypatch.setattr(work, "with_replicas", with_replicas)
    shown = Excerpt("fit", ["headline", "extrapolation"], **QUICK)
    ((bands, message, result),) = settled(shown) and seen
    assert bands is not None
    assert message == base.COMPILING
    assert result == str(hvpade.envelope(Experiment().toy(0, "knt18")).a_mu())
