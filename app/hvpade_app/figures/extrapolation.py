"""Data, fits and bands divided by a reference curve, against log Q², above the share of a_μ."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np

from hvpade import Truth
from hvpade._base import Floats
from hvpade.physics import Y_SCALE, Curve, q2_from_x, x_from_q2

from ..text.notation import symbol
from . import style
from .fit_scene import BAND_GRID, Edges, Scene
from .style import Figure, Part, Style

_CURVE_POINTS = 110
_HIGHEST_Q2 = 50.0
_REACHES = (20, 50, 100, 500)
# Labels keep this far apart, as shares of the plot's width and of its height.
_APART = 0.075, 0.07
# Further curves to draw, from the grid of Q² and the reference's y on it.
Extra = Callable[[Floats, Floats], Part]


def reference_of(scene: Scene) -> tuple[str, Curve]:
    """The truth; for a user's data, the best fit that has an a_μ; failing that, a compilation."""
    if scene.truth is not None:
        return "truth", scene.truth
    for fit in sorted(scene.fits.values(), key=lambda fit: (fit is not scene.fits.best, fit.chi2)):
        curve = fit.approximant
        if not curve.obstacle() and np.all(curve(-np.geomspace(1e-6, 1e4, 60)) > 0):
            return "best fit" if fit is scene.fits.best else symbol(fit.form), curve
    return "KNT18", Truth.named("knt18")


def extrapolation_figure(scene: Scene, extra: Extra | None = None) -> Figure:
    """Where the fits agree, where they part, and how much of a_μ lies there."""
    data = scene.fits.data
    name, reference = reference_of(scene)
    window = q2_from_x(np.clip(data.window, 1e-3, 1 - 1e-9))
    extent = _round_down(min(0.8 * window[0], 4e-4)), max(_HIGHEST_Q2, 2 * data.q2.max())
    q2 = _grid(scene, extent)
    unit = reference(-q2)
    predicted = data.predict(reference)
    with np.errstate(all="ignore"):
        offsets, errors = 100 * (data.dalpha_had / predicted - 1), 100 * data.err / predicted
    needed = np.nanpercentile(np.abs(offsets) + errors, 75)
    reach = next((reach for reach in _REACHES if reach >= needed), _REACHES[-1])

    traces, notes = _bands(scene, reference, extent, reach)
    traces.append(style.line(extent, [0, 0], style.TRUTH, width=1.3, hoverinfo="skip"))
    curves = list(_fits(scene, q2, unit, reach))
    notes += _curve_labels(scene, curves, name if scene.truth else "", extent, reach)
    traces += [*curves, *([extra(q2, unit)] if extra else []), *_points(scene, offsets, errors)]

    cut = float(q2_from_x(scene.x_max)) if scene.observable is None else math.inf
    areas, shares = _shares(reference, q2, float(window[1]), cut, scene.x_max)
    shapes = [style.vertical_span(*window) | {"yref": "y", "y0": -1e4, "y1": 1e4}]
    top = {"yref": "paper", "yanchor": "top", "size": 12}
    left = max(float(window[0]), extent[0])
    notes.append(style.label("measured", math.log10(left * window[1]) / 2, 1, **top))
    if extent[0] < cut < extent[1]:
        shapes.append(style.vertical_line(cut, Style(style.INK, "solid")))
    if scene.copies:
        count = len(scene.copies)
        words = "1 more fit is a copy" if count == 1 else f"{count} more fits are copies"
        corner = {"xref": "paper", "xanchor": "left", "yanchor": "bottom"}
        notes.append(style.label(f"{words} of these", 0.02, -reach, **corner))
    decades = range(math.ceil(math.log10(extent[0])), math.floor(math.log10(extent[1])) + 1)
    return style.figure(
        [*traces, *areas],
        style.axis(
            style.Q2_TITLE,
            extent,
            log=True,
            anchor="y2",
            tickvals=[10.0**power for power in decades],
            ticktext=[f"{10.0**power:g}" for power in decades],
        ),
        style.axis(f"Δα<sub>had</sub> / {name} − 1 (%)", (-reach, reach), domain=[0.24, 1]),
        yaxis2=style.axis(
            "share<br>of a<sub>μ</sub>", (0, 1.08), domain=[0, 0.2], tickvals=[], fixedrange=True
        ),
        shapes=shapes,
        annotations=notes + shares,
        margin={"l": 54, "r": 44, "t": 8, "b": 38},
        showlegend=False,
        meta={"subject": "ratio", "relative": True, "copies": scene.copies},
    )


def _round_down(value: float) -> float:
    decade = 10.0 ** math.floor(math.log10(value))
    return decade * max(lead for lead in (1, 2, 4) if lead * decade <= value * (1 + 1e-9))


