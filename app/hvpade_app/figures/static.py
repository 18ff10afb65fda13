"""A figure dict as SVG or PNG, drawn by matplotlib so that no browser is needed.

    Path("fit.svg").write_text(to_svg(figure), encoding="utf-8")

Sizes are in pixels at 96 to the inch. Text in an SVG stays text, which can be searched and edited.
"""

import threading
import warnings
from io import BytesIO
from typing import Any

import matplotlib
import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import (
    MaxNLocator,
    MultipleLocator,
    NullFormatter,
    NullLocator,
    PercentFormatter,
    StrMethodFormatter,
)
from matplotlib.transforms import Transform, blended_transform_factory

from .static_text import matplotlib_text
from .static_traces import POINTS_PER_PIXEL, colour, draw_bars, draw_scatter, stroke
from .style import GRID, INK, Figure, Part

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
    layout = figure.get("layout", {})
    canvas = Canvas(figsize=(width / 96, height / 96))
    paper = canvas.add_axes((0.1, 0.1, 0.88, 0.82))
    paper.set_axis_off()
    traces = [trace for trace in figure["data"] if trace.get("visible", True) is True]
    pairs = dict.fromkeys([*map(_pair, traces), ("x", "y"), *_declared_pairs(layout)])
    plots = _make_plots(paper, layout, list(pairs))

    entries = []
    for pair, axes in plots.items():
        here = [trace for trace in traces if _pair(trace) == pair]
        bars = [trace for trace in here if trace.get("type") == "bar"]
        for index, trace in enumerate(here):
            z = 2 + index / len(here)
            if (kind := trace.get("type", "scatter")) == "bar":
                handles = draw_bars(axes, trace, bars, layout, z)
            elif kind in ("scatter", "scattergl"):
                handles = draw_scatter(axes, trace, here[index - 1] if index else None, z)
            else:
                raise ValueError(f"Only scatter and bar traces can be drawn, not {kind}.")
            if handles and trace.get("name") and trace.get("showlegend", True):
                entries.append((tuple(handles), matplotlib_text(trace["name"])))
    for shape in layout.get("shapes", ()):
        _draw_shape(paper, plots, shape)
    for pair, axes in plots.items():
        for name in pair:
            _finish_axis(axes, name, pair, layout)
    for note in layout.get("annotations", ()):
        _draw_annotation(paper, plots, note)
    _draw_heading(paper, layout, entries if layout.get("showlegend", True) else [])
    return canvas


Pair = tuple[str, str]


def _pair(trace: Part) -> Pair:
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")


def _axis(layout: Part, name: str) -> Part:
    return layout.get(f"{name[0]}axis{name[1:]}", {})


def _declared_pairs(layout: Part) -> list[Pair]:
    """The plots that the layout's further y axes call for, even if no trace is on them."""
    further = [key[5:] for key in layout if key.startswith("yaxis") and key != "yaxis"]
    anchors = {f"y{number}": layout[f"yaxis{number}"].get("anchor", "x") for number in further}
    return [(anchor, name) for name, anchor in anchors.items() if anchor != "free"]


def _make_plots(paper: Axes, layout: Part, pairs: list[Pair]) -> dict[Pair, Axes]:
    plots: dict[Pair, Axes] = {}
    owners: dict[str, Axes] = {}
    for pair in sorted(pairs):
        specs = [_axis(layout, name) for name in pair]
        (left, right), (bottom, top) = (
            _axis(layout, spec.get("overlaying", name)).get("domain", (0, 1))
            for name, spec in zip(pair, specs, strict=True)
        )
        shared = [spec.get("matches", name) for name, spec in zip(pair, specs, strict=True)]
        place = (paper.transAxes - paper.figure.transFigure).transform
        (left, bottom), (right, top) = place([(left, bottom), (right, top)])
        axes = paper.figure.add_axes(
            (left, bottom, right - left, top - bottom),
            sharex=owners.get(shared[0]),
            sharey=owners.get(shared[1]),
            facecolor="none",
        )
        for name, spec in zip(shared, specs, strict=True):
            owners.setdefault(name, axes)
            if spec.get("type") == "log":
                getattr(axes, f"set_{name[0]}scale")("log", nonpositive="mask")
        plots[pair] = axes
    paper.set_zorder(1)
    return plots


