"""What an envelope's interval says of itself: what set its ends, and whether they were reached."""

import math
from collections.abc import Iterator

import numpy as np

from ..._base import Finding, number_text
from ...physics import AMu, Observable
from .search import NEARLY_BEST, End, Search

# An observable counts as not fixed if its interval reaches this share of its value either way.
_LOOSE = 0.05
# An interval counts as squeezed below this share of what exact data would give.
_SQUEEZED = 0.8
# Beyond this ratio of signal to noise, rounding errors begin to count in χ².
_FINEST_SIGNAL = 1e11


def on_misfit(chi2: float, points: int, threshold: float) -> Finding:
    """The warning that no positive spectrum fits, whatever the bounds."""
    return Finding.warning(
        "no-stieltjes-fit",
        f"Bad fit: no Stieltjes function with a threshold of {threshold:.4g} GeV² fits these data "
        f"(at best χ² = {chi2:.4g} for {points} points), so no result means anything. Δα_had must "
        "be positive and rise with x: check the columns, their units, the errors and the "
        "threshold.",
    )


def on_rounding(search: Search, delta_chi2: float) -> Iterator[Finding]:
    """A warning on errors that double precision cannot resolve."""
    if np.linalg.norm(search.target) > _FINEST_SIGNAL * math.sqrt(min(delta_chi2, 1)):
        text = "The errors are so small that rounding sets the envelope's width. Check their units."
        yield Finding.warning("rounding", text)


def on_ends(
    search: Search, observable: Observable, delta_chi2: float, ends: tuple[End, End]
) -> Iterator[Finding]:
    """Notes on ends that an assumption sets, and a warning on those that were not reached."""
    for side, end in zip(("below", "above"), ends, strict=True):
        if math.isinf(end.value):
            yield from _on_divergence(search, observable, side)
        elif not (end.extreme.converged(delta_chi2) and search.best.converged(delta_chi2)):
            yield Finding.warning(
                "not-converged",
                f"The search for the end {side} did not converge, so the interval may be too "
                "narrow. The errors may be too small for double precision: check their units.",
            )
        elif shape := _limiting_shape(search, end, delta_chi2):
            text = f"The data do not bound {observable.symbol} from {side}: {shape}"
            yield Finding.note("unbounded", text)
    low, high = (end.value for end in ends)
    if not isinstance(observable, AMu) and math.inf > high - low > _LOOSE * abs(high + low):
        yield Finding.note(
            "not-fixed",
            f"These data do not fix {observable.symbol} well: spectra that fit them give "
            f"{number_text(low, '.4g')} to {number_text(high, '.4g')}. A narrower interval from "
            "one form rests on that form.",
        )


def on_squeeze(cost: float, width: float, expected: float) -> Iterator[Finding]:
    """A note on an interval that is narrow because the data pull against the bounds."""
    if width < _SQUEEZED * expected < math.inf:
        yield Finding.note(
            "squeezed",
            f"The data pull against the bounds, which cost {cost:.2f} in χ². That makes the "
            f"interval {width:.3g} wide, against {expected:.3g} for data that agree with them.",
        )


def _on_divergence(search: Search, observable: Observable, side: str) -> Iterator[Finding]:
    text = (
        f"Nothing bounds {observable.symbol} from {side}: it diverges for a term c·Q², which no "
        "data exclude. Bounds on R(s) at high energies do."
    )
    if search.spectrum(search.best).linear:
        text += (
            " The best fit has such a term, so the value is the nearest finite one, within "
            f"Δχ² = {NEARLY_BEST:g}."
        )
    yield Finding.note("infinite-end", text)


def _limiting_shape(search: Search, end: End, delta_chi2: float) -> str:
    """Words for an end whose function is a limiting shape, which the data merely scale."""
    cone = search.cone
    if cone.bounds.ranges:
        slack = search.best.chi2 + delta_chi2 - end.extreme.chi2
        return "that end is set by the bounds alone." if slack > 1e-3 * delta_chi2 else ""
    u, _ = cone.poles(end.extreme)
    if not u.size:
        return "that end is zero, set by positivity alone."
    if not u.any():
        return "that end is a straight line in Q², the steepest Stieltjes function."
    if np.all(u == cone.u[-1]):
        return f"that end is one pole at {cone.bounds.threshold:.4g} GeV², set by the threshold."
    return ""
