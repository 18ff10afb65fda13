"""The data with their fits, the integrand of a_μ, and a_μ against the number of parameters."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from hvpade import Truth
from hvpade._base import Floats
from hvpade.forms import Form, all_families, bracketing_families
from hvpade.inference import Fit
from hvpade.physics import Y_SCALE, x_from_q2

from ..text.notation import symbol
from . import style
from .fit_scene import BAND_GRID, GRID, Scene
from .style import Figure, Part, Style

_STALE = Style(style.MUTED)
_CURVE_POINTS = 70


def _place(form: Form) -> float:
    """Its number of parameters, nudged so that the families stand side by side."""
    index = all_families().index(form.family)
    return form.parameters + (-0.12 if index == 0 else 0.12 * min(index, 4))


def _curves(scene: Scene, x: Floats, weight: Floats | float, legend: bool) -> Iterator[Part]:
    """Every fit, with one legend entry for each sequence."""
    named = set()
    for fit in sorted(scene.fits.values(), key=lambda fit: fit is scene.fit):
        look = style.style_of(fit.form)
        with np.errstate(all="ignore"):
            y = weight * Y_SCALE * fit.approximant.dalpha_had(x)
        yield style.line(
            x,
            np.where(np.abs(y) < 1e9, y, np.nan),
            look,
            look.label,
            width=2.2 if fit is scene.fit else 1.2,
            showlegend=legend and look not in named,
            legendgroup=look.label,
            legendrank=1001 + style.all_styles().index(look),
            meta=fit.name,
            hovertemplate=f"{symbol(fit.form)}: %{{y:.4g}} at x = %{{x:.4f}}<extra></extra>",
        )
        named.add(look)


def _with_singularities(scene: Scene, x: Floats) -> Floats:
    """`x`, with more points around any pole on the path, which a coarse line would step over."""
    if scene.fits.constraints.name != "free":
        return x
    poles = np.concatenate([fit.approximant.poles for fit in scene.fits.values()])
    places = x_from_q2(-poles[(poles.imag == 0) & (poles.real < 0)].real)
    near = np.add.outer(places, np.outer([-1, 1], np.geomspace(1e-6, 0.03, 14)).ravel())
    return np.union1d(x, near[(near > x[0]) & (near < x[-1])])


def _envelope_band(scene: Scene, weight: Floats | float, name: str | None) -> list[Part]:
    if scene.bands is None:
        return []
    low, high = scene.bands.envelope
    look = _STALE if scene.stale else style.ENVELOPE
    return [style.band(BAND_GRID, weight * low, weight * high, look, name, opacity=0.25)]


def _data_points(scene: Scene, weight: Floats | float, legend: bool) -> Iterator[Part]:
    data = scene.fits.data
    y, error = weight * Y_SCALE * data.dalpha_had, weight * Y_SCALE * data.err
    hover = f"{style.escape(data.name)}<br>%{{y:.5g}} at x = %{{x:.4f}}<extra></extra>"
    for name, chosen in (("data", ~data.outside), ("outside", data.outside)):
        if chosen.any():
            yield style.points(
                data.x[chosen],
                y[chosen],
                style.DATA,
                name,
                errors=(error[chosen], error[chosen]),
                hollow=name == "outside",
                size=8 if name == "outside" else 4.5 if len(data) < 80 else 2.5,
                showlegend=legend,
                hovertemplate=hover,
            )


def data_figure(scene: Scene) -> Figure:
    """Δα_had with every fit, above the pulls of the highlighted one."""
    data, fit = scene.fits.data, scene.fit
    margin = 0.04 * (np.ptp(data.x) or 0.1)
    extent = max(data.x.min() - margin, 0), min(data.x.max() + margin, 1)
    x = 1 - np.geomspace(1 - extent[0], max(1 - extent[1], (1 - data.x.max()) / 2), _CURVE_POINTS)
    y = Y_SCALE * data.dalpha_had
    top = 1.08 * y.max()
    y_range = style.steady_range(min(y.min(), 0), max(top, 0), 6)
    if y.min() > -0.05 * top:
        y_range = -0.05 * y_range[1], y_range[1]
    largest = np.nan_to_num(np.abs(fit.pulls), posinf=0).max()
    reach = 4 if largest < 4 else style.steady_range(0, largest, 2)[1]
    pulls = style.points(
        data.x,
        fit.pulls,
        Style(style.style_of(fit.form).colour),
        size=4.5 if len(data) < 80 else 2.5,
        yaxis="y2",
        meta="pulls",
        hovertemplate="pull %{y:.2f} at x = %{x:.4f}<extra></extra>",
    )
    goodness = f"{symbol(fit.form)}: χ²/ndof = {fit.chi2:.2f}/{fit.ndof}"
    corner = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "top"}
    traces = [
        *_envelope_band(scene, 1, None),
        *_curves(scene, _with_singularities(scene, x), 1, legend=True),
        *_data_points(scene, 1, legend=False),
        pulls,
    ]
    return style.figure(
        traces,
        style.axis(style.X_TITLE, extent, anchor="y2"),
        style.axis(style.DALPHA_TITLE, y_range, domain=[0.33, 1]),
        yaxis2=style.axis(
            "pull", (-reach, reach), domain=[0, 0.27], tickvals=np.array([-0.75, 0, 0.75]) * reach
        ),
        shapes=[style.horizontal_span(-1, 1) | {"yref": "y2"}],
        annotations=[style.label(goodness, 0.02, 0.98, style.INK, **corner)],
    )


@lru_cache(maxsize=4)
def _true_integrand(truth: Truth) -> Floats:
    return truth.integrand(GRID)


def integrand_figure(scene: Scene) -> Figure:
    """The integrand of a_μ, with the measured window and the extrapolation marked."""
    data, x_max, look = scene.fits.data, scene.x_max, style.style_of(scene.fit.form)
    low, high = data.window
    x = _with_singularities(scene, GRID)
    traces = _envelope_band(scene, 1 - BAND_GRID, "envelope")
    if scene.bands and (ends := scene.bands.replicas(scene.fit.name)):
        lower, upper = (1 - BAND_GRID) * ends
        name = f"{symbol(scene.fit.form)} replicas"
        traces.append(style.band(BAND_GRID, lower, upper, _STALE if scene.stale else look, name))
    traces += _curves(scene, x, 1 - x, legend=False)
    peak = np.max((1 - data.x) * Y_SCALE * np.abs(data.dalpha_had)) or 1.0
    if scene.truth is not None:
        true = _true_integrand(scene.truth)
        traces.append(style.line(GRID, true, style.TRUTH, "truth", width=1.4))
        peak = true.max()
    elif scene.bands:
        peak = max(peak, np.max((1 - BAND_GRID) * scene.bands.envelope[0]))
    traces += _data_points(scene, 1 - data.x, legend=True)

    top = {"yref": "paper", "yanchor": "top"}
    shapes = [style.vertical_span(low, high), style.vertical_line(x_max, style.DATA)]
    notes = [
        style.label("measured", (low + 3 * high) / 4, 0, yref="paper", yanchor="bottom"),
        style.label(
            style.X_MAX, x_max, 0, style.INK, yref="paper", xanchor="right", yanchor="bottom"
        ),
    ]
    if x_max > high:
        shapes.append(style.vertical_span(high, x_max, "rgba(230,159,0,0.18)"))
        notes.append(style.label(_extrapolated(scene, high), high, 1, xanchor="right", **top))
    y_range = (0, style.steady_range(0, 1.1 * peak, 10)[1])
    axes = style.axis(style.X_TITLE, (0, 1.003)), style.axis(style.INTEGRAND_TITLE, y_range)
    return style.figure(traces, *axes, shapes=shapes, annotations=notes)


def _extrapolated(scene: Scene, end: float) -> str:
    whole, inside = scene.allowed.value, scene.envelope.a_mu(end).value
    if scene.truth is not None:
        whole, inside = scene.true_value, scene.truth.a_mu(end)
    share = f": {1 - inside / whole:.0%} of a<sub>μ</sub>" if whole and inside else ""
    return f"extrapolated{share} →"


def _sequence(scene: Scene, fits: list[Fit]) -> Iterator[Part]:
    """One sequence's values, and the band of its replicas."""
    look = style.style_of(fits[0].form)
    x = np.array([_place(fit.form) for fit in fits])
    y = np.array([scene.values[fit.name].value for fit in fits], dtype=float)
    if scene.bands:
        spreads = [scene.bands.interval(fit.name, scene.x_max) for fit in fits]
        low, high = np.array([(spread.low, spread.high) for spread in spreads], dtype=float).T
        # Each form's band is a box of its own: there is nothing between two orders.
        yield {
            "type": "bar",
            "x": x,
            "y": high - low,
            "base": low,
            "width": 0.16 if fits[0].form.family.brackets else 0.11,
            "marker": {"color": (_STALE if scene.stale else look).translucent(0.38)},
            "legendgroup": look.label,
            "showlegend": False,
            "hovertemplate": "replicas: %{base:.1f} to %{y:.1f}<extra></extra>",
        }
    yield style.points(
        x,
        y,
        look,
        look.label,
        joined=True,
        size=8,
        legendgroup=look.label,
        text=[symbol(fit.form) for fit in fits],
        meta=[fit.name for fit in fits],
        hovertemplate="%{text}: %{y:.1f}<extra></extra>",
    )


