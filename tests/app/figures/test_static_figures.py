import struct
from concurrent.futures import ThreadPoolExecutor
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pytest
from matplotlib.image import imread

import hvpade
import hvpade_app
from hvpade_app.figures import style
from hvpade_app.figures.mpl.render import draw, to_pdf, to_png, to_svg
from hvpade_app.figures.mpl.text import matplotlib_text
from hvpade_app.pages.base import open_view
from hvpade_app.settings import VIEW_TITLES, Settings
from hvpade_app.text.notation import symbol
from hvpade_app.widgets.panels import PlotPanel
from hvpade_app.widgets.state import State

RED = style.Style("#ff0000")


def simple(data=(), x_title="x", **layout):
    return style.figure(data, style.axis(x_title, (0, 10)), style.axis("y", (0, 10)), **layout)


def stacked():
    x = np.linspace(0.1, 0.9, 9)
    return style.figure(
        [
            style.band(x, 9 * x, 11 * x, style.ENVELOPE, "envelope"),
            style.line(x, 10 * x, style.style_of("P3/2"), symbol("P3/2")),
            style.points(x, 10 * x, style.DATA, "data", errors=(x, 2 * x)),
            {"type": "bar", "x": x, "y": x - 0.5, "yaxis": "y2", "marker": {"color": style.MUTED}},
        ],
        style.axis("x", (0, 1), anchor="y2"),
        style.axis(style.DALPHA_TITLE, (0.1, 100), log=True, domain=[0.3, 1]),
        yaxis2=style.axis("pull", (-1, 1), domain=[0, 0.25]),
        shapes=[style.vertical_span(0.93, 1), style.horizontal_line(20)],
        annotations=[style.label("twenty", 0.5, np.log10(20), yanchor="bottom")],
    )


def svg_texts(figure):
    texts = ElementTree.fromstring(to_svg(figure)).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(piece for piece in text.itertext() if "\n" not in piece) for text in texts]


def red_share(figure):
    """The part of the plot's area that is painted red."""
    pixels = imread(BytesIO(to_png(figure, dpi=96)))
    plot = draw(figure, 640, 420).axes[0].get_position()
    red = (pixels[..., 0] > 0.9) & (pixels[..., 1] < 0.5)
    return red.sum() / (640 * plot.width * 420 * plot.height)


def test_stacked_plots_share_x_and_keep_their_own_scales():
    upper, lower = draw(stacked(), 640, 420).axes
    assert upper.get_yscale() == "log"
    assert upper.get_ylim() == pytest.approx((0.1, 100))
    assert lower.get_ylim() == (-1, 1)
    assert upper.get_xlim() == lower.get_xlim() == (0, 1)
    assert lower.get_position().y1 < upper.get_position().y0
    assert (upper.get_xlabel(), lower.get_xlabel()) == ("", "x")
    assert [bar.get_height() for bar in lower.containers[0]] == pytest.approx(np.arange(-4, 5) / 10)


def test_the_legend_and_the_ticks_are_set_as_on_the_page():
    lines = [style.line([1, 2], [1, 2], RED, name, legendrank=ord(name)) for name in "bca"]
    figure = style.figure(lines, style.axis("x", tickangle=-90), style.axis("y"))
    (plot,) = draw(figure, 640, 420).axes
    assert [text.get_text() for text in plot.get_legend().texts] == ["a", "b", "c"]
    assert plot.get_xticklabels()[0].get_rotation() == 90


def test_error_bars_keep_their_two_sides():
    (bars,) = draw(stacked(), 640, 420).axes[0].collections
    assert bars.get_segments()[4] == pytest.approx(np.array([[0.5, 4.5], [0.5, 6.0]]))


def test_an_annotation_on_a_log_axis_is_placed_by_its_logarithm():
    (note,) = draw(stacked(), 640, 420).axes[0].texts
    assert note.xy == pytest.approx((0.5, 20))


def bar(length, **extra):
    return {"type": "bar", "x": [5], "y": [length], "width": 2, "marker": {"color": "red"}} | extra


@pytest.mark.parametrize(
    ("figure", "share"),
    [
        (simple([style.band([0, 10], [0, 0], [0, 10], RED, opacity=1)]), 0.5),
        (simple(shapes=[style.vertical_span(2, 4, "#ff0000")]), 0.2),
        (simple(shapes=[style.horizontal_span(7, 70, "rgba(255,0,0,1)")]), 0.3),
        (simple([bar(3), bar(4, base=3)]), 0.14),
        (simple([bar(3), bar(4)]), 0.08),
        (simple([bar(5, orientation="h")]), 0.1),
    ],
)
@pytest.mark.slow
def test_areas_are_painted_to_scale(figure, share):
    assert red_share(figure) == pytest.approx(share, abs=0.012)


