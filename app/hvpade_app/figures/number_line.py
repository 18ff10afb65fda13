"""The result on a number line, under each assumption, with the truth and the white papers."""

import math
from collections.abc import Collection, Iterator, Mapping

from hvpade import Truth
from hvpade._base import Estimate, Printed, number_text
from hvpade.inference import Envelope
from hvpade.physics import (
    BOUNDS_NAMES,
    WHITE_PAPER_2020,
    WHITE_PAPER_2025,
    AMu,
    Bounds,
    Quantity,
    as_observable,
)

from ..settings.result import BOUNDS_TITLES
from . import style
from .fit_scene import Scene, Tail, completed
from .style import Figure, Part, Style

_WHITE_PAPERS = WHITE_PAPER_2020, WHITE_PAPER_2025
_SHORT_TITLES = {
    "none": "R ≥ 0",
    "high-energy": "high √s",
    "rho-free": "all but ρ",
    "measured": "all √s",
}
# The room above the first row, in rows.
_HEAD = 2.5


def result_figure(scene: Scene) -> Figure:
    """The number line of a scene, with its recommended result on the chosen rung."""
    rungs = scene.rungs or {scene.envelope.bounds.name: scene.envelope}
    broken = scene.bands.broken if scene.bands else {}
    pinned = scene.pinned
    if pinned and as_observable(pinned.quantity).symbol != as_observable(scene.quantity).symbol:
        pinned = None
    return number_line_figure(
        rungs,
        scene.quantity,
        chosen=next(name for name, rung in rungs.items() if rung.bounds == scene.envelope.bounds),
        truth=scene.truth,
        tail=scene.tail,
        result=completed(scene.fits.of(scene.quantity), scene.tail),
        pinned=pinned.estimate if pinned else None,
        broken=[name for name, rung in rungs.items() if broken.get(rung.bounds)],
    )


def number_line_figure(
    rungs: Mapping[str, Envelope],
    quantity: Quantity = 1.0,
    *,
    chosen: str | None = None,
    truth: Truth | None = None,
    tail: Tail = None,
    result: Estimate | None = None,
    pinned: Estimate | None = None,
    broken: Collection[str] = (),
) -> Figure:
    """One bar for each envelope.

    Args:
        chosen: the rung that stands out, and by which the white papers are judged.
        result: an interval to draw on that rung.
        broken: the rungs whose bounds the truth lies outside.
    """
    observable = as_observable(quantity)
    is_whole = observable == AMu() or tail is not None
    estimates = {name: completed(rung.of(quantity), tail) for name, rung in rungs.items()}
    true_value = truth.estimate(1.0 if tail else quantity).value if truth else None
    extent = _extent([*estimates.values(), result, pinned], true_value, quantity, truth, is_whole)

    traces, notes, titles = [], [], []
    for row, (name, estimate) in enumerate(estimates.items()):
        bounds, stands_out = rungs[name].bounds, chosen in (name, None)
        doubted = estimate.level == "warning"
        look = style.DOUBT if doubted else style.ENVELOPE
        title = style.escape(bounds.title, 90)
        traces.append(_bar(row, estimate, extent, look, 0.9 if stands_out else 0.3, name, title))
        words = "⚠ does not fit" if doubted else _width(estimate) + (" †" if name in broken else "")
        ink = style.DOUBT.colour if doubted else style.INK if stands_out else style.MUTED
        notes.append(_beside(row, estimate, extent, words, ink, true_value))
        titles.append(_titles(name, bounds, bold=name == chosen))
        if name == chosen and result is not None:
            traces.append(_marker(row, result, extent))
    if pinned is not None:
        row = len(titles)
        traces.append(_bar(row, pinned, extent, style.PINNED, 0.75, "", "pinned"))
        notes.append(_beside(row, pinned, extent, _width(pinned), style.PINNED.colour, true_value))
        titles.append(("Pinned", "pinned"))

    shapes, headings, short_headings = [], [], []
    if true_value is not None:
        shapes.append(style.vertical_line(true_value, style.TRUTH) | _rows_only(len(titles)))
        notes.append(style.label("truth", true_value, 0.4 - len(titles), style.INK, yanchor="top"))
    if is_whole:
        shapes += [style.vertical_span(p.value - p.error, p.value + p.error) for p in _WHITE_PAPERS]
        judge = rungs[chosen] if chosen and not tail and not rungs[chosen].warnings else None
        for full, short in _white_papers(judge, extent):
            headings.append(full)
            short_headings.append(short)

    def rows(which: int) -> Part:
        return style.axis(
            "",
            (-0.45 - len(titles) + (0.75 if true_value is None else 0), _HEAD),
            tickvals=[-row for row in range(len(titles))],
            ticktext=[pair[which] for pair in titles],
            showgrid=False,
            showline=False,
            ticks="",
            fixedrange=True,
        )

    assuming: Part = {"xref": "paper", "xanchor": "right"}
    notes.append(style.label("assuming", 0, 1, **assuming))
    title = style.title_of(quantity) + (", with the tail" if tail else "")
    delta_chi2 = next(iter(rungs.values())).delta_chi2
    title += "" if delta_chi2 == 1 else f"; bars at Δχ² = {delta_chi2:g}"
    margin = {"l": 168, "r": 18, "t": 0, "b": 36}
    narrow = {"yaxis": rows(1), "margin": margin | {"l": 78}, "annotations": notes + short_headings}
    return style.figure(
        traces,
        style.axis(title, extent, showgrid=False, tickformat="~g"),
        rows(0),
        shapes=shapes,
        annotations=notes + headings,
        margin=margin,
        barmode="overlay",
        meta={"subject": observable.symbol, "pickable": True, "size": (720, 220), "narrow": narrow},
    )


