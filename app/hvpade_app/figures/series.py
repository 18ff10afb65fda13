"""Figures of approximants built from a Taylor series."""

from collections.abc import Mapping, Sequence

import numpy as np

from hvpade._base import Floats, numbers
from hvpade.forms import PADE, bracketing_families, parse_form
from hvpade.inference import SeriesApproximant, SeriesApproximants
from hvpade.physics import Curve, Quantity, as_observable

from ..text.notation import symbol
from . import style
from .style import REFERENCE, TRUTH, Figure, Part, axis, figure, line, points, sequence_style

PARAMETERS_TITLE = "number of parameters, N + M"

_Q2 = 4 * np.linspace(0, 1, 200) ** 2
_X = np.concatenate([np.linspace(0, 0.9, 60, endpoint=False), 1 - np.geomspace(0.1, 1e-5, 100)])
_TAYLOR = style.Style(REFERENCE.colour)
_OFF_AXIS = 0.035
_T_RANGE = (0.025, 30.0)


def _curve_traces(
    curves: Mapping[str, Curve], truth: Curve | None, x: Floats, as_integrand: bool, top: float
) -> list[Part]:
    def values(curve: Curve) -> Floats:
        with np.errstate(all="ignore"):
            y = curve.integrand(x) if as_integrand else curve(-x)
        # Far beyond the axes a line would be drawn wrongly, or not at all.
        return np.clip(y, -10 * top, 10 * top)

    traces = [] if truth is None else [line(x, values(truth), TRUTH, "truth", width=2.4)]
    forms = [parse_form(name) for name in curves]
    for form, curve in zip(forms, curves.values(), strict=True):
        if form.family == PADE and form.m == 0:
            traces.append(
                line(x, values(curve), _TAYLOR, f"Taylor, to t<sup>{form.n}</sup>", width=2.6)
            )
            continue
        look = style.style_of(form)
        higher = sum(style.style_of(other) == look and other.m > form.m for other in forms)
        fading = max(1 - 0.22 * higher, 0.3)
        traces.append(line(x, values(curve), look, symbol(form), opacity=fading))
    return traces


def curves_figure(curves: Mapping[str, Curve], truth: Curve | None) -> Figure:
    """y against Q² for each curve by name, as in the paper, with a label on each."""
    low, high = _height(truth or next(iter(curves.values()), None), False, 1.7)
    traces = _curve_traces(curves, truth, _Q2, False, high - low)
    labels = []
    for index, trace in enumerate(traces[bool(truth) :]):
        last = np.flatnonzero((trace["y"] < 0.9 * high) & (3.85 - 0.3 * (index % 4) > _Q2))[-1]
        place = _Q2[last], trace["y"][last]
        labels.append(style.label(trace["name"], *place, style.INK, yanchor="bottom"))
    vertical = axis(style.DALPHA_TITLE, (low, high))
    return figure(traces, axis(style.Q2_TITLE, (0, 4)), vertical, annotations=labels)


def taylor_figure(curves: Mapping[str, Curve], truth: Curve | None) -> Figure:
    """The same on a log scale, with room to see a Taylor polynomial, PN/0, leave either way."""
    low, high = _height(truth or next(iter(curves.values()), None), False, 1.9)
    q2 = np.geomspace(0.01, 10, 240)
    radius = getattr(truth, "threshold", None)
    return figure(
        _curve_traces(curves, truth, q2, False, high - low),
        decades_axis(style.Q2_TITLE, (q2[0], q2[-1])),
        axis(style.DALPHA_TITLE, (min(low, -0.3 * high), high)),
        shapes=[style.vertical_span(q2[0], radius)] if radius else [],
    )


def decades_axis(title: str, extent: tuple[float, float]) -> Part:
    """A log axis with its powers of ten written out, which takes less room than exponents."""
    ticks = [10.0**power for power in range(-9, 10)]
    ticks = [tick for tick in ticks if 0.99 * extent[0] <= tick <= 1.01 * extent[1]]
    return axis(title, extent, log=True, tickvals=ticks, ticktext=[f"{t:g}" for t in ticks])


def integrand_figure(
    curves: Mapping[str, Curve],
    truth: Curve | None,
    x_range: tuple[float, float] = (0, 1),
    window: tuple[float, float] | None = None,
) -> Figure:
    """The integrand of a_μ for each curve by name, with the measured `window` shaded."""
    low, high = _height(truth or next(iter(curves.values()), None), True, 1.25)
    return figure(
        _curve_traces(curves, truth, _X, True, high - low),
        axis(style.X_TITLE, x_range),
        axis(style.INTEGRAND_TITLE, (low, high)),
        shapes=[style.vertical_span(*window)] if window else [],
    )


def _height(reference: Curve | None, as_integrand: bool, room: float) -> tuple[float, float]:
    """A range from 0 that the reference curve alone sets, so that no other moves the axis."""
    if reference is None:
        return 0, 1
    with np.errstate(all="ignore"):
        y = reference.integrand(_X[_X < 0.99]) if as_integrand else reference(-_Q2)
    y = np.append(y[np.isfinite(y)], 0)
    y = np.clip(y, -1e100, 1e100)
    low, high = style.steady_range(room * y.min(), room * y.max(), steps=10)
    return (low if y.min() < 0 else 0), high


def _by_sequence(values: Mapping[str, float | None]) -> dict[tuple[str, str], Floats]:
    """For each sequence, rows of parameter counts and of values; NaN where there is none."""
    found: dict[tuple[str, str], list[tuple[int, float | None]]] = {}
    for name, value in values.items():
        if (form := parse_form(name)).sequence:
            found.setdefault((form.family.name, form.sequence), []).append((form.parameters, value))
    return {key: np.array(rows, dtype=float).T for key, rows in found.items()}


