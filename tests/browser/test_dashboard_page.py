import json
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import hvpade
from fit_page import (
    PLOTS,
    TRACES,
    button,
    canvas,
    expect_result,
    lower_x_max,
    settle,
    upload,
    visit,
)
from hvpade import Experiment, Truth
from hvpade.io.reading import example, read
from hvpade.io.writing.data_sets import data_csv
from hvpade_app.settings import DECLARATIONS
from hvpade_app.widgets.files import MAX_UPLOAD_BYTES
from pages import WHOLE, download, eventually, expect_no_spill

pytestmark = pytest.mark.browser


def expect_plots(page, fits, x_max, truth=None):
    def agree():
        drawn = {
            (name, str(trace["meta"])): (np.array(trace["x"], float), np.array(trace["y"], float))
            for name in PLOTS
            for trace in canvas(page, name).evaluate(TRACES)
        }
        fit, lower = fits["P2/2"], [name for name in fits if name[0] == "P" and name[1] == name[3]]
        poles = np.concatenate([each.approximant.poles for each in fits.values()])
        (q2, curve), (grid, integrand) = drawn["extrapolation", "P1/1"], drawn["integrand", "P2/2"]
        reference = truth or fits.best.approximant
        whole = truth.a_mu(x_max) if truth else fits.of(x_max).value
        pairs = [
            (curve, 100 * (fits["P1/1"].approximant(-q2) / reference(-q2) - 1)),
            (integrand, fit.approximant.integrand(grid)),
            (0.02 * np.sinh(drawn["poles", "pole"][0]), np.minimum(poles, 300)),
            (
                drawn.get(("convergence", str(lower)), [[], []])[1],
                [100 * (fits[name].a_mu(x_max).value / whole - 1) for name in lower],
            ),
        ]
        return all(len(a) == len(b) and np.allclose(a, b, rtol=1e-9, atol=1e-9) for a, b in pairs)

    eventually(page, agree)


@pytest.mark.firefox
def test_controls_and_an_upload_give_what_the_library_computes(page, voila):
    visit(page, voila.url)
    expect_result(page, hvpade.fit(Experiment().toy(0)))

    names = "P1/1 P2/1 P2/2 P3/2 P3/3 D1/2 D2/2 D2/3 D3/3 QED"
    page.get_by_label("Padé up to").select_option(label="P³₃")
    page.get_by_label("Error profile").select_option(label="Geometric")
    lower_x_max(page, 3)
    fits = hvpade.fit(Experiment(profile="geometric").toy(0), names)
    expect_result(page, fits, 0.997)
    expect_plots(page, fits, 0.997, Truth.named("paper"))

    upload(page, "Upload data", "mine.csv", data_csv(example()).encode())
    lower_x_max(page, 2)
    fits = hvpade.fit(example(), names)
    expect_result(page, fits, 0.995)
    expect_plots(page, fits, 0.995)
    expect(page.locator(".hvpade-truth")).to_contain_text("unknown")
    expect(page.locator(".hvpade-panel-details")).to_contain_text(str(fits.best.a_mu(0.995)))


def test_the_dashboard_runs_in_jupyterlab_and_leaves_its_address_alone(page, open_in_lab):
    open_in_lab("dashboard.ipynb")
    expect_result(page, hvpade.fit(Experiment().toy(0)))
    button(page, "New toy").click()
    lower_x_max(page, 1)
    fits = hvpade.fit(Experiment().toy(1), seed=1)
    expect_result(page, fits, 0.999)
    expect_plots(page, fits, 0.999, Truth.named("paper"))
    assert urlsplit(page.url).query == ""

    expect(page.locator(".jp-FileBrowser")).to_be_visible()
    slider = page.locator(".hvpade-x-max")
    canvas(page, "extrapolation").scroll_into_view_if_needed()
    expect(slider).to_be_in_viewport()
    control, plot = slider.bounding_box(), canvas(page, "extrapolation").bounding_box()
    assert control["x"] + control["width"] < plot["x"]
    assert plot["width"] > 500
    expect_no_spill(page)


