"""What a table may hold in place of Δα_had, and how each is turned into it."""

import numpy as np

from .._base import Floats
from ..physics import (
    ALPHA,
    ELECTRON_MASS,
    dalpha_from_ratio,
    dalpha_lepton,
    dalpha_leptons,
    dalpha_per_ratio,
    q2_from_x,
    ratio_from_dalpha,
)

QUANTITIES = {
    "dalpha_had": "Δα_had",
    "ratio": "the ratio R_had of μe cross sections",
    "ratio-1": "the ratio R_had − 1",
    "pi": "Π(Q²) − Π(0), which is Δα_had/(4πα)",
    "total": "Δα with the leptons included",
    "total-e": "Δα with one of the leptons included, the electron",
    "integrand": "the integrand (1−x) Δα_had",
}
RATIOS = ("ratio", "ratio-1")
TOTALS = ("total", "total-e")


def to_dalpha(quantity: str, values: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Δα_had from the values of a quantity, and the derivative that converts their errors."""
    if quantity in RATIOS:
        ratio = values if quantity == "ratio" else 1 + values
        return dalpha_from_ratio(ratio, q2_from_x(x)), dalpha_per_ratio(ratio, q2_from_x(x))
    if quantity in TOTALS:
        return values - _leptons(quantity, x), np.ones(x.size)
    slope = _factor(quantity, x)
    return values * slope, slope


def from_dalpha(quantity: str, dalpha_had: Floats, x: Floats) -> Floats:
    """The values that a quantity has where Δα_had has these."""
    if quantity in RATIOS:
        ratio = ratio_from_dalpha(dalpha_had, q2_from_x(x))
        return ratio if quantity == "ratio" else ratio - 1
    if quantity in TOTALS:
        return dalpha_had + _leptons(quantity, x)
    return dalpha_had / _factor(quantity, x)


def _leptons(quantity: str, x: Floats) -> Floats:
    q2 = q2_from_x(x)
    return dalpha_leptons(q2) if quantity == "total" else dalpha_lepton(q2, ELECTRON_MASS)


def _factor(quantity: str, x: Floats) -> Floats:
    if quantity == "integrand":
        return 1 / (1 - x)
    return np.full(x.size, 4 * np.pi * ALPHA if quantity == "pi" else 1.0)