def _parameter_axis(highest: int) -> Part:
    return axis(PARAMETERS_TITLE, (1.5, highest + 0.5), dtick=2 if highest > 10 else 1)


def bracket_figure(
    values: Mapping[str, float | None],
    truth: float | None,
    highest: int,
    quantity: Quantity = 1.0,
    extent: tuple[float, float] | None = None,
) -> Figure:
    """The value of each form against its number of parameters, shaded between the sequences."""
    sequences = _by_sequence(values)
    traces = []
    for family in bracketing_families():
        sides = [sequences.get((family, side), np.empty((2, 0))) for side in ("lower", "upper")]
        sides = [side[:, np.isfinite(side[1])] for side in sides]
        if all(side.size for side in sides):
            counts = np.union1d(*(side[0] for side in sides))
            low, high = (np.interp(counts, *side) for side in sides)
            traces.append(
                style.band(counts, low, high, sequence_style(family, "lower"), opacity=0.1)
            )
    for key, (counts, a_mu) in sequences.items():
        traces.append(
            points(counts, a_mu, sequence_style(*key), sequence_style(*key).label, joined=True)
        )
    if truth is not None:
        traces.append(line([0, highest + 1], [truth, truth], TRUTH, "truth"))
    missing = not any(value is not None for value in values.values())
    words = f"None of these gives {style.symbol_of(quantity)}."
    remark = style.label(words, 0.5, 0.5, xref="paper", yref="paper")
    return figure(
        traces,
        _parameter_axis(highest),
        axis(style.title_of(quantity), extent),
        annotations=[remark] if missing else [],
        meta={"subject": as_observable(quantity).symbol},
    )


def distance_figure(
    values: Mapping[str, float | None],
    truth: float,
    highest: int,
    quantity: Quantity = 1.0,
    called: str = "truth",
) -> Figure:
    """Each distance from the truth, on a log scale. Hollow markers are on the wrong side."""
    floor, traces = 0.1 ** (as_observable(quantity).decimals + 1), []
    top = 7e4 * floor
    for key, (counts, a_mu) in _by_sequence(values).items():
        look, miss = sequence_style(*key), (a_mu - truth) * (1 if key[1] == "upper" else -1)
        wrong, distance = miss < -floor, np.maximum(np.abs(miss), floor)
        while np.any(distance > top) and top < 1e9 * floor:
            top *= 10
        traces.append(line(counts, distance, look, width=1.4, hoverinfo="skip"))
        traces.append(points(counts, np.where(wrong, np.nan, distance), look, look.label))
        traces.append(points(counts[wrong], distance[wrong], look, hollow=True, size=9))
    name = style.symbol_of(quantity)
    title = style.title_of(quantity).replace(name, f"|{name} − {called}|", 1)
    return figure(traces, _parameter_axis(highest), decades_axis(title, (0.7 * floor, top)))


def singularities_figure(
    members: Sequence[SeriesApproximant], threshold: float | None, highest: int
) -> Figure:
    """One row for each member: its poles, zeros and branch points along the positive t axis."""
    kinds: dict[str, list[tuple[complex, float, str]]] = {"poles": [], "zeros": [], "cuts": []}
    for member in members:
        if (curve := member.approximant) is None:
            continue
        found = curve.poles, [t for t in curve.zeros if t], [cut.point for cut in curve.cuts]
        for entries, places in zip(kinds.values(), found, strict=True):
            entries += [(complex(t), member.form.parameters, member.name) for t in places]
    pade, dlog = sequence_style("pade", "lower").colour, sequence_style("dlog", "lower").colour
    looks = {
        "zeros": ("Padé zeros", style.Style(sequence_style("pade", "upper").colour), True),
        "poles": ("Padé poles", style.Style(pade, marker="x"), False),
        "cuts": ("D-Log branch points", style.Style(dlog, marker="diamond"), False),
    }
    both = len({member.form.family for member in members}) > 1
    traces = []
    for kind, (name, look, hollow) in looks.items():
        if not kinds[kind]:
            continue
        t, rows, names = map(np.array, zip(*kinds[kind], strict=True))
        on_axis = (t.imag == 0) & (t.real > 1.3 * _OFF_AXIS) & (t.real < _T_RANGE[1])
        rows = rows + both * (0.2 if kind == "cuts" else -0.2)
        hints = [f"{form}: t = {numbers([at])} GeV²" for form, at in zip(names, t, strict=True)]
        x = np.where(on_axis, t.real, _OFF_AXIS)
        extra: Part = {"hovertext": hints, "hoverinfo": "text"}
        traces.append(points(x, rows, look, name, hollow=hollow, size=6, **extra))
    ticks = [0.1, 0.3, 1, 3, 10]
    texts = ["elsewhere", *map(str, ticks)]
    return figure(
        traces,
        axis(style.T_TITLE, _T_RANGE, log=True, tickvals=[_OFF_AXIS, *ticks], ticktext=texts),
        axis("N + M", (1, highest + 1)),
        shapes=[] if threshold is None else [style.vertical_span(threshold, _T_RANGE[1])],
        showlegend=True,
    )


def a_mu_values(result: SeriesApproximants, quantity: Quantity) -> dict[str, float | None]:
    """The a_μ, or other observable, of each member of a bracketing sequence."""
    return {name: m.of(quantity).value for name, m in result.items() if m.form.sequence}
