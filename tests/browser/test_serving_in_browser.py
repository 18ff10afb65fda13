import pytest
from playwright.sync_api import expect

from servers import wait_until

pytestmark = pytest.mark.browser


def open_dashboard(page, voila, query=""):
    """The process of the page's kernel."""
    before = set(voila.kernels())
    page.goto(voila.url + query)
    expect(page.locator(".hvpade-result")).to_be_visible()
    (kernel,) = set(voila.kernels()) - before
    return kernel


def test_each_visitor_has_a_kernel_that_lasts_as_long_as_the_page(new_page, voila):
    leaving, staying = new_page(), new_page()
    first = open_dashboard(leaving, voila, "?x_max=0.99")
    second = open_dashboard(staying, voila)
    expect(leaving.locator(".hvpade-x-max .widget-readout")).to_have_text("0.99")
    expect(staying.locator(".hvpade-x-max .widget-readout")).to_have_text("1")

    leaving.close()
    wait_until(lambda: not first.is_running(), "the closed page's kernel to end", 50)
    assert second.is_running()
    notice = staying.get_by_text("lost its connection")
    expect(notice).to_be_hidden()
    second.kill()
    expect(notice).to_be_visible()
