"""Every address that the dashboard's server answers. There is none for files or folders."""

import asyncio
import re
from html import escape
from typing import Any

from jupyter_server.base.handlers import FileFindHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from jupyterlab_server.themes_handler import ThemesHandler
from tornado.httputil import HTTPServerRequest
from tornado.web import Application, HTTPError, RequestHandler
from voila.app import Voila
from voila.handler import VoilaHandler
from voila.static_file_handler import MultiStaticFileHandler, TemplateStaticFileHandler

from ..text.lessons import DASHBOARD_NOTEBOOK, LESSONS
from .kernels import Full, VisitorKernels
from .system import LINK_TARGET

_KERNEL_ID = r"(?P<kernel_id>[0-9a-f-]{36})"
# A page has one socket, and for a moment two when it reconnects.
_MAX_SOCKETS_PER_KERNEL = 4
_EXPLANATIONS = {
    403: "This server does not answer that request. Open the address that hvpade printed.",
    404: "There is no such page.",
}
_FULL = (
    "The room is full: every place on this server is taken. Close any other hvpade tab that you "
    "have open. This page tries again by itself."
)


class _Handler(RequestHandler):
    """Any handler here. Its errors are fixed words, which can hold no path or traceback."""

    @property
    def kernels(self) -> VisitorKernels:
        return self.settings["kernel_manager"]

    def log_exception(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        if not isinstance(error, HTTPError):  # a refusal is routine
            super().log_exception(kind, error, traceback)

    def write_error(self, status_code: int, **kwargs: Any) -> None:
        self.set_status(status_code)  # resets the reason phrase, too
        text = _EXPLANATIONS.get(status_code, "The server could not answer that request.")
        self._say(f'{text} <a href="{escape(self.settings["base_url"])}">Go to the dashboard</a>.')

    def ask_to_wait(self, text: str, seconds: int) -> None:
        """Send a page that reloads itself."""
        self.set_status(503)
        self.set_header("Retry-After", seconds)
        self.set_header("Refresh", seconds)
        self._say(text)

    def _say(self, html: str) -> None:
        self.set_header("Content-Type", "text/html; charset=utf-8")
        RequestHandler.finish(
            self,
            '<!DOCTYPE html><html lang="en"><meta name="color-scheme" content="light dark">'
            '<title>hvpade</title><link rel="icon" href="data:,">'
            '<body style="font: 18px/1.5 system-ui; max-width: 32em; margin: 20vh auto">'
            f"<h1>hvpade</h1><p>{html}</p>",
        )


class _Refuse(_Handler):
    def initialize(self, status: int) -> None:
        self.status = status

    def prepare(self) -> None:
        self.send_error(self.status)


class _Page(_Handler, VoilaHandler):
    """Runs one of the shipped notebooks in a kernel of its own."""

    visitor_left = False

    async def get(self) -> None:
        headers = self.request.headers
        embedded = headers.get("Sec-Fetch-Dest", "document") != "document"
        if embedded and headers.get("Sec-Fetch-Site") in ("cross-site", "same-site"):
            raise HTTPError(403)  # or another website's images could take every place
        # Voila writes the theme's name into the page as it is.
        if self.get_argument("theme", "light") not in ("light", "dark"):
            del self.request.arguments["theme"]
        try:
            await self._send_notebook()
        except Full:
            self.ask_to_wait(_FULL, 10)

    async def _send_notebook(self) -> None:
        kernels, request = self.kernels, asyncio.current_task()
        try:
            async for html in self.get_generator():
                if kernels.loading[request] not in kernels:
                    break  # it died, and Voila would wait for ever
                self.write(html)
                self.flush()
        finally:
            kernel_id = kernels.loading.pop(request, None)
            if kernel_id and self.visitor_left:
                await kernels.end(kernel_id)

    def on_connection_close(self) -> None:
        self.visitor_left = True


class _Socket(_Handler, KernelWebsocketHandler):
    opened = False

    async def pre_get(self) -> None:
        if not self.check_origin(self.request.headers.get("Origin")):
            raise HTTPError(403)
        if self.kernels.sockets[self.kernel_id] >= _MAX_SOCKETS_PER_KERNEL:
            raise HTTPError(429)
        await super().pre_get()

    def get_websocket_protocol(self) -> Any:
        # Jupyter pings, and hangs up after 90 s of silence. Tornado misreads those settings.
        protocol: Any = super().get_websocket_protocol()
        if protocol:
            protocol.params.ping_interval = 0
        return protocol

    async def open(self, kernel_id: str) -> None:
        self.opened = True
        self.kernels.connected(kernel_id)
        await super().open(kernel_id)

    def on_close(self) -> None:
        if self.opened:
            self.kernels.disconnected(self.kernel_id)
        super().on_close()


class _KernelStatus(_Handler, KernelHandler):
    SUPPORTED_METHODS = ("GET",)


class _Goodbye(_Handler):
    """What a closing page calls. It needs no cookie: only that page knows its kernel's id."""

    async def post(self, kernel_id: str) -> None:
        await self.kernels.end(kernel_id)
        self.set_status(204)


def _installed(handler: type[RequestHandler]) -> type[RequestHandler]:
    """A handler of the files that packages install."""
    return type(handler.__name__, (_Handler, handler), {"allowed_symlink_directory": LINK_TARGET})


class Site(Application):
    """The routes, behind a check of the name by which the server was called."""

    def __init__(self, voila: Voila, settings: dict[str, Any]) -> None:
        def page(notebook: str) -> dict[str, Any]:
            return {
                "notebook_path": notebook,
                "template_paths": voila.template_paths,
                "config": voila.config,
                "voila_configuration": voila.voila_configuration,
            }

        notebooks = (DASHBOARD_NOTEBOOK, *(lesson.file for lesson in LESSONS))
        themes = {
            "themes_url": f"{voila.base_url}voila/api/themes",
            "path": voila.themes_dir,
            "labextensions_path": voila.labextensions_path,
        }
        routes: list[Any] = [
            ("/", _Page, page(DASHBOARD_NOTEBOOK)),
            *((f"/{re.escape(name)}", _Page, page(name)) for name in notebooks),
            (f"/api/kernels/{_KERNEL_ID}", _KernelStatus),
            (f"/api/kernels/{_KERNEL_ID}/channels", _Socket),
            (f"/voila/api/shutdown/{_KERNEL_ID}", _Goodbye),
            ("/voila/api/themes/(.*)", _installed(ThemesHandler), themes),
            ("/voila/templates/(lab/static/[\\w-][\\w.-]*)", _installed(TemplateStaticFileHandler)),
            (
                "/voila/static/(.*)",
                _installed(MultiStaticFileHandler),
                {"paths": voila.static_paths},
            ),
            (
                "/voila/labextensions/((?:anywidget|(?:@|%40)(?:jupyter-widgets|voila-dashboards))/.*)",
                _installed(FileFindHandler),
                {"path": voila.labextensions_path},
            ),
            (".*", _Refuse, {"status": 404}),
        ]
        super().__init__(routes, **settings)

    def find_handler(self, request: HTTPServerRequest, **kwargs: Any) -> Any:
        address = self.settings["address"]
        if not address.answers_to(request.host_name):
            return self.get_handler_delegate(request, _Refuse, {"status": 403})
        # Some proxies take their prefix off the path and some leave it on.
        if request.path.startswith(address.base_path):
            request.path = request.path[len(address.base_path) - 1 :]
        return super().find_handler(request, **kwargs)

    def log_request(self, handler: RequestHandler) -> None:
        """Keep no record of visitors: a link holds their settings."""