def _finish_axis(axes: Axes, name: str, pair: Pair, layout: Part) -> None:
    """Give one axis of a plot its range, ticks, grid and title."""
    letter, spec = name[0], _axis(layout, name)
    axis, log = getattr(axes, f"{letter}axis"), spec.get("type") == "log"
    if log and "dtick" not in spec:
        low, high = sorted(10.0**end for end in spec.get("range", ())) or axis.get_view_interval()
        if low >= 1e-3 and high <= 1e4:
            axis.set_major_formatter(StrMethodFormatter("{x:g}"))
            few = high / low < 10
            axis.set_minor_formatter(StrMethodFormatter("{x:g}") if few else NullFormatter())
    if "tickvals" in spec:
        texts = spec.get("ticktext", [f"{value:g}".replace("-", "−") for value in spec["tickvals"]])
        axis.set_ticks(spec["tickvals"], [matplotlib_text(text) for text in texts])
        axis.set_minor_locator(NullLocator())
    elif "dtick" in spec and not log:
        axis.set_major_locator(MultipleLocator(spec["dtick"]))
    elif not log and axis.get_units() is None:
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    if spec.get("tickformat", "").endswith("%"):
        axis.set_major_formatter(PercentFormatter(1))
    elif suffix := spec.get("ticksuffix"):
        axis.set_major_formatter(lambda value, _: f"{value:g}{suffix}".replace("-", "−"))
    if "range" in spec:
        getattr(axes, f"set_{letter}lim")([10.0**end if log else end for end in spec["range"]])
    elif spec.get("rangemode") == "tozero" and not log:
        getattr(axes, f"set_{letter}lim")(min(0, axis.get_view_interval()[0]))
    if spec.get("autorange") == "reversed":
        axis.set_inverted(True)
    if spec.get("showgrid", True):
        axis.grid(color=GRID, linewidth=0.6)
    if spec.get("zeroline") and not log:
        (axes.axvline if letter == "x" else axes.axhline)(0, color=INK, linewidth=0.5)
    if (side := spec.get("side")) in ("top", "right"):
        axis.set_ticks_position(side)
        axis.set_label_position(side)

    # An axis that several plots share is labelled on the one that it is anchored to.
    other = pair[letter == "x"]
    anchored = spec.get("anchor", other[0] if name == letter else other) in (other, "free")
    if not (anchored and spec.get("showticklabels", True) and spec.get("visible", True)):
        axis.set_tick_params(which="both", label1On=False, label2On=False)
    if anchored:
        axis.set_label_text(matplotlib_text(_title(spec)))


def _title(spec: Part) -> str:
    title = spec.get("title") or ""
    return title.get("text", "") if isinstance(title, dict) else title


def _in_data(part: Part) -> list[bool]:
    """Whether the x and the y of a shape or annotation are in the units of the data."""
    return [not part.get(ref, "").endswith(("paper", "domain")) for ref in ("xref", "yref")]


def _frame(paper: Axes, plots: dict[Pair, Axes], part: Part) -> tuple[Axes, Transform]:
    """The plot that a shape or annotation belongs to, and the meaning of its coordinates."""
    refs = part.get("xref", "x"), part.get("yref", "y")
    names = [ref.split()[0] for ref in refs]
    host = max(plots, key=lambda pair: (pair[0] == names[0]) + (pair[1] == names[1]))
    axes = plots[host]
    x, y = (
        paper.transAxes if ref == "paper" else axes.transAxes if " " in ref else axes.transData
        for ref in refs
    )
    return axes, blended_transform_factory(x, y)


