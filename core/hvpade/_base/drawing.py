"""How a result gets its figures. The library draws nothing: it asks the installed plotter."""

from functools import cache
from typing import Any

from .errors import BadInputError

# The entry point's module has `plot(result, name, …)` and `mimebundle(result)`.
PLOTTER_GROUP = "hvpade.plotter"


@cache
def _plotter() -> Any:
    from importlib.metadata import entry_points

    return next((point.load() for point in entry_points(group=PLOTTER_GROUP)), None)


class Draws:
    """A result that has figures, the first of which a notebook shows above its table."""

    def plot(
        self,
        name: str | None = None,
        observable: Any = None,
        *,
        truth: Any = None,
        backend: str = "matplotlib",
    ) -> Any:
        """One figure of this result, to restyle and save.

        Args:
            name: which figure; the result's first by default. A wrong name lists them all.
            observable: the x_max of a_μ, or any observable or its name. The default is a_μ, or
                the one observable that the result holds.
            truth: a truth or its name, to draw beside a result that does not know its own.
            backend: `matplotlib` or `plotly`.

        Returns:
            A `matplotlib.figure.Figure`, or a `plotly.graph_objects.Figure`.
        """
        if _plotter() is None:
            raise BadInputError(
                f"No package offers the entry point {PLOTTER_GROUP}, so nothing can draw. "
                "Install hvpade again, with pip."
            )
        return _plotter().plot(self, name, observable, truth, backend)

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        wanted = "text/html" in (include or ["text/html"]) and "text/html" not in (exclude or [])
        return _plotter().mimebundle(self) if wanted and _plotter() else {}
