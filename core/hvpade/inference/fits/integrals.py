"""Observables of many fits at once."""

import math

import numpy as np

from ..._base import Floats, Mask
from ...forms import Terms
from ...physics import Observable

# Few enough to stay in the processor's cache.
VALUES_AT_ONCE = 16_000


def integrate(terms: Terms, kept: Mask, observables: list[Observable]) -> Floats:
    """One row for each observable, and one column for each fit; NaN where it has no value."""
    values = np.full((len(observables), len(terms)), np.nan)
    # A rule holds for curves with no singularity near the path, and no steeper than Q².
    growth = np.full(len(terms), np.inf) if terms.is_free else terms.family.growth(terms)
    plain = growth <= 1
    for index in np.flatnonzero(kept & ~plain).tolist():
        curve = terms.family.approximant(terms, index)
        values[:, index] = np.array([curve.estimate(each).value for each in observables], float)
    if plain.any():
        values[:, plain] = _by_rules(terms, observables)[:, plain]
        for row, observable in zip(values, observables, strict=True):
            if math.isinf(observable.reach):
                row[plain & (growth > observable.steepest)] = np.nan
    return values


def _by_rules(terms: Terms, observables: list[Observable]) -> Floats:
    nodes = [each.rule()[0] for each in observables]
    q2, ends = np.concatenate(nodes), np.cumsum([0, *map(len, nodes)]).tolist()
    values, step = np.empty((len(observables), len(terms))), max(VALUES_AT_ONCE // q2.size, 1)
    for start in range(0, len(terms), step):
        rows = slice(start, start + step)
        y = terms.evaluate(q2, rows)
        for i, observable in enumerate(observables):
            values[i, rows] = observable.from_nodes(y[:, ends[i] : ends[i + 1]])
    return values
