"""The envelope's search under bounds on R(s), by exchanging whole spectra.

The spectra within bounds form a convex set. Its extreme point in any direction takes one scan of
each cell: the most weight on the best pole if that gains, else the least. The search keeps a few
such points as atoms, whose shares add up to one, and single poles of the cells that have no upper
limit. On fixed atoms the optimum has a closed form, as in `exchange`. This is simplicial
decomposition (von Hohenbalken, 1977), and the best new atom's promise bounds the distance to the
optimum. Poles lie anywhere between the nodes of a cell, so the grid leaves no trace.
"""

import math

import numpy as np

from ..._base import Floats
from .exchange import GOLDEN, interpolate, remove_span
from .jit import entry_point, kernel

_ROUNDING = 4e-15
_MAX_STEPS = 5_000
_CLIMB_STEPS = 22
# The multiplier where the χ² limit does not bind, so that the sum alone decides.
_SLACK = 1e100

# A row of `cells`: its first and last node, and the least and the most weight that it takes.
_FIRST, _LAST, _LEAST, _MOST = 0, 1, 2, 3
# A row of `atoms`: its share, 1 for a whole spectrum or 0 for a pole, its sum, and its column.
# Each cell's place in the table follows, and then each cell's weight.
_SHARE, _WHOLE, _SUM, _COLUMN = 0, 1, 2, 3


@kernel
def _peak(gains: Floats) -> tuple[float, float]:
    """The highest gain in a cell and its place, by golden section about each highest node."""
    last = gains.size - 1
    best, where = -math.inf, 0.0
    for i in range(last + 1):
        left, right = max(i - 1, 0), min(i + 1, last)
        if gains[i] < gains[left] or gains[i] < gains[right]:
            continue
        if gains[i] > best:
            best, where = gains[i], float(i)
        inward = 1e-3 if i == 0 else last - 1e-3
        if gains[left] == gains[right] == gains[i]:
            continue
        if right - left == 1 and interpolate(gains, inward) <= gains[i]:
            continue
        near, far = float(left), float(right)
        kept, kept_gain = far, -math.inf
        for _ in range(_CLIMB_STEPS):
            trial = far + GOLDEN * (near - far)
            gain = interpolate(gains, trial)
            if gain > kept_gain:
                near, far = (near, kept) if kept_gain > -math.inf else (far, near)
                kept, kept_gain = trial, gain
            else:
                near, far = far, trial
        if kept_gain > best:
            best, where = kept_gain, kept
    return best, where


@kernel
def _evaluate(table: Floats, sums: Floats, cells: Floats, atom: Floats) -> None:
    """Fill in an atom's sum and column from its poles."""
    rank, count = table.shape[0], cells.shape[0]
    for j in range(_SUM, _COLUMN + rank):
        atom[j] = 0.0
    for c in range(count):
        weight = atom[_COLUMN + rank + count + c]
        if weight > 0:
            first, stop = int(cells[c, _FIRST]), int(cells[c, _LAST]) + 1
            place = atom[_COLUMN + rank + c]
            node = int(place)
            if node == place:
                atom[_SUM] += weight * sums[node]
                for j in range(rank):
                    atom[_COLUMN + j] += weight * table[j, node]
            else:
                atom[_SUM] += weight * interpolate(sums[first:stop], place - first)
                for j in range(rank):
                    atom[_COLUMN + j] += weight * interpolate(table[j][first:stop], place - first)


@kernel
def _best_atom(
    gains: Floats, norms: Floats, cells: Floats, held: float, signal: float, atom: Floats
) -> float:
    """Write the poles of the atom that promises most, and return a limit on what is left to gain.

    `held` is the gain of the present mixture. No single pole can be longer than the `signal`.
    """
    count = cells.shape[0]
    places, weights = atom[atom.size - 2 * count :], atom[atom.size - count :]
    whole, single, chosen = -held, 0.0, 0
    for c in range(count):
        first = int(cells[c, _FIRST])
        gain, place = _peak(gains[first : int(cells[c, _LAST]) + 1])
        capped = cells[c, _MOST] < math.inf
        places[c] = first + place
        weights[c] = cells[c, _MOST] if capped and gain > 0 else cells[c, _LEAST]
        whole += gain * weights[c]
        promise = gain * signal / norms[int(places[c] + 0.5)]
        if not capped and promise > single:
            single, chosen = promise, c
    atom[_SHARE], atom[_WHOLE] = 0.0, 1.0
    if single > whole:
        atom[_WHOLE] = 0.0
        for c in range(count):
            weights[c] = 1.0 if c == chosen else 0.0
    return max(whole, 0.0) + single


@kernel
def _drop(atoms: Floats, count: int, row: int) -> None:
    """Remove an atom, and keep a whole spectrum in the first row."""
    if row == 0:
        for k in range(1, count):
            if atoms[k, _WHOLE] > 0 and (row == 0 or atoms[k, _SHARE] > atoms[row, _SHARE]):
                row = k
        for j in range(atoms.shape[1]):
            atoms[0, j] = atoms[row, j]
    for k in range(row, count - 1):
        for j in range(atoms.shape[1]):
            atoms[k, j] = atoms[k + 1, j]