def _grid(scene: Scene, extent: tuple[float, float]) -> Floats:
    """Q² across the plot, with more points around any pole, which a line would step over."""
    q2 = np.geomspace(*extent, _CURVE_POINTS)
    if scene.fits.constraints.name != "free":
        return q2
    poles = np.concatenate([fit.approximant.poles for fit in scene.fits.values()])
    places = -poles[(poles.imag == 0) & (poles.real < 0)].real
    near = np.outer(places, 1 + np.outer([-1, 1], np.geomspace(1e-5, 0.1, 12)).ravel())
    return np.union1d(q2, near[(near > q2[0]) & (near < q2[-1])])


def _relative(y: Floats, unit: Floats, reach: float) -> Floats:
    """In percent, and kept within what a line can be drawn to."""
    return np.clip(100 * (y / unit - 1), -100 * reach, 100 * reach)


def _bands(
    scene: Scene, reference: Curve, extent: tuple[float, float], reach: float
) -> tuple[list[Part], list[Part]]:
    """The envelopes, any replicas that were asked for, and the pinned envelope, with labels."""
    traces: list[Part] = []
    notes: list[Part] = []
    q2 = q2_from_x(BAND_GRID[1:])
    unit = reference(-q2)

    def relative(edges: Edges) -> list[Floats]:
        return [_relative(edge[1:], unit, reach) for edge in edges]

    def name(edge: Floats, text: str, colour: str, side: str) -> None:
        y = np.clip(np.interp(math.log(extent[1]), np.log(q2), edge), -reach, reach)
        place = {"xref": "paper", "xanchor": "right", "yanchor": side}
        notes.append(style.label(text, 1, float(y), colour, **place))

    if scene.bands:
        look = style.STALE if scene.stale else style.ENVELOPE
        loose = relative(scene.bands.unbounded or scene.bands.envelope)
        traces.append(style.band(q2, *loose, look, opacity=0.17, meta="unbounded"))
        name(loose[1], "allowed by R ≥ 0", style.ENVELOPE_INK, "top")
        if scene.bands.unbounded:
            tight = relative(scene.bands.envelope)
            traces.append(style.band(q2, *tight, look, opacity=0.36, meta="bounded"))
            name(tight[0], "by the bounds", style.ENVELOPE_INK, "bottom")
        replicas = scene.bands.replicas(scene.highlight)
        if replicas:
            own = style.STALE if scene.stale else style.style_of(scene.fit.form)
            traces.append(style.band(q2, *relative(replicas), own, meta=scene.highlight))
    if scene.pinned:
        low, high = relative(scene.pinned.edges)
        for edge in (low, high):
            traces.append(style.line(q2, edge, style.PINNED, meta="pinned", hoverinfo="skip"))
        at = np.flatnonzero((high < 0.6 * reach) & (q2 < extent[1]))[-1:]
        for i in at:
            place = {"xanchor": "right", "yanchor": "bottom"}
            x, y = math.log10(q2[i]), float(high[i])
            notes.append(style.label("pinned", x, y, style.PINNED.colour, size=12, **place))
    return traces, notes


def _fits(scene: Scene, q2: Floats, unit: Floats, reach: float) -> Iterator[Part]:
    for fit in scene.fits.values():
        if fit.name in scene.copies:
            continue
        with np.errstate(all="ignore"):
            y = _relative(fit.approximant(-q2), unit, reach)
        same = [fit.name, *(copy for copy, of in scene.copies.items() if of == fit.name)]
        yield style.line(
            q2,
            y,
            style.style_of(fit.form),
            width=3.2 if scene.highlight in same else 2,
            meta=fit.name,
            hovertemplate=" = ".join(symbol(scene.fits[name].form) for name in same)
            + "<br>%{y:+.2f}% at Q² = %{x:.3g} GeV²<extra></extra>",
        )


