"""A visitor without a browser, who can send our own server what no page would."""

import json
import re
import uuid
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
    serialize_msg_to_ws_v1,
)
from websockets.sync.client import connect

from servers import PATIENCE

BINARY_PROTOCOL = "v1.kernel.websocket.jupyter.org"


def request(server, path="/", method="GET", **headers):
    """The response, with its body as `.text` and any kernel's id as `.kernel`."""
    connection = HTTPConnection(urlsplit(server.url).netloc, timeout=PATIENCE)
    try:
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, path, headers=named)
        response = connection.getresponse()
        response.text = response.read().decode(errors="replace")
        response.kernel = "".join(re.findall(r'"kernelId": "([^"]+)"', response.text))
        return response
    finally:
        connection.close()


@contextmanager
def visit(server, path="/", **headers):
    """Load a page, and close it as a browser would."""
    page = request(server, path, **headers)
    assert page.status == 200, page.text
    try:
        yield page
    finally:
        request(server, f"/voila/api/shutdown/{page.kernel}", "POST")


@contextmanager
def channel(server, kernel, protocol=BINARY_PROTOCOL, origin=None):
    url = f"ws{server.url[4:]}api/kernels/{kernel}/channels?session_id={uuid.uuid4()}"
    options = {"max_queue": None, "max_size": None, "open_timeout": PATIENCE, "proxy": None}
    with connect(url, origin=origin, subprotocols=protocol and [protocol], **options) as socket:
        yield Channel(socket)


class Channel:
    """A page's websocket. Everything that it has received is in `heard`."""

    def __init__(self, socket):
        self.socket, self.heard = socket, []

    def send(self, kind, content, on="shell"):
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "test", "version": "5.3"}
        message = {"header": header, "parent_header": {}, "metadata": {}, "content": content}
        message["metadata"]["version"] = "2.1.0" if "state" in str(content) else "1.0.0"
        if self.socket.subprotocol:
            pack = lambda part: json.dumps(part).encode()  # noqa: E731
            self.socket.send(serialize_msg_to_ws_v1(message, on, pack))
        else:
            self.socket.send(json.dumps(message | {"channel": on}))
        return header["msg_id"]

    def receive(self):
        frame = self.socket.recv(PATIENCE)
        if self.socket.subprotocol:
            parts = map(json.loads, deserialize_msg_from_ws_v1(frame)[1][:4])
            names = ("header", "parent_header", "metadata", "content")
            message = dict(zip(names, parts, strict=True))
        else:
            message = (json.loads if isinstance(frame, str) else deserialize_binary_message)(frame)
        self.heard.append(message)
        return message

    def ask(self, kind, content):
        """The contents of what the kernel broadcasts about a message, once it has dealt with it."""
        sent, answers = self.send(kind, content), []
        while not answers or answers[-1].get("execution_state") != "idle":
            if (message := self.receive())["parent_header"].get("msg_id") == sent:
                answers.append(message["content"])
        return answers

    def widgets(self):
        """The state of each widget by its id, fetched as a page fetches it."""
        comm = {"comm_id": uuid.uuid4().hex}
        self.ask("comm_open", comm | {"target_name": "jupyter.widget.control", "data": {}})
        answers = self.ask("comm_msg", comm | {"data": {"method": "request_states"}})
        (states,) = (a["data"]["states"] for a in answers if "states" in a.get("data", ()))
        return {name: widget["state"] for name, widget in states.items()}
