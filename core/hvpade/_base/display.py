"""How a result shows itself in a terminal and in a notebook."""

from abc import ABC, abstractmethod
from typing import Any

from .drawing import Draws
from .table import Table


class Displays(Draws, ABC):
    """A result that shows its summary in a terminal and in a notebook."""

    @abstractmethod
    def summary(self, x_max: float = 1.0) -> Table:
        """The result at one x_max."""

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))