def _draw_shape(paper: Axes, plots: dict[Pair, Axes], shape: Part) -> None:
    axes, frame = _frame(paper, plots, shape)
    x0, x1, y0, y1 = (shape[key] for key in ("x0", "x1", "y0", "y1"))
    opacity, kind = shape.get("opacity", 1), shape.get("type", "rect")
    if kind not in ("line", "rect"):
        raise ValueError(f"Only lines and rectangles can be drawn as shapes, not a {kind}.")
    on_x, on_y = _in_data(shape)
    corners = [(x if on_x else 1, y if on_y else 1) for x, y in ((x0, y0), (x1, y1))]
    axes.update_datalim(corners, on_x, on_y)
    axes.autoscale_view()
    line = stroke(shape.get("line", {}), opacity)
    look: Part = {"transform": frame, "zorder": 1 if shape.get("layer") == "below" else 4}
    # A shape measured on the paper runs through every plot that shares its other axis.
    name = shape.get("xref", "x") if on_x else shape.get("yref", "y")
    through = "paper" in (shape.get("xref"), shape.get("yref"))
    for host in [plot for pair, plot in plots.items() if through and name in pair] or [axes]:
        if kind == "line":
            host.add_artist(Line2D([x0, x1], [y0, y1], **line, **look))
        else:
            face = colour(shape.get("fillcolor", "transparent"), opacity)
            edge = {"edgecolor": line["color"], "ls": line["linestyle"], "lw": line["linewidth"]}
            host.add_artist(Rectangle((x0, y0), x1 - x0, y1 - y0, facecolor=face, **edge, **look))


def _draw_annotation(paper: Axes, plots: dict[Pair, Axes], note: Part) -> None:
    axes, frame = _frame(paper, plots, note)
    place = []
    for letter, in_data in zip("xy", _in_data(note), strict=True):
        axis, value = getattr(axes, f"{letter}axis"), note[letter]
        if isinstance(value, str):
            value = axis.convert_units(matplotlib_text(value))
        elif in_data and axis.get_scale() == "log":
            value = 10.0**value  # plotly places annotations, but not shapes, by their logarithm
        low, high = sorted(axis.get_view_interval())
        if in_data and not low - 1e-9 * abs(low) <= value <= high + 1e-9 * abs(high):
            return
        place.append(value)
    font, arrow = note.get("font", {}), note.get("showarrow", True)
    ink = colour(font.get("color", INK))
    right = note.get("xshift", 0) + (note.get("ax", -10) if arrow else 0)
    up = note.get("yshift", 0) - (note.get("ay", -30) if arrow else 0)
    across, upward = (_anchor(note, letter) for letter in "xy")
    right += {"left": 2, "right": -2}.get(across, 0)
    up += {"bottom": 2, "top": -2}.get(upward, 0)
    paper.annotate(
        matplotlib_text(note.get("text")),
        (place[0], place[1]),
        xycoords=frame,
        xytext=(right * POINTS_PER_PIXEL, up * POINTS_PER_PIXEL),
        textcoords="offset points",
        horizontalalignment=across,
        verticalalignment=upward,
        rotation=-note.get("textangle", 0),
        color=ink,
        fontsize=font.get("size", 12) * POINTS_PER_PIXEL,
        arrowprops={"arrowstyle": "->", "color": ink, "linewidth": 0.8} if arrow else None,
        annotation_clip=False,
    )


def _anchor(note: Part, letter: str) -> str:
    """As in plotly, text placed on the paper leans away from the nearer edge."""
    anchor = note.get(f"{letter}anchor", "auto")
    if anchor == "auto" and not _in_data(note)[letter == "y"]:
        sides = ("left", "center", "right") if letter == "x" else ("bottom", "center", "top")
        return sides[int(note[letter] > 1 / 3) + int(note[letter] >= 2 / 3)]
    return "center" if anchor in ("auto", "middle") else anchor


def _draw_heading(paper: Axes, layout: Part, entries: list[tuple[Any, str]]) -> None:
    """The legend in as few rows as fit above the plots, and the title above that."""
    top: Any = paper
    for columns in range(len(entries), 0, -1):
        # Matplotlib fills column by column, and a reader goes row by row.
        handles, labels = zip(
            *(entry for first in range(columns) for entry in entries[first::columns]), strict=True
        )
        top = paper.legend(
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
        if top.get_window_extent().width <= paper.get_window_extent().width:
            break
    if title := matplotlib_text(_title(layout)):
        paper.annotate(
            title, (0, 1), xycoords=top, xytext=(0, 6), textcoords="offset points", fontsize=11
        )
