"""The Hankel test of whether a series belongs to a Stieltjes function."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

from .precision import Shaken, constant, is_zero


@dataclass(frozen=True)
class HankelTest:
    """The signs of det[f(shift + i + j)] for the moments f. None is negative if they are Stieltjes.

    `signs` maps (size, shift) to 1, −1, or 0 where the determinant vanishes to the precision of
    the coefficients. It leaves out those built on a vanishing one.
    """

    signs: Mapping[tuple[int, int], int] = field(repr=False)

    @property
    def failure(self) -> tuple[int, int] | None:
        """The size and shift of the smallest negative determinant."""
        return min((key for key, sign in self.signs.items() if sign < 0), default=None)

    @property
    def ok(self) -> bool:
        """Whether no determinant is negative."""
        return self.failure is None

    def first_failing_size(self, shift: int = 0) -> int | None:
        """The smallest size with a negative determinant at this shift."""
        failing = (size for (size, at), sign in self.signs.items() if at == shift and sign < 0)
        return min(failing, default=None)

    def __str__(self) -> str:
        if not self.signs:
            return "is empty: too few coefficients are not zero"
        if self.failure is None:
            largest = max(size for size, _ in self.signs)
            vanishing = [size for (size, _), sign in self.signs.items() if sign == 0]
            rest = f"; some vanish from size {min(vanishing)}" if vanishing else ""
            count = len(self.signs)
            return f"passes: no negative determinant among {count}, up to size {largest}{rest}"
        size, shift = self.failure
        unshifted = self.first_failing_size()
        if shift and unshifted:
            return f"fails at size {unshifted} (size {size} when shifted by {shift})"
        return f"fails at size {size}" + (f", shifted by {shift}" if shift else "")

    def __repr__(self) -> str:
        return f"HankelTest({self})"


def hankel_test(moments: Shaken) -> HankelTest:
    """Test every determinant that the moments fill, each from three smaller ones (Jacobi)."""
    signs = {}
    smaller = dict(enumerate(constant(1, len(moments))))
    current = dict(enumerate(moments))
    for size in range(1, len(moments) + 1):
        for shift, determinant in current.items():
            signs[size, shift] = 0 if is_zero(determinant) else 1 if determinant[0] > 0 else -1
        larger = {
            shift: (current[shift] * current[shift + 2] - current[shift + 1] ** 2)
            / smaller[shift + 2]
            for shift in current
            if shift + 1 in current and shift + 2 in current and signs.get((size - 1, shift + 2), 1)
        }
        smaller, current = current, larger
    return HankelTest(MappingProxyType(signs))
