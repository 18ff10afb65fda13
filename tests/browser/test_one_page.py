"""The least that must work in every browser, and with the oldest versions (`.ci/floors`)."""

import pytest
from playwright.sync_api import expect

import hvpade
from hvpade_app.settings.link import from_query
from pages import eventually

pytestmark = [pytest.mark.browser, pytest.mark.firefox]


def test_the_page_draws_and_follows_a_dragged_slider(page, voila):
    fits = hvpade.fit(hvpade.Experiment().toy(0), replicas=0)
    page.goto(voila.url + "?replicas=100")
    result = page.locator(".hvpade-result")
    expect(result).to_have_text(str(fits.headline().estimate))
    expect(page.locator(".hvpade-extrapolation .js-line").first).to_be_attached()

    handle = page.locator(".hvpade-x-max .noUi-handle")
    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] - 30, box["y"] + box["height"] / 2, steps=3)
    page.mouse.up()

    def follows():
        x_max = from_query(page.evaluate("location.search.slice(1)")).x_max
        return x_max < 1 and result.text_content() == str(fits.headline(x_max).estimate)

    eventually(page, follows)
