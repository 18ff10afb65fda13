"""What a speaker, a teacher and a visitor with a phone see of the Fit tab."""

import re

import pytest
from playwright.sync_api import expect

import hvpade
from fit_page import button, canvas, expect_result, settle, upload, visit
from hvpade import Experiment
from pages import WHOLE, download, expect_no_spill

pytestmark = pytest.mark.browser

# The fields whose text, or a list's longest choice, is wider than they are.
CLIPPED = """() => {
    const pen = document.createElement("canvas").getContext("2d");
    const fields = document.querySelectorAll(
        ".hvpade-controls :is(select, input[type=text], textarea, label, button)");
    return [...fields].filter((field) => {
        if (!field.offsetWidth) return false;
        const panel = field.closest(".hvpade-controls").getBoundingClientRect();
        if (field.getBoundingClientRect().right > panel.right) return true;
        if (!field.options) return field.scrollWidth > field.clientWidth + 1;
        pen.font = getComputedStyle(field).font;
        const widths = [...field.options].map((option) => pen.measureText(option.text).width);
        return Math.max(...widths) + 30 > field.offsetWidth;
    }).map((field) => field.textContent || field.value);
}"""
OVERLAPPING = """(canvas) => {
    const texts = [...canvas.querySelectorAll(".annotation-text")];
    const boxes = texts.map((text) => text.getBoundingClientRect());
    const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
    return texts.filter((_, i) => boxes.some((box, j) => i !== j && meet(box, boxes[i])))
        .map((text) => text.textContent);
}"""


@pytest.mark.firefox
def test_the_first_screen_makes_its_point_and_no_control_is_clipped(page, voila):
    visit(page, voila.url + "?bounds=rho-free")
    expect_result(page, hvpade.fit(Experiment().toy(0), replicas=0, bounds="rho-free"))
    expect(page.locator(".hvpade-small-print")).to_contain_text("lies outside the bounds")
    expect(page.locator(".hvpade-result")).to_have_count(1)
    expect(page.locator(".hvpade-introduction a")).to_have_attribute("href", re.compile("2405.136"))
    for name in ("result", "extrapolation", "x-max", "for-profile", "for-bounds", "by-hand"):
        expect(page.locator(f".hvpade-{name}")).to_be_in_viewport(ratio=WHOLE)
    plot = canvas(page, "extrapolation")
    assert plot.bounding_box()["width"] >= 500
    expect(plot).to_contain_text("14% beyond the data")
    for name in ("headline", "extrapolation"):
        assert canvas(page, name).evaluate(OVERLAPPING) == []

    page.locator(".hvpade-fold").click()
    for head in page.locator(".hvpade-section-head").all():
        head.click()
    expect(page.get_by_label("Tail's error")).to_be_attached()
    assert page.evaluate(CLIPPED) == []

    for name in ("headline", "extrapolation", "convergence", "twin", "profile", "budget"):
        panel = page.locator(f".hvpade-panel-{name}")
        assert download(page, button(panel, "SVG")).count(b"<path") > 5
        assert download(page, button(panel, "PDF")).startswith(b"%PDF")


def test_a_teacher_pins_undoes_points_and_hands_out_the_link(page, voila):
    data = Experiment().toy(0, "knt18")
    loose, tight = (hvpade.fit(data, replicas=0, bounds=name) for name in ("none", "rho-free"))
    visit(page, voila.url + "?truth=knt18")
    button(page, "Pin").click()
    expect(page.locator(".hvpade-pinned")).to_be_visible()
    settle(page)
    bar = canvas(page, "headline").locator(".bars .point").nth(2).bounding_box()
    page.mouse.click(bar["x"] + bar["width"] / 4, bar["y"] + bar["height"] / 2)
    expect_result(page, tight)
    expect(page.locator(".hvpade-pinned")).to_contain_text(str(loose.of(1)))
    page.keyboard.press("Control+z")
    expect_result(page, loose)
    button(page, "Redo").click()
    expect_result(page, tight)
    settle(page)

    canvas(page, "extrapolation").locator(".annotation", has_text="QED").hover()
    for name in ("extrapolation", "spectrum", "convergence", "integrand", "poles", "table"):
        expect(page.locator(f".hvpade-panel-{name} .hvpade-lit").first).to_be_attached()
    expect(page.locator("tr.hvpade-lit")).to_contain_text("QED")

    tick = canvas(page, "extrapolation").locator(".xtick text").first
    expect(tick).to_have_css("font-size", "12px")
    button(page, "Projector").click()
    button(page, "As measured").click()
    expect(page).to_have_url(re.compile("(?=.*projector=true)(?=.*curves=measured)"))
    visit(page, page.url)
    expect_result(page, tight)
    expect(tick).to_have_css("font-size", "16.2px")
    expect(canvas(page, "extrapolation")).to_contain_text("leading-order")
    expect(canvas(page, "extrapolation")).to_be_in_viewport(ratio=WHOLE)
    expect(page.locator(".hvpade-pinned")).to_contain_text(str(loose.of(1)))


def test_own_bounds_are_tested_on_toys_with_progress_in_sight(page, voila):
    visit(page, voila.url + "?truth=knt18&bounds=rho-free")
    page.get_by_label("Bounds on R(s)").select_option(label="Your file")
    upload(page, "Upload bounds", "mine.csv", b"sqrt_s_low,sqrt_s_high,R_low,R_high\n2,inf,1.5,6\n")
    bounds = hvpade.Bounds(ranges=[(2, float("inf"), 1.5, 6)])
    expect_result(page, hvpade.fit(Experiment().toy(0, "knt18"), replicas=0, bounds=bounds))
    button(page, "Calibrate too").click()
    panel = page.locator(".hvpade-panel-coverage")
    expect(panel).to_contain_text("the interval held the truth in")
    expect(page.locator(".hvpade-coverage")).to_contain_text("With these points and errors")
    expect(page.locator(".hvpade-status")).to_contain_text("Calibrating")
    expect(page.locator(".hvpade-status progress")).to_be_in_viewport()
    button(page, "Cancel").click()
    expect(page.locator(".hvpade-status")).to_contain_text("Cancelled")
    assert download(page, button(panel, "PDF")).startswith(b"%PDF")


def test_a_phone_shows_the_result_first(new_page, voila):
    page = new_page(viewport={"width": 390, "height": 844}, has_touch=True, color_scheme="dark")
    visit(page, voila.url)
    for part in (page.locator(".hvpade-result"), canvas(page, "headline")):
        area = part.bounding_box()
        assert area["y"] + area["height"] < 500
    for name in ("headline", "extrapolation"):
        assert canvas(page, name).evaluate(OVERLAPPING) == []
    assert page.evaluate(CLIPPED) == []
    button(page, "New toy").tap()
    expect_result(page, hvpade.fit(Experiment().toy(1), replicas=0))
    expect_no_spill(page)
