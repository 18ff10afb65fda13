"""The data with their fits, against x or as measured, and the integrand of a_μ."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from hvpade import Truth
from hvpade._base import Floats
from hvpade.data import as_measured
from hvpade.physics import VARIABLES, Y_SCALE, Beam, ratio_from_dalpha, x_from_q2

from ..text.notation import notation, symbol
from . import style
from .fit_scene import BAND_GRID, GRID, Scene
from .style import Figure, Part, Style

_CURVE_POINTS = 70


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
            legendrank=1001 + fit.form.family.rank,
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
    return [style.band(BAND_GRID, weight * low, weight * high, style.ENVELOPE, name, opacity=0.25)]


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
    corner: Part = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "top"}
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
        traces.append(
            style.band(BAND_GRID, lower, upper, style.STALE if scene.stale else look, name)
        )
    traces += _curves(scene, x, 1 - x, legend=False)
    peak = np.max((1 - data.x) * Y_SCALE * np.abs(data.dalpha_had)) or 1.0
    if scene.truth is not None:
        true = _true_integrand(scene.truth)
        traces.append(style.line(GRID, true, style.TRUTH, "truth", width=1.4))
        peak = true.max()
    elif scene.bands:
        peak = max(peak, np.max((1 - BAND_GRID) * scene.bands.envelope[0]))
    traces += _data_points(scene, 1 - data.x, legend=True)

    top: Part = {"yref": "paper", "yanchor": "top"}
    shapes = [style.vertical_span(low, high), style.vertical_line(x_max, style.DATA)]
    notes = [
        style.label("measured", (low + 3 * high) / 4, 0, yref="paper", yanchor="bottom"),
        style.label(
            style.X_MAX, x_max, 0, style.INK, yref="paper", xanchor="right", yanchor="bottom"
        ),
    ]
    if x_max > high:
        shapes.append(style.vertical_span(high, x_max, style.BEYOND.translucent()))
        notes.append(style.label(_extrapolated(scene, high), high, 1, xanchor="right", **top))
    y_range = (0, style.steady_range(0, 1.1 * peak, 10)[1])
    axes = style.axis(style.X_TITLE, (0, 1.003)), style.axis(style.INTEGRAND_TITLE, y_range)
    return style.figure(traces, *axes, shapes=shapes, annotations=notes)


def _extrapolated(scene: Scene, end: float) -> str:
    if scene.truth is None:
        whole, inside = (scene.envelope.a_mu(x).value for x in (scene.x_max, end))
    else:
        whole, inside = (scene.truth.a_mu(x) for x in (scene.x_max, end))
    share = f": {1 - inside / whole:.0%} of a<sub>μ</sub>" if whole and inside else ""
    return f"extrapolated{share} →"


def measured_figure(scene: Scene, variable: str, beam_energy: float) -> Figure:
    """R_had − 1 against what events are binned in, with the highlighted fit, at leading order."""
    data, fit = scene.fits.data, scene.fit
    seen = as_measured(data, variable, beam_energy)
    q2 = data.q2[~data.outside]
    grid = np.geomspace(q2.min(), q2.max(), _CURVE_POINTS)
    with np.errstate(all="ignore"):
        ratio = ratio_from_dalpha(fit.approximant(-grid) / Y_SCALE, grid)
    y, error = 1e3 * (seen.r_had - 1), 1e3 * seen.err
    traces = [
        style.line(
            Beam(beam_energy).variable_at(variable, grid),
            1e3 * (ratio - 1),
            style.style_of(fit.form),
            symbol(fit.form),
            meta=fit.name,
        ),
        style.points(
            seen.points,
            y,
            style.DATA,
            "data",
            errors=(error, error),
            size=5 if len(data) < 80 else 2.5,
            hovertemplate="%{y:.4g} at %{x:.4g}<extra></extra>",
        ),
    ]
    low, high = style.steady_range(min(y.min(), 0), y.max(), 8)
    if y.min() > -0.05 * high:
        low = -0.05 * high
    corner: Part = {"xref": "paper", "yref": "paper", "yanchor": "top"}
    remark = f"{beam_energy:g} GeV muons; leading-order kinematics"
    return style.figure(
        traces,
        style.axis(notation(VARIABLES[variable])),
        style.axis("(R<sub>had</sub> − 1) × 10³", (low, high)),
        annotations=[style.label(remark, 0.5, 1, **corner)],
        meta={"subject": variable},
    )
