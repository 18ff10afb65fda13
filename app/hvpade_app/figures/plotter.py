"""The entry point `hvpade.plotter`, which draws for a result's `.plot()` and for a notebook."""

import base64
import html
import sys
from typing import Any

from hvpade import InputError, Truth
from hvpade._base import check_choice, quietly
from hvpade.physics import Quantity

from .catalogue import figures_of
from .style import Figure

_BACKENDS = "matplotlib", "plotly"


def plot(
    result: object,
    name: str | None,
    observable: Quantity | None,
    truth: Truth | str | None,
    backend: str,
) -> Any:
    """See `Draws.plot`."""
    check_choice("The backend", backend, _BACKENDS)
    makers = figures_of(result, observable, truth)
    figure = makers[
        next(iter(makers)) if name is None else check_choice("The figure", name, makers)
    ]()
    if backend == "plotly":
        return _in_plotly(figure)
    from .mpl.render import draw

    return draw(figure, fitted=True)


def _in_plotly(figure: Figure) -> Any:
    from plotly.graph_objects import Figure as PlotlyFigure

    layout = dict(figure["layout"])
    width, height = layout.pop("meta", {}).get("size", (720, 440))
    layout |= {"width": width, "height": height, "template": "none", "paper_bgcolor": "white"}
    return PlotlyFigure(figure["data"], layout)


def picture(figure: Figure, description: str) -> tuple[str, str]:
    """A PNG in base 64, and the HTML that shows it. Neither needs a kernel, a script or trust."""
    from .mpl.render import draw

    png, size = draw(figure)._repr_png_()
    text = base64.b64encode(png).decode()
    return text, (
        f'<img src="data:image/png;base64,{text}" alt="{html.escape(description)}" '
        f'width="{size["width"]}" style="max-width:100%;height:auto">'
    )


def shows_pictures() -> bool:
    """False in IPython's terminal, which asks for every form of a result and prints the text."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return shell is None or "text/html" in shell.display_formatter.active_types


def mimebundle(result: Any) -> dict[str, str]:
    """The first figure above the table. What cannot be drawn still shows as its table."""
    if not shows_pictures():
        return {}
    try:
        with quietly():
            name, make = next(iter(figures_of(result).items()))
            png, image = picture(make(), f"The figure “{name}” of this {type(result).__name__}")
    except InputError:
        return {}
    if hasattr(result, "_repr_html_"):
        words = result._repr_html_()
    else:
        words = f"<pre>{html.escape(repr(result))}</pre>"
    return {"image/png": png, "text/html": f"<div>{image}</div>{words}"}
