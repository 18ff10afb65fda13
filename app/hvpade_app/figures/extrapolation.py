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
from .curve_labels import Named, curve_labels
from .fit_scene import BAND_GRID, Edges, Scene
from .style import Figure, Part, Style

_CURVE_POINTS = 110
_HIGHEST_Q2 = 50.0
_REACHES = (20, 50, 100, 500)
# The share of the height that lies below the upper plot.
_FLOOR = 0.25
# The least size of the upper plot in pixels, on a desk and on a phone.
_PIXELS, _PHONE_PIXELS = (440, 260), (270, 230)
# A band's name is this high, as a share of the reach, and this wide, as a factor in Q².
_LINE, _WORDS = 0.13, 10.0
_LOOSE, _TIGHT = "allowed by R ≥ 0", "by the bounds"
_SHORT = {_LOOSE: "R ≥ 0", _TIGHT: "bounds"}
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

    zero = style.line(extent, [0, 0], style.TRUTH, width=1.3, hoverinfo="skip")
    curves = [_named(scene, trace) for trace in _fits(scene, q2, unit, reach)]
    traces, notes = _bands(scene, reference, extent, reach, [curve.trace for curve in curves])
    if extra:
        curves.append(Named(extra(q2, unit), "<b>by hand</b>", 7))
    traces += [zero, *(curve.trace for curve in curves), *_points(scene, offsets, errors)]
    if scene.truth:
        curves.append(Named(zero, name, len(name)))

    cut = float(q2_from_x(scene.x_max)) if scene.observable is None else math.inf
    areas = _shares(reference, q2, float(window[1]), cut)
    shapes = [style.vertical_span(*window) | {"yref": "y", "y0": -1e4, "y1": 1e4}]
    top: Part = {"yref": "paper", "yanchor": "top", "size": 12}
    middle = math.log10(max(float(window[0]), extent[0]) * window[1]) / 2
    remark = "<br>errors are correlated" if data.systematics or data.cov is not None else ""
    notes.append(style.label(f"<b>measured</b>{remark}", middle, 1, **top))
    if extent[0] < cut < extent[1]:
        line = style.vertical_line(cut, Style(style.INK, "solid"))
        shapes += [line | {"y0": _FLOOR}, line | {"yref": "y2", "y1": 0.6}]

    def labels(narrow: bool) -> list[Part]:
        found = [n | {"text": _SHORT.get(n["text"], n["text"])} if narrow else n for n in notes]
        found += curve_labels(curves, extent, reach, _PHONE_PIXELS if narrow else _PIXELS)
        found += _share_labels(reference, float(window[1]), cut, scene.x_max, narrow)
        if scene.copies:
            count = len(scene.copies)
            words = "1 more fit is a copy" if count == 1 else f"{count} more fits are copies"
            words = words.replace(" more", "") if narrow else f"{words} of these"
            found.append(style.label(words, middle, -reach, yanchor="bottom"))
        return found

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
        style.axis(f"Δα<sub>had</sub> / {name} − 1 (%)", (-reach, reach), domain=[_FLOOR, 1]),
        yaxis2=style.axis(
            "share<br>of a<sub>μ</sub>", (0, 1.08), domain=[0, 0.18], tickvals=[], fixedrange=True
        ),
        shapes=shapes,
        annotations=labels(narrow=False),
        margin={"l": 54, "r": 62, "t": 20, "b": 38},
        showlegend=False,
        meta={
            "subject": "ratio",
            "relative": True,
            "copies": scene.copies,
            "narrow": {"annotations": labels(narrow=True)},
        },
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
    scene: Scene, reference: Curve, extent: tuple[float, float], reach: float, curves: list[Part]
) -> tuple[list[Part], list[Part]]:
    """The envelopes, any replicas that were asked for, and the pinned envelope, with labels."""
    traces: list[Part] = []
    notes: list[Part] = []
    q2 = q2_from_x(BAND_GRID[1:])
    unit = reference(-q2)

    def relative(edges: Edges) -> Edges:
        low, high = (_relative(edge[1:], unit, reach) for edge in edges)
        return low, high

    def name(edge: Floats, text: str, colour: str, side: str) -> None:
        """Inside the band at its right end, as near to its edge as the curves leave room."""
        end = np.clip(np.interp(math.log(extent[1]), np.log(q2), edge), -reach, reach)
        step = _LINE * reach * (-1 if side == "top" else 1)
        passing = [curve["y"][curve["x"] > extent[1] / _WORDS] for curve in curves]
        middles = [end + (row + 0.5) * step for row in range(max(int(-end / step), 1))]
        clear = (y for y in middles if all(_misses(ys, y, abs(step) / 2) for ys in passing))
        y, start = next(clear, None), np.flatnonzero(np.abs(edge) >= reach)
        if y is None and start.size and q2[start[0]] < extent[1] / _WORDS**1.5:
            # A steep curve crosses every row, so the name starts where the band fills the plot.
            x = math.log10(q2[start[0]])
            notes.append(style.label(text, x, float(middles[0]), colour, xanchor="left"))
            return
        place: Part = {"xref": "paper", "xanchor": "right"}
        notes.append(style.label(text, 1, float(middles[0] if y is None else y), colour, **place))

    if scene.bands:
        look = style.DOUBT if scene.allowed.level == "warning" else style.ENVELOPE
        loose = relative(scene.bands.unbounded or scene.bands.envelope)
        outer = style.ENVELOPE if scene.bands.unbounded else look
        traces.append(style.band(q2, *loose, outer, opacity=0.17, meta="unbounded"))
        name(loose[1], _LOOSE, style.ENVELOPE_INK, "top")
        if scene.bands.unbounded:
            tight = relative(scene.bands.envelope)
            traces.append(style.band(q2, *tight, look, opacity=0.36, meta="bounded"))
            ink = look.colour if look is style.DOUBT else style.ENVELOPE_INK
            name(tight[0], _TIGHT, ink, "bottom")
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
            place: Part = {"xanchor": "right", "yanchor": "bottom"}
            x, y = math.log10(q2[i]), float(high[i])
            notes.append(style.label("pinned", x, y, style.PINNED.colour, size=12, **place))
    return traces, notes


