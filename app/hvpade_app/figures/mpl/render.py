"""A figure dict as SVG or PNG, drawn by matplotlib so that no browser is needed.

    Path("fit.svg").write_text(to_svg(figure), encoding="utf-8")

It draws as much of plotly as `style.py` and this package's figures use.
Sizes are in pixels at 96 to the inch. Text in an SVG stays text, which can be searched and edited.
"""

import threading
import warnings
from io import BytesIO
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator, MultipleLocator, NullLocator
from matplotlib.transforms import Transform, blended_transform_factory

from ..style import GRID, INK, Figure, Part
from .text import matplotlib_text
from .traces import POINTS_PER_PIXEL, colour, draw_bars, draw_scatter, stroke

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
    "svg.fonttype": "none",
    "svg.hashsalt": "hvpade",
    "text.color": INK,
    "xtick.direction": "in",
    "xtick.major.pad": 5,
    "ytick.direction": "in",
}
_LEFT, _BOTTOM, _WIDTH, _HEIGHT = 0.1, 0.1, 0.88, 0.82
_DRAWERS = {"scatter": draw_scatter, "bar": draw_bars}
_REFS = "xref", "yref"
_USUAL_RANK = 1000
# Matplotlib's settings and its text parser belong to the whole process.
_ONE_AT_A_TIME = threading.Lock()


def to_svg(figure: Figure, width: int = 640, height: int = 420) -> str:
    """The figure as an SVG document. The same figure always gives the same text."""
    return _render(figure, width, height, format="svg", metadata={"Date": None}).decode()


def to_png(figure: Figure, width: int = 640, height: int = 420, dpi: int = 300) -> bytes:
    """The figure as a PNG image."""
    return _render(figure, width, height, format="png", dpi=dpi)


def _render(figure: Figure, width: int, height: int, **options: Any) -> bytes:
    file = BytesIO()
    with _ONE_AT_A_TIME, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # A label may be in a script that the font lacks; the reader of an SVG has other fonts.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        draw(figure, width, height).savefig(file, bbox_inches="tight", pad_inches=0.06, **options)
    return file.getvalue()


def draw(figure: Figure, width: int, height: int) -> Canvas:
    """The figure as a matplotlib figure, whose plots fill all but a margin of the given size."""
    layout = figure["layout"]
    canvas = Canvas(figsize=(width / 96, height / 96))
    paper = canvas.add_axes((_LEFT, _BOTTOM, _WIDTH, _HEIGHT), zorder=1)
    paper.set_axis_off()
    plots = _make_plots(canvas, layout)
    entries = []
    for index, trace in enumerate(figure["data"]):
        if trace["type"] not in _DRAWERS:
            raise ValueError(f"Only scatter and bar traces can be drawn, not {trace['type']}.")
        z = 2 + index / len(figure["data"])
        handles = _DRAWERS[trace["type"]](plots[trace.get("yaxis", "y")], trace, z)
        if handles and trace.get("name") and trace.get("showlegend", True):
            rank = trace.get("legendrank", _USUAL_RANK)
            entries.append((rank, tuple(handles), matplotlib_text(trace["name"])))
    for shape in layout["shapes"]:
        _draw_shape(paper, plots, shape)
    for name, axes in plots.items():
        _finish_axis(axes, "y", layout[f"yaxis{name[1:]}"])
        _finish_axis(axes, "x", layout["xaxis"], name == layout["xaxis"].get("anchor", "y"))
    for note in layout["annotations"]:
        _draw_annotation(paper, plots["y"], note)
    _draw_legend(paper, [entry[1:] for entry in sorted(entries, key=lambda entry: entry[0])])
    return canvas


def _make_plots(canvas: Canvas, layout: Part) -> dict[str, Axes]:
    """One plot for each y axis, by its name in a trace. They share the x axis."""
    plots: dict[str, Axes] = {}
    for key in sorted(key for key in layout if key.startswith("yaxis")):
        bottom, top = layout[key].get("domain", (0, 1))
        place = _LEFT, _BOTTOM + _HEIGHT * bottom, _WIDTH, _HEIGHT * (top - bottom)
        axes = canvas.add_axes(place, sharex=plots.get("y"), facecolor="none")
        for set_scale, spec in ((axes.set_xscale, layout["xaxis"]), (axes.set_yscale, layout[key])):
            if spec["type"] == "log":
                set_scale("log", nonpositive="mask")
        plots[key.replace("axis", "")] = axes
    return plots


