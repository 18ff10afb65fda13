"""Compiles the solver once, in a process of its own, so that no visitor's kernel has to."""

import subprocess
import sys
import threading

import click

from hvpade import solver

_WARM_UP = "import hvpade.solver; hvpade.solver.warm_up()"


class Compilation:
    """Runs in the background for the length of a `with` block, unless the solver is cached."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[str] | None = None
        self._stopped = False
        self.running = False

    def __enter__(self) -> "Compilation":
        self.running = not solver.is_compiled()
        if self.running:
            click.echo("Compiling the solver. This happens once, and takes about a minute.")
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _WARM_UP],
                stdin=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                text=True,
                errors="replace",
            )
            self._reporter = threading.Thread(target=self._report, args=[self._process])
            self._reporter.start()
        return self

    def _report(self, process: subprocess.Popen[str]) -> None:
        _, complaint = process.communicate()
        failed = process.returncode > 0 and not self._stopped
        # Whoever reads that it is compiled must not then be told to wait.
        self.running = False
        if process.returncode == 0:
            click.echo("The solver is compiled.")
        elif failed:
            click.echo(f"The solver could not be compiled:\n{complaint}", err=True)

    def __exit__(self, *exception: object) -> None:
        self._stopped = True
        if self._process:
            self._process.kill()
            self._reporter.join()