@pytest.mark.firefox
def test_files_come_in_and_go_out(page, voila):
    visit(page, voila.url)
    upload(page, "Upload data", "huge.csv", bytes(MAX_UPLOAD_BYTES + 1))
    expect(page.get_by_role("alert")).to_contain_text("huge.csv is too large")
    # Past the 10 MiB at which the server would drop one message.
    padding = b"#" + b" " * 1000 + b"\n"
    upload(page, "Upload data", "good.csv", data_csv(example()).encode() + padding * 11_000)
    fits = hvpade.fit(example())
    expect_result(page, fits)
    settle(page)

    results = json.loads(download(page, button(page, "↓ Results as JSON")))
    assert results["fits"]["P2/2"]["low"] == pytest.approx(fits["P2/2"].a_mu().low)
    assert rb"\begin{tabular}" in download(page, button(page, "↓ LaTeX table"))
    assert b"envelope low" in download(page, button(page, "↓ Curves and bands"))
    assert read(download(page, button(page, "↓ The data"))) == example()
    plot = page.locator(".hvpade-panel-convergence")
    assert b"number of parameters" in download(page, button(plot, "SVG"))
    assert download(page, button(plot, "PNG")).startswith(b"\x89PNG")

    saved = download(page, button(page, "Save"))
    button(page, "Reset").click()
    expect_result(page, hvpade.fit(Experiment().toy(0)))
    upload(page, "Open…", "analysis.json", saved)
    expect_result(page, fits)

    hostile = "<img src=x onerror=alert(1)><a href='x'>$x^2$%{y}"
    lines = [
        f"{x},{y},{e},1"
        for x, y, e in zip(fits.data.x, 1.01 * fits.data.dalpha_had, fits.data.err, strict=True)
    ]
    table = "\n".join([f"x,dalpha_had,err,{hostile}", *lines]).encode()
    upload(page, "Upload data", f"{hostile}.csv", table)
    expect(page.locator(".hvpade-preview")).to_contain_text(hostile)
    expect(page.get_by_role("alert")).to_contain_text(hostile)
    page.locator(".hvpade-open-question select").select_option(label="not used")
    expect(page.locator(".hvpade-panel-table")).to_contain_text(hostile)
    button(page, "Close").click()
    hover = """(canvas) => Plotly.Fx.hover(
        canvas, [{curveNumber: canvas.data.findIndex((t) => t.name === "data"), pointNumber: 9}])"""
    eventually(
        page,
        lambda: (
            "onerror" in canvas(page, "extrapolation").evaluate("(c) => JSON.stringify(c.data)")
        ),
    )
    settle(page)  # a redraw takes the tooltip away
    eventually(
        page,
        lambda: canvas(page, "extrapolation").evaluate(hover) or page.locator(".hovertext").count(),
    )
    expect(canvas(page, "extrapolation").locator(".hovertext")).to_contain_text(hostile)
    assert page.locator(".hvpade img, .hvpade a[href=x], .hvpade mjx-container").count() == 0


@pytest.mark.firefox
def test_a_link_holds_the_settings(page, voila):
    visit(page, voila.url + "?luminosity=1.23e8&x_max=0.9925&seed=4")
    expect_result(page, hvpade.fit(Experiment(luminosity=1.23e8).toy(4), seed=4), 0.9925)
    button(page, "New toy").click()
    expect(page).to_have_url(voila.url + "?seed=5&luminosity=1.23e8&x_max=0.9925")

    visit(page, voila.url + "?x_max=<b>7</b>")
    expect(page.get_by_role("alert")).to_contain_text("defaults are shown. x_max is '<b>7</b>'")
    expect_result(page, hvpade.fit(Experiment().toy(0)))


