"""The parts of a record that come from envelopes: assumptions, tests, observables and errors."""

import math
from collections.abc import Mapping

import numpy as np

from ..._base import Estimate, Finding
from ...inference import (
    BoundsLadder,
    Budget,
    Correlations,
    Envelope,
    Exclusion,
    Fits,
    SeriesApproximants,
    median_and_interval,
)
from ...physics import Bounds, Observable, Quantity
from ...studies import Calibration, Intervals, OwnCoverage, Study
from .entries import Record, entry_of, remarks_of

_RANGE_KEYS = ("sqrt_s_low", "sqrt_s_high", "R_low", "R_high")


def bounds_record(bounds: Bounds) -> Record:
    """What is assumed, in words and as the rows of a file of bounds."""
    return {
        "name": bounds.name,
        "title": bounds.title,
        "assumption": bounds.assumption,
        "threshold": bounds.threshold,
        "ranges": [dict(zip(_RANGE_KEYS, row, strict=True)) for row in bounds.ranges],
    }


def assumed(bounds: Bounds, delta_chi2: float) -> Record:
    """The keys with which every envelope's estimate states what it rests on."""
    return {
        "delta_chi2": delta_chi2,
        "threshold": bounds.threshold,
        "bounds": bounds.name,
        "assumption": bounds.assumption,
    }


def rung_entry(rungs: BoundsLadder, name: str, quantity: Quantity, key: str = "a_mu") -> Record:
    """One envelope's estimate, beside what its bounds would allow without the data."""
    rung, alone = rungs[name], rungs.without_data(name, quantity)
    return {
        **entry_of(rung.of(quantity), key),
        **assumed(rung.bounds, rung.delta_chi2),
        "assumes": rung.bounds.title,
        "chi2": rung.chi2,
        "cost": rung.cost,
        "without_data": {"low": alone.low, "high": alone.high},
    }


def conflict_record(allowed: Envelope) -> Record | None:
    """How much χ² the bounds cost, with the p-value from toys; None if only R ≥ 0 is assumed."""
    if not allowed.bounds.ranges:
        return None
    test = allowed._conflict
    return {
        "cost": test.cost,
        "p_value": test.p_value,
        "toys": test.toys,
        "disagree": bool(test.findings),
        "sentence": repr(test),
    }


def published_exclusions(allowed: Envelope) -> list[Record]:
    """How strongly each published a_μ is excluded."""
    return [
        exclusion_entry(allowed, exact)
        | {
            "label": each.label,
            "error": each.error,
            "sigma_with_error": with_error.sigma,
            "source": each.source,
        }
        for each, (exact, with_error) in allowed._published.items()
    ]


def exclusion_entry(allowed: Envelope, found: Exclusion) -> Record:
    """The test of one value. It is worth no more than the envelope, whose warnings it carries."""
    findings = [*allowed.warnings, *found.warnings]
    if math.isinf(found.delta_chi2):
        text = "No spectrum within the bounds has this value, whatever the data."
        findings.append(Finding.note("outside-bounds", text))
    names = ("value", "delta_chi2", "sigma", "p_value", "nominal", "toys")
    numbers = {name: getattr(found, name) for name in names}
    return {"label": f"{found.value:g}", **numbers, **remarks_of(findings)}


def fitted_observables(
    fits: Fits, rungs: BoundsLadder, chosen: str, observables: Mapping[str, Observable]
) -> Record:
    """Each observable from the chosen envelope, and from every form."""
    return {
        name: rung_entry(rungs, chosen, each, "value") | _from_forms(fits, each)
        for name, each in observables.items()
    }


def beside_truth(results: Study | SeriesApproximants, observable: Observable) -> Record:
    """One observable from every form, and from the truth."""
    truth = results.truth and results.truth.estimate(observable).value
    return _from_forms(results, observable) | {"truth": truth}


def _from_forms(results: Fits | Study | SeriesApproximants, observable: Observable) -> Record:
    return {
        "unit": observable.unit,
        "symbol": observable.symbol,
        "label": observable.label,
        "fits": {name: entry_of(each.of(observable), "value") for name, each in results.items()},
    }


def toy_envelopes(study: Study, found: Intervals, delta_chi2: float, key: str) -> Record:
    """The medians over toys of the envelope's value and of its two ends, and how well it did."""
    findings = list(study.bounds.findings_on(study.truth))
    if found.missing:
        text = f"Of {study.toys:,} envelopes, {found.missing:,} did not converge."
        grave = found.missing > 0.01 * study.toys
        findings.append(Finding(text, "fits-lost", "warning" if grave else "note"))
    value, low, high = map(_median, (found.value, found.low, found.high))
    estimate = Estimate(value, low, high, tuple(findings))
    return entry_of(estimate, key) | assumed(study.bounds, delta_chi2) | held_record(found)


def _median(values: np.ndarray) -> float | None:
    """The lower median if an end is infinite, since nothing lies between that and a number."""
    if np.isinf(values).any():
        return float(np.nanquantile(values, 0.5, method="lower"))
    return median_and_interval(values).value


def held_record(found: Intervals) -> Record:
    """How often some intervals held the truth, with their median width and bias."""
    names = ("held", "held_error", "width", "bias", "missing")
    return {name: getattr(found, name) for name in names}


def correlations_record(found: Correlations) -> Record:
    """The matrix, in the order of `names`."""
    names, symbols = zip(*((each.name, each.symbol) for each in found.observables), strict=True)
    return {
        "names": names,
        "symbols": symbols,
        "matrix": found.matrix.tolist(),
        **remarks_of(found.warnings),
    }


def budget_record(budget: Budget, x_max: float) -> Record:
    """Each source's part of the half-width, and each systematic's pull and impact."""
    sizes, impacts = budget.sources(x_max), budget.impacts(x_max)
    pulls = {n: {"value": p.value, "low": p.low, "high": p.high} for n, p in budget.pulls.items()}
    sources = [
        {"name": name, "adds": size, "pull": pulls.get(name), "impact": impacts.get(name)}
        for name, size in sizes.items()
    ]
    return {"total": sum(sizes.values()), "sources": sources, **remarks_of(budget.warnings)}


def coverage_record(found: OwnCoverage) -> Record:
    """How often the envelope held each truth, for these points and errors."""
    truths = [{"name": name, **held_record(each)} for name, each in found.items()]
    return {"toys": found.toys, "sentence": found.sentence, "truths": truths}


def calibrated_record(found: Calibration) -> Record:
    """The interval whose Δχ² was set by toys, and its checks."""
    return {
        **entry_of(found.estimate),
        **assumed(found.envelope.bounds, found.delta_chi2),
        "toys": found.toys,
        "sentence": found.sentence,
        "truths": [{"name": name, **held_record(each)} for name, each in found.checks.items()],
    }
