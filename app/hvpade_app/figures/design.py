"""The Design view's figures."""

import numpy as np

from hvpade.physics import BMW_2020, PUBLISHED
from hvpade.studies import Scan

from . import style
from .style import ENVELOPE, REFERENCE, TRUTH, Figure, Part

# Each parameter's axis: its title, the factor to the unit in that title, and whether it is log.
_AXES = {
    "luminosity": ("luminosity (nb⁻¹)", 1, True),
    "beam_energy": ("beam energy (GeV)", 1, True),
    "window_low": ("low end of the window in x", 1, False),
    "window_high": ("high end of the window in x", 1, False),
    "normalisation": ("normalisation error (ppm)", 1e6, True),
    "x_max": (style.X_MAX, 1, False),
    "outside_q2": (f"outside point's {style.Q2_TITLE}", 1, True),
    "outside_error": ("outside point's error (%)", 100, True),
}
_ROUND = [float(f"{lead}e{power}") for power in range(-6, 7) for lead in (1, 2, 5)]
_SPARSE = [float(f"{lead}e{power}") for power in range(-6, 7) for lead in (1, 3)]


def log_axis(title: str, low: float, high: float, most: int = 9) -> Part:
    """A log axis with up to `most` plain numbers where they are short, or else powers of ten."""
    if not _ROUND[0] <= low <= high <= 1e5:
        return style.axis(title, (low, high), log=True, dtick=1)
    for choice in (_ROUND, _SPARSE, _ROUND[::3]):
        ticks = [tick for tick in choice if low <= tick <= high]
        if len(ticks) <= most:
            break
    return style.axis(
        title, (low, high), log=True, tickvals=ticks, ticktext=[f"{t:g}" for t in ticks]
    )


def _parameter(scan: Scan) -> tuple[np.ndarray, Part]:
    title, unit, log = _AXES[scan.parameter]
    values = unit * scan.values
    if log:
        return values, log_axis(title, values.min() / 1.1, values.max() * 1.1)
    margin = 0.015 * np.ptp(values)
    return values, style.axis(title, (values.min() - margin, values.max() + margin))


def _now(scan: Scan, current: float | None) -> float | None:
    """Where this design lies on the axis, if it does."""
    if current is None or not scan.values.min() <= current <= scan.values.max():
        return None
    return _AXES[scan.parameter][1] * current


def error_figure(scan: Scan, current: float | None, error: float, target: float) -> Figure:
    """The relative error along a scan, with this design's `error` at its `current` value."""
    (values, xaxis), percent = _parameter(scan), 100 * scan.relative_error
    data = [
        style.line(values, percent, ENVELOPE, "envelope's half-width", width=2.2),
        style.line(values[[0, -1]], [100 * target] * 2, REFERENCE, f"target, {100 * target:g}%"),
    ]
    if (now := _now(scan, current)) is not None:
        data.append(style.points([now], [100 * error], style.DATA, "this design", size=9))
    # The axis stays at 0.2% to 10% until the curve or the target leaves that range.
    shown = np.append(percent, 100 * target)
    low = max((end for end in _ROUND if end <= min(0.2, shown.min() / 1.1)), default=_ROUND[0])
    high = min((end for end in _ROUND if end >= max(10, shown.max() * 1.1)), default=shown.max())
    return style.figure(data, xaxis, log_axis("error on a<sub>μ</sub> (%)", low, high))


def interval_figure(scan: Scan, current: float | None, whole: float) -> Figure:
    """The interval along a scan beside published values. `whole` is the true a_μ up to x = 1."""
    (values, xaxis), tail = _parameter(scan), whole - scan.true_a_mu
    edges = scan.low + tail, scan.high + tail
    data = [
        style.band(values, *edges, ENVELOPE, "envelope", opacity=0.25),
        *(style.line(values, edge, ENVELOPE, width=1.2) for edge in edges),
        style.line(values[[0, -1]], [whole] * 2, TRUTH, "truth"),
    ]
    shapes, labels = [], []
    for published in PUBLISHED:
        value, error = published.value, published.error
        shapes.append(style.horizontal_line(value))
        if published is not BMW_2020:
            shapes.append(style.horizontal_span(value - error, value + error))
        place = {"xref": "paper", "xanchor": "left", "yanchor": "middle"}
        labels.append(style.label(published.label, 1, value, style.INK, **place))
    if (now := _now(scan, current)) is not None:
        shapes.append(style.vertical_line(now, style.DATA))
    extent = min(6800, 100 * (whole // 100 - 1)), max(7300, 100 * (whole // 100 + 3))
    yaxis = style.axis(style.a_mu_title(1), extent)
    margin = {"l": 56, "r": 108, "t": 26, "b": 38}
    return style.figure(data, xaxis, yaxis, shapes=shapes, annotations=labels, margin=margin)