def _misses(y: Floats, middle: float, room: float) -> bool:
    return bool(np.all(y > middle + room) or np.all(y < middle - room))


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


def _named(scene: Scene, trace: Part) -> Named:
    form = scene.fits[trace["meta"]].form
    name = style.escape(form.symbol, 12)
    return Named(trace, f"<b>{name}</b>", 1.15 * len(name), 15 if form.printed[1] else 12)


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


def _shares(reference: Curve, q2: Floats, end: float, cut: float) -> list[Part]:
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
    return [
        style.band(q2[part], 0, density[part], look, opacity=opacity, yaxis="y2", meta="share")
        for part, look, opacity in parts
        if part.any()
    ]


def _share_labels(
    reference: Curve, end: float, cut: float, x_max: float, narrow: bool
) -> Iterator[Part]:
    """How much of a_μ lies beyond the data, and beyond x_max."""

    def beyond(q2: float, words: str, y: float, colour: str) -> Part:
        # Words that start too far right, or on top of the peak, end at the right edge instead.
        if narrow or not 0.05 < q2 < 3:
            place: Part = {"x": 1, "xref": "paper", "xanchor": "right", "xshift": 54}
        else:
            place = {"x": math.log10(q2), "xanchor": "left", "xshift": 4}
        return style.label(words, y=y, colour=colour, yref="y2", size=12, **place)

    share = _percent(_share_beyond(reference, float(x_from_q2(end))))
    yield beyond(end, f"<b>{share}</b> beyond the data", 0.86, style.DOUBT.colour)
    if x_max == 1:
        yield beyond(math.inf, f"{style.X_MAX} = 1: to Q² = ∞ →", 0.4, style.INK)
    else:
        words = f"<b>{_percent(_share_beyond(reference, x_max))}</b> beyond {style.X_MAX}"
        yield beyond(cut, words, 0.4, style.INK)


def _percent(share: float) -> str:
    return f"{share:.0%}" if share > 0.095 else f"{100 * share:.2g}%"
