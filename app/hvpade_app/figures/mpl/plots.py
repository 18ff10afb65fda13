"""Plotly's layout in matplotlib: its axes, shapes, annotations and legend."""

from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.legend_handler import HandlerTuple
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator, MultipleLocator, NullLocator
from matplotlib.transforms import (
    Bbox,
    BboxTransformTo,
    Transform,
    TransformedBbox,
    blended_transform_factory,
)

from ..style import GRID, Part
from .text import matplotlib_text
from .traces import POINTS_PER_PIXEL, colour, stroke

# The part of the canvas that plotly calls the paper.
_LEFT, _BOTTOM, _WIDTH, _HEIGHT = 0.1, 0.1, 0.88, 0.82
_PADDING = {"left": 2, "right": -2, "bottom": 2, "top": -2}


class Plots:
    """One plot for each pair of an x and a y axis, by their names in a trace, such as x and y2."""

    def __init__(self, canvas: Canvas, layout: Part) -> None:
        self._specs = {
            key.replace("axis", ""): layout[key] for key in sorted(layout) if key[1:5] == "axis"
        }
        self._canvas, self._paper = canvas, Bbox.from_bounds(_LEFT, _BOTTOM, _WIDTH, _HEIGHT)
        self._area = TransformedBbox(self._paper, canvas.transFigure)
        self.axes: dict[tuple[str, str], Axes] = {}
        for y in (name for name in self._specs if name[0] == "y"):
            for x in (name for name in self._specs if name[0] == "x"):
                if self._anchor(y) == x or self._anchor(x) == y:
                    self.axes[x, y] = self._make(canvas, x, y)

    def _anchor(self, name: str) -> str:
        return self._specs[name].get("anchor", "y" if name[0] == "x" else "x")

    def _using(self, name: str) -> Axes | None:
        return next((axes for pair, axes in self.axes.items() if name in pair), None)

    def _make(self, canvas: Canvas, x: str, y: str) -> Axes:
        (left, right), (bottom, top) = (self._specs[name].get("domain", (0, 1)) for name in (x, y))
        corner = _LEFT + _WIDTH * left, _BOTTOM + _HEIGHT * bottom
        place = *corner, _WIDTH * (right - left), _HEIGHT * (top - bottom)
        axes = canvas.add_axes(
            place, sharex=self._using(x), sharey=self._using(y), facecolor="none"
        )
        for set_scale, name in ((axes.set_xscale, x), (axes.set_yscale, y)):
            if self._specs[name]["type"] == "log":
                set_scale("log", nonpositive="mask")
        return axes

    def finish(self) -> None:
        """Give each axis its range, ticks, grid and title."""
        for (x, y), axes in self.axes.items():
            _finish_axis(axes, "y", self._specs[y], self._anchor(y) == x)
            _finish_axis(axes, "x", self._specs[x], self._anchor(x) == y)

    def fit_canvas(self) -> None:
        """Cut the canvas to what is drawn, so that no label is lost in a window."""
        before, after = self._canvas.get_size_inches(), self._canvas.get_tightbbox().padded(0.08)

        def moved(place: Bbox) -> Any:
            return (place.get_points() * before - after.p0) / after.size

        for axes in self.axes.values():
            axes.set_position(Bbox(moved(axes.get_position())))
        self._paper.set_points(moved(self._paper))
        self._canvas.set_size_inches(*after.size)

    def _frames(self, part: Part) -> list[tuple[Axes, Transform]]:
        """The plots that a shape or an annotation is on, with what its coordinates mean there."""
        refs = [part.get(f"{letter}ref", letter) for letter in "xy"]
        frames: list[tuple[Axes, Transform]] = []
        for pair, axes in self.axes.items():
            meanings: list[Transform] = []
            for name, ref in zip(pair, refs, strict=True):
                known = {
                    name: axes.transData,
                    f"{name} domain": axes.transAxes,
                    "paper": BboxTransformTo(self._area),
                }
                if ref in known:
                    meanings.append(known[ref])
            if len(meanings) == 2:
                frames.append((axes, blended_transform_factory(*meanings)))
        return frames

    def add_shape(self, shape: Part) -> None:
        """Draw a line or a rectangle."""
        x0, x1, y0, y1 = (shape[key] for key in ("x0", "x1", "y0", "y1"))
        for axes, frame in self._frames(shape):
            if shape["type"] == "line":
                drawn: Artist = Line2D([x0, x1], [y0, y1], zorder=4, **stroke(shape["line"]))
            else:
                face = colour(shape["fillcolor"], shape.get("opacity", 1))
                drawn = Rectangle((x0, y0), x1 - x0, y1 - y0, facecolor=face, linewidth=0, zorder=1)
            drawn.set_transform(frame)
            axes.add_artist(drawn)

    def add_annotation(self, note: Part) -> None:
        """Write a label, unless its place is off its axes."""
        (axes, frame), place = self._frames(note)[0], []
        for letter in "xy":
            axis, value = getattr(axes, f"{letter}axis"), note[letter]
            if note.get(f"{letter}ref", letter) in self._specs:
                # Plotly places annotations, but not shapes, by their logarithm.
                value = 10.0**value if axis.get_scale() == "log" else value
                low, high = sorted(axis.get_view_interval())
                if not low - 1e-9 * abs(low) <= value <= high + 1e-9 * abs(high):
                    return
            place.append(value)
        across, upward = note.get("xanchor", "center"), note.get("yanchor", "middle")
        right = _PADDING.get(across, 0) + note.get("xshift", 0)
        up = _PADDING.get(upward, 0) + note.get("yshift", 0)
        backing = {"facecolor": colour(note.get("bgcolor", "none")), "linewidth": 0, "pad": 1}
        axes.annotate(
            matplotlib_text(note["text"]),
            (place[0], place[1]),
            xycoords=frame,
            xytext=(right * POINTS_PER_PIXEL, up * POINTS_PER_PIXEL),
            textcoords="offset points",
            horizontalalignment=across,
            verticalalignment=upward.replace("middle", "center"),
            rotation=-note.get("textangle", 0),
            color=colour(note["font"]["color"]),
            fontsize=note["font"]["size"] * POINTS_PER_PIXEL,
            fontweight="bold" if note["text"].startswith("<b>") else "normal",
            bbox=backing if "bgcolor" in note else None,
            annotation_clip=False,
            zorder=5,
        )

    def add_legend(self, entries: list[tuple[Any, str]]) -> None:
        """Above the plots, in as few rows as fit."""
        for columns in range(len(entries), 0, -1):
            # Matplotlib fills column by column, and a reader goes row by row.
            ordered = [entry for first in range(columns) for entry in entries[first::columns]]
            legend = self.axes["x", "y"].legend(
                *zip(*ordered, strict=True),
                ncols=columns,
                loc="lower left",
                bbox_to_anchor=(0, 1),
                bbox_transform=BboxTransformTo(self._area),
                borderaxespad=0.2,
                columnspacing=1.2,
                frameon=False,
                handlelength=2.4,
                handletextpad=0.5,
                handler_map={tuple: HandlerTuple()},
            )
            if legend.get_window_extent().width <= self._area.width:
                break


def _finish_axis(axes: Axes, letter: str, spec: Part, labelled: bool) -> None:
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
    axis.set_tick_params(
        label1On=labelled and spec.get("showticklabels", True),
        labelrotation=-spec.get("tickangle", 0),
    )
    if -90 < spec.get("tickangle", 0) < 0:
        for label in axis.get_ticklabels():
            label.set(horizontalalignment="right", rotation_mode="anchor")
    if spec.get("showline") is False and not spec.get("showgrid", True) and "domain" not in spec:
        for side in ("top", "right", "left" if letter == "y" else "bottom"):
            axes.spines[side].set_visible(False)
    if spec.get("ticks") == "":
        axis.set_tick_params(which="both", length=0)
    axis.set_label_text(matplotlib_text(spec["title"]["text"]) if labelled else "")
    axis.set_visible(spec.get("visible", True))
