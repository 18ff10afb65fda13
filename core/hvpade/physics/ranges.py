"""Ranges of √s with limits on the mean of R, and the weight of poles that they stand for."""

import csv
import math
from collections.abc import Iterable, Sequence
from functools import cache
from importlib.resources import files
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._base import BadInputError, Floats, check_array
from .kinematics import ALPHA, Y_SCALE

# y = Q² ∫ dμ(u)/(1 + uQ²) with u = 1/s has dμ = WEIGHT_PER_R · R du.
WEIGHT_PER_R = Y_SCALE * ALPHA / (3 * math.pi)
MAX_RANGES = 500
# Poles are followed up to this √s in GeV, far beyond any Q² that is asked for.
HIGHEST_ENERGY = 1e5
# Ends that differ by less than these shares are one end: of two ranges, and at the threshold.
_SAME_END, SAME_THRESHOLD = 1e-9, 1e-3
_HIGHEST_R = 1e9


class Range(NamedTuple):
    """Limits on the mean of R, weighted by ds/s², between two energies √s in GeV."""

    sqrt_s_low: float
    sqrt_s_high: float
    r_low: float
    r_high: float


class Cell(NamedTuple):
    """Poles between two u = 1/s in GeV⁻², whose weights add up to between `least` and `most`."""

    u_low: float
    u_high: float
    least: float = 0.0
    most: float = math.inf


@cache
def measured_ranges() -> tuple[tuple[float, float, float], ...]:
    """The low and high √s in GeV of 38 ranges, and the mean of R in each.

    They were computed from the compilation of Keshavarzi, Nomura and Teubner (arXiv:1802.02995).
    """
    text = files("hvpade").joinpath("tables/measured_r_ranges.csv").read_text("utf-8")
    _, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    return tuple((float(low), float(high), float(mean)) for low, high, mean in rows)


def checked_ranges(
    rows: Iterable[Sequence[float]], threshold: float, places: Sequence[str] | None = None
) -> tuple[Range, ...]:
    """The ranges in order of energy. An error names its row, or that row's entry in `places`."""
    table = check_array("The ranges", list(rows) if isinstance(rows, Iterable) else rows)
    if table.size and (table.shape[1:] != (4,) or len(table) > MAX_RANGES):
        raise BadInputError(
            f"The ranges have the shape {table.shape}. Give up to {MAX_RANGES} rows of "
            "(sqrt_s_low, sqrt_s_high, R_low, R_high)."
        )
    ranges = [Range(*row) for row in table.reshape(-1, 4).tolist()]
    places = places or [f"Row {number}" for number in range(1, len(ranges) + 1)]
    for place, each in zip(places, ranges, strict=True):
        if fault := _fault(each, threshold):
            raise BadInputError(f"{place} of the bounds {fault}")
    ordered = sorted(zip(ranges, places, strict=True))
    for (lower, first), (upper, second) in pairwise(ordered):
        if upper.sqrt_s_low < lower.sqrt_s_high * (1 - _SAME_END):
            raise BadInputError(
                f"{second} of the bounds starts at {upper.sqrt_s_low:g} GeV and overlaps "
                f"{first.lower()}, which ends at {lower.sqrt_s_high:g} GeV. Split or merge them."
            )
    return tuple(each for each, _ in ordered)


def _fault(row: Range, threshold: float) -> str:
    low, high, r_low, r_high = row
    if not 0 <= low < high:
        return f"runs from √s = {low:g} to {high:g} GeV. Give 0 ≤ sqrt_s_low < sqrt_s_high."
    if low >= HIGHEST_ENERGY or HIGHEST_ENERGY < high < math.inf:
        return f"reaches beyond {HIGHEST_ENERGY:g} GeV. Give √s in GeV, and inf for an open end."
    if not 0 <= r_low <= r_high or r_low > _HIGHEST_R:
        return f"has R from {r_low:g} to {r_high:g}. Give 0 ≤ R_low ≤ R_high, with R_low finite."
    if _HIGHEST_R < r_high < math.inf:
        return f"has R up to {r_high:g}. Give at most {_HIGHEST_R:g}, or inf for no upper limit."
    if r_low > 0 and (low == 0 or high**2 <= threshold):
        return (
            f"asks for R ≥ {r_low:g} from {low:g} to {high:g} GeV, but no spectrum lies below the "
            f"threshold of {math.sqrt(threshold):.4g} GeV. Start the range there, or lower the "
            "threshold."
        )
    return ""


def gaps_between(ranges: Sequence[Range], threshold: float) -> list[tuple[float, float]]:
    """The stretches of √s above the threshold where no range applies."""
    gaps, reached, slack = [], math.sqrt(threshold), SAME_THRESHOLD
    for low, high, *_ in ranges:
        if low > reached * (1 + slack):
            gaps.append((reached, low))
        if high > reached:
            reached, slack = high, _SAME_END
    return gaps if reached == math.inf else [*gaps, (reached, math.inf)]


def cells_of(ranges: Sequence[Range], threshold: float) -> list[Cell]:
    """Where poles may lie, and how much weight each place takes.

    An open-ended range holds in each octave of √s, so that no weight escapes to infinity.
    """
    cells, start = [], math.sqrt(threshold)
    stretches = [*ranges, *(Range(*gap, 0.0, math.inf) for gap in gaps_between(ranges, threshold))]
    for low, high, r_low, r_high in stretches:
        if high <= start:
            continue
        # From √s = 0 the weighted mean is zero whatever the spectrum, so start at the threshold.
        ends = [low or start, high]
        if high == math.inf:
            first = max(low, start)
            octaves = max(math.ceil(math.log2(HIGHEST_ENERGY / first)), 1)
            ends = [*(first * 2.0**octave for octave in range(octaves)), high]
        for a, b in pairwise(ends):
            weight = WEIGHT_PER_R * (a**-2 - b**-2)
            u_low = b**-2 if b < math.inf else a**-2 / 4
            cells.append(Cell(u_low, max(a, start) ** -2, r_low * weight, r_high * weight))
        if high == r_high == math.inf:
            cells.append(Cell(0.0, 0.0))
    return sorted(cells)


def mean_r(poles: Floats, weights: Floats, edges: Floats) -> Floats:
    """The mean of R between successive `edges` in √s, for y = Σ weight · Q²/(pole + Q²)."""
    return np.histogram(np.sqrt(poles), edges, weights=weights / poles)[0] / (
        WEIGHT_PER_R * -np.diff(edges**-2.0)
    )
