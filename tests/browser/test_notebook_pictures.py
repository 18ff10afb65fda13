"""A notebook in JupyterLab: live while it has a kernel, and with its pictures when it has none."""

import nbformat
import pytest
from playwright.sync_api import expect

from pages import eventually

pytestmark = pytest.mark.browser

CELLS = (
    "import hvpade_app\n"
    "hvpade_app.Excerpt('fit', ['extrapolation', 'spectrum'], controls=['bounds'], "
    "approximants='P1/1', replicas=100)",
    "import hvpade\nhvpade.ladder(hvpade.Experiment().exact('knt18'))",
)


def test_poles_move_in_a_notebook_which_keeps_their_picture(page, lab, open_in_lab):
    path = lab.notebooks / "pictures.ipynb"
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, CELLS)])
    notebook.metadata = nbformat.read(lab.notebooks / "dashboard.ipynb", 4).metadata
    nbformat.write(notebook, path)
    open_in_lab(path.name)
    still, readout = page.locator(".hvpade-still img"), page.locator(".hvpade-by-hand")
    expect(still).to_have_count(2)
    expect(readout).to_contain_text("χ²")
    expect(still.first).to_be_hidden()
    before = readout.inner_text()
    page.locator(".hvpade-pole").first.press("Shift+ArrowLeft")
    expect(readout).not_to_have_text(before, use_inner_text=True)

    page.get_by_role("menuitem", name="File", exact=True).click()
    page.locator(".lm-Menu [data-command='docmanager:save']").click()
    eventually(page, lambda: "hvpade-still" in path.read_text("utf-8"))
    # A copy has no kernel that knows its widgets, and is not trusted.
    saved = nbformat.read(path, 4)
    saved.cells[0].source += "\n"
    nbformat.write(saved, path.with_name("copy.ipynb"))
    page.goto(f"{lab.url}lab/workspaces/copy/tree/copy.ipynb?token={lab.token}")
    expect(still.last).to_be_visible()
    assert still.last.evaluate("image => image.naturalWidth") > 600
    expect(page.get_by_alt_text("of this BoundsLadder")).to_be_attached()
    expect(readout).to_have_count(0)
