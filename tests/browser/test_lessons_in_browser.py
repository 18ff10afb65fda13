import re

import pytest
from playwright.sync_api import expect

from hvpade_app.text.lessons import LESSONS
from pages import expect_no_spill

pytestmark = pytest.mark.browser

PLOT = ".js-plotly-plot .trace"


def assert_rendered(page, lesson):
    expect(page.locator("h1").filter(has_text=lesson.title)).to_be_visible()
    expect(page.locator(PLOT).first).to_be_attached()
    expect(page.locator("mjx-container:visible").first).to_be_visible()
    expect(page.locator("mjx-merror, .hvpade-banner:visible")).to_have_count(0)
    expect(page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)


def set_order(page, order):
    box = page.locator(".hvpade-for-series_order input").last
    box.fill(str(order))
    box.press("Enter")


def test_a_student_walks_from_the_dashboard_through_every_lesson_and_back(page, voila):
    page.set_viewport_size({"width": 1366, "height": 2000})
    page.goto(voila.url)
    page.get_by_text("Lessons", exact=True).click()
    for lesson in LESSONS:
        page.get_by_role("link", name=lesson.title).first.click()
        expect(page).to_have_url(voila.url + lesson.file)
        assert_rendered(page, lesson)
        text = page.locator("#rendered_cells").inner_text()
        assert "import hvpade" in text
        assert not re.search(r"Excerpt|Run All|There was an error|\$", text)
        expect_no_spill(page)
    answer = page.locator(".jp-RenderedMarkdown details").first
    expect(answer.locator("p")).to_be_hidden()
    answer.get_by_text("Answer").click()
    expect(answer.locator("p")).to_be_visible()
    page.get_by_role("link", name="Dashboard").first.click()
    expect(page.locator(".hvpade-result")).to_be_visible()


def test_a_lesson_follows_its_controls_and_a_dark_system(new_page, voila):
    page = new_page(color_scheme="dark")
    page.goto(voila.url + LESSONS[1].file)
    set_order(page, 5)
    expect(page.locator(".hvpade-panel-headline")).to_contain_text("6965.68 to 7020.78")
    expect(page.locator("h1")).to_have_css("color", "rgb(255, 255, 255)")


def test_a_lesson_runs_in_jupyterlab_and_links_to_the_dashboard(page, open_in_lab):
    page.set_viewport_size({"width": 1366, "height": 3000})
    open_in_lab(LESSONS[1].file)
    assert_rendered(page, LESSONS[1])
    set_order(page, 5)
    expect(page.locator(".hvpade-panel-headline")).to_contain_text("6965.68 to 7020.78")
    page.get_by_role("link", name="Dashboard").first.click()
    expect(page.get_by_role("tab", name="dashboard.ipynb")).to_be_visible()


def test_the_dashboard_in_jupyterlab_links_to_the_lessons(page, open_in_lab):
    open_in_lab("dashboard.ipynb")
    page.get_by_text("Lessons", exact=True).click()
    page.get_by_role("link", name=LESSONS[2].title).click()
    expect(page.get_by_role("tab", name=LESSONS[2].file)).to_be_visible()
