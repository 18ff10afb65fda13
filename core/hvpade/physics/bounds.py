"""What is assumed of the spectrum R(s), beyond that it is positive."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from .._base import BadInputError, Finding, Floats, check_array, check_choice, check_number
from .kinematics import TWO_PION_THRESHOLD
from .ranges import (
    SAME_THRESHOLD,
    Cell,
    Range,
    cells_of,
    checked_ranges,
    gaps_between,
    mean_r,
    measured_ranges,
)
from .truths import Truth, as_truth

LOWEST_THRESHOLD = 1e-4
RHO_REGION = (0.6, 0.9)
# Each preset's tolerance on the measured means, and the √s in GeV that it leaves free.
PRESETS: dict[str, tuple[float, tuple[float, ...]]] = {
    "high-energy": (0.1, (0.0, 1.8)),
    "rho-free": (0.1, RHO_REGION),
    "measured": (0.2, ()),
}
BOUNDS_NAMES = ("none", *PRESETS)
# A truth is within bounds if a spectrum in them has its Δα_had to this share, at these Q² in GeV².
# Curves are compared, since the single poles that stand for a compilation mean nothing.
_ALIKE, _COMPARED_Q2 = 2e-4, np.geomspace(1e-3, 1e3, 25)


@dataclass(frozen=True, init=False, repr=False)
class Bounds:
    """What an envelope assumes of R(s): a threshold, and limits on its mean in ranges of √s.

    Inside a range the weight may lie anywhere, so narrow resonances need no care. Where no range
    applies, R ≥ 0 alone does. Wherever bounds are accepted, so is the name of a preset.

    Args:
        threshold: the lowest s of any spectrum, in GeV². The default is 4m_π².
        ranges: rows of (sqrt_s_low, sqrt_s_high, R_low, R_high), with √s in GeV. They limit the
            mean of R weighted by ds/s². `sqrt_s_high` and `R_high` may be infinite; an open-ended
            range holds in each octave of √s.
        name: a label.
        origin: what the limits are, in words that follow "R", such as "within ±5% of QCD".

    Raises:
        BadInputError: naming the row that overlaps another, is reversed, or cannot be met.

    Examples:
        >>> print(Bounds.named("rho-free").title)
        R within ±10% of its measured mean, free from 0.6 to 0.9 GeV
        >>> print(Bounds(ranges=[(2, 3, 2.0, 2.5), (3, float("inf"), 2.0, 6.0)]).title)
        R within the limits of 2 ranges, free below 2 GeV
    """

    threshold: float
    ranges: tuple[Range, ...]
    name: str
    origin: str = field(compare=False)

    def __init__(
        self,
        threshold: float = TWO_PION_THRESHOLD,
        ranges: Iterable[Sequence[float]] = (),
        name: str | None = None,
        origin: str = "",
    ) -> None:
        threshold = check_threshold(threshold)
        checked = checked_ranges(ranges, threshold)
        name = str(name or ("custom" if checked else "none"))
        self.__dict__.update(threshold=threshold, ranges=checked, name=name, origin=str(origin))

    def __repr__(self) -> str:
        return f"Bounds({self.name!r}: {self.title}; threshold {self.threshold:.4g} GeV²)"

    @staticmethod
    def named(
        name: str,
        tolerance: float | None = None,
        free: Sequence[float] | None = None,
        threshold: float = TWO_PION_THRESHOLD,
    ) -> "Bounds":
        """A preset, made from the means of R that e⁺e⁻ experiments measured in 38 ranges.

        Args:
            name: `none` (R ≥ 0), `high-energy` (±10% above 1.8 GeV), `rho-free` (±10%, but
                nothing from 0.6 to 0.9 GeV) or `measured` (±20% everywhere).
            tolerance: the share by which each mean may differ, in place of the preset's.
            free: the low and high √s in GeV of a region with no limits, in place of the preset's;
                `()` for none. A range that reaches into it is left free as a whole.
            threshold: the lowest s of any spectrum, in GeV². No range applies below it.

        Returns:
            The bounds.
        """
        if check_choice("The preset of bounds", name, BOUNDS_NAMES) == "none":
            if tolerance is not None or free is not None:
                raise BadInputError(
                    "The bounds `none` have no tolerance and no free region. Leave them out, or "
                    f"choose one of: {', '.join(PRESETS)}."
                )
            return Bounds(threshold)
        tolerance = PRESETS[name][0] if tolerance is None else tolerance
        free = PRESETS[name][1] if free is None else free
        return around(measured_ranges(), tolerance, free, threshold, name, "its measured mean")

    @staticmethod
    def from_truth(
        truth: Truth | str, tolerance: float = 0.1, free: Sequence[float] = RHO_REGION
    ) -> "Bounds":
        """Limits about the means of a truth's own spectrum, in about the ranges of the presets.

        Args:
            truth: a truth or its name. A sum of few poles gets one range for each.
            tolerance: the share by which each mean may differ.
            free: the low and high √s in GeV of a region with no limits; `()` for none.

        Returns:
            Bounds with the threshold 4m_π², or the truth's if that is lower.
        """
        truth = as_truth(truth)
        threshold = min(float(truth.poles.min()), TWO_PION_THRESHOLD)
        energies = np.unique(np.sqrt(truth.poles))
        between = np.concatenate([[threshold**0.5], np.sqrt(energies[:-1] * energies[1:])])

        # A continuum is held as nodes, whose weights give its mean only between two of them.
        def moved(ends: Iterable[float]) -> list[float]:
            nearest = [between[np.abs(between - end).argmin()] for end in ends]
            return [a if b < math.inf else b for a, b in zip(nearest, ends, strict=True)]

        edges = np.unique([between[0], *moved([row[1] for row in measured_ranges()])])
        means = zip(edges[:-1], edges[1:], mean_r(truth.poles, truth.weights, edges), strict=True)
        low, high = _checked_free(free)
        free = moved([low, high]) if low < high else ()
        if free and free[0] == free[1]:
            free = low, high
        return around(means, tolerance, free, threshold, truth.name, f"that of “{truth.name}”")

    @property
    def title(self) -> str:
        """The assumption in a few words."""
        if not self.ranges:
            return "R ≥ 0"
        count = len(self.ranges)
        limits = self.origin or f"within the limits of {count} range{'s' if count > 1 else ''}"
        gaps = [self._words_for(*gap) for gap in gaps_between(self.ranges, self.threshold)]
        if len(gaps) > 3:
            gaps = [f"in {len(gaps)} gaps"]
        return f"R {limits}, free {' and '.join(gaps)}" if gaps else f"R {limits}"

    @property
    def assumption(self) -> str:
        """The assumption as a sentence, to quote with a result."""
        start = f"no spectrum below {self.threshold:.4g} GeV²"
        if not self.ranges:
            return f"Assumes only R ≥ 0, and {start}."
        return f"Assumes {self.title} (bounds “{self.name}”), and {start}."

    @cached_property
    def cells(self) -> list[Cell]:
        """The same limits on the weight of poles in u = 1/s, as a solver needs them."""
        return cells_of(self.ranges, self.threshold)

    def findings_on(self, truth: Truth) -> tuple[Finding, ...]:
        """Whether a truth breaks these bounds by enough to matter.

        Args:
            truth: it is within them if a spectrum that they allow has its Δα_had to 0.02% at every
                Q² up to 1000 GeV². A sum of a few poles can so stand for a smooth spectrum.

        Returns:
            The warning `truth-outside-bounds`, or nothing.
        """
        slopes = truth.weights / truth.poles
        if slopes[truth.poles < self.threshold * (1 - 1e-9)].sum() >= 1e-4 * slopes.sum():
            text = (
                f"The truth starts at {truth.poles.min():.4g} GeV², below the threshold of "
                f"{self.threshold:.4g} GeV², so the envelope need not hold it. Lower the threshold."
            )
        elif self.ranges and _distance(self, truth) > _ALIKE:
            text = (
                f"The truth “{truth.name}” lies outside the bounds “{self.name}”: no spectrum in "
                f"them comes within {_distance(self, truth):.2%} of its Δα_had, so the envelope "
                "need not hold it, and may be narrow for that reason. Loosen the bounds, or choose "
                "another truth: knt18 is within every preset."
            )
        else:
            return ()
        return (Finding.warning("truth-outside-bounds", text),)

    def _words_for(self, low: float, high: float) -> str:
        if high == math.inf:
            return f"above {low:.3g} GeV"
        if low == math.sqrt(self.threshold):
            return f"below {high:.3g} GeV"
        digits = 3 if high > 1.01 * low else 6
        return f"from {low:.{digits}g} to {high:.{digits}g} GeV"


def around(
    means: Iterable[tuple[float, float, float]],
    tolerance: float,
    free: Sequence[float],
    threshold: float,
    name: str,
    source: str,
) -> Bounds:
    """Bounds within a share of `means`, which are rows of low √s, high √s and R."""
    tolerance = check_number(
        "The tolerance, a share such as 0.1,", tolerance, at_least=0, at_most=1
    )
    (free_low, free_high), start = _checked_free(free), math.sqrt(check_threshold(threshold))
    ranges = []
    for low, high, mean in means:
        if high > start and (high <= free_low or low >= free_high):
            # A threshold inside a range cuts off an unknown part of its weight.
            least = mean * (1 - tolerance) if low * (1 + SAME_THRESHOLD) >= start else 0.0
            ranges.append((low, high, least, mean * (1 + tolerance)))
    return Bounds(threshold, ranges, name, f"within ±{100 * tolerance:.3g}% of {source}")


def _checked_free(free: Sequence[float]) -> tuple[float, float]:
    ends = check_array("The free region", free)
    if ends.size == 0:
        return 0.0, 0.0
    if ends.shape != (2,) or not 0 <= ends[0] < ends[1]:
        raise BadInputError(
            f"The free region is {free!s:.40}. Give (low, high) in GeV with 0 ≤ low < high, or ()."
        )
    return float(ends[0]), float(ends[1])


@lru_cache(maxsize=64)
def _distance(bounds: Bounds, truth: Truth) -> float:
    """The least relative difference in y, at its worst Q², of any spectrum within the bounds."""
    from scipy.optimize import linprog

    cells = bounds.cells
    grids = [_poles_in(cell) for cell in cells]
    u, owner = np.concatenate(grids), np.repeat(np.arange(len(cells)), list(map(len, grids)))
    q2 = _COMPARED_Q2[:, None]
    shapes = q2 / (1 + u * q2) / truth(-q2)
    scales = shapes.max(axis=0)
    members = (owner == np.arange(len(cells))[:, None]) * scales.min() / scales
    sizes = members.max(axis=1)
    least, most = np.array([cell[2:] for cell in cells]).T * scales.min() / sizes
    members, capped = members / sizes[:, None], np.isfinite(most)
    rows = np.vstack([shapes / scales, -shapes / scales, members[capped], -members])
    slack = np.where(np.arange(len(rows)) < 2 * q2.size, -1.0, 0.0)
    limits = np.concatenate([np.ones(q2.size), -np.ones(q2.size), most[capped], -least])
    found = linprog(np.append(np.zeros(u.size), 1), np.column_stack([rows, slack]), limits)
    return float(found.fun) if found.success else math.inf


def _poles_in(cell: Cell) -> Floats:
    if cell.u_low == 0:
        return np.zeros(1)
    return np.geomspace(cell.u_low, cell.u_high, 2 + int(8 * math.log(cell.u_high / cell.u_low)))


def as_bounds(bounds: Bounds | str, threshold: float = TWO_PION_THRESHOLD) -> Bounds:
    """Accept bounds or a preset's name. A `threshold` other than the default applies to either."""
    if isinstance(bounds, str):
        return Bounds.named(bounds, threshold=threshold)
    if not isinstance(bounds, Bounds):
        raise BadInputError(
            f"The bounds are {bounds!r:.40}. Give one of {', '.join(BOUNDS_NAMES)}, a Bounds, or "
            "hvpade.read_bounds(path)."
        )
    if check_threshold(threshold) in (TWO_PION_THRESHOLD, bounds.threshold):
        return bounds
    if bounds.threshold != TWO_PION_THRESHOLD:
        raise BadInputError(
            f"The threshold is {threshold:g} GeV², but that of the bounds is {bounds.threshold:g} "
            "GeV². Give it once, or the same in both."
        )
    return replace(bounds, threshold=threshold)


def check_threshold(threshold: object, at_most: float = 100) -> float:
    """Return `threshold` as the lowest t of a spectrum, in GeV²."""
    return check_number("The threshold", threshold, at_least=LOWEST_THRESHOLD, at_most=at_most)
