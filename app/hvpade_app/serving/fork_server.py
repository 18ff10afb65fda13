"""A process that has loaded all that a page needs, and forks a visitor's kernel on request.

It reads one line of JSON for each kernel from the socket whose number is its argument, and
answers with the kernel's process id. It sees no visitor's data, and ends when the socket closes.
"""

import gc
import json
import os
import signal
import socket
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

from .visitor_kernel import run_kernel, skip_developer_tools


def rehearse() -> None:
    """Do what every kernel would begin with. A widget or a thread would not survive the fork."""
    from ..settings import VIEW_TITLES

    views = [f"hvpade_app.pages.{name}" for name in VIEW_TITLES]
    for module in (
        "ipykernel.kernelapp",
        "hvpade_app.pages.dashboard",
        "hvpade_app.pages.inline",
        *views,
    ):
        import_module(module)


@cache
def load_solver() -> None:
    import hvpade.solver

    hvpade.solver.warm_up()
    hvpade.fit(hvpade.Experiment().exact(), replicas=0).headline()


def prepare_to_fork() -> None:
    """Kernels share the solver from when it is compiled. Earlier ones load it for themselves."""
    from hvpade.solver import is_compiled

    if is_compiled():
        load_solver()
    # The collector would otherwise write to every shared page, and so copy it into each kernel.
    gc.freeze()


def fork_on_request(descriptor: int) -> dict[str, Any] | None:
    """Returns its request in each child, and None in the parent once the server has gone."""
    with socket.socket(fileno=descriptor) as server, server.makefile() as lines, suppress(OSError):
        for line in lines:
            prepare_to_fork()
            if not (child := os.fork()):
                return json.loads(line)
            server.sendall(b"%d\n" % child)
    return None


if __name__ == "__main__":
    skip_developer_tools()
    rehearse()
    prepare_to_fork()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # the system then reaps the kernels
    parent = os.getpid()
    if request := fork_on_request(int(sys.argv[1])):
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        os.chdir(request["cwd"] or ".")
        os.environ.update(request["env"])
        run_kernel(["-f", request["connection_file"], f"--IPKernelApp.parent_handle={parent}"])