def _finish_axis(axes: Axes, letter: str, spec: Part, labelled: bool = True) -> None:
    """Give one axis of a plot its range, ticks, grid and title."""
    axis, log = getattr(axes, f"{letter}axis"), spec["type"] == "log"
    if "tickvals" in spec:
        texts = spec.get("ticktext", [f"{value:g}".replace("-", "−") for value in spec["tickvals"]])
        axis.set_ticks(spec["tickvals"], [matplotlib_text(text) for text in texts])
        axis.set_minor_locator(NullLocator())
    elif not log:
        rounded = MaxNLocator("auto", steps=[1, 2, 5, 10])
        axis.set_major_locator(MultipleLocator(spec["dtick"]) if "dtick" in spec else rounded)
    if "range" in spec:
        getattr(axes, f"set_{letter}lim")([10.0**end if log else end for end in spec["range"]])
    if spec.get("showgrid", True):
        axis.grid(color=GRID, linewidth=0.6)
    axis.set_tick_params(label1On=labelled, labelrotation=-spec.get("tickangle", 0))
    axis.set_label_text(matplotlib_text(spec["title"]["text"]) if labelled else "")
    axis.set_visible(spec.get("visible", True))


def _frame(paper: Axes, axes: Axes, part: Part) -> Transform:
    """The meaning of the coordinates of a shape or an annotation."""
    x, y = (paper.transAxes if part.get(ref) == "paper" else axes.transData for ref in _REFS)
    return blended_transform_factory(x, y)


def _draw_shape(paper: Axes, plots: dict[str, Axes], shape: Part) -> None:
    x0, x1, y0, y1 = (shape[key] for key in ("x0", "x1", "y0", "y1"))
    for name, axes in plots.items():
        if shape["yref"] not in (name, "paper"):
            continue
        frame = _frame(paper, axes, shape)
        if shape["type"] == "line":
            drawn: Artist = Line2D([x0, x1], [y0, y1], zorder=4, **stroke(shape["line"]))
        else:
            face = colour(shape["fillcolor"])
            drawn = Rectangle((x0, y0), x1 - x0, y1 - y0, facecolor=face, linewidth=0, zorder=1)
        drawn.set_transform(frame)
        axes.add_artist(drawn)


def _draw_annotation(paper: Axes, axes: Axes, note: Part) -> None:
    place = []
    for letter, ref in zip("xy", _REFS, strict=True):
        axis, value = getattr(axes, f"{letter}axis"), note[letter]
        if note.get(ref) != "paper":
            # Plotly places annotations, but not shapes, by their logarithm.
            value = 10.0**value if axis.get_scale() == "log" else value
            low, high = sorted(axis.get_view_interval())
            if not low - 1e-9 * abs(low) <= value <= high + 1e-9 * abs(high):
                return
        place.append(value)
    across, upward = note.get("xanchor", "center"), note.get("yanchor", "middle")
    right, up = (
        {"left": 2, "right": -2, "bottom": 2, "top": -2}.get(a, 0) for a in (across, upward)
    )
    paper.annotate(
        matplotlib_text(note["text"]),
        (place[0], place[1]),
        xycoords=_frame(paper, axes, note),
        xytext=(right * POINTS_PER_PIXEL, up * POINTS_PER_PIXEL),
        textcoords="offset points",
        horizontalalignment=across,
        verticalalignment=upward.replace("middle", "center"),
        color=colour(note["font"]["color"]),
        fontsize=note["font"]["size"] * POINTS_PER_PIXEL,
        annotation_clip=False,
    )


def _draw_legend(paper: Axes, entries: list[tuple[Any, str]]) -> None:
    """Above the plots, in as few rows as fit."""
    for columns in range(len(entries), 0, -1):
        # Matplotlib fills column by column, and a reader goes row by row.
        handles, labels = zip(
            *(entry for first in range(columns) for entry in entries[first::columns]), strict=True
        )
        legend = paper.legend(
            handles,
            labels,
            ncols=columns,
            loc="lower left",
            bbox_to_anchor=(0, 1),
            borderaxespad=0.2,
            columnspacing=1.2,
            frameon=False,
            handlelength=2.4,
            handletextpad=0.5,
            handler_map={tuple: HandlerTuple()},
        )
        if legend.get_window_extent().width <= paper.get_window_extent().width:
            break
