"""Arithmetic on short vectors, in place.

Sums are split four ways by hand. Without fast math the compiler keeps their order, and would
otherwise wait for each addition before it began the next.
"""

from ..._base import Floats
from .jit import kernel


@kernel
def dot(a: Floats, b: Floats) -> float:
    first = second = third = fourth = 0.0
    blocks = a.size // 4
    for block in range(blocks):
        i = 4 * block
        first += a[i] * b[i]
        second += a[i + 1] * b[i + 1]
        third += a[i + 2] * b[i + 2]
        fourth += a[i + 3] * b[i + 3]
    for i in range(4 * blocks, a.size):
        first += a[i] * b[i]
    return (first + second) + (third + fourth)


@kernel
def add(into: Floats, factor: float, other: Floats) -> None:
    for i in range(into.size):
        into[i] += factor * other[i]


@kernel
def add_product(into: Floats, a: Floats, b: Floats) -> None:
    for i in range(into.size):
        into[i] += a[i] * b[i]


@kernel
def add_rows(into: Floats, factors: Floats, table: Floats, first: int, stop: int) -> None:
    """into += Σ factors[k] · table[k], for k from `first` up to `stop`."""
    k = first
    while k + 4 <= stop:
        a, b, c, d = factors[k], factors[k + 1], factors[k + 2], factors[k + 3]
        one, two, three, four = table[k], table[k + 1], table[k + 2], table[k + 3]
        for i in range(into.size):
            into[i] += (a * one[i] + b * two[i]) + (c * three[i] + d * four[i])
        k += 4
    for rest in range(k, stop):
        add(into, factors[rest], table[rest])


@kernel
def fill(into: Floats, value: float) -> None:
    for i in range(into.size):
        into[i] = value


@kernel
def copy(into: Floats, other: Floats) -> None:
    """Fill as much of `into` as `other` is long."""
    for i in range(other.size):
        into[i] = other[i]


@kernel
def highest(values: Floats) -> int:
    best = 0
    for i in range(values.size):
        if values[i] > values[best]:
            best = i
    return best
