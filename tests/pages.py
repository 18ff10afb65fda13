"""Checks on a page that wait for it: plots are drawn and sized a frame or more after the text."""

# In view as a whole. A box at a fraction of a pixel loses that fraction to its parent's clip.
WHOLE = 0.997
_FRAMES = "html, body, #rendered_cells, .hvpade, .hvpade-canvas"
_SPILLING = """(parts) => [...document.querySelectorAll(parts)]
    .filter((part) => part.scrollWidth > part.clientWidth + 1)
    .map((part) => part.className || part.tagName)"""


def eventually(page, check):
    for _ in range(600):
        if check():
            return
        page.wait_for_timeout(100)
    assert check()


def download(page, button):
    """The file that the button saves."""
    browser = page.context.browser
    if browser.browser_type.name != "firefox":
        with page.expect_download() as coming:
            button.click()
        return coming.value.path().read_bytes()

    # An ordinary Firefox tells Playwright of no download, so its folder is watched.
    def saved():
        files = set(browser.downloads.iterdir()) - before
        return len(files) == 1 and min(files).suffix != ".part" and min(files).read_bytes()

    before = set(browser.downloads.iterdir())
    button.click()
    eventually(page, saved)
    return saved()


def expect_saved(panel):
    """Its figure downloads as SVG and as PDF."""
    for kind, first in (("SVG", b"<svg"), ("PDF", b"%PDF")):
        panel.locator(".hvpade-canvas").scroll_into_view_if_needed()
        assert download(panel.page, panel.get_by_role("button", name=kind)).startswith(first)


def expect_no_spill(page, *, tables_may_scroll=False):
    """Nothing is wider than the room it has."""
    parts = _FRAMES if tables_may_scroll else f"{_FRAMES}, .hvpade-table"
    eventually(page, lambda: page.evaluate(_SPILLING, parts) == [])
