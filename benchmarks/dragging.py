"""Frames a second while a pole is dragged, beside those of the same page at rest.

    python benchmarks/dragging.py [--frames 300]

The pointer moves once in every frame. A frame counts only if χ² and the curve in the extrapolation
both changed in it. Chromium draws without a GPU, and never faster than 60 frames a second.
"""

import argparse
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from servers import CHROMIUM_FLAGS, PATIENCE, find_chromium, running

CASES = {
    "2 poles": "?bounds=rho-free",
    "6 poles, 1000 bins": "?bounds=rho-free&poles=0.7,0.4,1,2,4,8&bins=1000",
}
FRAMES = """async ([count, x, y]) => {
    const pole = document.querySelector(".hvpade-pole");
    const seen = () => [
        document.querySelector(".hvpade-by-hand").dataset.chi2,
        document.querySelector(".hvpade-extrapolation .traceby-hand .js-line").getAttribute("d"),
    ];
    let [changed, before, working] = [0, seen(), 0];
    const start = await new Promise(requestAnimationFrame);
    for (let frame = 1; frame <= count; frame++) {
        const clientX = x + 6 * Math.sin(frame / 10), began = performance.now();
        if (x) pole.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY: y }));
        working += performance.now() - began;
        await new Promise(requestAnimationFrame);
        changed += !x || seen().every((value, i) => value !== before[i]);
        before = seen();
    }
    return [(1000 * changed) / (performance.now() - start), working / count];
}"""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--frames", type=int, default=300)
    frames = parser.parse_args().frames
    with running("dashboard", "--port", "0") as server, sync_playwright() as playwright:
        server.wait_for_solver()
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        for name, query in CASES.items():
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(1000 * PATIENCE)
            page.goto(server.url + query)
            box = page.locator(".hvpade-pole").first.bounding_box()
            page.wait_for_function("!document.querySelector('.hvpade-stale')")
            page.wait_for_timeout(2000)
            resting, _ = page.evaluate(FRAMES, [frames, 0, 0])
            x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
            page.mouse.move(x, y)
            page.mouse.down()
            dragging, working = page.evaluate(FRAMES, [frames, x, y])
            print(
                f"{name:<20}{dragging:5.1f} frames a second (target 30), against {resting:.1f} "
                f"at rest; {working:.2f} ms of script in each"
            )
            page.close()
        browser.close()


if __name__ == "__main__":
    main()
