"""`hvpade dashboard`: Voila's renderer behind routes, kernels and a template of our own."""

import asyncio
import logging
import os
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from pathlib import Path

import click
from jupyter_server.services.contents.filemanager import FileContentsManager
from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration

from hvpade.solver import compiling_meanwhile

from ..text.lessons import notebook_folder
from .address import Address, listen
from .handlers import Site
from .kernels import ENCRYPTION, VisitorKernels, VisitorPython
from .messages import VisitorConnection
from .system import make_room

_TEMPLATES = Path(__file__).with_name("templates")
_EXTENSIONS = [
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
    "anywidget",
]
# Uploads travel over the websocket, so no request has a body to speak of.
_MAX_BODY_BYTES = 10_000


class _Notebooks(FileContentsManager):
    def mark_trusted_cells(self, nb: object, path: str = "") -> None:
        """The shipped notebooks have no outputs to distrust, so no signatures need be kept."""


def serve(
    host: str, port: int | None, *, max_visitors: int, proxy_url: str | None, open_browser: bool
) -> None:
    """Serve until Ctrl-C or a request to terminate, then end every process that was started."""
    places, shortage = make_room(max_visitors)
    if shortage:
        click.echo(shortage, err=True)
    with listen(host, port) as listener:
        ip, port = listener.getsockname()[:2]
        address = Address(ip, port, proxy_url)
        # Until the server takes over, a request to terminate unwinds these blocks as Ctrl-C does.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        # Windows refuses to delete a file that an ending kernel still holds.
        folder = tempfile.TemporaryDirectory(prefix="hvpade-", ignore_cleanup_errors=True)
        with folder as scratch, compiling_meanwhile():
            # Kernels inherit these: this environment's widgets, and nobody's IPython profile.
            os.environ.update(JUPYTER_PREFER_ENV_PATH="1", IPYTHONDIR=scratch)
            # The default loop on Windows cannot watch ZeroMQ's sockets.
            with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
                site = runner.run(_site(address, scratch, places))
                runner.run(_run(site, listener, open_browser))


async def _site(address: Address, scratch: str, max_visitors: int) -> Site:
    # Voila is never initialised as an application, so no voila.json can loosen any of this.
    config = Config(
        VoilaConfiguration=Config(
            allow_template_override="NO",
            extension_allowlist=_EXTENSIONS,
            kernel_spec_manager_class=VisitorPython,
            multi_kernel_manager_class=VisitorKernels,
            strip_sources=False,
        ),
        VoilaExecutor=Config(
            cell_error_instruction="The terminal that runs hvpade says why.",
            startup_timeout=300,
            # After this long Voila gives up on a cell's output, and the page stays blank.
            iopub_timeout=300,
        ),
        VoilaExporter=Config(template_file="hvpade.html.j2"),
        VisitorKernels=Config(capacity=max_visitors, **ENCRYPTION),
        KernelManager=Config(autorestart=False),
    )
    voila = Voila.instance(
        config=config,
        base_url=address.base_path,
        connection_dir=scratch,
        kernel_websocket_connection_class=VisitorConnection,
        log_level=logging.WARNING,
        root_dir=str(notebook_folder()),
    )
    voila.voila_configuration = VoilaConfiguration(parent=voila)
    voila.setup_template_dirs()
    voila.template_paths = [str(_TEMPLATES), *voila.template_paths]
    settings = voila.init_settings()
    settings.update(
        address=address,
        allow_origin=address.proxy_origin,
        contents_manager=_Notebooks(parent=voila),
    )
    return Site(voila, settings)


async def _run(site: Site, listener: socket.socket, open_browser: bool) -> None:
    address: Address = site.settings["address"]
    kernels: VisitorKernels = site.settings["kernel_manager"]
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    endings = [signal.SIGINT, signal.SIGTERM]
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        endings.append(signal.SIGHUP)  # a closed terminal, unless under nohup
    for ending in endings:
        signal.signal(ending, lambda *_: loop.call_soon_threadsafe(stop.set))

    server = HTTPServer(site, max_body_size=_MAX_BODY_BYTES)
    listener.setblocking(False)
    server.add_socket(listener)
    kernels.fork_server.start()
    caretaker = asyncio.create_task(kernels.end_abandoned())
    try:
        click.echo(f"hvpade is at {address.url}\nPress Ctrl-C to stop.")
        if warning := address.warning():
            click.echo(warning, err=True)
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[address.url], daemon=True).start()
        await stop.wait()
    finally:
        server.stop()
        caretaker.cancel()
        kernels.capacity = 0
        try:
            await kernels.shutdown_all(now=True)
        finally:
            kernels.fork_server.stop()