def _bracket(scene: Scene, lower: list[Fit], upper: list[Fit]) -> Iterator[Part]:
    """The area between a family's two sequences, each held at its end values beyond its ends."""
    sides = [
        [
            (_place(fit.form), value)
            for fit in side
            if (value := scene.values[fit.name].value) is not None
        ]
        for side in (lower, upper)
    ]
    if all(sides):
        x = sorted(place for side in sides for place, _ in side)
        low, high = (np.interp(x, *np.transpose(side)) for side in sides)
        yield style.band(x, low, high, style.style_of(lower[0].form), opacity=0.13, meta="bracket")


def _a_mu_range(scene: Scene) -> tuple[float, float]:
    """A range set by the truth, or by a rounded result, that doubles until it holds the fits."""
    # From 0.99 to 1, a_μ moves by less than 1%, and the axis not at all.
    x_max = 1 if scene.x_max >= 0.99 else scene.x_max
    typical = scene.truth.a_mu(x_max) if scene.truth else scene.envelope.a_mu(x_max).value or 1.0
    step = 10 ** math.floor(math.log10(0.1 * typical))
    centre, reach = step * round(typical / step), step * math.ceil(0.025 * typical / step)
    values = [e.value for e in scene.values.values()] + [scene.allowed.low, scene.allowed.high]
    # The envelope reaches further up than down, and so does the axis.
    farthest = max(max(centre - v, (v - centre) / 1.5) for v in values if v is not None)
    while reach < min(farthest, centre):
        reach *= 2
    return centre - reach, centre + 1.5 * reach


