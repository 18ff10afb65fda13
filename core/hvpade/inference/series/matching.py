"""The Padé approximant of a series as two polynomials, in lowest terms."""

import numpy as np

from .precision import Shaken, cleaned, constant, dot, is_zero

Ratio = tuple[Shaken, Shaken]


def match(series: Shaken, n: int, m: int) -> Ratio | None:
    """The numerator and denominator of [n/m], lowest power first, or None if it does not exist."""
    if (ratio := _solve(series, n, m)) is None:
        return None
    numerator, denominator = map(cleaned, ratio)
    if not len(numerator):
        return numerator, denominator
    if (len(numerator), len(denominator)) != tuple(map(len, ratio)):
        # The other coefficients share the noise of those that count as zero, so solve again.
        lower = match(series, len(numerator) - 1, len(denominator) - 1)
        if lower and all(
            is_zero(_product_term(lower[1], series, k)) for k in range(len(lower[0]), n + m + 1)
        ):
            return lower
    return ratio


def _product_term(polynomial: Shaken, series: Shaken, k: int) -> Shaken:
    return dot(polynomial[: k + 1], series[k::-1][: len(polynomial)])


def _solve(series: Shaken, n: int, m: int) -> Ratio | None:
    """The denominator is the shortest linear recurrence among the last 2m coefficients matched.

    The Berlekamp–Massey algorithm finds it by climbing a diagonal of the Padé table. It steps
    over degenerate blocks, so a ratio that reduces comes out with no common factor.
    """
    terms = np.vstack([constant(0, max(m - n - 1, 0)), series[max(n - m + 1, 0) : n + m + 1]])
    denominator = previous = constant(1)
    previous_miss = constant(1)[0]
    length, gap = 0, 1
    for k in range(2 * m):
        miss = _product_term(denominator, terms, k)
        if is_zero(miss):
            gap += 1
            continue
        updated = np.vstack([denominator, constant(0, m)])[
            : max(len(denominator), len(previous) + gap)
        ]
        grows = 2 * length <= k
        if grows and k + 1 - length > m:
            return None
        updated[gap : gap + len(previous)] -= previous * (miss / previous_miss)
        if grows:
            previous, previous_miss, length, gap = denominator, miss, k + 1 - length, 0
        denominator, gap = updated, gap + 1
    numerator = constant(0, max(n - m + length + 1, 0))
    for k in range(len(numerator)):
        numerator[k] = _product_term(denominator, series, k)
    return _trimmed(numerator), _trimmed(denominator)


def _trimmed(polynomial: Shaken) -> Shaken:
    return polynomial[: len(np.trim_zeros(polynomial[:, 0] != 0, "b"))]
