"""The Series and Toys tabs, without a browser."""

import numpy as np
import pytest

from hvpade import study
from hvpade.inference.series.construction import from_series
from hvpade.io.writing.export import Export
from hvpade_app.pages.base import open_view
from hvpade_app.settings import Settings
from hvpade_app.widgets.files import DownloadButton
from hvpade_app.widgets.state import State

pytestmark = pytest.mark.slow


def opened(name, **settings):
    view = open_view(name, State(Settings(**settings)))
    change(view)
    return view


def change(view, **changes):
    view.state.change(**changes)
    assert view.state.worker.wait(300)
    return view.state.banner.message


def figure(view, panel):
    return view.panels[panel].plot.figure


def ranges(view):
    layouts = [p.plot.figure["layout"] for p in view.panels.values() if hasattr(p, "plot")]
    return [(layout["xaxis"]["range"], layout["yaxis"]["range"]) for layout in layouts]


def downloads(widget):
    if isinstance(widget, DownloadButton):
        return {widget.name: widget.make()}
    return {k: v for child in getattr(widget, "children", ()) for k, v in downloads(child).items()}


def test_the_order_slider_closes_the_bracket_on_steady_axes():
    view = opened("series", series_order=5)
    assert "6965.68 <small>to</small> 7020.78" in view.panels["headline"].text.value
    before = ranges(view)
    for order in (2, 11, 20):
        assert not change(view, series_order=order)
        assert ranges(view) == before
    assert "6992.13" in view.panels["headline"].text.value
    poles = next(t for t in figure(view, "poles")["data"] if t["name"] == "Padé poles")
    assert np.sum(poles["y"] == 20) == 10
    taylor = figure(view, "curves")["data"][-1]
    assert taylor["name"] == "Taylor, to t<sup>20</sup>"
    assert taylor["y"][-1] < before[0][1][0]


def test_the_series_table_says_why_d99_has_no_a_mu():
    view = opened("series", series_order=18, series_family="dlog")
    assert "lies on the integration path" in view.panels["table"].text.value
    assert "fails at size 9" in view.panels["table"].text.value


@pytest.mark.parametrize(
    "coefficients",
    ["0, -918, -1752, -6066", "1 0.3 0.09 0.027", "3", "0 0 0 0", "1 0 -1/2", "0 1e300 1"],
)
def test_any_series_of_ones_own_can_be_shown(coefficients):
    view = opened("series", series_coefficients=coefficients, series_family="both")
    assert not view.state.banner.message
    assert view.result.truth is None
    assert "hvpade-series.json" in downloads(view)


def test_a_bad_coefficient_leaves_the_last_result():
    view = opened("series")
    shown = view.result
    assert "t^1 is <b>" in change(view, series_coefficients="0 <b>")
    assert view.result is shown


def test_toys_follow_the_library_and_x_max_refits_nothing():
    view = opened("toys", toys=200, seed=4)
    fitted, before = view.reading.study, ranges(view)
    assert not change(view, x_max=0.97)
    assert view.reading.study is fitted
    expected = study(toys=200, seed=4)
    lower = next(t for t in figure(view, "pade")["data"] if t["name"].endswith("<sub>N</sub>"))
    assert lower["y"] == pytest.approx([expected[n].a_mu(0.97).value for n in ("P1/1", "P2/2")])
    assert "\n0.97,these toys," in downloads(view)["hvpade-table2.csv"]
    change(view, x_max=1, seed=5)
    assert ranges(view) == before


def test_the_published_overlay_comes_and_goes_and_is_labelled_for_its_set_up():
    view = opened("toys", toys=100)
    overlay = next(t for t in figure(view, "dlog")["data"] if t["name"] == "published")
    assert list(overlay["y"]) == [7052, 6956, 6999, 6977, 6980, 6988]
    assert not view.panels["warnings"].text.value
    change(view, luminosity=1.5e8)
    assert "paper's set-up" in view.panels["warnings"].text.value
    change(view, published=False)
    assert "published" not in str(figure(view, "dlog")) + view.panels["table1"].text.value


@pytest.mark.parametrize(
    "settings",
    [
        {"constraints": "paper", "approximants": ["P4/4", "P5/4", "D4/4"]},
        {"constraints": "free", "approximants": ["P1/1", "P2/1"]},
        {"approximants": ["QED"], "outside": "point", "x_max": 0.1},
    ],
)
def test_unusual_studies_are_drawn_and_downloaded(settings):
    view = opened("toys", toys=100, **settings)
    assert not view.state.banner.message
    assert ("too few" in view.panels["warnings"].text.value) == ("P4/4" in settings["approximants"])
    assert all(downloads(view).values())


def test_the_scripts_print_what_is_shown(capsys):
    shared = {"x_max": 0.99, "m_rho": 0.8, "toys": 100, "luminosity": 3e7, "constraints": "paper"}
    series, toys = opened("series", **shared), opened("toys", **shared)
    own = opened("series", series_coefficients="0, -918, -1752")
    held = sum(each.holds(toys.reading.study.truth.a_mu(0.99)) for each in toys.playing.intervals)
    for view, shown in (
        (series, series.result.summary(0.99)),
        (toys, f"{toys.reading.study.summary(0.99)}\n{held} held it"),
        (own, from_series([0, -918, -1752], list(own.result)).summary()),
    ):
        exec(view.panels["python"].script(), {})
        assert capsys.readouterr().out == f"{shown}\n"


def test_free_toys_say_how_many_were_made_and_how_many_have_no_a_mu():
    view = opened("toys", constraints="free", approximants="D2/2")
    lost = f"{view.reading.study['D2/2'].undefined().mean():.1%}"
    assert "only 100 toys" in view.panels["warnings"].text.value
    assert f"<td>{lost}</td>" in view.panels["table1"].text.value
    assert lost.replace("%", r"\%") in Export(view.reading.study).latex()