def test_a_png_has_the_resolution_asked_for():
    width, height = struct.unpack(">II", to_png(stacked(), 960, 480, dpi=200)[16:24])
    assert (width, height) == pytest.approx((2000, 1000), rel=0.08)


@pytest.mark.slow
def test_an_svg_holds_its_words_as_text_and_is_the_same_from_any_thread():
    assert {"envelope", "data", "pull", "twenty", "P32"} <= set(svg_texts(stacked()))
    with ThreadPoolExecutor(3) as pool:
        assert len(set(pool.map(to_svg, [stacked()] * 3))) == 1


@pytest.mark.slow
def test_a_pdf_embeds_its_fonts_as_outlines_that_journals_accept():
    pdf = to_pdf(stacked())
    assert pdf.startswith(b"%PDF")
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    assert pdf == to_pdf(stacked())


def test_plots_side_by_side_share_y_and_take_their_own_shapes_and_labels():
    level = {"array": [1.0], "arrayminus": [2.0], "color": "red", "thickness": 1}
    figure = style.figure(
        [style.points([5], [3], RED, xaxis="x2", error_x=level)],
        style.axis("left", (0, 1), domain=[0, 0.45]),
        style.axis("y", (0, 4)),
        xaxis2=style.axis("right", (0, 10), domain=[0.55, 1]),
        shapes=[style.vertical_line(7) | {"xref": "x2"}],
        annotations=[style.label("seven", 7, 1, xref="x2")],
    )
    left, right = draw(figure).axes
    assert (left.get_ylabel(), right.get_ylabel(), right.get_ylim()) == ("y", "", (0, 4))
    assert (len(left.lines), len(right.lines), len(left.texts), len(right.texts)) == (0, 2, 0, 1)
    assert right.collections[0].get_segments()[0].tolist() == [[3, 3], [6, 3]]


def test_scripts_become_mathtext():
    assert matplotlib_text("P<sup>3</sup><sub>2</sub> and a<sub>μ</sub><br><b>bold</b>") == (
        "P$^{3}_{2}$ and a$_{μ}$\nbold"
    )


@pytest.mark.parametrize(
    "label", [r"$\alpha$ 5% & <b>#1</b>", "$", "_first", "<script>x</script>", "数据", "a\\"]
)
def test_a_users_label_stays_as_typed(label):
    shown = style.escape(label)
    texts = svg_texts(simple([style.line([1, 2], [1, 2], RED, shown)], x_title=shown))
    assert texts.count(label) == 2


@pytest.mark.slow
def test_any_label_can_stand_beside_a_script():
    generator = np.random.default_rng(1)
    for _ in range(12):
        label = style.escape("".join(generator.choice(list("\\$_^{}%#&<>~'\" a\x01"), 6)))
        texts = svg_texts(simple(x_title=f"{label}<sub>{label}</sub>{label}<sup>Z</sup>"))
        assert any("Z" in text for text in texts)


def test_gaps_and_empty_traces_are_drawn_without_complaint():
    gaps = style.points([1, 2, 3], [1, np.nan, 3], RED, "gaps", errors=([1] * 3, [np.inf, 1, 1]))
    empty = [style.line([], [], RED, "none"), style.band([1], [np.nan], [1], RED)]
    assert "gaps" in svg_texts(simple([gaps, *empty]))


def test_a_trace_that_cannot_be_drawn_is_refused():
    with pytest.raises(ValueError, match="heatmap"):
        to_svg(simple([{"type": "heatmap"}]))


@pytest.mark.parametrize("name", VIEW_TITLES)
@pytest.mark.slow
def test_every_figure_of_the_dashboard_can_be_drawn(name):
    view = open_view(name, State(Settings(toys=100, replicas=100, coverage_toys=20, x_max=0.99)))
    view.state.worker.wait()
    figures = [panel.plot.figure for panel in view.panels.values() if isinstance(panel, PlotPanel)]
    figures = [figure for figure in figures if figure]  # the comparison waits for its button
    assert figures
    assert all(len(svg_texts(figure)) > 5 for figure in figures)
    # A saved figure has no slider beside it. The designer's intervals include the true tail.
    titles = [f["layout"][axis]["title"]["text"] for f in figures for axis in ("xaxis", "yaxis")]
    of_a_mu = [title for title in titles if "10¹¹" in title]
    assert sum("(0.99)" in title for title in of_a_mu) == len(of_a_mu) - (name == "design") > 0


@pytest.mark.slow
def test_figures_are_saved_from_python(tmp_path):
    fits = hvpade.fit(hvpade.Experiment().toy(1), "P1/1 P2/1", replicas=20)
    hvpade_app.save_figures(fits, tmp_path, x_max=0.99, truth="paper")
    for name in ("data", "integrand", "poles", "convergence"):
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")
    assert "truth" in (tmp_path / "convergence.svg").read_text("utf-8")
    with pytest.raises(hvpade.InputError, match="has no figure"):
        hvpade_app.save_figures(fits.data.x, tmp_path)
