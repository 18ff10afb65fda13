import numpy as np
import pytest

import hvpade
from hvpade.physics import WEIGHT_PER_R
from hvpade_app.figures.spectrum import extremes_figure
from hvpade_app.pages.base import open_view
from hvpade_app.settings import Settings
from hvpade_app.settings.link import from_query, to_query
from hvpade_app.widgets.state import State


def opened(**settings):
    view = open_view("fit", State(Settings(replicas=100, **settings)), ["spectrum"])
    assert view.state.worker.wait(300)
    assert not view.state.banner.message
    return view, view.panels["spectrum"]


def traces(figure, **wanted):
    return [trace for trace in figure["data"] if wanted.items() <= trace.items()]


@pytest.mark.parametrize("poles", [((0.7,),), ((0.775, 5.0), (12.0, 1e6), (1.0, 0.0))])
def test_poles_travel_in_a_link(poles):
    assert from_query(to_query(Settings(poles=poles))).poles == poles


@pytest.mark.parametrize("text", ["", "1_2,3", "1_2_3", "0", "99", "1_-1", "a", "nan", "1," * 7])
def test_a_link_with_impossible_poles_is_refused(text):
    with pytest.raises(hvpade.InputError, match="Poles by hand"):
        from_query(f"poles={text}")


def test_a_refused_move_keeps_the_poles_and_is_still_answered():
    view, panel = opened(approximants="P1/1")
    panel.handles._handle_custom_msg({"poles": [[50]], "turn": 7}, [])
    assert "Poles by hand" in view.state.banner.message
    assert (panel.handles.poles, panel.handles.turn) == (Settings().poles, 7)


def test_fit_takes_one_pole_to_that_of_p11_which_its_lane_shows():
    view, panel = opened(approximants="P1/1", poles=[3])
    panel.handles._handle_custom_msg({"poles": [[3]], "fit": True, "turn": 1}, [])
    (lane,) = traces(panel.plot.figure, meta="pole")
    pole = view.scene.fits["P1/1"].approximant.poles[0]
    assert [*view.state.settings.poles[0], *lane["x"]] == pytest.approx([pole**0.5] * 2, rel=1e-4)


def test_a_pole_that_the_threshold_has_passed_sits_on_it_even_after_fit():
    view, panel = opened(approximants="P1/1", threshold=0.8, poles=[0.5])
    (heads,) = traces(panel.plot.figure, uid="by-hand-heads")
    assert heads["x"] == pytest.approx([0.8**0.5])
    panel.handles._handle_custom_msg({"poles": [[0.894427]], "fit": True, "turn": 1}, [])
    assert not view.state.banner.message


def test_a_copy_of_a_lower_order_gets_no_lane():
    view, panel = opened()
    fits, lanes = view.scene.fits.values(), panel.plot.figure["layout"]["yaxis2"]["ticktext"]
    assert lanes == [fit.form.symbol for fit in fits if fit.effective_form == fit.form]
    assert len(lanes) < len(fits)


def test_the_extremes_keep_to_the_bounds_and_are_poles_only_where_r_is_free():
    allowed = hvpade.envelope(hvpade.Experiment().exact("knt18"), bounds="rho-free")
    *_, steps, _, heads = extremes_figure(allowed, 1.0)["data"]
    assert heads["name"] == "highest, 6969"
    assert heads["x"].size
    assert np.all((heads["x"] > 0.599) & (heads["x"] < 0.901))
    means = steps["y"][np.isfinite(steps["y"])][::2]
    low, high = np.array(allowed.bounds.ranges)[: means.size, 2:].T
    assert np.all((means > low * (1 - 1e-6)) & (means < high * (1 + 1e-6)))
    highest = allowed.extremes()[1]
    free = (highest.poles > 0.36) & (highest.poles < 0.81)
    assert WEIGHT_PER_R * heads["y"].sum() == pytest.approx(highest.weights[free].sum())
