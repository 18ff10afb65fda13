"""The one result to quote for a data set."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from .._base import Estimate
from ..data import DataSet, Experiment
from ..physics import BOUNDS_NAMES, TWO_PION_THRESHOLD, AMu, Bounds, Observable
from .coverage_table import (
    LUMINOSITY_FACTORS,
    doubts_on_errors,
    envelope_name,
    pointer,
    pointer_under,
    scatters,
    title_of,
)
from .envelopes.result import Envelope
from .envelopes.verdicts import BOUNDS_CONFLICT

# The envelope with this Δχ² is what the coverage table recommends; a test keeps the two in step.
DELTA_CHI2 = 1.0
# How far data may be from the table's experiments and still be like them.
_WINDOW_MARGINS, _PRECISION_MARGIN = (0.1, 0.015), 1.25
_NO_COVERAGE = "No measured coverage applies, as these data do not scatter as their errors say."
_MEASURE = "run hvpade.own_coverage."


@dataclass(frozen=True, repr=False)
class Headline:
    """The recommended result, with what it assumes and how far it has been tested.

    Attributes:
        title: which interval it is and what it assumes, in a few words.
        estimate: the value and its interval. Its `note` holds any warning about these data.
        coverage: how often such an interval held the truth in stored studies, and how this case
            differs from those.
        delta_chi2: that of the envelope, to quote with it.
        threshold: the same for its threshold, in GeV².
        bounds: what it assumes of R(s). Quote `bounds.assumption` with it.

    Examples:
        >>> import hvpade
        >>> data = hvpade.Experiment().toy(1, "knt18")
        >>> print(hvpade.fit(data, "P2/2", replicas=0, bounds="measured").headline().title)
        Envelope, Δχ² = 1, assuming R within ±20% of its measured mean
    """

    title: str
    estimate: Estimate
    coverage: str
    delta_chi2: float
    threshold: float
    bounds: Bounds

    def __repr__(self) -> str:
        return f"{self.estimate} ({self.title}). {self.coverage} {self.estimate.note}".strip()


def headline(allowed: Envelope, observable: Observable) -> Headline:
    """The narrowest interval that held the truth at least 65% of the time in every test.

    That is an envelope, so it is the same whichever forms were fitted, with or without replicas.
    """
    bounds = allowed.bounds
    title = f"{title_of(envelope_name(DELTA_CHI2))}, assuming {bounds.title}"
    estimate = allowed.of(observable).noting(*doubts_on_errors(allowed.data))
    coverage = _stored_coverage(allowed, observable)
    return Headline(title, estimate, coverage, DELTA_CHI2, bounds.threshold, bounds)


def _stored_coverage(allowed: Envelope, observable: Observable) -> str:
    data, bounds = allowed.data, allowed.bounds
    if any(each.code == BOUNDS_CONFLICT for each in allowed.warnings):
        return "No measured coverage applies, as these data disagree with the bounds."
    if allowed.warnings or not scatters(data, allowed.chi2):
        return _NO_COVERAGE
    if not bounds.ranges:
        stored = pointer(envelope_name(DELTA_CHI2))
    elif bounds.name in BOUNDS_NAMES and bounds == Bounds.named(bounds.name):
        stored = pointer_under(bounds.name)
    else:
        return f"No coverage is stored for these bounds: {_MEASURE}"
    if unlike := _differences(data, observable, bounds.threshold):
        return f"{stored} Unlike them, this case has {', '.join(unlike)}. For its own, {_MEASURE}"
    return stored


def _differences(data: DataSet, observable: Observable, threshold: float) -> list[str]:
    """What sets this case apart from the experiments of the coverage table."""
    same_window = np.all(np.abs(np.subtract(data.window, Experiment.window)) <= _WINDOW_MARGINS)
    luminosity = _information(data) / _information(_tabulated())
    least, most = min(LUMINOSITY_FACTORS), max(LUMINOSITY_FACTORS)
    found = {
        "x_max below 1" if isinstance(observable, AMu) else "another observable": observable
        != AMu(),
        "outside points": data.outside.any(),
        "another window": not same_window,
        "larger errors": same_window and luminosity < least / _PRECISION_MARGIN,
        "smaller errors": same_window and luminosity > most * _PRECISION_MARGIN,
        "correlated errors": data.cov is not None or data.normalisation.size,
        "another threshold": abs(threshold / TWO_PION_THRESHOLD - 1) > 0.01,
    }
    return [words for words, applies in found.items() if applies]


def _information(data: DataSet) -> float:
    """The inverse variance of a slope in Q², which grows as the luminosity does."""
    return float(np.sum((data.q2 / data.err)[~data.outside] ** 2))


@cache
def _tabulated() -> DataSet:
    # Counting errors are the same for every truth, and this one is the quickest to evaluate.
    return Experiment().exact("nsk")
