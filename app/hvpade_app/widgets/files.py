"""Files to and from the browser."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from hvpade._base import BadInputError

from .basics import static
from .state import State

# The server drops its socket, silently, at a message of 10 MiB, so files travel in pieces.
_PIECE_BYTES = 2**20
MAX_UPLOAD_BYTES = 20 * 2**20


class _FileButton(anywidget.AnyWidget):
    label = traitlets.Unicode().tag(sync=True)
    explanation = traitlets.Unicode().tag(sync=True)


class UploadButton(_FileButton):
    """Calls `receive(name, content)`. A file that is too large never leaves the browser."""

    _esm = static("upload.js")
    _sizes = traitlets.Dict().tag(sync=True)

    def __init__(
        self,
        state: State,
        label: str,
        explanation: str,
        receive: Callable[[str, bytes], None],
        limit: int = MAX_UPLOAD_BYTES,
    ) -> None:
        sizes = {"piece": _PIECE_BYTES, "limit": limit}
        super().__init__(label=label, explanation=explanation, _sizes=sizes)
        self._receive, self._limit = receive, limit
        self._content = bytearray()
        self.on_msg(state.guarded(self._take))

    def _take(self, _widget: object, piece: dict[str, Any], buffers: list[memoryview]) -> None:
        name, size = str(piece["name"])[:200], int(piece["size"])
        if piece["start"] == 0:
            self._content.clear()
        if max(size, len(self._content)) > self._limit:
            raise BadInputError(
                f"{name} is too large: {size / 2**20:.1f} MiB, where the limit is "
                f"{self._limit / 2**20:g} MiB. Keep only the rows and columns that you need."
            )
        self._content.extend(b"".join(buffers))
        if len(self._content) >= size:
            content, self._content = bytes(self._content), bytearray()
            self._receive(name, content)


class DownloadButton(_FileButton):
    """Saves what `make()` returns when it is pressed, as the file `name`."""

    _esm = static("saving.js") + static("download.js")

    def __init__(
        self,
        state: State,
        label: str,
        name: str,
        make: Callable[[], str | bytes],
        explanation: str = "",
    ) -> None:
        super().__init__(label=label, explanation=explanation or f"Download {name}")
        self.name, self.make = name, make
        self.on_msg(state.guarded(self._give))

    def _give(self, _widget: object, ticket: object, _buffers: object) -> None:
        content = self.make()
        encoded = content.encode() if isinstance(content, str) else content
        self.send({"name": self.name, "ticket": ticket}, [encoded])