def test_the_page_looks_right_and_keeps_a_zoom(page, voila):
    visit(page, voila.url)
    expect(page.get_by_role("slider", name="Luminosity")).to_be_visible()
    page.get_by_role("button", name="Constraints and replicas").click()
    expect(page.locator(".hvpade-for-constraints[title]")).to_be_visible()
    page.get_by_label("Constraints").focus()
    expect(page.locator(".hvpade-hint")).to_have_attribute(
        "data-text", DECLARATIONS["constraints"].explanation
    )

    plot = canvas(page, "convergence")
    ranges = "(canvas) => [...canvas.layout.xaxis.range, ...canvas.layout.yaxis.range]"
    plot.scroll_into_view_if_needed()
    whole, area = plot.evaluate(ranges), plot.bounding_box()
    page.mouse.move(area["x"] + 150, area["y"] + 60)
    page.mouse.down()
    page.mouse.move(area["x"] + 350, area["y"] + 150, steps=4)
    page.mouse.up()
    eventually(page, lambda: plot.evaluate(ranges) != whole)
    zoomed = plot.evaluate(ranges)
    page.get_by_label("Padé up to").select_option(label="P⁴₄")
    eventually(page, lambda: "P4/4" in str(plot.evaluate(TRACES)))
    assert plot.evaluate(ranges) == zoomed
    plot.hover()
    button(plot, "Undo the zoom").click()
    eventually(page, lambda: plot.evaluate(ranges)[1] > whole[1])

    tick = plot.locator(".xtick text").first
    expect(tick).to_have_css("fill", "rgb(31, 41, 51)")
    button(page, "Light/dark").click()
    expect(tick).to_have_css("fill", "rgb(232, 236, 241)")
    expect(page.locator("body")).to_have_css("background-color", "rgb(17, 20, 24)")

    for width, height in ((1920, 1080), (820, 1180), (1366, 768)):
        page.set_viewport_size({"width": width, "height": height})
        expect_no_spill(page)


@pytest.mark.firefox
def test_axes_wait_for_a_dragged_slider_and_reset_undoes_a_zoom(page, voila):
    visit(page, voila.url)
    plot = canvas(page, "convergence")

    def extent():
        return plot.evaluate("(canvas) => canvas.layout.yaxis.range")

    plot.scroll_into_view_if_needed()
    usual, drawn = extent(), plot.evaluate(TRACES)
    track = page.locator(".hvpade-for-luminosity .noUi-target").bounding_box()
    page.locator(".hvpade-for-luminosity .noUi-handle").hover()
    page.mouse.down()
    page.mouse.move(track["x"], track["y"], steps=2)
    expect(page).to_have_url(voila.url + "?luminosity=100000")
    settle(page)
    eventually(page, lambda: plot.evaluate(TRACES) != drawn)
    assert extent() == usual
    page.mouse.up()
    eventually(page, lambda: extent()[1] > usual[1])

    plot.evaluate("(canvas) => { Plotly.relayout(canvas, {'yaxis.range': [1, 2]}) }")
    eventually(page, lambda: extent() == [1, 2])
    button(page, "Reset").click()
    eventually(page, lambda: extent() == usual)


def test_a_file_survives_a_lesson_and_its_warning_leaves_the_plots_on_screen(page, voila):
    visit(page, voila.url)
    exact = Experiment().exact()
    rows = "".join(f"\n{x},{y},{e}" for x, y, e in np.c_[exact.x, exact.dalpha_had, exact.err])
    upload(page, "Upload data", "smooth.csv", f"x,dalpha_had,err{rows}".encode())
    expect(page.locator(".hvpade-panel-headline")).to_contain_text("scatter far less")
    button(page, "Close").click()
    expect(canvas(page, "extrapolation")).to_be_in_viewport(ratio=WHOLE)
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Start with lesson 1").click()
    expect(opened.value.locator("h1")).to_contain_text("extrapolate")
    expect(page.locator(".hvpade-panel-table")).to_contain_text("smooth.csv")
