"""Figures of a toy study."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from hvpade import Truth
from hvpade._base import Estimate, NumericalError
from hvpade.inference import Ensemble
from hvpade.physics import Y_SCALE, Quantity, as_observable, x_from_q2
from hvpade.studies import Study

from ..text.notation import symbol
from ..text.toy_tables import finals_of, quoted_value, x_max_of
from . import style
from .series import PARAMETERS_TITLE, decades_axis
from .style import DATA, REFERENCE, TRUTH, Figure, Part, Style, axis, figure, line, sequence_style

_Q2 = np.geomspace(1e-3, 10, 70)
_X = np.concatenate([np.linspace(0, 0.85, 25, endpoint=False), 1 - np.geomspace(0.15, 1e-4, 55)])
_BINS = 70
_PUBLISHED = Style(REFERENCE.colour, marker="square")

Placed = Sequence[tuple[float, Estimate | None]]


def extent_of(study: Study, quantity: Quantity, below: float, above: float) -> tuple[float, float]:
    """So many errors of the binned sum about the truth, whatever the seed or the constraints.

    It widens only for an interval that would not fit, and for a_μ by at most a tenth of the truth.
    """
    data, truth = study.exact, study.truth.of(quantity)
    weights = (1 - data.x) * ~data.outside
    error = abs(truth) * math.hypot(*(weights * data.err)) / float(weights @ data.dalpha_had)
    intervals = [fits.of(quantity) for fits in study.values()]
    ends = [end for found in intervals for end in (found.low, found.high) if end is not None]
    most = abs(truth) * (2 if x_max_of(quantity) is None else 0.1)
    shown = [
        truth - below * error,
        truth + above * error,
        *np.clip(ends, truth - most, truth + most),
    ]
    return style.steady_range(min(shown), max(shown), steps=14)


def _error_bars(placed: Placed, look: Style, name: str | None, **options: Any) -> list[Part]:
    rows = [(x, e.value, *(e.errors or (0, 0))) for x, e in placed if e and e.value is not None]
    if not rows:
        return []
    x, y, down, up = np.array(rows, dtype=float).T
    return [style.points(x, y, look, name, errors=(down, up), **options)]


def convergence_figure(study: Study, family: str, quantity: Quantity, published: bool) -> Figure:
    """The paper's plot: each form's median and 68% interval, then the QED and final results."""
    forms = [fits.form for fits in study.values() if fits.form.family.name == family]
    finals = finals_of(study, quantity)
    first, last = 2, max([6, *(form.parameters for form in forms)])
    places = {form.name: float(form.parameters) for form in forms}
    ticks = {float(count): str(count) for count in range(first, last + 1)}
    ticks |= {last + 1.3: "QED", last + 2.3: "final"}
    span, truth = [first - 0.6, last + 2.9], study.truth.of(quantity)
    traces = [line(span, [truth, truth], TRUTH, "truth")]
    if "data" in finals:
        low, high = finals["data"].estimate.low, finals["data"].estimate.high
        traces.insert(0, style.band(span, low or truth, high or truth, REFERENCE, "data sets"))
    for side in ("lower", "upper"):
        look = sequence_style(family, side)
        members = [form.name for form in forms if form.sequence == side]
        traces += _error_bars(
            [(places[n], study[n].of(quantity)) for n in members], look, look.label
        )
    for key, x, look in (("qed", last + 1.3, style.style_of("QED")), (family, last + 2.3, DATA)):
        if entry := finals.get(key):
            places[key] = x
            total = entry.estimate.with_tail(0, entry.systematic or 0)
            inner = _error_bars([(x, entry.estimate)], look, None, size=9)
            for bar in inner:
                bar["error_y"] |= {"thickness": 3}
            traces += _error_bars([(x, total)], look, None) + inner
    if published:
        quoted = [(x + 0.22, quoted_value(name, quantity)) for name, x in places.items()]
        traces += _error_bars(quoted, _PUBLISHED, "published", hollow=True, size=6)
    return figure(
        traces,
        axis(PARAMETERS_TITLE, (span[0], span[1]), tickvals=[*ticks], ticktext=[*ticks.values()]),
        axis(style.title_of(quantity), extent_of(study, quantity, 6, 8)),
        meta={"subject": as_observable(quantity).symbol},
    )


def histograms_figure(study: Study, quantity: Quantity, published: bool) -> Figure:
    """One histogram for each form, each scaled to its own peak, darker within its 68%."""
    extent = extent_of(study, quantity, 9, 13)
    edges = np.linspace(*extent, _BINS + 1)
    steps = np.repeat(edges, 2)[1:-1]
    traces, marks = [], []
    rows = range(len(study) - 1, -1, -1)
    for row, (name, fits) in zip(rows, study.items(), strict=True):
        values, look, interval = fits.values(quantity), style.style_of(fits.form), fits.of(quantity)
        if interval.low is None or interval.high is None:
            marks.append(style.label("no fit gives a value", edges[4], row + 0.3, xanchor="left"))
            continue
        counts = np.histogram(values[np.isfinite(values)], edges)[0]
        heights = row + 0.85 * np.repeat(counts / max(counts.max(), 1), 2)
        inner = np.clip(steps, interval.low, interval.high)
        traces += [
            style.band(steps, row, heights, look, opacity=0.25, meta=name),
            style.band(inner, row, heights, look, opacity=0.65, meta=name),
        ]
        if (beyond := 1 - counts.sum() / np.isfinite(values).sum()) >= 0.02:
            marks.append(
                style.label(f"{beyond:.0%} off scale", edges[-1], row + 0.5, xanchor="right")
            )
    quoted = [(row, quoted_value(name, quantity)) for row, name in zip(rows, study, strict=True)]
    bars = [(e.low, row, e.high, row, None, None) for row, e in quoted if e and published]
    truth = study.truth.of(quantity)
    traces.append(line([truth, truth], [-1, len(study)], TRUTH, "truth"))
    if bars:
        x, y = np.array(bars, dtype=float).reshape(-1, 2).T
        traces.append(line(x, y, DATA, "published 68%", width=2.5))
    names = [symbol(fits.form) for fits in study.values()]
    ticks: Part = {"tickvals": [row + 0.3 for row in rows], "ticktext": names}
    return figure(
        traces,
        axis(style.title_of(quantity), extent),
        axis("", (-0.2, len(study)), showgrid=False, **ticks),
        annotations=marks,
        showlegend=True,
        meta={"subject": as_observable(quantity).symbol},
    )


def histogram_figure(fits: Ensemble, quantity: Quantity, truth: Truth | None) -> Figure:
    """How one form's values are spread, darker between their 16th and 84th percentiles."""
    values, interval, look = fits.values(quantity), fits.of(quantity), style.style_of(fits.form)
    if interval.low is None or interval.high is None:
        raise NumericalError(f"No fit gives a value to draw. {interval.note}")
    true = [truth.of(quantity)] if truth else []
    ends = [*np.nanpercentile(values, [0.5, 99.5]), *true]
    extent = style.steady_range(min(ends), max(ends), 10)
    counts, edges = np.histogram(values[np.isfinite(values)], _BINS // 2 + 5, extent)
    steps, heights = np.repeat(edges, 2)[1:-1], np.repeat(counts, 2)
    inner, top = np.clip(steps, interval.low, interval.high), 1.08 * counts.max()
    traces = [
        style.band(steps, 0, heights, look, opacity=0.25),
        style.band(inner, 0, heights, look, f"{symbol(fits.form)}: {interval}", opacity=0.65),
        *(line([value, value], [0, top], TRUTH, "truth") for value in true),
    ]
    counted = axis("replicas" if fits.resampled else "toys", (0, top))
    across = axis(style.title_of(quantity), extent)
    return figure(traces, across, counted, showlegend=True, meta={"size": (560, 340)})


def band_figure(study: Study, name: str, kind: str) -> Figure:
    """One form's pointwise median and 68% band, as `dalpha`, `integrand` or `relative`."""
    x = _X if kind == "integrand" else x_from_q2(_Q2)
    truth = study.truth.dalpha_had(x)
    curves = np.array([*study[name].band(x), truth])
    window = np.array(study.exact.window)
    if kind == "integrand":
        curves, across, horizontal = Y_SCALE * (1 - x) * curves, x, axis(style.X_TITLE, (0, 1))
    else:
        curves = 100 * (curves / truth - 1) if kind == "relative" else Y_SCALE * curves
        across, window = _Q2, np.interp(window, x, _Q2)
        horizontal = decades_axis(style.Q2_TITLE, (_Q2[0], _Q2[-1]))
    low, median, high, true = curves
    if kind == "relative":
        vertical = axis("fit − truth (%)", (-30, 30))
    else:
        top = style.steady_range(0, (1.15 if kind == "integrand" else 1.6) * true.max(), 10)[1]
        title = style.INTEGRAND_TITLE if kind == "integrand" else style.DALPHA_TITLE
        vertical = axis(title, (0, top))
    look = style.style_of(study[name].form)
    traces = [
        style.band(across, low, high, look, "68% of the toys", opacity=0.28),
        line(across, median, look, f"median of {symbol(study[name].form)}"),
        line(across, true, TRUTH, "truth"),
    ]
    middle = np.mean(window if kind == "integrand" else np.log10(window))
    words = style.label("measured", float(middle), 1, yref="paper", yanchor="top")
    shapes = [style.vertical_span(*window)]
    return figure(traces, horizontal, vertical, shapes=shapes, annotations=[words])