def first_atom(table: Floats, cells: Floats) -> Floats:
    """A spectrum in the middle of the bounds, as the one row of a start."""
    first, last, least, most = cells.T
    weights = np.where(np.isfinite(most), (least + most) / 2, least)
    return np.concatenate([[1, 1, 0], np.zeros(len(table)), (first + last) // 2, weights])[None]


def poles_of(atoms: Floats, cells: Floats) -> tuple[Floats, Floats]:
    """The place in the table and the weight of every pole in a mixture of atoms."""
    count = len(cells)
    weights = atoms[:, _SHARE, None] * atoms[:, -count:]
    return atoms[:, -2 * count : -count][weights > 0], weights[weights > 0]


def workspace_within(table: Floats, start: Floats) -> tuple[Floats, Floats]:
    """The `atoms`, which begin with `start`, and the `work` of `optimise_within`."""
    room = len(table) + 4
    atoms = np.empty((room, start.shape[1]))
    atoms[: len(start)] = start
    return atoms, np.empty((4 + 2 * room, max(room, table.shape[1])))


_VECTOR, _MATRIX = np.empty(2), np.empty((2, 2))


@entry_point(_MATRIX, _VECTOR, _MATRIX, _VECTOR, _VECTOR, 0.0, 0.0, _MATRIX, 0, _MATRIX)
def optimise_within(
    table: Floats,
    norms: Floats,
    cells: Floats,
    target: Floats,
    sums: Floats,
    limit: float,
    gap: float,
    atoms: Floats,
    count: int,
    work: Floats,
) -> tuple[int, float, float, float]:
    """Maximise the sum that a pole at each node adds to, with χ² ≤ `limit`; at 0, minimise χ².

    `table` holds the whitened values of each node's pole as columns, of lengths `norms`. The first
    `count` atoms must respect the limit, and are replaced by the optimum. The results are its
    count of atoms, its sum, its χ², and how far in χ² it may still be from the optimum.
    """
    rank, nodes = table.shape
    room = atoms.shape[0]
    tilt, wanted, rest, gains = work[0], work[1], work[2, :rank], work[3, :nodes]
    basis, triangle = work[4 : 4 + room], work[4 + room :]
    for k in range(count):
        _evaluate(table, sums, cells, atoms[k])
    factored = stalled = 0
    total = chi2 = 0.0
    record, left = -math.inf, math.inf
    for _ in range(_MAX_STEPS):
        # The first atom takes the share that the others leave, so direction k is that of atom k+1.
        free = count - 1
        for k in range(factored, free):
            whole, length = atoms[k + 1, _WHOLE], 0.0
            for j in range(rank):
                basis[k, j] = atoms[k + 1, _COLUMN + j] - whole * atoms[0, _COLUMN + j]
                length += abs(atoms[k + 1, _COLUMN + j]) + whole * abs(atoms[0, _COLUMN + j])
            height = remove_span(basis, k, basis[k, :rank], triangle[k])
            # An atom that the data cannot tell from the others gets a direction of no length.
            distinct = height > 1e-16 * length
            triangle[k, k] = height if distinct else 1e-16 * length + 1e-100
            for j in range(rank):
                basis[k, j] = basis[k, j] / height if distinct else 0.0
            tilt[k] = atoms[k + 1, _SUM] - whole * atoms[0, _SUM]
            for i in range(k):
                tilt[k] -= triangle[k, i] * tilt[i]
            tilt[k] /= triangle[k, k]
        factored = free

        for j in range(rank):
            rest[j] = target[j] - atoms[0, _COLUMN + j]
        distance = remove_span(basis, free, rest, wanted[1:])
        chi2 = distance * distance
        steepness = 0.0
        for k in range(free):
            steepness += tilt[k] * tilt[k]
        multiplier = _SLACK if limit > 0 else 0.0
        if steepness > 0:
            multiplier = math.sqrt(max(limit - chi2, 0.0) / steepness)
        wanted[0] = 1.0
        for k in range(free - 1, -1, -1):
            wanted[k + 1] += multiplier * tilt[k]
            for i in range(k + 1, free):
                wanted[k + 1] -= triangle[i, k] * wanted[i + 1]
            wanted[k + 1] /= triangle[k, k]
            wanted[0] -= atoms[k + 1, _WHOLE] * wanted[k + 1]
        step, blocking = 1.0, -1
        for k in range(count):
            share = atoms[k, _SHARE]
            if wanted[k] < 0 and share <= step * (share - wanted[k]):
                step, blocking = share / (share - wanted[k]), k
        for k in range(count):
            atoms[k, _SHARE] = max(atoms[k, _SHARE] + step * (wanted[k] - atoms[k, _SHARE]), 0.0)
        if blocking >= 0:
            _drop(atoms, count, blocking)
            count, factored = count - 1, max(blocking - 1, 0)
            continue

        for k in range(free):
            for j in range(rank):
                rest[j] -= multiplier * tilt[k] * basis[k, j]
        chi2 += multiplier * (multiplier * steepness)
        # Every whole atom in use gains alike and single poles nothing, so the first speaks for all.
        total, signal, held = 0.0, 1.0 + math.sqrt(limit), multiplier * atoms[0, _SUM]
        for k in range(count):
            total += atoms[k, _SHARE] * atoms[k, _SUM]
        for j in range(rank):
            signal += abs(target[j])
            held += rest[j] * atoms[0, _COLUMN + j]
        for i in range(nodes):
            gains[i] = multiplier * sums[i]
        for j in range(rank):
            pull, row = rest[j], table[j]
            for i in range(nodes):
                gains[i] += pull * row[i]
        left = 2 * _best_atom(gains, norms, cells, held, signal, atoms[count])
        left = max(left - _ROUNDING * (signal * math.sqrt(chi2) + 9 * multiplier * abs(total)), 0.0)
        left = left if limit > 0 else min(left, chi2)
        score = total if limit > 0 else -chi2
        stalled, record = (0, score) if score > record else (stalled + 1, record)
        if left <= gap or stalled > 5 or count == room - 1:
            break
        _evaluate(table, sums, cells, atoms[count])
        count += 1
    return count, total, chi2, left
