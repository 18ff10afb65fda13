"""What may pass between a visitor's browser and its kernel: widget traffic, and nothing else."""

import json
import re
import struct
from typing import Any

from jupyter_server.services.kernels.connection.base import (
    deserialize_binary_message,
    deserialize_msg_from_ws_v1,
)
from jupyter_server.services.kernels.connection.channels import ZMQChannelsWebsocketConnection

_BINARY_PROTOCOL = "v1.kernel.websocket.jupyter.org"
_MAX_PARTS = 1000

_TO_KERNEL = {"comm_msg", "comm_info_request", "kernel_info_request"}
# A page opens this one comm, to fetch the widgets' state. Opening `jupyter.widget` would
# construct any widget class that the kernel has imported.
_STATE_COMM = "jupyter.widget.control"
_TO_BROWSER = {
    "clear_output",
    "comm_close",
    "comm_info_reply",
    "comm_msg",
    "comm_open",
    "display_data",
    "kernel_info_reply",
    "status",
    "update_display_data",
}


def may_reach_kernel(frame: str | bytes, protocol: str | None) -> bool:
    """Whether a websocket frame is a well-formed message of a kind that widgets need."""
    try:
        channel, header, content = _unpack(frame, protocol)
        kind = header["msg_type"]
        opens_state = kind == "comm_open" and content["target_name"] == _STATE_COMM
        return channel in ("shell", "control") and (kind in _TO_KERNEL or opens_state)
    except (ValueError, LookupError, TypeError, RecursionError, struct.error):
        return False


def _unpack(frame: str | bytes, protocol: str | None) -> tuple[str, Any, Any]:
    """The channel, header and content, read as the server will read them."""
    if isinstance(frame, str):
        if protocol == _BINARY_PROTOCOL:
            raise ValueError("text on a binary socket")
        message = json.loads(frame)
    else:
        # Both readers loop over as many parts as the frame claims to have.
        (parts,) = struct.unpack_from("<Q" if protocol == _BINARY_PROTOCOL else "!I", frame)
        if parts > _MAX_PARTS:
            raise ValueError("too many parts")
        if protocol == _BINARY_PROTOCOL:
            channel, (header, _, _, content, *_) = deserialize_msg_from_ws_v1(frame)
            return channel, json.loads(header), json.loads(content)
        message = deserialize_binary_message(frame)
    return message["channel"], message["header"], message["content"]


class VisitorConnection(ZMQChannelsWebsocketConnection):
    """Drops every other message. Tracebacks and warnings go to the terminal instead."""

    def handle_incoming_message(self, incoming_msg: str) -> None:
        if may_reach_kernel(incoming_msg, self.subprotocol):
            super().handle_incoming_message(incoming_msg)

    def handle_outgoing_message(self, stream: str, outgoing_msg: list[Any]) -> None:
        _, (_, header, _, _, content, *_) = self.session.feed_identities(outgoing_msg)
        kind = self.session.unpack(header)["msg_type"]
        if kind in _TO_BROWSER:
            super().handle_outgoing_message(stream, outgoing_msg)
        elif kind in ("error", "stream"):
            said = self.session.unpack(content)
            text = said.get("text") or "\n".join(said.get("traceback", ()))
            # The kernel says this of a page's first message, and then answers it all the same.
            if not re.fullmatch(r"(No such comm: \S+)?\s*", text):
                self.log.warning("A visitor's kernel said:\n%s", text[-4000:].rstrip())
