"""Which Python a notebook runs in, and how long a visitor's kernel lives."""

import asyncio
import sys
import time
import uuid
from collections import Counter
from typing import Any

import zmq
from ipykernel.kernelspec import RESOURCES, get_kernel_dict
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager, NoSuchKernel
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets import Float, Integer

from .forking import ForkingProvisioner, ForkServer

KERNEL_NAME = "python3"
# Keeps other accounts on this machine from listening to a kernel, where Jupyter is new enough.
_CAN_ENCRYPT = zmq.has("curve") and hasattr(AsyncMappingKernelManager, "transport_encryption")
ENCRYPTION = {"transport_encryption": "auto"} if _CAN_ENCRYPT else {}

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

    A page that closes usually says so. Otherwise its kernel is ended, busy or not, once it has had
    no socket for `seconds_to_reconnect`, or `seconds_to_connect` if it never had one.
    """

    capacity = Integer(30, config=True)
    # A whole class that loads the page over one wireless network can take minutes.
    seconds_to_connect = Float(300.0)
    seconds_to_reconnect = Float(10.0)

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._starting: set[str] = set()
        self._deadlines: dict[str, float] = {}
        self.sockets: Counter[str] = Counter()
        # The kernel that each request has started, for as long as its page is being sent.
        self.loading: dict[asyncio.Task | None, str] = {}
        self.fork_server = ForkServer(ONE_THREAD)
        self.context.set(zmq.MAX_SOCKETS, self.context.get(zmq.SOCKET_LIMIT))

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> tuple[Any, str, str]:
        manager, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        manager.provisioner = ForkingProvisioner(
            parent=manager,
            kernel_id=kernel_id,
            kernel_spec=manager.kernel_spec,
            fork_server=self.fork_server,
        )
        return manager, name, kernel_id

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
        self._wait_for_page(kernel_id, self.seconds_to_connect)
        return kernel_id

    def connected(self, kernel_id: str) -> None:
        """A socket has opened."""
        self.sockets[kernel_id] += 1

    def disconnected(self, kernel_id: str) -> None:
        """A socket has closed."""
        self.sockets -= Counter([kernel_id])
        self._wait_for_page(kernel_id, self.seconds_to_reconnect)

    def _wait_for_page(self, kernel_id: str, seconds: float) -> None:
        self._deadlines[kernel_id] = time.monotonic() + seconds

    async def end(self, kernel_id: str) -> None:
        """Kill a kernel, if it is still there. It holds nothing that needs saving."""
        if self._deadlines.pop(kernel_id, None) and kernel_id in self:
            await self.shutdown_kernel(kernel_id, now=True)

    async def end_abandoned(self) -> None:
        """For as long as it runs, end the kernels that have died or lost their page."""
        while True:
            await asyncio.sleep(self.seconds_to_reconnect / 10)
            for kernel_id in list(self._deadlines):
                try:
                    if await self._is_abandoned(kernel_id):
                        await self.end(kernel_id)
                except Exception:
                    self.log.exception("Could not end a kernel")

    async def _is_abandoned(self, kernel_id: str) -> bool:
        if kernel_id in self.loading.values():
            self._wait_for_page(kernel_id, self.seconds_to_connect)
        overdue = time.monotonic() > self._deadlines.get(kernel_id, 0)
        if kernel_id not in self or (overdue and not self.sockets[kernel_id]):
            return True
        return not await ensure_async(self.get_kernel(kernel_id).is_alive())
