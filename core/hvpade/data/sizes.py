"""The sizes of values and errors, held against physics and against their own scatter.

Δα_had is known to a few percent, so a table that is far from it holds something else, and the
way in which it differs names the cause. The known curve serves for nothing but this.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from .._base import Finding, Floats
from ..physics import Truth, q2_from_x
from .notes import TOO_SMOOTH, WRONG_SIZE
from .quantities import QUANTITIES, RATIOS, TOTALS, from_dalpha, to_dalpha

# A value or an error this many times too large is no measurement of Δα_had.
IMPLAUSIBLE = 30
_FEWEST_TO_SCATTER = 7
# Relative steps below this may be the truth's own shape, or rounding, and not noise.
_NOISELESS = 1e-3
_MEDIAN_PULL = 0.6745
# A cause that takes one more change must fit this much better. Π is 9% from a power of ten.
_COST_OF_A_CHANGE = 0.06


class Cause(NamedTuple):
    """Why values may not be Δα_had, and the answer to a choice of `read` that would cure it."""

    text: str
    choice: str | None = None
    answer: str | float | None = None


def known_size(x: Floats) -> Floats:
    """The size that Δα_had has at each x."""
    return Truth.named("nsk").dalpha_had(np.clip(np.nan_to_num(x), 1e-12, 1 - 1e-12))


def _slack(x: Floats) -> Floats:
    """Models of the spectrum part ways as Q² grows: the paper's is 11% high at 1 GeV²."""
    return 0.25 / (1 + 3 / q2_from_x(np.clip(x, 1e-12, 1)))


def times_known(x: Floats, dalpha_had: Floats) -> float:
    """The typical size of the values over the known one; infinite if they are not numbers."""
    return float(np.median(np.nan_to_num(np.abs(dalpha_had) / known_size(x), nan=np.inf)))


def is_off(x: Floats, dalpha_had: Floats, err: Floats) -> bool:
    """Whether many values miss the known size by more than any model or their errors allow."""
    known = known_size(x)
    near = np.abs(dalpha_had - known) <= (0.2 + _slack(x)) * known + 3 * err
    return bool(near.mean() < 0.6)


def misfit(x: Floats, dalpha_had: Floats, tolerance: float = 0.12) -> float:
    """How far the values lie from the known size; infinite if any third of them is too far."""
    order = np.argsort(x)
    excess, slack = (dalpha_had / known_size(x) - 1)[order], _slack(x)[order]
    if not np.isfinite(excess).all() or not ((x >= 0) & (x <= 1)).all():
        return np.inf
    for part in np.array_split(np.arange(x.size), min(3, x.size)):
        steps = np.abs(np.diff(excess[part], 2))
        noise = min(0.25, 1.5 * np.median(steps) / np.sqrt(part.size)) if steps.size else 0
        if abs(np.median(excess[part])) > tolerance + np.median(slack[part]) + noise:
            return np.inf
    return float(abs(np.median(excess)))


@np.errstate(all="ignore")
def likely_cause(
    x: Floats,
    values: Floats,
    other_x: Mapping[Cause, Floats],
    quantity: str = "dalpha_had",
    *,
    scale: float = 1.0,
    certain: bool = False,
) -> Cause:
    """What would make these values of `quantity` agree with physics: one change, or else two.

    Args:
        other_x: the points as they would be if the abscissa had been misread.
        scale: the factor that has been divided out of the values.
        certain: whether the quantity is beyond doubt.
    """
    causes = _causes(x, values, other_x, quantity, scale, certain)
    found = [candidate for candidate in causes if np.isfinite(candidate[1])]
    found.sort(key=lambda candidate: _COST_OF_A_CHANGE * candidate[0] + candidate[1])
    size = times_known(x, to_dalpha(quantity, values, x)[0])
    seen = f"are about {size:.3g} times the known size of Δα_had"
    if quantity != "dalpha_had":
        seen = f"do not have the size of {QUANTITIES[quantity]}"
    if not found and quantity != "ratio" and abs(np.median(values) - 1) < 0.1:
        text = f"{seen}. They are near 1, as a ratio is, but they are not R_had."
        return Cause(text, "quantity")
    if not found and 0.7 < size < 1.4:
        return Cause("do not rise with Q² as Δα_had does. Check what they and the points are.")
    if not found:
        return Cause(f"{seen}, and no one factor explains it. Check what they and the points are.")
    _, least, best = found[0]
    rivals = [cause.text for _, miss, cause in found[1:2] if miss < 1.5 * least + 0.01]
    return best._replace(text=f"{seen}. They look like {', or like '.join([best.text, *rivals])}.")


