"""Works the Fit tab in a browser, as a visitor would."""

from playwright.sync_api import expect

PLOTS = ("extrapolation", "integrand", "poles", "convergence")
TRACES = "(canvas) => canvas.data.map((t) => ({meta: t.meta, x: [...t.x], y: [...t.y]}))"


def canvas(page, name):
    return page.locator(f".hvpade-panel-{name} .hvpade-canvas[data-draws]")


def settle(page):
    expect(page.locator(".hvpade-result")).to_be_visible()
    expect(page.locator(".hvpade-stale")).to_have_count(0)


def visit(page, url):
    page.goto(url)
    for name in PLOTS:
        canvas(page, name).wait_for()
    settle(page)


def expect_result(page, fits, x_max=1.0):
    expect(page.locator(".hvpade-result")).to_have_text(str(fits.headline(x_max).estimate))


def upload(page, label, name, content):
    chosen = {"name": name, "mimeType": "text/plain", "buffer": content}
    page.get_by_label(label).set_input_files(chosen)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def lower_x_max(page, steps):
    for _ in range(steps):
        page.locator(".hvpade-x-max .noUi-handle").press("ArrowLeft")
