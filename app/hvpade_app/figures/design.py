"""The error and the interval of a design, as one of its choices varies."""

import math

import numpy as np

from hvpade.physics import BMW_2020, PUBLISHED, AMu
from hvpade.studies import CHOICES, Scan, Tolerances

from ..text.toy_tables import x_max_of
from . import style
from .budget import rows_axis
from .style import ENVELOPE, REFERENCE, TRUTH, Figure, Part, Style

# Each parameter's axis: its title, the factor to the unit in that title, and whether it is log.
_AXES = {
    "luminosity": ("luminosity (nb⁻¹)", 1, True),
    "beam_energy": ("beam energy (GeV)", 1, True),
    "window_low": ("low end of the window in x", 1, False),
    "window_high": ("high end of the window in x", 1, False),
    "normalisation": ("normalisation error (ppm)", 1e6, True),
    "beam_energy_error": ("error of the beam's energy (MeV)", 1e3, True),
    "angle_scale_error": ("error of the angular scale (ppm)", 1e6, True),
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


def _axis_of(scan: Scan) -> tuple[str, float, bool]:
    """A data set's parameters are multiples of what it has."""
    known = scan.parameter in _AXES and scan.title == CHOICES[scan.parameter].title
    return _AXES[scan.parameter] if known else (style.escape(scan.title), 1, True)


def _parameter(scan: Scan) -> tuple[np.ndarray, Part]:
    title, unit, log = _axis_of(scan)
    values = unit * scan.values
    if log and values.min() > 0:
        return values, log_axis(title, values.min() / 1.1, values.max() * 1.1)
    margin = 0.015 * np.ptp(values) or 0.1 * abs(values[0]) or 1
    return values, style.axis(title, (values.min() - margin, values.max() + margin))


def _now(scan: Scan) -> float | None:
    """Where the design lies on the axis, if it does."""
    if scan.current is None or not scan.values.min() <= scan.current <= scan.values.max():
        return None
    return _axis_of(scan)[1] * scan.current


def _notices(scan: Scan) -> list[Part]:
    """What a figure that is saved on its own must not leave unsaid."""
    middle: Part = {"xref": "paper", "yref": "paper"}
    if not np.isfinite(scan.error).any():
        words = (
            f"Nothing limits {style.symbol_of(scan.observable)}.<br>Bound R(s) at high energies."
        )
        return [style.label(words, 0.5, 0.6, style.INK, size=13, **middle)]
    if scan.warnings:
        words = "⚠ this truth lies outside the bounds"
        return [style.label(words, 0.5, 1, style.DOUBT.colour, yanchor="top", **middle)]
    return []


def error_figure(
    scan: Scan, error: float | None = None, target: float | None = None, loose: Scan | None = None
) -> Figure:
    """The relative error along a scan.

    Args:
        error: that of the design itself, which is marked at its own value of the parameter.
        loose: the same scan without bounds.
    """
    (values, xaxis), percent = _parameter(scan), 100 * scan.relative_error
    name = "with the bounds" if loose else "envelope's half-width"
    data = [style.line(values, percent, ENVELOPE, name, width=2.4)]
    if target is not None:
        aim = f"target, {100 * target:g}%"
        data.append(style.line(values[[0, -1]], [100 * target] * 2, REFERENCE, aim))
    now = _now(scan)
    if now is not None and error is not None:
        data.append(style.points([now], [100 * error], style.DATA, "this design", size=9))
    if loose is not None:
        look = Style(ENVELOPE.colour, "dot")
        data.append(
            style.line(values, 100 * loose.relative_error, look, "only R ≥ 0", legendrank=1)
        )
    # The axis stays at 0.2% to 10% until a curve or the target leaves that range.
    shown = np.concatenate([[0.22, 9], *(trace["y"] for trace in data)])
    shown = shown[np.isfinite(shown) & (shown > 0)]
    low = max((end for end in _ROUND if end <= shown.min() / 1.09), default=_ROUND[0])
    high = min((end for end in _ROUND if end >= shown.max() * 1.1), default=shown.max())
    title = f"error on {style.symbol_of(scan.observable)} (%)"
    subject = {"subject": f"{scan.parameter} {scan.observable.symbol}"}
    return style.figure(
        data,
        xaxis,
        log_axis(title, low, high),
        annotations=_notices(scan),
        margin={"l": 56, "r": 20, "t": 26, "b": 38},
        meta=subject,
    )


def tolerances_figure(found: Tolerances) -> Figure:
    """How large each systematic may be, beside its size in the design."""
    units = [_AXES.get(each.parameter, ("", 1, True)) for each in found.values()]
    names = [
        style.escape(name, 24) + (f" {title[title.index('(') :]}" if title else " (× stated)")
        for name, (title, _, _) in zip(found, units, strict=True)
    ]
    sizes = np.array([(e.for_a_tenth, e.for_target, e.size) for e in found.values()]).T
    sizes = np.where(np.isfinite(sizes) & (sizes > 0), sizes, np.nan) * [unit[1] for unit in units]
    kinds = (
        (Style("#0072b2", marker="triangle-right"), "adds a tenth"),
        (Style("#d55e00", marker="square"), f"most for {100 * found.target:g}%"),
        (style.DATA, "this design"),
    )
    rows = np.arange(len(names))
    data = [
        style.points(row, rows + 0.12 * (number - 1), look, name, size=10)
        for number, (row, (look, name)) in enumerate(zip(sizes, kinds, strict=True))
        if np.isfinite(row).any()
    ]
    known = sizes[np.isfinite(sizes)] if np.isfinite(sizes).any() else np.ones(1)
    across = log_axis("size of the systematic", known.min() / 2, known.max() * 2)
    notes = [
        style.label(words, 1, row, xref="paper", xanchor="left")
        for row, each in enumerate(found.values())
        for words, applies in (
            ("any size meets it", each.for_target == math.inf),
            ("no size meets it", math.isnan(each.for_target)),
        )
        if applies
    ]
    return style.figure(
        data,
        across,
        rows_axis(names, showgrid=True),
        annotations=notes,
        margin={"l": 56, "r": 108, "t": 26, "b": 38},
        showlegend=True,
        meta={"size": (600, 100 + 40 * len(names))},
    )


def interval_figure(scan: Scan, whole: float | None = None) -> Figure:
    """The interval along a scan.

    Args:
        whole: the true a_μ up to x = 1. With it the true rest is added to a_μ(x_max), so that the
            published values can stand beside it.
    """
    if whole is None and scan.observable == AMu() and scan.parameter != "x_max":
        whole = float(scan.true_a_mu[0])
    is_whole = whole is not None and x_max_of(scan.observable) is not None
    true = np.full(scan.values.size, whole) if is_whole else scan.true_a_mu
    (values, xaxis), edges = (
        _parameter(scan),
        np.array([scan.low, scan.high]) + true - scan.true_a_mu,
    )
    shapes, labels = [], _notices(scan)
    if is_whole:
        hundreds = true[0] // 100
        extent = min(6800, 100 * (hundreds - 1)), max(7300, 100 * (hundreds + 3))
        for published in PUBLISHED:
            value, error = published.value, published.error
            shapes.append(style.horizontal_line(value))
            if published is not BMW_2020:
                shapes.append(style.horizontal_span(value - error, value + error))
            place: Part = {"xref": "paper", "xanchor": "left", "yanchor": "middle"}
            labels.append(style.label(published.label, 1, value, style.INK, **place))
    else:
        shown = np.append(edges[np.isfinite(edges)], true)
        lowest, highest = np.percentile(shown, [4, 92])
        extent = style.steady_range(lowest, highest, steps=8)
    # An infinite end is drawn past the edge.
    edges = np.clip(edges, 11 * extent[0] - 10 * extent[1], 11 * extent[1] - 10 * extent[0])
    data = [
        style.band(values, edges[0], edges[1], ENVELOPE, "envelope", opacity=0.25),
        *(style.line(values, edge, ENVELOPE, width=1.2) for edge in edges),
        style.line(values, true, TRUTH, "truth"),
    ]
    now = _now(scan)
    if now is not None:
        data.append(style.line([now, now], extent, style.DATA, "this design", width=1.2))
    title = style.title_of(1.0 if is_whole else scan.observable)
    return style.figure(
        data,
        xaxis,
        style.axis(title, extent),
        shapes=shapes,
        annotations=labels,
        margin={"l": 56, "r": 108 if is_whole else 20, "t": 26, "b": 38},
        meta={"subject": f"{scan.parameter} {title}"},
    )
