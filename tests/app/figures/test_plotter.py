"""`.plot()` of every kind of result, and what a notebook keeps of results and widgets."""

import base64
import re
from functools import cache
from io import BytesIO

import nbformat
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.image import imread

import hvpade
from hvpade._base import Draws
from hvpade_app.figures.catalogue import _figures, figures_of
from hvpade_app.figures.plotter import _in_plotly
from lesson_runner import run_notebook

TOY = hvpade.Experiment(normalisation=1e-5).toy(1, "knt18")
OWN = hvpade.Formula(
    lambda q2, a, b: a * q2 / (b + q2), {"a": 500, "b": (0.5, 0.1, 5)}, name="my_pole"
)
MAKERS = {
    "fits": lambda: hvpade.fit(TOY, ["P1/1", "D1/2", "C2", OWN], replicas=20, bounds="rho-free"),
    "fit": lambda: made("fits")["P1/1"],
    "blinded": lambda: hvpade.blind(made("fits"), "a phrase of ours"),
    "replicas": lambda: made("fit").replicas,
    "curve": lambda: made("fit").approximant,
    "data": lambda: TOY,
    "envelope": lambda: hvpade.envelope(hvpade.Experiment().exact("knt18"), bounds="rho-free"),
    "ladder": lambda: hvpade.ladder(hvpade.Experiment().exact("knt18")),
    "budget": lambda: hvpade.budget(TOY),
    "correlations": lambda: hvpade.correlations(made("envelope"), ["a_mu", "a_e", "slope"]),
    "series": lambda: hvpade.from_series("nsk", "P1/1 P2/1 D1/2"),
    "member": lambda: made("series")["P2/1"],
    "study": lambda: hvpade.study(None, ["P1/1", "P2/1", OWN], toys=20),
    "coverage": lambda: hvpade.coverage(None, ["P1/1", OWN], toys=4, replicas=10),
    "own": lambda: hvpade.own_coverage(made("envelope"), "a_e", toys=10),
    "comparison": lambda: hvpade.compare(None, "P1/1", truths="paper nsk", toys=10, replicas=10),
    "design": lambda: hvpade.design(truth="nsk"),
    "scan": lambda: hvpade.design(TOY, truth="nsk").scan("luminosity", [0.1, 1, 10], x_max="a_e"),
    "tolerances": lambda: made("design").tolerances(0.02),
}


@cache
def made(name):
    return MAKERS[name]()


def subclasses(kind):
    for child in kind.__subclasses__():
        yield child
        yield from subclasses(child)


def test_every_result_that_can_be_asked_for_a_figure_has_one():
    concrete = {kind for kind in subclasses(Draws) if not kind.__subclasses__()}
    assert len(concrete) > 15
    assert [kind for kind in concrete if _figures.dispatch(kind) is _figures.dispatch(object)] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", MAKERS)
def test_every_figure_is_valid_plotly_and_the_first_fits_its_canvas(name):
    for make in figures_of(made(name)).values():
        layout = _in_plotly(make()).layout
        assert layout.xaxis.title.text or layout.xaxis.ticktext
    figure = made(name).plot()
    assert isinstance(figure, Figure)
    inked, (width, height) = figure.get_tightbbox(), figure.get_size_inches()
    assert 0 <= inked.x0 < 0.2 and width - 0.2 < inked.x1 <= width
    assert 0 <= inked.y0 < 0.2 and height - 0.2 < inked.y1 <= height


def test_the_number_line_and_the_profile_show_the_reference_interval():
    bars = [bar for plot in made("ladder").plot().axes for bar in plot.patches if bar.get_y() < 0]
    ends = [(round(bar.get_x()), round(bar.get_x() + bar.get_width())) for bar in bars]
    assert {(6869, 7093), (6899, 6969)} <= set(ends)
    (curve,) = made("envelope").plot("profile", "a_tau", backend="plotly").data
    rising = np.argmin(curve.y)
    sigmas = np.sqrt(curve.y) * np.sign(np.arange(len(curve.y)) - rising)
    assert np.interp([-1, 1], sigmas, curve.x) == pytest.approx([308.3, 368.7], abs=0.5)