def convergence_figure(scene: Scene) -> Figure:
    """a_μ(x_max) against the number of parameters, on the envelope and the truth."""
    groups: dict[Style, list[Fit]] = {look: [] for look in style.all_styles()}
    for fit in sorted(scene.fits.values(), key=lambda fit: fit.form.parameters):
        groups[style.style_of(fit.form)].append(fit)
    traces: list[Part] = []
    for family in bracketing_families():
        lower, upper = (groups[style.sequence_style(family, side)] for side in ("lower", "upper"))
        traces += _bracket(scene, lower, upper)
    for fits in filter(None, groups.values()):
        traces += _sequence(scene, fits)

    y_range = _a_mu_range(scene)
    low, high = scene.allowed.low or 0, scene.allowed.high or 0
    shapes = [style.horizontal_span(low, high, style.ENVELOPE.translucent(0.13))]
    right = {"xref": "paper", "xanchor": "right"}
    ceiling = min(high, y_range[1])
    side = "bottom" if ceiling < np.average(y_range, weights=(1, 9)) else "top"
    notes = [style.label("envelope", 1, ceiling, style.ENVELOPE.colour, yanchor=side, **right)]
    if scene.true_value is not None:
        shapes.append(style.horizontal_line(scene.true_value, style.TRUTH))
        notes.append(style.label("truth", 1, scene.true_value, style.INK, yanchor="top", **right))
    most = max(fit.form.parameters for fit in scene.fits.values())
    for fit in scene.fits.values():
        if scene.values[fit.name].value is None:
            x, y = fit.form.parameters, 0.08 * all_families().index(fit.form.family)
            colour, bottom = style.style_of(fit.form).colour, {"yref": "paper", "yanchor": "bottom"}
            notes.append(style.label(f"{fit.form.symbol}: none", x, y, colour, **bottom))
    return style.figure(
        traces,
        style.axis("number of parameters", (1.6, 1.6 + 1.12 * (max(most, 4) - 1)), dtick=1),
        style.axis(style.a_mu_title(scene.x_max), y_range, tickformat="~f"),
        shapes=shapes,
        annotations=notes,
        barmode="overlay",
    )
