"""Starts the real `hvpade` commands on loopback, and a browser that can reach nothing else."""

import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

import psutil

import hvpade.solver

HVPADE = (sys.executable, "-m", "hvpade_app")
FORK_SERVER = "hvpade_app.serving.fork_server"
COMPILER = "hvpade.solver.background"
CHROMIUM_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
CHROMIUM_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)
FIREFOX_NAMES = ("firefox-esr", "firefox")
# Where macOS and Windows put them, which is not on the PATH.
_APPLICATIONS = {
    "chromium": (
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "C:/Program Files/Google/Chrome/Application/chrome.exe",
    ),
    "firefox": (
        "/Applications/Firefox.app/Contents/MacOS/firefox",
        "C:/Program Files/Mozilla Firefox/firefox.exe",
    ),
}
# Long enough to compile the solver on a busy machine. No test measures time.
PATIENCE = 180


def find_chromium():
    return _find_browser("chromium", CHROMIUM_NAMES)


def find_firefox():
    return _find_browser("firefox", FIREFOX_NAMES)


def _find_browser(kind, names):
    """The one named by HVPADE_CHROMIUM or HVPADE_FIREFOX, or else any installed, or None."""
    named = os.environ.get(f"HVPADE_{kind.upper()}")
    places = [named] if named else [*names, *_APPLICATIONS[kind]]
    return next(filter(None, map(shutil.which, places)), None)


def wait_until(condition, what, seconds=PATIENCE):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return value


@dataclass
class Server:
    """A running command. `url` ends in a slash; `folder` is where it was started."""

    process: subprocess.Popen
    folder: Path
    log_file: Path
    url: str = ""

    @property
    def log(self):
        return self.log_file.read_text("utf-8", "replace")

    def wait_for(self, condition, what):
        def met():
            running = self.process.poll() is None
            value = condition()
            assert value or running, f"The server ended:\n{self.log}"
            return value

        return wait_until(met, what)

    def wait_for_log(self, pattern):
        return self.wait_for(lambda: re.search(pattern, self.log), pattern)

    def is_listening(self):
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", urlsplit(self.url).port)) == 0

    def wait_for_solver(self):
        """Compile now if need be, so that no page has to."""
        hvpade.solver.warm_up()

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def fork_server(self):
        own = psutil.Process(self.process.pid).children()
        return next((child for child in own if FORK_SERVER in words_of(child)), None)

    def kernels(self):
        """Those that were started afresh, and those that were forked."""
        marked = [child for child in self.children() if {"-f", FORK_SERVER} & {*words_of(child)}]
        return [child for child in marked if child != self.fork_server()]


def words_of(process):
    try:
        return process.cmdline()
    except psutil.NoSuchProcess:
        return []


def is_at_work(compiler):
    """It loads numba only once it holds the lock."""
    if sys.platform == "linux":
        return any("numba" in part.path for part in compiler.memory_maps())
    return compiler.cpu_times().user > 2


@contextmanager
def running(*arguments, command=HVPADE, folder=None, env=None):
    """Run `hvpade ARGUMENTS` with no browser and Jupyter settings of its own, until it listens."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        folder = Path(folder or scratch)
        private = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
        env = os.environ | {key: str(scratch / key.lower()) for key in private} | (env or {})
        with (scratch / "log").open("wb") as log:
            process = subprocess.Popen(
                [*command, *arguments, "--no-browser"],
                cwd=folder,
                env=env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                start_new_session=True,
            )
        try:
            server = Server(process, folder, scratch / "log")
            server.url = server.wait_for_log(r"(http://127\.0\.0\.1:\d+/)\S*\s")[1]
            # JupyterLab prints its address before it opens the port.
            server.wait_for(server.is_listening, "the port to open")
            yield server
        finally:
            process.send_signal(signal.SIGTERM)
            try:
                process.wait(60)
            finally:
                process.kill()
