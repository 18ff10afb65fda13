"""Which Python a notebook runs in, and how long a visitor's kernel lives."""

import asyncio
import sys
import time
import uuid
from collections import Counter
from contextlib import suppress
from typing import Any

import zmq
from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager, NoSuchKernel
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import HTTPError
from traitlets import Float, Integer

KERNEL_NAME = "python3"
# Keeps other accounts on this machine from listening to a kernel.
ENCRYPTION = "auto" if zmq.has("curve") else "disabled"

# Fits are many small problems, which a pool of BLAS threads only slows.
ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)


class Full(Exception):
    """Every place is taken."""


class ThisPython(KernelSpecManager):
    """Offers one kernel, the Python that runs hvpade, whatever kernels the user has installed."""

    launcher = "ipykernel_launcher"

    def find_kernel_specs(self) -> dict[str, str]:
        return {KERNEL_NAME: str(RESOURCES)}

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        if kernel_name != KERNEL_NAME:
            raise NoSuchKernel(kernel_name)
        return KernelSpec(
            argv=[sys.executable, "-P", "-m", self.launcher, "-f", "{connection_file}"],
            display_name="Python 3 (hvpade)",
            language="python",
            env=ONE_THREAD,
            metadata=get_kernel_dict()["metadata"],
            resource_dir=str(RESOURCES),
        )


class VisitorPython(ThisPython):
    """The same Python, started within a visitor's bounds."""

    launcher = "hvpade_app.serving.visitor_kernel"


class VisitorKernels(AsyncMappingKernelManager):
    """A bounded number of kernels, each of which lives as long as its page does.

    A page that closes says so. One that vanishes leaves a kernel with no connection, which is
    ended after `grace` seconds, busy or not; until then the page may come back.
    """

    capacity = Integer(30, config=True)
    grace = Float(60.0, config=True)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._starting: set[str] = set()
        self._attendants: Counter[str] = Counter()
        self._last_attended: dict[str, float] = {}
        # The kernel that each request has started, for as long as its page is loading.
        self.loading: dict[asyncio.Task | None, str] = {}

    async def start_kernel(self, **kwargs: Any) -> str:  # type: ignore[override]
        # A kernel that is starting may be listed already.
        if len(set(self.list_kernel_ids()) | self._starting) >= self.capacity:
            raise Full
        kernel_id = str(uuid.uuid4())
        self._starting.add(kernel_id)
        try:
            await super().start_kernel(kernel_id=kernel_id, **kwargs)
        finally:
            self._starting.remove(kernel_id)
        self.loading[asyncio.current_task()] = kernel_id
        return kernel_id

    def arrive(self, kernel_id: str) -> None:
        """Keep a kernel alive for a page that has connected to it."""
        self._attendants[kernel_id] += 1

    def leave(self, kernel_id: str) -> None:
        """Undo one `arrive`."""
        self._attendants -= Counter([kernel_id])

    def attendants(self, kernel_id: str) -> int:
        """How many have arrived and not left."""
        return self._attendants[kernel_id]

    async def end(self, kernel_id: str) -> None:
        """Kill a kernel, if it is still there. It holds nothing that needs saving."""
        if kernel_id in self:
            with suppress(KeyError, HTTPError):
                await self.shutdown_kernel(kernel_id, now=True)

    async def end_abandoned(self) -> None:
        """For as long as it runs, end the kernels that have died or lost their page."""
        while True:
            await asyncio.sleep(self.grace / 20)
            now = time.monotonic()
            self._last_attended = {
                kernel_id: self._last_attended.get(kernel_id, now)
                for kernel_id in self.list_kernel_ids()
            }
            for kernel_id, since in list(self._last_attended.items()):
                if kernel_id not in self or not self.get_kernel(kernel_id).ready.done():
                    continue
                if self.attendants(kernel_id) or kernel_id in self.loading.values():
                    since = self._last_attended[kernel_id] = now
                alive = await ensure_async(self.get_kernel(kernel_id).is_alive())
                if now - since > self.grace or not alive:
                    await self.end(kernel_id)
