"""Starts visitors' kernels as forks of one loaded process, which spares each of them the wait."""

import asyncio
import json
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import psutil
from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner
from traitlets import Instance


class _Fork:
    """A process that is not the server's own child, with as much of Popen as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid, self._process = pid, psutil.Process(pid)

    def poll(self) -> int | None:
        with suppress(psutil.NoSuchProcess):
            if self._process.is_running() and self._process.status() != psutil.STATUS_ZOMBIE:
                return None
        return 0

    wait = poll  # Jupyter polls until it has ended, and only then waits

    def send_signal(self, number: int) -> None:
        with suppress(psutil.NoSuchProcess):
            self._process.send_signal(number)


class ForkServer:
    """The server's end of `fork_server.py`, which runs with `env` added to the environment."""

    def __init__(self, env: Mapping[str, str]) -> None:
        self._env = env
        self._process: subprocess.Popen[bytes] | None = None
        self._one_request = threading.Lock()

    def start(self) -> None:
        """Begin to load, once. Only on Linux is it safe to fork after loading these libraries."""
        if self._process or sys.platform != "linux":
            return
        self._socket, theirs = socket.socketpair()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.fork_server", str(theirs.fileno())],
                env={**os.environ, **self._env},
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                start_new_session=True,
            )

    def fork(self, **request: Any) -> _Fork | None:
        """A new kernel, once loading is done; None if there is no process to fork it from."""
        if self._process is None:
            return None
        with self._one_request, suppress(OSError, ValueError, psutil.NoSuchProcess):
            self._socket.sendall(json.dumps(request).encode() + b"\n")
            with self._socket.makefile() as answer:
                return _Fork(int(answer.readline()))
        return None

    def stop(self) -> None:
        """End the process. Any kernel that is left then ends itself."""
        if self._process:
            self._process.kill()
            self._process.wait()
            self._socket.close()


class ForkingProvisioner(LocalProvisioner):
    """Forks a kernel if it can, and otherwise starts a new Python as Jupyter does."""

    fork_server = Instance(ForkServer)

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        request = {"connection_file": cmd[-1], "cwd": kwargs.get("cwd"), "env": kwargs["env"]}
        if fork := await asyncio.to_thread(self.fork_server.fork, **request):
            self.process, self.pid = fork, fork.pid  # type: ignore[assignment]
            return self.connection_info
        return await super().launch_kernel(cmd, **kwargs)