def _curve_labels(
    scene: Scene, curves: list[Part], zero: str, extent: tuple[float, float], reach: float
) -> Iterator[Part]:
    """Each curve's name where it leaves the plot. Crowded names move along that edge."""
    low, high = np.log10(extent)
    leaving: dict[str, list[tuple[float, str]]] = {"right": [], "top": [], "bottom": []}
    for curve in curves:
        x, y = np.log10(curve["x"]), curve["y"]
        inside = np.flatnonzero(np.abs(y) <= reach)
        if not inside.size:
            continue
        i = inside[-1]
        if i == y.size - 1:
            leaving["right"].append((y[i], curve["meta"]))
        else:
            beyond = y[i + 1] if np.isfinite(y[i + 1]) else math.copysign(2 * reach, y[i])
            step = (math.copysign(reach, beyond) - y[i]) / (beyond - y[i])
            place = x[i] + step * (x[i + 1] - x[i])
            leaving["top" if beyond > 0 else "bottom"].append((place, curve["meta"]))
    if zero:
        leaving["right"].append((0.0, ""))
    for edge, found in leaving.items():
        found.sort()
        gap = 2 * reach * _APART[1] if edge == "right" else (high - low) * _APART[0]
        limit = reach if edge == "right" else high - gap
        for place, (_, name) in zip(_spread([p for p, _ in found], gap, limit), found, strict=True):
            where: Part = {"x": 1, "y": place, "xref": "paper", "xanchor": "left"}
            if edge != "right":
                # Clear of the bands' own labels, which lie along the edge.
                y = 0.88 * reach if edge == "top" else -0.98 * reach
                where = {"x": place, "y": y, "xanchor": "left", "yanchor": edge}
            if not name:
                yield style.label(zero, colour=style.INK, size=12, **where)
                continue
            form = scene.fits[name].form
            text, colour = f"<b>{style.escape(form.symbol, 12)}</b>", style.style_of(form).colour
            size = 15 if form.printed[1] else 12
            yield style.label(
                text, colour=colour, size=size, name=name, captureevents=True, **where
            )


def _spread(places: list[float], gap: float, limit: float) -> list[float]:
    """The nearest rising places that are `gap` apart, by isotonic regression, up to `limit`."""
    pools: list[list[float]] = []
    for i, place in enumerate(places):
        pools.append([place - i * gap])
        while len(pools) > 1 and np.mean(pools[-2]) > np.mean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    levels = [float(np.mean(pool)) for pool in pools for _ in pool]
    highest = limit - (len(places) - 1) * gap
    return [min(level, highest) + i * gap for i, level in enumerate(levels)]


def _points(scene: Scene, offsets: Floats, errors: Floats) -> Iterator[Part]:
    data = scene.fits.data
    hover = f"{style.escape(data.name)}<br>%{{y:+.2f}}% at Q² = %{{x:.3g}} GeV²<extra></extra>"
    for name, chosen in (("data", ~data.outside), ("outside", data.outside)):
        if chosen.any():
            yield style.points(
                data.q2[chosen],
                offsets[chosen],
                style.DATA,
                name,
                errors=(errors[chosen], errors[chosen]),
                hollow=name == "outside",
                size=9 if name == "outside" else 5 if len(data) < 80 else 2.5,
                showlegend=False,
                hovertemplate=hover,
            )


@lru_cache(maxsize=64)
def _share_beyond(reference: Curve, x: float) -> float:
    return 1 - reference.a_mu(x) / reference.a_mu()


def _shares(
    reference: Curve, q2: Floats, end: float, cut: float, x_max: float
) -> tuple[list[Part], list[Part]]:
    """The integrand of a_μ for each unit of ln Q², so that equal areas are equal shares."""
    q2 = np.union1d(q2, [edge for edge in (end, cut) if q2[0] < edge < q2[-1]])
    x = x_from_q2(q2)
    density = (1 - x) ** 2 * x / (2 - x) * reference(-q2) / Y_SCALE
    density /= density.max()
    parts = (
        (q2 <= min(end, cut), style.STALE, 0.45),
        ((q2 >= end) & (q2 <= cut), style.BEYOND, 0.85),
        (q2 >= cut, style.STALE, 0.18),
    )
    areas = [
        style.band(q2[part], 0, density[part], look, opacity=opacity, yaxis="y2", meta="share")
        for part, look, opacity in parts
        if part.any()
    ]
    place = {"yref": "y2", "size": 12}
    beyond = f"<b>{_percent(_share_beyond(reference, float(x_from_q2(end))))}</b> beyond the data"
    start = math.log10(end)
    notes = [style.label(beyond, start, 0.86, style.DOUBT.colour, xanchor="left", **place)]
    if x_max < 1 and math.isfinite(cut):
        words = f"<b>{_percent(_share_beyond(reference, x_max))}</b> beyond {style.X_MAX}"
    else:
        words = f"{style.X_MAX} = 1: to Q² = ∞ →"
    if q2[0] < cut < 2:
        notes.append(style.label(words, math.log10(cut), 0.42, style.INK, xanchor="left", **place))
    else:
        notes.append(style.label(words, 1, 0.42, style.INK, xref="paper", xanchor="right", **place))
    return areas, notes


def _percent(share: float) -> str:
    return f"{share:.0%}" if share > 0.095 else f"{100 * share:.2g}%"
