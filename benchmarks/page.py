"""The dashboard in Chromium, as ratios to pages that compute nothing.

    python benchmarks/page.py [--visits 5] [--moves 30]

First plot: the dashboard against a bare page that imports nothing of hvpade and is handed the
same four figures. Repaint: from a key press on a slider to the frame after the last plot is
redrawn, against the same dashboard replaying figures and text that it has stored. One server
serves all three pages, which take turns, so that they share whatever else the machine is doing.
"""

import argparse
import json
import statistics
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from playwright.sync_api import sync_playwright

from hvpade_app import Dashboard
from hvpade_app.text.lessons import DASHBOARD_NOTEBOOK, LESSONS, notebook_folder
from hvpade_app.widgets.plot import PLOTLY_JS, Plot

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from servers import CHROMIUM_FLAGS, PATIENCE, find_chromium, running

# The server opens only the shipped names, so the two other pages borrow those of lessons.
BARE, REPLAY = (lesson.file for lesson in LESSONS[:2])

SERVE_FOLDER = """
import os, pathlib, hvpade_app.lessons.catalogue as catalogue
catalogue.notebook_folder = lambda: pathlib.Path(os.environ["PAGES"])
from hvpade_app.cli import main
main()
"""
BARE_CELL = """
import json, pathlib, anywidget, ipywidgets, traitlets
page = json.loads(pathlib.Path("bare.json").read_text())

class Plot(anywidget.AnyWidget):
    _esm = page["module"]
    _css = ".hvpade-canvas { width: 520px; height: 230px }"
    _packed = traitlets.Dict().tag(sync=True)

plots = [Plot(_packed=dict(tree=tree, block=bytes.fromhex(block))) for tree, block in page["plots"]]
library = pathlib.Path(page["plotly"])
for plot in plots:
    plot.on_msg(lambda widget, *_: widget.send("plotly.js", [library.read_bytes()]))
ipywidgets.VBox([ipywidgets.HBox(plots[:2]), ipywidgets.HBox(plots[2:])])
"""
REPLAY_CELL = """
import hvpade_app
from hvpade_app.pages.fit import FitView

stored, compute = {}, FitView.refresh

def replay(view, settings):
    # Each setting is computed once, before the timing starts.
    if settings not in stored:
        compute(view, settings)
        return
    for widget, trait, value in stored[settings]:
        setattr(widget, trait, value)

def draw_and_store(view, settings, scene, draw=FitView._draw):
    draw(view, settings, scene)
    if not scene.stale:
        stored[settings] = [(p.plot, "_packed", p.plot._packed) for p in view._plots.values()]
        stored[settings] += [(p.text, "value", p.text.value) for p in view._texts.values()]

FitView.refresh, FitView._draw = replay, draw_and_store
hvpade_app.Dashboard()
"""
MOVE = """async ([slider, key, plots]) => {
    const draws = () => plots.map(
        (name) => document.querySelector(`.hvpade-panel-${name} .hvpade-canvas`).dataset.draws);
    const before = draws(), start = performance.now();
    const handle = document.querySelector(`${slider} .noUi-handle`);
    handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    while (draws().some((n, i) => n === before[i])) await new Promise(requestAnimationFrame);
    await new Promise((painted) => setTimeout(painted));
    return performance.now() - start;
}"""
SLIDERS = {
    "luminosity": (".hvpade-for-luminosity", ["data", "integrand", "poles", "convergence"]),
    "x_max": (".hvpade-x-max", ["integrand", "convergence"]),
}


def write_pages(folder):
    dashboard = Dashboard()
    dashboard.state.worker.wait()
    packed = [panel.plot._packed for panel in dashboard.views["fit"]._plots.values()]
    plots = [(figure["tree"], figure["block"].hex()) for figure in packed]
    bare = {"module": str(Plot._esm), "plots": plots, "plotly": str(PLOTLY_JS)}
    (folder / "bare.json").write_text(json.dumps(bare))
    notebook = nbformat.read(notebook_folder() / DASHBOARD_NOTEBOOK, 4)
    cells = {DASHBOARD_NOTEBOOK: notebook.cells[0].source, BARE: BARE_CELL, REPLAY: REPLAY_CELL}
    for name, source in cells.items():
        notebook.cells[0].source = source
        nbformat.write(notebook, folder / name)


def visit(browser, url):
    """A new visitor's page, and the seconds until its first plot."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.set_default_timeout(1000 * PATIENCE)
    start = time.perf_counter()
    page.goto(url, wait_until="commit")
    page.wait_for_function("document.querySelector('.hvpade-canvas[data-draws]')")
    return page, time.perf_counter() - start


def leave(page):
    page.goto("about:blank")
    page.context.close()
    time.sleep(1)


def move(page, slider, number):
    """Milliseconds to repaint. Returns once the bands have come, too."""
    selector, plots = SLIDERS[slider]
    elapsed = page.evaluate(MOVE, [selector, ("ArrowLeft", "ArrowRight")[number % 2], plots])
    page.wait_for_function("!document.querySelector('.hvpade-stale')")
    page.wait_for_timeout(300)
    return elapsed


def report(what, unit, pairs, target):
    real, plain = (statistics.median(side) for side in zip(*pairs, strict=True))
    print(
        f"{what:<22}{real:8.3g} {unit:<2} against {plain:.3g} {unit}: "
        f"{real / plain:.2f}× (target {target:g}×)"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--visits", type=int, default=5)
    parser.add_argument("--moves", type=int, default=30)
    options = parser.parse_args()
    command = (sys.executable, "-c", SERVE_FOLDER)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        write_pages(Path(folder))
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        with running("dashboard", "--port", "0", command=command, env={"PAGES": folder}) as server:

            def first_plot(name):
                page, seconds = visit(browser, server.url + name)
                leave(page)
                return seconds

            first_plot(BARE)
            visits = [(first_plot(""), first_plot(BARE)) for _ in range(options.visits)]
            report("First plot", "s", visits, 2)

            pages = [visit(browser, server.url + name)[0] for name in ("", REPLAY)]
            for page in pages:
                page.wait_for_function("!document.querySelector('.hvpade-stale')")
                page.wait_for_timeout(1000)
            for slider in SLIDERS:
                numbers = range(2 + options.moves + options.moves % 2)
                moves = [[move(page, slider, number) for page in pages] for number in numbers]
                report(f"Repaint, {slider}", "ms", moves[2:], 1.5)
        browser.close()


if __name__ == "__main__":
    main()