def _extent(
    estimates: list[Estimate | None],
    true_value: float | None,
    quantity: Quantity,
    truth: Truth | None,
    is_whole: bool,
) -> tuple[float, float]:
    """Round ends. Those of a_μ stay put from one toy to the next, and from x_max = 0.99 to 1."""
    values = [end for e in estimates if e for end in (e.low, e.value, e.high)] + [true_value]
    finite = [value for value in values if value is not None and math.isfinite(value)] or [0.0]
    observable = as_observable(quantity)
    if isinstance(observable, AMu) and observable.symbol == AMu().symbol:
        if is_whole or observable.x_max >= 0.99:
            usual = 6800.0, 7250.0
            if usual[0] <= min(finite) and max(finite) <= usual[1]:
                return usual
            finite += [6850, 7200] if is_whole else []
        elif true_value:
            finite += [0.985 * true_value, 1.015 * true_value]
    low, high = min(finite), max(finite)
    return style.steady_range(low, high + 0.1 * (high - low), 8)


def _ends(estimate: Estimate, extent: tuple[float, float]) -> tuple[float, float]:
    """An end that nothing bounds is drawn at the end of the axis."""
    return max(estimate.low or 0, extent[0]), min(estimate.high or 0, extent[1])


def _bar(
    row: int,
    estimate: Estimate,
    extent: tuple[float, float],
    look: Style,
    opacity: float,
    name: str,
    title: str,
) -> Part:
    low, high = _ends(estimate, extent)
    return {
        "type": "bar",
        "orientation": "h",
        "x": [high - low],
        "y": [-row],
        "base": [low],
        "width": 0.66,
        "marker": {"color": look.translucent(opacity)},
        "meta": name,
        "showlegend": False,
        "hovertemplate": f"{Printed(estimate).ends}<br>{title}<extra></extra>",
    }


def _marker(row: int, result: Estimate, extent: tuple[float, float]) -> Part:
    """The recommended value, and a line through its interval."""
    low, high = _ends(result, extent)
    x = [low, math.nan if result.value is None else result.value, high]
    trace = style.points(x, [-row] * 3, style.DATA, joined=True, meta="result", hoverinfo="skip")
    trace["marker"]["size"] = [0, 9, 0]
    trace["marker"] |= {"opacity": 1, "line": {"width": 0, "color": style.INK}}
    return trace


def _width(estimate: Estimate) -> str:
    width = (estimate.high or 0) - (estimate.low or 0)
    if not math.isfinite(width):
        return "unbounded"
    share = 50 * width / abs(estimate.value) if estimate.value else math.inf
    return f"±{share:.2g}%" if share < 99 else "±100% or more"


def _beside(
    row: int,
    estimate: Estimate,
    extent: tuple[float, float],
    text: str,
    ink: str,
    line: float | None,
) -> Part:
    """Words right of a bar, or left of it, or else on it: wherever there is room, past a `line`."""
    low, high = _ends(estimate, extent)
    room = 0.1 * (extent[1] - extent[0])
    if line is not None and high < line < high + 1.2 * room:
        high = line
    if extent[1] - high > room:
        return style.label(text, high, -row, ink, xanchor="left", xshift=2)
    if low - extent[0] > room:
        return style.label(text, low, -row, ink, xanchor="right", xshift=-2)
    return style.label(text, high, -row, style.INK, xanchor="right", xshift=-2)


def _titles(name: str, bounds: Bounds, bold: bool) -> tuple[str, str]:
    """A rung's title in full and for a phone. Only an unchanged preset goes by its own."""
    pair = "Your own bounds", "your own"
    if name in BOUNDS_NAMES and bounds == Bounds.named(name, threshold=bounds.threshold):
        pair = BOUNDS_TITLES[name], _SHORT_TITLES[name]
    return (f"<b>{pair[0]}</b>", f"<b>{pair[1]}</b>") if bold else pair


def _rows_only(rows: int) -> Part:
    return {"yref": "y", "y0": 0.4 - rows, "y1": 0.45}


def _white_papers(
    judge: Envelope | None, extent: tuple[float, float]
) -> Iterator[tuple[Part, Part]]:
    """The heading of each, in full and for a phone, with how far the data put it."""
    crowded = extent[1] - extent[0] > 700
    for paper, side, method in zip(_WHITE_PAPERS, (1, -1), ("e⁺e⁻", "lattice"), strict=True):
        place: Part = {"yref": "paper", "yanchor": "top"}
        x = paper.value
        if crowded:
            x, place["xanchor"] = x + side * paper.error, "right" if side > 0 else "left"
        full, short = f"{paper.label} ({method})", paper.label.replace("white paper", "WP")
        if judge is not None:
            sigma = f"{number_text(judge.exclusion(paper.value).sigma)}σ"
            full, short = f"{full}<br><b>{sigma}</b> away (nominal)", f"{short}<br>{sigma} nominal"
        yield (
            style.label(full, x, 1, xshift=0 if crowded else -8 * side, **place),
            style.label(short, x, 1, size=10, **place),
        )
