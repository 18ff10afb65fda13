"""The envelope's search for the Stieltjes function that fits best, or makes a sum largest.

A function is a few poles with weights ≥ 0. On fixed poles the optimum has a closed form, linear
in the Lagrange multiplier of the χ² limit. The search drops a pole whose weight reaches zero and
adds the one that promises most, until none promises more than `gap`. That promise bounds the
distance to the optimum, since the problem is convex. Poles lie anywhere between the rows of the
table, which is interpolated to rounding error, so the grid leaves no trace in the result.

This is an exchange method for semi-infinite programmes (Hettich and Kortanek, SIAM Review 35,
1993), with the active sets of Lawson and Hanson's non-negative least squares. The interpolation
is barycentric (Berrut and Trefethen, SIAM Review 46, 2004).
"""

import math

import numpy as np

from ..._base import Floats
from .jit import entry_point, kernel

# Barycentric weights of nine evenly spaced points.
_STENCIL = np.array([1.0, -8.0, 28.0, -56.0, 70.0, -56.0, 28.0, -8.0, 1.0])
GOLDEN = (math.sqrt(5) - 1) / 2
_ROUNDING = 2e-15
_MAX_STEPS = 5_000

# The rows of a state, whose columns are its poles: the place in the table, u and the weight.
PLACE, U, WEIGHT = 0, 1, 2

# What the gain of a new pole follows from: each node's overlap with the residuals, its norm and
# its u; the Q² and factors of the sum; and the Lagrange multiplier.
_Prices = tuple[Floats, Floats, Floats, Floats, Floats, float]


@kernel
def interpolate(values: Floats, place: float) -> float:
    nearest = int(place + 0.5)
    if place == nearest:
        return values[nearest]
    first = min(max(nearest - 4, 0), values.size - _STENCIL.size)
    above = below = 0.0
    for i in range(_STENCIL.size):
        share = _STENCIL[i] / (place - (first + i))
        above += share * values[first + i]
        below += share
    return above / below


@kernel
def _pole_sum(q2: Floats, factors: Floats, u: float) -> float:
    total = 0.0
    for i in range(q2.size):
        total += factors[i] * q2[i] / (1 + u * q2[i])
    return total


@kernel
def remove_span(basis: Floats, count: int, vector: Floats, along: Floats) -> float:
    """Split `vector` into its parts `along` the basis and a rest, whose length is returned."""
    for i in range(count):
        along[i] = 0.0
    # Poles are nearly parallel, and a second pass restores what rounding loses in the first.
    for _ in range(2):
        for i in range(count):
            part = 0.0
            for j in range(vector.size):
                part += basis[i, j] * vector[j]
            along[i] += part
            for j in range(vector.size):
                vector[j] -= part * basis[i, j]
    squares = 0.0
    for j in range(vector.size):
        squares += vector[j] * vector[j]
    return math.sqrt(squares)


@kernel
def _climb(prices: _Prices, near: float, far: float, enough: float) -> tuple[float, float]:
    """The highest gain between two places and its place, by golden section."""
    overlap, norms, u, q2, factors, multiplier = prices
    kept, kept_gain = far, -math.inf
    for _ in range(12 - int(1.2 * math.log(min(enough, 1e-3) * 1e3))):
        trial = far + GOLDEN * (near - far)
        gain = interpolate(overlap, trial)
        gain += multiplier * _pole_sum(q2, factors, interpolate(u, trial))
        if gain > kept_gain:
            near, far = (near, kept) if kept_gain > -math.inf else (far, near)
            kept, kept_gain = trial, gain
        else:
            near, far = far, trial
    return kept_gain / norms[int(kept + 0.5)], kept


@kernel
def _most_promising(prices: _Prices, gains: Floats, taken: Floats, enough: float) -> float:
    """A place where a new pole gains more than `enough`, or −1. Cheap places are tried first."""
    last = gains.size - 1
    best = (enough, -1.0)
    for i in range(last + 1):
        if gains[i] > best[0]:
            best = (gains[i], float(i))
    if best[1] >= 0:
        return best[1]
    for i in range(last + 1):
        left, right = max(i - 1, 0), min(i + 1, last)
        if gains[left] <= gains[i] >= gains[right]:
            peak = _climb(prices, float(left), float(right), enough)
            best = peak if peak[0] > best[0] else best
    if best[1] >= 0:
        return best[1]
    # Beside the poles already taken, peaks can be too narrow for the table to show.
    for place in taken:
        low, high = max(place - 1.5, 0.0), min(place + 1.5, float(last))
        for other in taken:
            low = other if low < other < place else low
            high = other if place < other < high else high
        for end in (low, high):
            peak = _climb(prices, place, end, enough)
            best = peak if peak[0] > best[0] else best
    return best[1]


