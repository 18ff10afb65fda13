"""Poles, zeros and cuts in the t plane, one strip for each fit."""

import numpy as np
from numpy.typing import ArrayLike

from hvpade._base import Floats, numbers

from ..text.notation import symbol
from . import style
from .fit_scene import Scene
from .style import Figure, Part, Style

# Re t is drawn linearly within this many GeV² of zero, and logarithmically beyond.
_LINEAR = 0.02
_FARTHEST = 300.0
_TICKS = (-100, -10, -1, -0.1, 0, 0.1, 1, 10, 100)
MARKERS = {"pole": "x-thin", "zero": "circle-open", "branch point": "diamond"}


def _across(t: ArrayLike) -> Floats:
    """Where Re t is drawn. What lies beyond the axis is drawn at its end."""
    return np.arcsinh(np.clip(np.real(np.asarray(t)), -_FARTHEST, _FARTHEST) / _LINEAR)


def _up(row: int, t: ArrayLike) -> Floats:
    """Where Im t is drawn: off the strip's axis by the sine of the phase of t."""
    return -row + 0.45 * np.sin(np.angle(np.asarray(t, dtype=complex)))


def plane_figure(scene: Scene) -> Figure:
    """Each fit's singularities and zeros, with the threshold and the integration path."""
    fits, limits = list(scene.fits.values()), scene.fits.constraints
    marks: dict[str, list[tuple[int, complex, str]]] = {kind: [] for kind in MARKERS}
    cuts: dict[Style, list[tuple[float, float]]] = {}
    for row, fit in enumerate(fits):
        curve = fit.approximant
        marks["pole"] += [(row, t, "") for t in curve.poles]
        marks["zero"] += [(row, t, "") for t in curve.zeros]
        for point, exponent in curve.cuts:
            marks["branch point"].append((row, point, f", exponent {numbers([exponent])}"))
            # A cut runs from its branch point straight away from the origin.
            ends = _across([point, np.copysign(_FARTHEST, point.real)]), _up(row, [point, point])
            line = cuts.setdefault(style.style_of(fit.form), [])
            line += [*zip(*ends, strict=True), (np.nan, np.nan)]

    traces = []
    for look, line in cuts.items():
        x, y = np.transpose(line)
        traces.append(style.line(x, y, Style(look.colour), width=3, opacity=0.45, hoverinfo="skip"))
    for kind, found in marks.items():
        colours = [style.style_of(fits[row].form).colour for row, _, _ in found]
        trace = style.points(
            [_across(t) for _, t, _ in found],
            [_up(row, t) for row, t, _ in found],
            style.DATA,
            meta=kind,
            customdata=[fits[row].name for row, _, _ in found],
            text=[
                f"{symbol(fits[row].form)}: {kind} at t = {numbers([t])} GeV²{more}"
                for row, t, more in found
            ],
            hovertemplate="%{text}<extra></extra>",
        )
        key = style.points([np.nan], [np.nan], style.DATA, kind)
        traces += [trace | marker_of(kind, colours), key | marker_of(kind, style.INK)]

    threshold = limits.bounds.threshold
    left = _across(-_FARTHEST if limits.name == "free" else -0.12) - 0.3
    above: Part = {"yref": "paper", "yanchor": "top"}
    made = style.figure(
        traces,
        style.axis(
            f"Re {style.T_TITLE}",
            (float(left), float(_across(_FARTHEST)) + 0.3),
            tickvals=_across(_TICKS),
            ticktext=[f"{tick:g}".replace("-", "−") for tick in _TICKS],
        ),
        style.axis(
            "Im t (one strip per fit)",
            (0.4 - len(fits), 0.6 + 0.09 * len(fits)),
            tickvals=[-row for row in range(len(fits))],
            ticktext=[fit.form.symbol for fit in fits],
            tickfont={"size": 13 if len(fits) < 11 else 8},
        ),
        shapes=[
            style.vertical_span(float(left), 0),
            style.vertical_line(float(_across(threshold))),
        ],
        annotations=[
            style.label("data, integral", 0, 1, xanchor="right", **above),
            style.label("threshold", float(_across(threshold)), 1, xanchor="left", **above),
        ],
    )
    made["layout"]["legend"] |= {"itemclick": False, "itemdoubleclick": False}
    return made


def marker_of(kind: str, colour: str | list[str], size: int = 8) -> Part:
    """The marker of a pole, a zero or a branch point."""
    size += 2 if kind == "zero" else 0
    outline = {"color": colour, "width": 0 if kind == "branch point" else 1.8}
    return {"marker": {"symbol": MARKERS[kind], "color": colour, "size": size, "line": outline}}
