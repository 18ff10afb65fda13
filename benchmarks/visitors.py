"""One visitor, then ten at once, on a dashboard of our own on loopback: memory and latency.

    python benchmarks/visitors.py [--visitors 10]

The browsers run on the same machine as the server and compete with it. So a move of x_max is timed
twice: from the key press to the new number on the page, and from socket to socket with no browser.
"""

import argparse
import asyncio
import os
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import psutil
from playwright.async_api import async_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from servers import CHROMIUM_FLAGS, PATIENCE, find_chromium, running, wait_until
from visitor import channel, visit

MOVES = 10
MOVE_X_MAX = """async (key) => {
    const shown = () => document.querySelector(".hvpade-result").textContent;
    const before = shown(), start = performance.now();
    const handle = document.querySelector(".hvpade-x-max .noUi-handle");
    handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
    while (shown() === before) await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""


async def arrive(page, url):
    """Seconds to the first plot. Returns once the intervals have come, too."""
    start = time.perf_counter()
    await page.goto(url)
    await page.locator(".js-plotly-plot .trace").first.wait_for(state="attached")
    seconds = time.perf_counter() - start
    await page.wait_for_function("!document.querySelector('.hvpade-stale')")
    return seconds


async def move_in_browser(page):
    moves = [page.evaluate(MOVE_X_MAX, "ArrowLeft") for _ in range(MOVES)]
    return [await asyncio.wait_for(move, PATIENCE) for move in moves]


async def in_browsers(server, browser, count):
    contexts = [
        await browser.new_context(viewport={"width": 1366, "height": 768}) for _ in range(count)
    ]
    pages = [await context.new_page() for context in contexts]
    for page in pages:
        page.set_default_timeout(1000 * PATIENCE)
    arrivals = await asyncio.gather(*(arrive(page, server.url) for page in pages))
    moves = await asyncio.gather(*map(move_in_browser, pages))
    memory = [kernel.memory_full_info() for kernel in server.kernels()]
    for page in pages:
        await page.goto("about:blank")
        await page.context.close()
    wait_until(lambda: not server.kernels(), "the closed pages' kernels to end")
    return {
        "first plot (s)": arrivals,
        "x_max, in the browser (ms)": [ms for each in moves for ms in each],
        "kernel's resident memory (MB)": [info.rss / 1e6 for info in memory],
        "of which is not shared (MB)": [info.uss / 1e6 for info in memory],
    }


def over_sockets(server, count):
    with ThreadPoolExecutor(count) as pool:
        everyone = Barrier(count, timeout=PATIENCE)
        moves = pool.map(move_over_socket, [server] * count, [everyone] * count)
        return {"x_max, over the socket (ms)": [ms for each in moves for ms in each]}


def move_over_socket(server, everyone):
    with visit(server) as page, channel(server, page.kernel) as socket:
        wait_until(lambda: "'hvpade-stale'" not in str(socket.widgets()), "the intervals")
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


async def main(count):
    with running("--port", "0", "--max-visitors", str(count)) as server:
        server.wait_for_solver()
        async with async_playwright() as playwright:
            browser = await playwright.chromium.launch(
                executable_path=find_chromium(), args=CHROMIUM_FLAGS
            )
            await in_browsers(server, browser, 1)  # fills the disk's cache
            alone = await in_browsers(server, browser, 1) | over_sockets(server, 1)
            together = await in_browsers(server, browser, count) | over_sockets(server, count)
        own = psutil.Process(server.process.pid).memory_info().rss / 1e6
    print(f"{os.cpu_count()} processors; medians; the server itself holds {own:.0f} MB")
    print(f"{'':32}{'alone':>8}{f'{count} at once':>12}{'ratio':>8}{'worst':>8}")
    for name, values in together.items():
        one, many = statistics.median(alone[name]), statistics.median(values)
        print(f"{name:32}{one:8.1f}{many:12.1f}{many / one:8.1f}{max(values):8.1f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--visitors", type=int, default=10, choices=range(1, 31), metavar="1..30")
    asyncio.run(main(parser.parse_args().visitors))