def test_the_comparison_draws_each_cell_and_hollows_a_truth_outside_the_bounds():
    found = made("comparison")
    bias, width, held = found.plot(backend="plotly").data[:3]
    cells = [found[method.name, "paper"] for method in found.methods]
    assert list(bias.x) == [cell.bias for cell in cells]
    assert list(width.x) == [cell.width for cell in cells]
    assert list(held.x) == [100 * cell.held for cell in cells]
    assert [symbol.endswith("open") for symbol in held.marker.symbol] == [False] * 2 + [True] * 3


def test_a_blinded_figure_holds_no_number_but_the_blinded_ones():
    hidden = made("blinded")
    assert list(figures_of(hidden)) == ["result"]
    figure = hidden.plot(backend="plotly")
    shown = [*hidden.ladder.values(), *hidden.fits.values()]
    assert [trace.x[0] for trace in figure.data] == [each.value for each in shown]
    assert [(span.x0, span.x1) for span in figure.layout.shapes] == [
        (hidden.result.low, hidden.result.high)
    ]
    assert not re.search(
        "paper|truth|BMW", figure.to_json().replace('"paper"', "").replace("paper_", "")
    )


def test_a_figure_can_be_restyled_and_saved(tmp_path):
    figure = made("data").plot(truth="knt18")
    figure.axes[0].set_title("Preliminary")
    figure.savefig(tmp_path / "data.svg")
    assert "Preliminary" in (tmp_path / "data.svg").read_text("utf-8")


@pytest.mark.parametrize("name", ["envelope", "budget", "design"])
@pytest.mark.slow
def test_an_observable_with_an_infinite_end_is_drawn(name):
    result = hvpade.envelope(TOY) if name == "envelope" else made(name)
    for figure in figures_of(result, "nlo"):
        assert result.plot(figure, "nlo").axes


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("envelope", {"name": "pie"}, "Choose one of: extrapolation, result"),
        ("envelope", {"backend": "gnuplot"}, "matplotlib, plotly"),
        ("envelope", {"observable": "a_top"}, "not an observable"),
        ("study", {"truth": "nsk"}, "knows its own"),
        ("blinded", {"truth": "nsk"}, "give the offset away"),
        ("own", {"observable": 1}, "holds a_e alone"),
        ("data", {"observable": "a_e"}, "no one observable"),
    ],
)
def test_nothing_is_accepted_and_ignored(name, options, words):
    with pytest.raises(hvpade.BadInputError, match=words):
        made(name).plot(**options)


def test_a_result_with_nothing_to_draw_still_shows_its_table():
    unbuilt = hvpade.from_series([0, -918, -1752], "P3/2")["P3/2"]
    assert unbuilt._repr_mimebundle_() == {}
    assert "<table" in unbuilt._repr_html_()


@pytest.mark.slow
def test_a_saved_notebook_holds_pictures_of_results_and_of_widgets(tmp_path):
    cells = (
        "import hvpade, hvpade_app\nhvpade.envelope(hvpade.Experiment().exact('knt18'))",
        "hvpade.Truth.named('nsk').plot()",
        "hvpade_app.Excerpt('design', ['summary', 'error', 'budget'], controls=[])",
    )
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, cells)])
    run_notebook(notebook, tmp_path)
    result, figure, widget = (cell.outputs[-1].data for cell in notebook.cells[:3])
    assert re.search("<img.*<table.*6868.9 to 7092.8", result["text/html"], re.DOTALL)
    assert widget["text/html"].count("<img") == 2
    assert "± 121" in widget["text/html"]
    for shown in (result, figure, widget):
        assert imread(BytesIO(base64.b64decode(shown["image/png"]))).std() > 0.03
