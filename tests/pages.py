"""Checks on a page that wait for it: plots are drawn and sized a frame or more after the text."""

_SPILLING = """[...document.querySelectorAll(
    "html, body, #rendered_cells, .hvpade, .hvpade-canvas, .hvpade-table")]
    .filter((part) => part.scrollWidth > part.clientWidth + 1)
    .map((part) => part.className || part.tagName)"""


def eventually(page, check):
    for _ in range(600):
        if check():
            return
        page.wait_for_timeout(100)
    assert check()


def expect_saved(panel):
    """Its figure downloads as SVG and as PDF."""
    for kind, first in (("SVG", b"<svg"), ("PDF", b"%PDF")):
        panel.locator(".hvpade-canvas").scroll_into_view_if_needed()
        with panel.page.expect_download() as download:
            panel.get_by_role("button", name=kind).click()
        assert download.value.path().read_bytes().startswith(first)


def expect_no_spill(page):
    """Nothing is wider than the room it has."""
    eventually(page, lambda: page.evaluate(_SPILLING) == [])
