"""The dashboard in Chromium, with bounds on, as ratios to a bare Voila page.

    python benchmarks/page.py [--quick] [--release FOLDER]

The bare page imports nothing of hvpade. It is handed the figures of the first screen, and two
sliders that swap them for stored ones. A repaint lasts from a key press on a slider to the frame
after the last of those plots is redrawn. `--release` also times the dashboard of a checkout of
0.1.0. The pages take turns, so that they share whatever else the machine is doing.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlencode

import nbformat
from playwright.sync_api import sync_playwright

from hvpade_app import Dashboard, Settings
from hvpade_app.text.lessons import DASHBOARD_NOTEBOOK, LESSONS, notebook_folder
from hvpade_app.widgets.plot import PLOTLY_JS, Plot

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from servers import CHROMIUM_FLAGS, PATIENCE, find_chromium, running

# The server opens only the shipped names, so the bare page borrows that of a lesson.
BARE = LESSONS[0].file
START = {"bounds": "rho-free", "truth": "knt18"}
# Each slider's class, its value one step down, and the plots of the first screen that it changes.
SLIDERS = {
    "luminosity": ("hvpade-for-luminosity", 1e7, ["headline", "extrapolation", "spectrum"]),
    "x_max": ("hvpade-x-max", 0.999, ["headline", "extrapolation"]),
}
RELEASED_PLOTS = {
    "luminosity": ["data", "integrand", "poles", "convergence"],
    "x_max": ["integrand", "convergence"],
}
# Long enough for the plots that are out of sight to be drawn too.
SETTLE_MS = 1000
SIZES = {"headline": (760, 160), "extrapolation": (650, 430), "spectrum": (390, 390)}

SERVE_FOLDER = """
import os, pathlib, hvpade_app.text.lessons as lessons
lessons.notebook_folder = lambda: pathlib.Path(os.environ["PAGES"])
from hvpade_app.cli import main
main()
"""
BARE_CELL = """
import json, pathlib, anywidget, ipywidgets, traitlets
page = json.loads(pathlib.Path("bare.json").read_text())
library = pathlib.Path(page["plotly"])

class Plot(anywidget.AnyWidget):
    _esm, _css = page["module"], page["css"]
    _packed = traitlets.Dict().tag(sync=True)

def show(state):
    for name, (tree, block) in page["states"][state].items():
        plots[name]._packed = dict(tree=tree, block=bytes.fromhex(block))

plots = {name: Plot(_dom_classes=[f"hvpade-panel-{name}"]) for name in page["states"][""]}
for plot in plots.values():
    plot.on_msg(lambda widget, *_: widget.send("plotly.js", [library.read_bytes()]))
sliders = [ipywidgets.IntSlider(1, max=1, _dom_classes=[name]) for name in page["states"] if name]
for slider in sliders:
    slider.observe(lambda change: show("" if change.new else change.owner._dom_classes[0]), "value")
show("")
first, *others = plots.values()
ipywidgets.VBox([ipywidgets.HBox(sliders), first, ipywidgets.HBox(others)])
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


def write_pages(folder):
    dashboard = Dashboard()

    def figures(**changes):
        dashboard.settings = Settings(**START, **changes)
        dashboard.state.worker.wait()
        packed = {name: dashboard.views["fit"].panels[name].plot._packed for name in SIZES}
        return {name: (figure["tree"], figure["block"].hex()) for name, figure in packed.items()}

    states = {"": figures()}
    states |= {mark: figures(**{name: value}) for name, (mark, value, _) in SLIDERS.items()}
    css = "".join(
        f".hvpade-panel-{name} .hvpade-canvas {{ width: {width}px; height: {height}px }}"
        for name, (width, height) in SIZES.items()
    )
    bare = {"module": str(Plot._esm), "css": css, "states": states, "plotly": str(PLOTLY_JS)}
    (folder / "bare.json").write_text(json.dumps(bare))
    notebook = nbformat.read(notebook_folder() / DASHBOARD_NOTEBOOK, 4)
    nbformat.write(notebook, folder / DASHBOARD_NOTEBOOK)
    notebook.cells[0].source = BARE_CELL
    nbformat.write(notebook, folder / BARE)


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


def move(page, slider, plots, number):
    """Milliseconds to repaint. Returns once the slower parts have come, too."""
    key = ("ArrowLeft", "ArrowRight")[number % 2]
    elapsed = page.evaluate(MOVE, [f".{SLIDERS[slider][0]}", key, plots])
    page.wait_for_function("!document.querySelector('.hvpade-stale')")
    page.wait_for_timeout(SETTLE_MS)
    return elapsed


def report(what, unit, rounds):
    own, *others = (statistics.median(each[name] for each in rounds) for name in rounds[0])
    ratios = [
        f"{own / other:.2f}× {name} ({other:.3g} {unit})"
        for name, other in zip(list(rounds[0])[1:], others, strict=True)
    ]
    print(f"{what:<22}{own:6.3g} {unit:<2}  {', '.join(ratios)}", flush=True)


def measure(browser, urls, visits, moves):
    def first_plot(url):
        page, seconds = visit(browser, url)
        leave(page)
        return seconds

    # The first visit to each server is not timed. Its page is kept for the sliders.
    pages = {name: visit(browser, url)[0] for name, url in urls.items()}
    for page in pages.values():
        page.wait_for_function("!document.querySelector('.hvpade-stale')")
        page.wait_for_timeout(SETTLE_MS)
    rounds = [{name: first_plot(url) for name, url in urls.items()} for _ in range(visits)]
    report("First plot", "s", rounds)
    for slider, (_, _, own) in SLIDERS.items():
        plots = {name: RELEASED_PLOTS[slider] if name == "the release" else own for name in pages}
        rounds = [
            {name: move(page, slider, plots[name], number) for name, page in pages.items()}
            for number in range(moves)
        ]
        report(f"Repaint, {slider}", "ms", rounds)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--visits", type=int, default=4)
    parser.add_argument("--moves", type=int, default=12)
    parser.add_argument("--quick", action="store_true", help="one visit and six moves")
    parser.add_argument("--release", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    visits, moves = (1, 6) if options.quick else (options.visits, options.moves + options.moves % 2)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:

        def serve(**how):
            server = stack.enter_context(running("dashboard", "--port", "0", **how))
            server.wait_for_solver()
            return server.url

        write_pages(Path(folder))
        url = serve(command=(sys.executable, "-c", SERVE_FOLDER), env={"PAGES": folder})
        urls = {"own": f"{url}?{urlencode(START)}", "the bare page": url + BARE}
        if options.release:
            packages = (str(options.release.resolve() / name) for name in ("core", "app"))
            urls["the release"] = serve(env={"PYTHONPATH": os.pathsep.join(packages)})
        chromium = stack.enter_context(sync_playwright()).chromium
        with chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS) as browser:
            measure(browser, urls, visits, moves)


if __name__ == "__main__":
    main()