def workspace(table: Floats) -> tuple[Floats, Floats]:
    """Room for the `state` and the `work` of `optimise`, which allocates nothing."""
    room = len(table) + 2
    return np.empty((3, room)), np.empty((8 + 2 * room, max(room, table.shape[1])))


_VECTOR, _MATRIX = np.empty(2), np.empty((2, 2))


@entry_point(_MATRIX, *[_VECTOR] * 5, 0.0, 0.0, _MATRIX, 0, _MATRIX)
def optimise(
    table: Floats,
    norms: Floats,
    u: Floats,
    target: Floats,
    q2: Floats,
    factors: Floats,
    limit: float,
    gap: float,
    state: Floats,
    count: int,
    work: Floats,
) -> tuple[int, float, float, bool]:
    """Maximise factors · y(−q2) with χ² ≤ `limit`; with no `q2`, minimise χ².

    `table` holds the whitened values of the pole at each `u` as columns, of lengths `norms`. The
    first `count` poles of `state` must respect the limit, and are replaced by the optimum. The
    results are its count of poles, its sum, its χ², and whether the search ended.
    """
    rank, nodes = table.shape
    room = state.shape[1]
    sums, lengths, tilt, wanted, rest = work[0], work[1], work[2], work[3], work[4, :rank]
    overlap, gains, node_sums = work[5, :nodes], work[6, :nodes], work[7, :nodes]
    basis, triangle = work[8 : 8 + room], work[8 + room :]
    for i in range(nodes):
        node_sums[i] = _pole_sum(q2, factors, u[i])
    factored = stalled = 0
    total = chi2 = 0.0
    record = -math.inf
    for _ in range(_MAX_STEPS):
        for k in range(factored, count):
            for j in range(rank):
                basis[k, j] = interpolate(table[j], state[PLACE, k])
            lengths[k] = norms[int(state[PLACE, k] + 0.5)]
            height = remove_span(basis, k, basis[k, :rank], triangle[k])
            # A pole that the data cannot tell from the others gets a direction of no length.
            distinct = height > 1e-16 * lengths[k]
            triangle[k, k] = height if distinct else 1e-16 * lengths[k]
            for j in range(rank):
                basis[k, j] = basis[k, j] / height if distinct else 0.0
            tilt[k] = sums[k] = _pole_sum(q2, factors, state[U, k])
            for i in range(k):
                tilt[k] -= triangle[k, i] * tilt[i]
            tilt[k] /= triangle[k, k]
        factored = count

        for j in range(rank):
            rest[j] = target[j]
        distance = remove_span(basis, count, rest, wanted)
        chi2 = distance * distance
        steepness = 0.0
        for k in range(count):
            steepness += tilt[k] * tilt[k]
        multiplier = math.sqrt(max(limit - chi2, 0.0) / steepness) if steepness > 0 else 1e100
        step, blocking = 1.0, -1
        for k in range(count - 1, -1, -1):
            wanted[k] += multiplier * tilt[k]
            for i in range(k + 1, count):
                wanted[k] -= triangle[i, k] * wanted[i]
            wanted[k] /= triangle[k, k]
            if wanted[k] < 0 and state[WEIGHT, k] <= step * (state[WEIGHT, k] - wanted[k]):
                step, blocking = state[WEIGHT, k] / (state[WEIGHT, k] - wanted[k]), k
        for k in range(count):
            state[WEIGHT, k] = max(state[WEIGHT, k] + step * (wanted[k] - state[WEIGHT, k]), 0.0)
        if blocking >= 0:
            count, factored = count - 1, blocking
            for k in range(blocking, count):
                for row in range(3):
                    state[row, k] = state[row, k + 1]
            continue

        total, mass = 0.0, 1.0
        for k in range(count):
            total += sums[k] * state[WEIGHT, k]
            mass += lengths[k] * state[WEIGHT, k]
            for j in range(rank):
                rest[j] -= multiplier * tilt[k] * basis[k, j]
        chi2 += multiplier * (multiplier * steepness)
        score = total if q2.size else -chi2
        stalled, record = (0, score) if score > record else (stalled + 1, record)
        for i in range(nodes):
            overlap[i] = 0.0
        for j in range(rank):
            for i in range(nodes):
                overlap[i] += rest[j] * table[j, i]
        for i in range(nodes):
            gains[i] = (overlap[i] + multiplier * node_sums[i]) / norms[i]
        enough = max(gap / mass, _ROUNDING * math.sqrt(chi2))
        prices = overlap, norms, u, q2, factors, multiplier
        place = _most_promising(prices, gains, state[PLACE, :count], enough)
        if place < 0 or stalled > 3 or count == room:
            return count, total, chi2, True
        state[PLACE, count], state[WEIGHT, count] = place, 0.0
        state[U, count] = interpolate(u, place)
        count += 1
    return count, total, chi2, False
