import csv
import threading

import numpy as np
import pytest

import hvpade
from hvpade import DataSet, Experiment, InputError
from hvpade.forms.names import fittable_forms
from hvpade.inference.coverage_table import measured
from hvpade.physics.published import PUBLISHED
from hvpade.studies.coverage_study.simulation import coverage
from hvpade.studies.designs.choices import CHOICES
from hvpade.studies.designs.result import design
from hvpade_app.figures.mpl.render import to_svg
from hvpade_app.pages.base import open_view
from hvpade_app.pages.coverage import sizes_of
from hvpade_app.settings import Settings
from hvpade_app.settings.tabs import SCANS
from hvpade_app.widgets.state import State

POINTS = DataSet([0.99, 0.995], [3.7e-3, 5.2e-3], cov=1e-8 * np.array([[1, 0.5], [0.5, 2]]))
SMALL = {"coverage_toys": 20, "coverage_replicas": 20, "approximants": ("P2/1", "P2/2")}

pytestmark = pytest.mark.slow


def opened(name, panels=None, **settings):
    view = open_view(name, State(Settings(**settings)), panels)
    return settled(view)


def settled(view, **changes):
    if changes:
        view.state.change(**changes)
    view.state.worker.wait()
    assert view.state.banner.message == ""
    assert not any(panel.stale for panel in view.panels.values())
    return view


def rows(text):
    return list(csv.DictReader(line for line in text.splitlines() if line[0] != "#"))


def printed(script, capsys):
    exec(script, {})
    return capsys.readouterr().out


def test_design_shows_the_librarys_numbers_and_the_published_values():
    view = opened("design", truth="nsk", design_target=0.001, normalisation=1e-5)
    expected = design(Experiment(normalisation=1e-5), truth="nsk")
    assert f"± {expected.error():.1f}" in view.summary.text.value
    assert "No luminosity gets there" in view.needs.text.value
    scan = expected.scan("luminosity")
    assert view.error.plot.figure["data"][0]["y"] == pytest.approx(100 * scan.relative_error)
    assert [float(row["error"]) for row in rows(view.scan_csv())] == pytest.approx(scan.error)
    budget = {row["source"]: float(row["adds"]) for row in rows(view.budget_csv())}
    assert budget == pytest.approx(expected.budget())
    marked = {
        each["text"]: each["y"] for each in view.interval.plot.figure["layout"]["annotations"]
    }
    assert marked == {each.label: each.value for each in PUBLISHED}


def test_every_scan_is_drawn_with_this_design_on_its_curve():
    assert SCANS.keys() == CHOICES.keys()
    settings = {"truth": "nsk", "outside": "point", "normalisation": 1e-5, "x_max": 0.99}
    settings |= {"beam_energy_error": 0.003, "angle_scale_error": 1e-5}
    view = opened("design", ["error", "interval"], **settings)
    for name in SCANS:
        curve, _, now = settled(view, design_scan=name).error.plot.figure["data"]
        assert np.interp(now["x"], curve["x"], curve["y"]) == pytest.approx(now["y"], rel=0.02)
        _, low, high, truth, _ = view.interval.plot.figure["data"]
        assert np.all((low["y"] < truth["y"][0]) & (truth["y"][0] < high["y"]))


def test_design_script_prints_the_same_with_a_file_of_outside_points(capsys):
    view = opened("design", outside="file", outside_data=POINTS, m_rho=0.8, delta_chi2=4)
    expected = design(truth=hvpade.Truth.model(m_rho=0.8), outside=POINTS, delta_chi2=4).error()
    assert f"± {expected:.1f}" in view.summary.text.value
    assert f"{expected:.1f} (" in printed(view.panels["python"].script(), capsys)


def test_a_scan_that_does_not_apply_is_explained_and_the_last_one_stays():
    view = opened("design", ["error"], truth="nsk", profile="linear")
    before = view.error.plot.figure
    view.state.change(design_scan="beam_energy")
    view.state.worker.wait()
    assert "counting profile" in view.state.banner.message
    assert view.error.plot.figure is before


def test_coverage_shows_the_librarys_numbers_and_its_script_prints_them(capsys):
    view = opened("coverage", outside="file", outside_data=POINTS, seed=3, x_max=0.99, **SMALL)
    template = Experiment().exact().with_outside(POINTS)
    expected = coverage(template, "P2/1 P2/2", toys=20, replicas=20, seed=3, delta_chi2=1)
    intervals, output = expected.intervals(0.99), printed(view.panels["python"].script(), capsys)
    assert output.strip() == repr(expected.summary(0.99))
    assert {row["interval"]: float(row["width"]) for row in rows(view.csv())} == {
        name: each.width for name, each in intervals.items()
    }
    drawn = [trace["x"][0] for trace in view.held.plot.figure["data"]]
    assert drawn == [100 * each.held for each in intervals.values()]
    assert f"{intervals['recipe pade'].width:.1f}" in view.table.text.value


def test_moving_x_max_or_the_interval_simulates_nothing(monkeypatch):
    view = opened("coverage", **SMALL)
    monkeypatch.setattr("hvpade_app.pages.coverage.coverage", None)
    before = view.intervals["P2/2"].width
    assert settled(view, x_max=0.93, coverage_interval="P2/2").intervals["P2/2"].width < before / 2
    assert len(view.toys.plot.figure["data"]) == 3
    notice = settled(view, coverage_interval="QED").toys.plot.figure["layout"]["annotations"][0]
    assert "Add it to the approximants" in notice["text"]


def test_the_shipped_table_shows_at_once_and_a_long_study_can_be_cancelled(monkeypatch):
    started, reached = threading.Event(), []

    def watched(*arguments, progress, **options):
        def report(done, total):
            reached.append(done)
            started.set()
            progress(done, total)

        return coverage(*arguments, progress=report, **options)

    monkeypatch.setattr("hvpade_app.pages.coverage.coverage", watched)
    view = open_view("coverage", State(Settings(coverage_toys=1000)))
    cell = measured().cells["QED"]["nsk", 10]
    assert f"{100 * cell.held:.1f} ± " in view.measured.text.value
    started.wait()
    view.status.cancel.click()
    view.state.worker.wait()
    assert max(reached) < 500
    with pytest.raises(InputError, match="not ready"):
        view.csv()


def test_a_visitors_work_is_bounded():
    most = {"coverage_toys": 1000, "coverage_replicas": 200}
    assert sizes_of(Settings(**most)) == (1000, 200)
    assert np.prod(sizes_of(Settings(approximants=fittable_forms(), **most))) < 50_000
    assert np.prod(sizes_of(Settings(constraints="free", **most))) < 1000


def test_figures_export():
    views = opened("coverage", **SMALL), opened("design", truth="nsk")
    plots = [p.plot for view in views for p in view.panels.values() if hasattr(p, "plot")]
    assert ["<svg" in to_svg(plot.figure) for plot in plots if plot.figure] == [True] * 6
