import threading

import pytest

from dashboard_tools import PATIENCE, settled
from hvpade import InputError
from hvpade_app.pages.base import COMPILING, View
from hvpade_app.widgets import worker
from hvpade_app.widgets.banner import UNEXPECTED_ERRORS
from hvpade_app.widgets.panels import TextPanel
from hvpade_app.widgets.state import State


class GatedView(View):
    """Shows the seed and x_max. Its work waits at a gate, and may ignore requests to stop."""

    needs_solver = False

    def build(self):
        self.started, self.gate = threading.Event(), threading.Event()
        self.begun, self.ended, self.shown, self.heeds, self.error = [], [], [], True, None
        return {"text": TextPanel("Title", "Explanation")}

    def work(self, seed, progress):
        self.begun.append(seed)
        self.started.set()
        assert self.gate.wait(PATIENCE)
        if self.heeds:
            progress(1, 2)
        if self.error:
            raise self.error
        self.ended.append(seed)
        return seed

    def refresh(self, settings):
        self.later(self.work, settings.seed, then=lambda s: self.shown.append((s, settings.x_max)))


@pytest.fixture
def view():
    view = GatedView(State())
    view.activate()
    assert view.started.wait(PATIENCE)
    yield view
    view.gate.set()
    settled(view)


def release(view):
    view.gate.set()
    return settled(view)


def test_newer_work_stops_older_work_and_skips_what_lay_between(view):
    for seed in (1, 2, 3):
        view.state.change(seed=seed)
    assert view.panels["text"].stale
    release(view)
    assert (view.begun, view.ended, view.shown) == ([0, 3], [3], [(3, 1)])
    assert not view.panels["text"].stale
    assert view.status.message == ""


def test_an_old_result_is_never_shown_even_if_its_work_runs_to_the_end(view):
    view.heeds = False
    view.state.change(seed=1)
    release(view)
    assert (view.ended, view.shown) == ([0, 1], [(1, 1)])


def test_a_setting_that_the_work_does_not_take_neither_restarts_nor_repeats_it(view):
    view.state.change(x_max=0.99)
    release(view).state.change(x_max=0.9)
    assert (view.begun, view.shown) == ([0], [(0, 0.99), (0, 0.9)])


def test_cancel_leaves_the_panel_marked_until_it_is_run_again(view):
    view.status.cancel.click()
    assert release(view).shown == []
    assert view.panels["text"].stale
    view.status.resume.click()
    assert settled(view).shown == [(0, 1)]


def test_a_hidden_view_does_no_work(view):
    view.deactivate()
    view.state.change(seed=4)
    assert (release(view).begun, view.shown) == ([0], [])


def test_work_is_bounded_in_time(view, monkeypatch):
    monkeypatch.setattr(worker, "LONGEST_SECONDS", 0)
    assert "was stopped" in release(view).state.banner.message


def test_the_wait_for_the_compiler_is_announced(view, monkeypatch):
    monkeypatch.setattr("hvpade.solver.is_compiled", lambda: False)
    view.needs_solver = True
    view.state.change(seed=1)
    assert view.status.message == COMPILING


def test_bad_input_from_the_worker_reaches_the_banner_as_text(view):
    view.error = InputError("Row 3 is <b>bad</b>.")
    banner = release(view).state.banner
    assert banner.message == "Row 3 is <b>bad</b>."
    assert "<b>" not in banner.children[0].value


def test_an_unexpected_error_is_recorded_and_shows_no_path(view):
    view.error = OSError("/home/someone/secret.csv")
    message = release(view).state.banner.message
    assert "OSError" in message
    assert "secret" not in message
    assert UNEXPECTED_ERRORS.pop() is view.error
    view.error = None
    view.state.change(seed=1)
    assert (settled(view).shown, view.state.banner.message) == ([(1, 1)], "")
