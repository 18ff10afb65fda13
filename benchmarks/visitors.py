"""One visitor, then ten at once, on a dashboard of our own on loopback: memory and latency.

    python benchmarks/visitors.py [--visitors 10]

One visitor is a real Chromium. The others fetch the page and its widgets, and move x_max, over a
bare socket: a class brings its own computers, and ten browsers here would starve the server.
"""

import argparse
import os
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import psutil
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from servers import CHROMIUM_FLAGS, PATIENCE, find_chromium, running, wait_until
from visitor import channel, visit

MOVES = 10
MOVE_X_MAX = """async () => {
    const shown = () => document.querySelector(".hvpade-result").textContent;
    const before = shown(), start = performance.now();
    const handle = document.querySelector(".hvpade-x-max .noUi-handle");
    handle.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowLeft", bubbles: true}));
    while (shown() === before) {
        if (performance.now() - start > 60000) throw new Error("The result did not change.");
        await new Promise(requestAnimationFrame);
    }
    return performance.now() - start;
}"""


def in_browser(server, browser, everyone):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(1000 * PATIENCE)
    start = time.perf_counter()
    page.goto(server.url)
    page.locator(".js-plotly-plot .trace").first.wait_for(state="attached")
    first_plot = time.perf_counter() - start
    page.wait_for_function("!document.querySelector('.hvpade-stale')")
    everyone.wait()
    moves = [page.evaluate(MOVE_X_MAX) for _ in range(MOVES)]
    memory = [kernel.memory_full_info() for kernel in server.kernels()]
    everyone.wait()
    page.goto("about:blank")
    page.close()
    return {
        "first plot, in the browser (s)": [first_plot],
        "x_max, key to number (ms)": moves,
        "kernel's resident memory (MB)": [info.rss / 1e6 for info in memory],
        "of which is not shared (MB)": [info.uss / 1e6 for info in memory],
    }


def over_socket(server, everyone):
    """Milliseconds for each move of x_max, from sending it until the kernel is idle."""
    with visit(server) as page, channel(server, page.kernel) as socket:
        while any("hvpade-stale" in s.get("_dom_classes", ()) for s in socket.widgets().values()):
            time.sleep(1)
        slider, state = next(
            (name, state)
            for name, state in socket.widgets().items()
            if "hvpade-x-max" in state.get("_dom_classes", ())
        )
        everyone.wait()
        times = []
        for step in range(1, MOVES + 1):
            update = {"method": "update", "state": {"index": state["index"] - step}}
            start = time.perf_counter()
            socket.ask("comm_msg", {"comm_id": slider, "data": update})
            times.append(1000 * (time.perf_counter() - start))
        everyone.wait()
        return times


def at_once(server, browser, count):
    everyone = Barrier(count, timeout=PATIENCE)
    with ThreadPoolExecutor(count) as pool:
        others = [pool.submit(over_socket, server, everyone) for _ in range(count - 1)]
        figures = in_browser(server, browser, everyone)
        moves = [ms for other in others for ms in other.result()]
    wait_until(lambda: not server.kernels(), "the closed pages' kernels to end")
    return figures | {"x_max, over a socket (ms)": moves or over_socket(server, Barrier(1))}


def main(count):
    with running("--port", "0", "--max-visitors", str(count)) as server, sync_playwright() as tool:
        server.wait_for_solver()
        browser = tool.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        over_socket(server, Barrier(1))  # fills the disk's cache
        alone, together = at_once(server, browser, 1), at_once(server, browser, count)
        own = psutil.Process(server.process.pid).memory_info().rss / 1e6
    print(f"{os.cpu_count()} processors; medians; the server itself holds {own:.0f} MB")
    print(f"{'':32}{'alone':>8}{f'{count} at once':>12}{'ratio':>8}{'worst':>8}")
    for name, values in together.items():
        one, many = statistics.median(alone[name]), statistics.median(values)
        print(f"{name:32}{one:8.1f}{many:12.1f}{many / one:8.1f}{max(values):8.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--visitors", type=int, default=10, choices=range(2, 31), metavar="2..30")
    main(parser.parse_args().visitors)
