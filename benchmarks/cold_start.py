"""The first answers with an empty cache, as ratios to those with a full one.

    python benchmarks/cold_start.py [--origin here|clone|wheel|git] [--repeats 2] [--quick]

Each time runs from the start of a new process. An origin other than `here` is first installed in
a new environment. `--quick` waits for no compiler, and takes your own cache as the full one.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import installations
from servers import CHROMIUM_FLAGS, PATIENCE, find_chromium, running

ORIGINS = {
    "clone": installations.from_clone,
    "wheel": installations.from_wheel,
    "git": installations.from_git_url,
}
EXAMPLE = installations.CHECKOUT / "core/hvpade/tables/muone_like_nsk.csv"
FIT = "import hvpade; print(hvpade.fit(hvpade.Experiment().toy(seed=1)).headline(), flush=True)"
# Leaving this block ends the compiler, which would otherwise outlive the script.
NO_COMPILER_LEFT = "import hvpade.solver\nwith hvpade.solver.compiling_meanwhile(): pass"
DRAWN = """document.querySelector('.hvpade-result')
    && [...document.querySelectorAll('.hvpade-canvas[data-draws]')].some((c) => c.data.length)"""


def answer_times(command, env):
    """Seconds until the first line with a value of a_μ, and until the command ends."""
    start, first = time.perf_counter(), None
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "encoding": "utf-8"}
    with subprocess.Popen(command, env=os.environ | env, **options) as process:
        for line in process.stdout:
            if first is None and ("a_μ" in line or "Envelope" in line):
                first = time.perf_counter() - start
    assert process.returncode == 0 and first, command
    return first, time.perf_counter() - start


def first_plots(browser, python, env):
    """Seconds until the page shows its result and a plot."""
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    page.set_default_timeout(1000 * PATIENCE)
    start = time.perf_counter()
    with running("--port", "0", command=(python, "-m", "hvpade_app"), env=env) as server:
        page.goto(server.url, wait_until="commit")
        page.wait_for_function(DRAWN)
        seconds = time.perf_counter() - start
        page.context.close()
    return seconds


def report(what, pairs, target=""):
    cold, warm = (statistics.median(side) for side in zip(*pairs, strict=True))
    print(f"{what:<28}{cold:6.1f} s against {warm:4.1f} s: {cold / warm:5.2f}×{target}", flush=True)


def measure(python, apart, scratch, browser, options):
    def empty():
        return apart | {"HVPADE_CACHE": tempfile.mkdtemp(dir=scratch)}

    full = apart if options.quick else empty()
    fit = (python, "-m", "hvpade_app", "fit", EXAMPLE)
    script = (python, "-c", f"{FIT}\n{NO_COMPILER_LEFT}")
    # This one also pays for the bytecode, which then burdens neither side of a ratio.
    print(f"{'First plots ever':<28}{first_plots(browser, python, empty()):6.1f} s", flush=True)
    cold = answer_times(fit, full)
    if not options.quick:
        first, whole = zip(cold, answer_times(fit, full), strict=True)
        report("hvpade fit, first answer", [first])
        report("hvpade fit, with replicas", [whole])
    repeats = range(1 if options.quick else options.repeats)
    scripts = [[answer_times(script, env)[0] for env in (empty(), full)] for _ in repeats]
    report("hvpade.fit, first answer", scripts)
    pages = [[first_plots(browser, python, env) for env in (empty(), full)] for _ in repeats]
    report("First plots", pages, " (target 2×)")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--origin", choices=["here", *ORIGINS], default="here")
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--quick", action="store_true")
    options = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ.update(HVPADE_COMPILER="background", PYTHONIOENCODING="utf-8")
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        python, apart = sys.executable, {}
        if options.origin != "here":
            start = time.perf_counter()
            environment = ORIGINS[options.origin](Path(scratch))
            seconds = time.perf_counter() - start
            size = sum(file.lstat().st_size for file in environment.rglob("*")) / 1e6
            print(f"{'Install':<28}{seconds:6.1f} s, {size:.0f} MB", flush=True)
            python, apart = (
                installations.path_in(environment, "scripts") / "python",
                installations.APART,
            )
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)
        measure(python, apart, scratch, browser, options)
        browser.close()


if __name__ == "__main__":
    main()