def _causes(
    x: Floats,
    values: Floats,
    other_x: Mapping[Cause, Floats],
    read_as: str,
    scale: float,
    certain: bool,
) -> Iterator[tuple[int, float, Cause]]:
    """Each cause, after the number of changes that it takes and the misfit that it leaves."""
    readings = [(Cause(QUANTITIES[name], "quantity", name), name, x) for name in QUANTITIES]
    kin = next((names for names in (RATIOS, TOTALS) if read_as in names), (read_as,))
    readings = [reading for reading in readings if not certain or reading[1] in kin]
    readings += [(cause, read_as, points) for cause, points in other_x.items()]
    for cause, quantity, points in readings:
        expected = from_dalpha(quantity, known_size(points), points)
        size = np.median(values / expected)
        if not 1e-20 < abs(size) < 1e20:
            continue
        factor = float(np.sign(size) * 10.0 ** np.round(np.log10(abs(size))))
        miss = misfit(points, to_dalpha(quantity, values / factor, points)[0])
        if quantity in TOTALS:
            # Higher orders of the leptons' part are as large as Δα_had is at low Q².
            miss = float(np.quantile(np.abs(values / factor / expected - 1), 0.75))
            miss = miss if miss < 0.04 else np.inf
        if cause.answer == read_as:
            whole = float(f"{factor * scale:.12g}")
            if factor != 1:
                yield 1, miss, Cause(f"{cause.text} × {whole:g}", "scale", whole)
        elif factor == 1:
            yield 1, miss, cause
        else:
            yield 2, miss, cause._replace(text=f"{cause.text}, scaled by {factor * scale:g}")


def wrong_size(subject: str, cause: Cause) -> Finding:
    """The warning that goes with values that are used in spite of `cause`."""
    return Finding.warning(WRONG_SIZE, f"{subject} {cause.text}")


def scatter(
    x: Floats, dalpha_had: Floats, err: Floats, cov: Floats | None = None
) -> tuple[float, bool] | None:
    """The values' scatter in units of their errors, and whether it is noise; None for a few.

    Each value, over the known size, is compared with the line through its two neighbours.
    """
    if x.size < _FEWEST_TO_SCATTER:
        return None
    order, known = np.argsort(x, kind="stable"), known_size(x)
    trios = np.column_stack([order[:-2], order[1:-1], order[2:]])
    low, middle, high = np.log1p(2 * q2_from_x(x))[trios].T
    share = np.divide(high - middle, high - low, out=np.full(low.size, 0.5), where=high > low)
    weights = np.column_stack([-share, np.ones(share.size), share - 1]) / known[trios]
    steps = np.abs((weights * dalpha_had[trios]).sum(axis=1))
    variance = ((weights * err[trios]) ** 2).sum(axis=1)
    if cov is not None:
        blocks = cov[trios[:, :, None], trios[:, None, :]]
        variance = np.einsum("ni,nij,nj->n", weights, blocks, weights)
    pulls = steps / np.sqrt(np.maximum(variance, 1e-300))
    noisy = np.median(steps) > _NOISELESS * times_known(x, dalpha_had)
    return float(np.median(pulls)) / _MEDIAN_PULL, bool(noisy)


def error_doubts(
    x: Floats,
    dalpha_had: Floats,
    err: Floats,
    cov: Floats | None,
    subject: str,
    *,
    noiseless_too: bool = True,
) -> list[Finding]:
    """A warning if the errors, called `subject`, are far from the values' scatter or size."""
    size = np.median(err / np.maximum(known_size(x), np.abs(dalpha_had)))
    if size > IMPLAUSIBLE:
        text = f"{subject} are about {size:.2g} times Δα_had itself. Check their unit and scale."
        return [Finding.warning("errors-too-large", text)]
    ratio, noisy = scatter(x, dalpha_had, err, cov) or (1.0, False)
    # Right errors pass these limits in all but about one data set of a thousand.
    least, most = (0.15, 3) if x.size >= 20 else (0.05, 5)
    if ratio > most and noisy:
        text = (
            f"{subject} are about {ratio:.2g} times smaller than the values' scatter. Check that "
            "they are one standard deviation in the values' units, not relative or squared."
        )
        return [Finding.warning("errors-too-small", text)]
    if ratio < least and (noisy or noiseless_too):
        text = f"{subject} are used as they are, but the values scatter far less. Check their unit."
        if cov is None:
            text += (
                " If they are correlated, give their covariance, or the interval on a_μ will be "
                "too narrow."
            )
        return [Finding.warning(TOO_SMOOTH, text)]
    return []


def repeats(columns: list[Floats], place: Callable[[int], str]) -> list[Finding]:
    """A warning that names the rows which equal an earlier one in all of `columns`."""
    first: dict[tuple[float, ...], int] = {}
    rows = enumerate(zip(*(column.tolist() for column in columns), strict=True))
    again = [(row, first[key]) for row, key in rows if first.setdefault(key, row) != row]
    if not again:
        return []
    pairs = ", ".join(f"{place(row)} is {place(old)}".lower() for row, old in again[:8])
    more = f" and {len(again) - 8} more" if again[8:] else ""
    text = (
        f"Some rows repeat earlier ones: {pairs}{more}. Each copy counts as a measurement, which "
        "makes the interval too narrow. Remove the copies."
    )
    return [Finding.warning("repeated-rows", text)]
