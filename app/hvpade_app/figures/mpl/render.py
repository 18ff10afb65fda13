"""A figure dict as SVG, PDF or PNG, drawn by matplotlib so that no browser is needed.

    Path("fit.svg").write_text(to_svg(figure), encoding="utf-8")

It draws as much of plotly as `style.py` and this package's figures use. Sizes are in pixels at 96
to the inch. Text in an SVG or a PDF stays text, which can be searched and edited.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure as Canvas

from ..style import INK, Figure
from .plots import Plots
from .text import matplotlib_text
from .traces import draw_bars, draw_scatter

_STYLE = {
    "axes.axisbelow": True,
    "axes.edgecolor": INK,
    "axes.formatter.use_mathtext": True,
    "axes.formatter.useoffset": False,
    "axes.labelcolor": INK,
    "axes.labelsize": 10,
    "axes.linewidth": 0.7,
    "font.size": 9,
    "mathtext.default": "regular",
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "hvpade",
    "text.color": INK,
    "xtick.direction": "in",
    "xtick.major.pad": 5,
    "ytick.direction": "in",
}
_USUAL_SIZE = 640, 420
_DRAWERS = {"scatter": draw_scatter, "bar": draw_bars}
_USUAL_RANK = 1000
# Matplotlib's settings and its text parser belong to the whole process.
_ONE_AT_A_TIME = threading.RLock()


@contextmanager
def _styled(*styles: Any) -> Iterator[None]:
    with _ONE_AT_A_TIME, matplotlib.style.context([*styles, _STYLE]), warnings.catch_warnings():
        # A label may be in a script that the font lacks; the reader of an SVG has other fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


class Drawing(Canvas):
    """A matplotlib figure that shows in a notebook without pyplot, and saves with no label cut."""

    def savefig(self, fname: Any, **options: Any) -> None:
        options = {"bbox_inches": "tight", "pad_inches": 0.06, **options}
        with _styled():
            super().savefig(fname, **options)

    def show(self, warn: bool = True) -> None:
        """Open it in a window, as `matplotlib.pyplot.show` does."""
        from matplotlib import pyplot

        canvas = pyplot.figure(figsize=self.get_size_inches()).canvas
        canvas.figure = self
        self.set_canvas(canvas)
        pyplot.show()

    def file(self, **options: Any) -> bytes:
        """The content that `savefig` would write."""
        written = BytesIO()
        with _styled("default"):
            self.savefig(written, **options)
        return written.getvalue()

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """Twice as fine as it is shown."""
        png = self.file(format="png", dpi=192)
        return png, {"width": int.from_bytes(png[16:20]) // 2}


def to_svg(figure: Figure, width: int | None = None, height: int | None = None) -> str:
    """The figure as an SVG document. The same figure always gives the same text."""
    return draw(figure, width, height).file(format="svg", metadata={"Date": None}).decode()


def to_pdf(figure: Figure, width: int | None = None, height: int | None = None) -> bytes:
    """The figure as a PDF of one page, with its fonts embedded."""
    return draw(figure, width, height).file(format="pdf", metadata={"CreationDate": None})


def to_png(
    figure: Figure, width: int | None = None, height: int | None = None, dpi: int = 300
) -> bytes:
    """The figure as a PNG image."""
    return draw(figure, width, height).file(format="png", dpi=dpi)


def to_files(figure: Figure) -> dict[str, str | bytes]:
    """All three, by their suffix, from one drawing."""
    drawing = draw(figure, fitted=True)
    return {
        "svg": drawing.file(format="svg", metadata={"Date": None}, bbox_inches=None).decode(),
        "pdf": drawing.file(format="pdf", metadata={"CreationDate": None}, bbox_inches=None),
        "png": drawing.file(format="png", dpi=300, bbox_inches=None),
    }


def draw(
    figure: Figure, width: int | None = None, height: int | None = None, fitted: bool = False
) -> Drawing:
    """The figure in matplotlib, by default of `meta.size`. A `fitted` canvas ends at the labels."""
    layout = figure["layout"]
    usual = layout.get("meta", {}).get("size", _USUAL_SIZE)
    with _styled("default"):
        canvas = Drawing(figsize=((width or usual[0]) / 96, (height or usual[1]) / 96))
        plots, entries = Plots(canvas, layout), []
        for index, trace in enumerate(figure["data"]):
            if trace["type"] not in _DRAWERS:
                raise ValueError(f"Only scatter and bar traces can be drawn, not {trace['type']}.")
            axes = plots.axes[trace.get("xaxis", "x"), trace.get("yaxis", "y")]
            handles = _DRAWERS[trace["type"]](axes, trace, 2 + index / len(figure["data"]))
            if handles and trace.get("name") and trace.get("showlegend", True):
                rank = trace.get("legendrank", _USUAL_RANK)
                entries.append((rank, tuple(handles), matplotlib_text(trace["name"])))
        for shape in layout["shapes"]:
            plots.add_shape(shape)
        plots.finish()
        for note in layout["annotations"]:
            plots.add_annotation(note)
        if layout.get("showlegend", True):
            plots.add_legend([entry[1:] for entry in sorted(entries, key=lambda entry: entry[0])])
        if fitted:
            plots.fit_canvas()
    return canvas
