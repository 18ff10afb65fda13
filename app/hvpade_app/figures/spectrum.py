"""R(s) and its bounds, with what stands for it: the fits' singularities, and poles made by hand."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from hvpade import DataSet
from hvpade._base import Floats, Printed
from hvpade.inference import Envelope, Fit, HandCurve, PoleProblem
from hvpade.physics import WEIGHT_PER_R, Bounds, Quantity, measured_ranges

from ..settings import Settings
from ..settings.by_hand import HIGHEST_POLE
from ..text.notation import symbol
from . import style
from .fit_plane import MARKERS, marker_of
from .fit_scene import Scene
from .style import Figure, Part, Style

BY_HAND = Style("#8b50d6", label="by hand")

_TOP, _RIGHT = 14.0, 1.15 * HIGHEST_POLE
_TICKS = (0.03, 0.1, 0.3, 0.5, 1, 2, 3, 5, 10)
_RESONANCES = {"ρ": 0.78, "φ": 1.02, "J/ψ": 3.1}
_MEASURED = Style(style.MUTED)
_ENDS = Style("#d55e00", marker="triangle-down"), Style("#0072b2", "dash", "triangle-up")

pole_problem = lru_cache(maxsize=4)(PoleProblem.of)


def hand_of(data: DataSet, settings: Settings) -> HandCurve:
    """The curve made by hand. A pole that the threshold has passed sits on the threshold."""
    energies, *areas = np.transpose(settings.poles)
    energies = np.maximum(energies, math.sqrt(settings.threshold))
    return pole_problem(data, settings.threshold).curve(energies, *areas)


def by_hand_trace(hand: HandCurve, q2: Floats, reference: Floats) -> Part:
    """Its percentage above the y of a `reference`, as the trace that a dragged pole moves."""
    percent = 100 * (hand(-q2) / reference - 1)
    live: Part = {"uid": "by-hand", "customdata": np.asarray(reference), "showlegend": False}
    return style.line(q2, percent, BY_HAND, BY_HAND.label, width=2.6, **live)


def spectrum_figure(scene: Scene, hand: HandCurve | None = None, beside: str = "fits") -> Figure:
    """R(s) with the poles of `hand`, beside the `fits` or the envelope's `extremes`."""
    if beside == "extremes":
        return extremes_figure(scene.envelope, scene.quantity, hand)
    fits = [fit for fit in scene.fits.values() if not _is_copy(fit, scene)]
    made = _backdrop(scene.envelope.bounds, hand)
    layout = made["layout"]
    made["data"] += _lanes(fits, 10 ** layout["xaxis"]["range"][0])
    layout["yaxis"]["domain"] = [0, 0.68]
    layout["yaxis2"] = style.axis(
        "",
        (0.4 - len(fits), 0.6),
        domain=[0.7, 1],
        fixedrange=True,
        showline=False,
        ticks="",
        tickvals=[-row for row in range(len(fits))],
        ticktext=[fit.form.symbol for fit in fits],
        tickfont={"size": min(12, 96 // len(fits))},
    )
    return made


def extremes_figure(
    envelope: Envelope, quantity: Quantity, hand: HandCurve | None = None
) -> Figure:
    """The spectra that reach the envelope's two ends: means where R is bounded, poles elsewhere."""
    made = _backdrop(envelope.bounds, hand)
    ranges = [row for row in envelope.bounds.ranges if row.sqrt_s_low < _RIGHT]
    values = Printed(envelope.of(quantity), digits=0).ends.split(" to ")
    ends = zip(envelope.extremes(quantity), _ENDS, ("lowest", "highest"), values, strict=True)
    for spectrum, look, word, value in ends:
        energies, areas = np.sqrt(spectrum.poles), spectrum.weights / WEIGHT_PER_R
        if spectrum.linear:
            energies, areas = np.append(energies, math.inf), np.append(areas, math.inf)
        means = [(*row[:2], spectrum.mean_r(row[:2])[0]) for row in ranges]
        free = np.ones(energies.size, dtype=bool)
        for low, high, _, _ in envelope.bounds.ranges:
            free &= (energies < low) | (energies > high)
        made["data"] += [
            style.line(*_steps(means), look, width=1.3, hoverinfo="skip"),
            *_stems(energies[free], areas[free], look, f"{word}, {value}"),
        ]
    return made


def _is_copy(fit: Fit, scene: Scene) -> bool:
    return fit.effective_form != fit.form and fit.effective_form.name in scene.fits


def _steps(rows: Sequence[Sequence[float]], column: int = 2) -> tuple[Floats, Floats]:
    """The outline of one column over ranges of √s, broken where two of them do not meet."""
    corners: list[tuple[float, float]] = []
    for row in rows:
        if corners and row[0] > corners[-1][0] * (1 + 1e-9):
            corners.append((math.nan, math.nan))
        height = min(row[column], 2 * _TOP)
        corners += [(row[0], height), (min(row[1], 2 * _RIGHT), height)]
    x, y = np.reshape(corners, (-1, 2)).T
    return x, y


def _backdrop(bounds: Bounds, hand: HandCurve | None) -> Figure:
    threshold = math.sqrt(bounds.threshold)
    left = 0.8 * min(threshold, measured_ranges()[0][0])
    energies, measured = _steps(measured_ranges())
    traces = [style.band(energies, 0, measured, _MEASURED, opacity=0.24)]
    labels = [style.label("measured R", math.log10(5.5), 1.1)]
    if bounds.ranges:
        (x, low), (_, high) = _steps(bounds.ranges), _steps(bounds.ranges, 3)
        for run in np.split(np.arange(x.size), np.flatnonzero(np.isnan(x))):
            traces.append(style.band(x[run], low[run], high[run], style.ENVELOPE, opacity=0.55))
        if above := [row.r_high for row in bounds.ranges if row[0] < 10 and row[1] > 5]:
            place = math.log10(7), min(max(above), _TOP - 1)
            labels.append(style.label("bounds", *place, style.ENVELOPE.colour, yanchor="bottom"))
    for name, energy in _RESONANCES.items():
        peak = next(mean for low, high, mean in measured_ranges() if low <= energy < high)
        peak = max([peak, *(row.r_high for row in bounds.ranges if row[0] <= energy < row[1])])
        place = math.log10(energy), min(peak, _TOP - 1.2)
        labels.append(style.label(name, *place, style.INK, yanchor="bottom"))
    upright: Part = {"textangle": -90, "xanchor": "right", "yanchor": "top"}
    labels.append(style.label("threshold", math.log10(threshold), _TOP, **upright))
    if hand is not None:
        stems, heads = _stems(hand.sqrt_s, hand.areas, BY_HAND, BY_HAND.label)
        hidden: Part = {"showlegend": False, "hoverinfo": "skip"}
        traces += [stems | {"uid": "by-hand-stems"}, heads | hidden | {"uid": "by-hand-heads"}]
    ticks: Part = {"tickvals": _TICKS, "ticktext": [f"{tick:g}" for tick in _TICKS]}
    still: Part = {"fixedrange": True, "showgrid": False}
    made = style.figure(
        traces,
        style.axis("√s (GeV)", (left, _RIGHT), log=True, **ticks, **still),
        style.axis("R, or a pole's weight", (0, _TOP), dtick=4, **still),
        shapes=[style.vertical_line(threshold)],
        annotations=labels,
        margin={"l": 46, "r": 12, "t": 24, "b": 38},
        dragmode=False,
    )
    made["layout"]["legend"] |= {"itemclick": False, "itemdoubleclick": False}
    return made


def _stems(energies: ArrayLike, areas: ArrayLike, look: Style, name: str) -> list[Part]:
    """Poles as tall as their ∫ R ds/s. One that is off the axes is drawn at their edge."""
    x, y = np.minimum(energies, 0.93 * _RIGHT), np.minimum(areas, 0.97 * _TOP)
    hints = [
        f"√s = {energy:.3g} GeV, weight {area:.3g}" if energy < math.inf else "a term linear in Q²"
        for energy, area in np.broadcast(energies, areas)
    ]
    upward = np.column_stack([0 * y, y, np.nan * y]).ravel()
    return [
        style.line(np.repeat(x, 3), upward, look, hoverinfo="skip"),
        style.points(
            x, y, look, name, size=10, hovertext=hints, hoverinfo="text", cliponaxis=False
        ),
    ]


def _lanes(fits: Sequence[Fit], left: float) -> list[Part]:
    """A lane for each fit, with what it has at real s > 0. The complex plane shows the rest."""
    marks: dict[str, list[tuple[int, float]]] = {kind: [] for kind in MARKERS}
    traces = []
    for row, fit in enumerate(fits):
        curve = fit.approximant
        found = curve.poles, curve.zeros, [cut.point for cut in curve.cuts]
        for entries, places in zip(marks.values(), found, strict=True):
            entries += [(row, math.sqrt(t.real)) for t in places if t.real > 0 and not t.imag]
        if starts := [energy for lane, energy in marks["branch point"] if lane == row]:
            look = Style(style.style_of(fit.form).colour)
            cut: Part = {"yaxis": "y2", "opacity": 0.45, "hoverinfo": "skip", "meta": fit.name}
            traces.append(style.line([min(starts), _RIGHT], [-row] * 2, look, width=3, **cut))
    for kind, entries in marks.items():
        forms = [fits[row].form for row, _ in entries]
        trace = style.points(
            np.clip([energy for _, energy in entries], 1.07 * left, 0.93 * _RIGHT),
            [-row for row, _ in entries],
            style.DATA,
            yaxis="y2",
            meta=kind,
            customdata=[form.name for form in forms],
            hovertext=[
                f"{symbol(form)}: {kind} at {energy:.3g} GeV"
                for form, (_, energy) in zip(forms, entries, strict=True)
            ],
            hoverinfo="text",
        )
        colours = [style.style_of(form).colour for form in forms]
        key = style.points([np.nan], [np.nan], style.DATA, kind.replace("branch point", "cut"))
        traces += [trace | marker_of(kind, colours, 7), key | marker_of(kind, style.INK, 7)]
    return traces
