"""Every tab but Fit, under bounds and for other observables, against the library and its script."""

import numpy as np
import pytest

import hvpade
from hvpade_app.figures.mpl.render import draw
from hvpade_app.pages.base import open_view
from hvpade_app.settings import Settings
from hvpade_app.widgets.files import DownloadButton
from hvpade_app.widgets.state import State

BOUNDED = {"truth": "knt18", "bounds": "rho-free"}
SMALL = {"toys": 100, "coverage_toys": 20, "coverage_replicas": 20, "approximants": "P2/1 P2/2"}

pytestmark = pytest.mark.slow


def opened(name, panels=None, **settings):
    return changed(open_view(name, State(Settings(**SMALL | settings)), panels))


def changed(view, **changes):
    if changes:
        view.state.change(**changes)
    assert view.state.worker.wait(300)
    assert view.state.banner.message == ""
    return view


def printed(view, capsys):
    exec(view.panels["python"].script(), {})
    return capsys.readouterr().out


def named(panel, name):
    return next(trace for trace in panel.plot.figure["data"] if trace["name"] == name)


def files_of(widget):
    if isinstance(widget, DownloadButton) and "hvpade-hidden" not in widget._dom_classes:
        yield widget.make()
    for child in getattr(widget, "children", ()):
        yield from files_of(child)


def test_the_series_brackets_a_tau_beside_what_the_bounds_allow(capsys):
    view = opened("series", observable="a_tau", **BOUNDED)
    pair = view.result.bracket("pade", "a_tau")
    alone = hvpade.ladder(hvpade.Experiment().exact()).without_data("rho-free", "a_tau")
    assert pair.holds(332.839)
    for shown in (view.panels["headline"].text.value, printed(view, capsys)):
        assert f"{pair.low:.3f}" in shown
        assert f"{alone.low:.3f}"[:-1] in shown
    band = named(view.panels["bracket"], "bounds alone")["y"]
    axis = view.panels["bracket"].plot.figure["layout"]["yaxis"]["range"]
    assert [band.min(), band.max()] == pytest.approx(np.clip([alone.low, alone.high], *axis))


def test_played_toys_are_those_of_the_fit_tab_and_pile_up_on_a_still_axis(capsys):
    view = opened("toys", seed=5, played=11, observable="a_e", **BOUNDED)
    pile = view.panels["play"]
    before = pile.plot.figure["layout"]["xaxis"]
    view.playing.player._handle_custom_msg({"played": 12}, [])
    toys = (hvpade.Experiment().toy(seed, "knt18") for seed in range(5, 17))
    expected = [hvpade.envelope(toy, bounds="rho-free").of("a_e") for toy in toys]
    assert changed(view).playing.intervals == expected
    missed = [n for n, each in enumerate(expected, 1) if not each.holds(185.994)]
    assert missed
    assert named(pile, "misses it")["y"][:-1].tolist() == missed
    assert f"{12 - len(missed)} of 12" in view.playing.tally.value
    assert pile.plot.figure["layout"]["xaxis"] == before
    assert (
        printed(view, capsys)
        == f"{view.reading.study.summary('a_e')}\n{12 - len(missed)} held it\n"
    )


def test_playing_says_when_the_truth_breaks_the_bounds_and_fits_nothing():
    view = opened("toys", ["play", "toy"], bounds="rho-free")
    assert "hvpade-warning" in view.playing.remarks.value
    assert view.reading is None


def test_coverage_takes_the_bounds_and_the_observable(capsys):
    view = opened("coverage", observable="slope", **BOUNDED)
    options = {"toys": 20, "replicas": 20, "delta_chi2": 1}
    expected = hvpade.coverage(None, "P2/1 P2/2", **options, **BOUNDED)
    width = expected.intervals("slope")["envelope 1"].width
    assert view.intervals["envelope 1"].width == width
    assert width == pytest.approx(0.10110 - 0.09969, rel=0.15)
    assert printed(view, capsys).strip() == repr(expected.summary("slope"))


def test_the_comparison_waits_for_its_button_and_its_script_repeats_it(capsys, monkeypatch):
    # Two truths and two forms take a twentieth of the time.
    few = {"approximants": "P1/1 C2", "truths": "paper knt18"}
    whole = hvpade.compare
    for place in ("hvpade.compare", "hvpade_app.pages.comparing.compare"):
        monkeypatch.setattr(place, lambda *given, **options: whole(*given, **options, **few))
    view = opened("coverage", compare_toys=20, bounds_tolerance=0.3, threshold=0.07, **BOUNDED)
    assert view.comparison.result is None
    view.comparison.switch.click()
    found = changed(view).comparison.result
    assert found.methods[-2].bounds == hvpade.Bounds.named("rho-free", 0.3, threshold=0.07)
    assert repr(found) in printed(view, capsys)
    view.comparison.switch.click()
    assert changed(view).comparison.result is None


def test_the_designer_answers_its_three_questions(capsys):
    view = opened(
        "design", design_target=0.006, design_sigma=10, beam_energy_error=0.001, **BOUNDED
    )
    plan = hvpade.design(hvpade.Experiment(beam_energy_error=0.001), **BOUNDED)
    output = printed(view, capsys)
    route = plan.needs_to_separate("lattice-like", 10).routes["luminosity"].text
    limit = plan.tolerances(0.006).summary().rows[1][3]
    assert route in view.separate.text.value and route in output
    assert limit in view.tolerances.text.value and limit in output
    # Each dot is the library's separation, and lies on the curve of the other truth's profile.
    first, _, dot, *_ = view.apart.plot.figure["data"]
    assert dot["y"] == pytest.approx([plan.separation(other="lattice-like")["knt18"]])
    assert np.interp(dot["x"], first["x"], first["y"]) == pytest.approx(dot["y"], rel=0.01)
    assert np.all(named(view.error, "only R ≥ 0")["y"] > named(view.error, "with the bounds")["y"])


def test_a_truth_cannot_be_told_from_itself():
    view = opened("design", ["apart", "separate", "python"], truth="lattice-like")
    assert "Choose another" in view.separate.text.value
    assert "needs_to_separate" not in view.python.script()


@pytest.mark.parametrize("name", ["series", "toys", "coverage", "design"])
def test_a_negative_observable_that_may_diverge_is_drawn_and_downloaded(name):
    view = opened(name, observable="nlo", truth="nsk", played=3)
    figures = [panel.plot.figure for panel in view.panels.values() if hasattr(panel, "plot")]
    labels = [plot.get_xlabel() + plot.get_ylabel() for f in figures if f for plot in draw(f).axes]
    assert any("NLO" in label for label in labels)
    assert all("NLO" in label for label in labels if "a$_{μ}$" in label)
    assert any("nlo" in content.lower() for content in files_of(view) if "import" not in content)
