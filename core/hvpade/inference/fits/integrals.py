"""Observables of many fits at once."""

import math
from functools import partial

import numpy as np

from ..._base import Floats, Integers, Mask
from ...forms import AtomTerms, Terms
from ...physics import AMu, Observable

# Few enough to stay in the processor's cache.
VALUES_AT_ONCE = 16_000
_CURVES_AT_ONCE = 250


def integrate(terms: Terms, kept: Mask, observables: list[Observable]) -> Floats:
    """One row for each observable, and one column for each fit; NaN where it has no value."""
    first = observables[0]
    if not terms.is_free:
        # A rule holds for curves with no singularity near the path, and no steeper than Q².
        values, growth = _by_rules(terms, observables), terms.family.growth(terms)
        singly, steepest = kept & (growth > 1), growth.max()
        for row, observable in zip(values, observables, strict=True):
            if steepest > observable.steepest and math.isinf(observable.reach):
                row[growth > observable.steepest] = np.nan
    elif isinstance(terms, AtomTerms) and isinstance(first, AMu) and len(observables) == 1:
        row, singly = _together(terms, kept, first)
        values = row[None, :]
    else:
        values, singly = np.full((len(observables), len(terms)), np.nan), kept
    for index in np.flatnonzero(singly).tolist():
        curve = terms.family.approximant(terms, index)
        values[:, index] = np.array([curve.estimate(each).value for each in observables], float)
    return values


def _together(terms: AtomTerms, kept: Mask, a_mu: AMu) -> tuple[Floats, Mask]:
    """a_μ of free fits, and which of them must be looked at one by one."""
    values, steep = np.full(len(terms), np.nan), terms.family.growth(terms) > a_mu.steepest
    exists = kept & ~terms.is_singular_before(a_mu.reach) & ~(steep & math.isinf(a_mu.reach))
    rows = np.flatnonzero(exists & ~steep)
    for start in range(0, rows.size, _CURVES_AT_ONCE):
        part = rows[start : start + _CURVES_AT_ONCE]
        values[part] = a_mu.integrals(partial(_evaluate, terms, part), part.size)
    return values, exists & np.isnan(values)


def _evaluate(terms: AtomTerms, rows: Integers, curves: Integers, q2: Floats) -> Floats:
    return terms.evaluate_each(rows[curves], q2)


@np.errstate(over="ignore", invalid="ignore")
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
