"""Each fit's result by rising order, with the copies of lower orders marked as such."""

import math
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from hvpade.inference import Fit
from hvpade.physics import as_observable

from ..text.notation import notation, symbol
from . import style
from .fit_scene import Scene
from .style import Figure, Part

_FAMILY_GAP = 0.5
# With more forms than this, a column has no room to say what it is a copy of.
_FEW_FORMS = 10


def parameters_fixed(scene: Scene) -> str:
    """How many parameters the data fix: the fewest that come within 1 of the least χ²."""
    fits = list(scene.fits.values())
    least = min(fit.chi2 for fit in fits)
    count = min(fit.effective_form.parameters for fit in fits if fit.chi2 <= least + 1)
    tried = [fit.form.parameters for fit in fits]
    # Only the forms that were fitted can be told apart.
    limit = "at least " if count == max(tried) > min(tried) else ""
    if 2 < count <= min(tried):
        limit = "at most "
    return f"{limit}{count} parameter{'' if count == 1 else 's'}"


def _reference(scene: Scene) -> tuple[str, float]:
    if scene.true_value:
        return "truth", scene.true_value
    return "result", scene.allowed.value or 1.0


def _relative(scene: Scene, value: float | None) -> float:
    reference = _reference(scene)[1]
    return math.nan if value is None else 100 * (value / reference - 1)


def convergence_range(*scenes: Scene) -> tuple[float, float]:
    """One range for all, in percent. It changes only when a value would leave it."""
    values = [
        _relative(scene, value)
        for scene in scenes
        for value in (*(e.value for e in scene.values.values()), scene.allowed.low)
    ]
    farthest = max((max(-v, v / 1.25) for v in values if math.isfinite(v)), default=0)
    reach = next((reach for reach in (2, 4, 8, 20, 40) if reach > 1.1 * farthest), 100)
    return -reach, 1.25 * reach


def convergence_figure(scene: Scene, extent: tuple[float, float] | None = None) -> Figure:
    """One column for each form, on the envelope and the truth."""
    extent = extent or convergence_range(scene)
    fits = sorted(scene.fits.values(), key=lambda f: (f.form.family.rank, f.form.parameters))
    families = [list(group) for _, group in groupby(fits, lambda fit: fit.form.family)]
    places = {
        fit.name: fits.index(fit) + _FAMILY_GAP * number
        for number, family in enumerate(families)
        for fit in family
    }
    traces: list[Part] = []
    for family in families:
        traces += _bracket(scene, family, places)
        for look in dict.fromkeys(style.style_of(fit.form) for fit in family):
            traces += _sequence(
                scene, [f for f in family if style.style_of(f.form) == look], places
            )

    low, high = sorted(_relative(scene, end) for end in (scene.allowed.low, scene.allowed.high))
    low, high = max(low, 10 * extent[0]), min(high, 10 * extent[1])
    name, _ = _reference(scene)
    margin: Part = {"xref": "paper", "xanchor": "left"}
    notes = [style.label(name, 1, 0, style.INK, **margin)]
    if min(high, extent[1]) > 0.15 * extent[1]:
        top = min(high, extent[1])
        notes.append(style.label("envelope", 1, top, style.ENVELOPE_INK, yanchor="top", **margin))
    few = len(fits) <= _FEW_FORMS
    narrow = [*notes, _verdict(scene, in_full=False)]
    notes.append(_verdict(scene, in_full=few))
    title = f"{notation(as_observable(scene.quantity).symbol)} / {name} − 1 (%)"

    def columns(in_full: bool) -> Part:
        return style.axis(
            "form, by rising number of parameters",
            (-0.6, max(places.values()) + 0.6),
            tickvals=list(places.values()),
            ticktext=[_heading(scene, fit, in_full) for fit in fits],
            tickfont={"size": 12 if in_full else 10},
            tickangle=0,
            showgrid=False,
        )

    return style.figure(
        traces,
        columns(in_full=few),
        style.axis(title, extent),
        shapes=[
            style.horizontal_span(low, high, style.ENVELOPE.translucent(0.1)),
            style.horizontal_line(0, style.TRUTH),
        ],
        annotations=notes,
        margin={"l": 50, "r": 60, "t": 24, "b": 72},
        barmode="overlay",
        showlegend=False,
        meta={"relative": True, "narrow": {"xaxis": columns(in_full=False), "annotations": narrow}},
    )


def _reduced(fit: Fit) -> bool:
    return fit.effective_form != fit.form


def _verdict(scene: Scene, in_full: bool) -> Part:
    copies, count = sum(map(_reduced, scene.fits.values())), len(scene.fits)
    said = f"{copies} of {count} fits {'is a copy' if copies == 1 else 'are copies'}"
    said += "" if in_full else " (=)"
    text = f"<b>{said if copies else 'No copies'}.</b> The data fix {parameters_fixed(scene)}."
    corner = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
    return style.label(
        text, 0, 1, style.INK, size=12 if in_full else 11, xshift=-44, yshift=3, **corner
    )


def _heading(scene: Scene, fit: Fit, in_full: bool) -> str:
    """A form's name, above what it is a copy of."""
    name, lower = f"<b>{style.escape(fit.form.symbol, 12)}</b>", fit.effective_form
    if scene.values[fit.name].value is None:
        return f"{name}<br>none"
    if not _reduced(fit):
        return name
    if not in_full:
        return f"{name}<br>="
    return f"{name}<br>copy" + (f"<br>of {lower.symbol}" if lower.parameters else "")


def _sequence(scene: Scene, fits: list[Fit], places: dict[str, float]) -> Iterator[Part]:
    """One sequence's values on the boxes of its replicas. A line joins only those that are new."""
    look, names = style.style_of(fits[0].form), [fit.name for fit in fits]
    x = np.array([places[name] for name in names])
    y = np.array([_relative(scene, scene.values[name].value) for name in names])
    new = np.array([not _reduced(fit) for fit in fits])
    if scene.bands:
        spreads = [scene.bands.interval(name, scene.quantity) for name in names]
        low, high = np.array([[_relative(scene, e) for e in (s.low, s.high)] for s in spreads]).T
        yield {
            "type": "bar",
            "x": x,
            "y": high - low,
            "base": low,
            "width": 0.26,
            "marker": {"color": (style.STALE if scene.stale else look).translucent(0.3)},
            "customdata": names,
            "showlegend": False,
            "hoverinfo": "skip",
        }
    yield style.line(x[new], y[new], look, width=1.5, hoverinfo="skip")
    marks = style.points(
        x,
        y,
        look,
        size=10,
        text=[f"{symbol(fit.form)}: {scene.values[fit.name]}" for fit in fits],
        meta=names,
        hovertemplate="%{text}<extra></extra>",
    )
    marks["marker"]["symbol"] = [look.marker + ("" if is_new else "-open") for is_new in new]
    marks["marker"]["line"] = {"width": 1.5, "color": look.colour}
    yield marks


def _bracket(scene: Scene, family: list[Fit], places: dict[str, float]) -> Iterator[Part]:
    """The area between a family's two sequences, as far as orders bring anything new."""
    sides = [
        [
            (places[fit.name], _relative(scene, scene.values[fit.name].value))
            for fit in family
            if fit.form.sequence == side
            and not _reduced(fit)
            and scene.values[fit.name].value is not None
        ]
        for side in ("lower", "upper")
    ]
    if all(sides):
        x = sorted(place for side in sides for place, _ in side)
        low, high = (np.interp(x, *np.transpose(side)) for side in sides)
        yield style.band(x, low, high, style.style_of(family[0].form), opacity=0.22, meta="bracket")
