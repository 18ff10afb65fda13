"""Reading an uploaded file."""

from typing import Any

import ipywidgets as ipw

from .controls import Control
from .files import UploadButton


class UploadControl(Control):
    """An upload button."""

    def build(self, kind: Any) -> list[ipw.Widget]:
        return [
            UploadButton(self.state, self.declared.label, self.declared.explanation, self._read)
        ]

    def _read(self, name: str, content: bytes) -> None:
        from hvpade.reading import read

        self.state.change(**{self.name: read(content, name=name)}, source="file")
