"""The one result to quote for a data set."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from .._base import Estimate
from ..data import DataSet, Experiment
from ..physics import TWO_PION_THRESHOLD, AMu, Observable
from .coverage_table import (
    LUMINOSITY_FACTORS,
    doubts_on_errors,
    envelope_name,
    pointer,
    scatters,
    title_of,
)
from .envelopes.result import Envelope

# The envelope with this Δχ² is what the coverage table recommends; a test keeps the two in step.
DELTA_CHI2 = 1.0
# How far data may be from the table's experiments and still be like them.
_WINDOW_MARGINS, _PRECISION_MARGIN = (0.1, 0.015), 1.25
_NO_COVERAGE = "No measured coverage applies, as these data do not scatter as their errors say."


@dataclass(frozen=True, repr=False)
class Headline:
    """The recommended a_μ.

    Args:
        title: which interval it is, in a few words.
        estimate: a_μ(x_max) and its interval. Its `note` holds any warning about these data.
        coverage: how often such an interval held the truth, and how this case differs from those
            that were measured.
        delta_chi2: that of the envelope, to quote with it.
        threshold: the same for its threshold, in GeV².
    """

    title: str
    estimate: Estimate
    coverage: str
    delta_chi2: float
    threshold: float

    def __repr__(self) -> str:
        return f"{self.estimate} ({self.title}). {self.coverage} {self.estimate.note}".strip()


def headline(allowed: Envelope, observable: Observable) -> Headline:
    """The narrowest interval that held the truth at least 65% of the time in every test.

    That is an envelope, so it is the same whichever forms were fitted, with or without replicas.
    """
    data, name, threshold = allowed.data, envelope_name(DELTA_CHI2), allowed.threshold
    estimate = allowed.of(observable).noting(*doubts_on_errors(data))
    if allowed.warnings or not scatters(data, allowed.chi2):
        return Headline(title_of(name), estimate, _NO_COVERAGE, DELTA_CHI2, threshold)
    coverage = pointer(name)
    if unlike := _differences(data, observable, threshold):
        coverage += f" Unlike them, this case has {', '.join(unlike)}."
    return Headline(title_of(name), estimate, coverage, DELTA_CHI2, threshold)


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
