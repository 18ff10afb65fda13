"""An interval, as one parameter of a design varies."""

from dataclasses import dataclass

import numpy as np

from ..._base import Draws, Finding, Floats
from ...physics import Observable


@dataclass(frozen=True, eq=False, repr=False)
class Scan(Draws):
    """The ends of the interval, and the true value, for each of a parameter's `values`.

    `true_a_mu` is that of `observable`, `title` names the parameter with its unit, and `current`
    is its value in the design, or None if the design has no outside point to vary.
    """

    parameter: str
    values: Floats
    low: Floats
    high: Floats
    true_a_mu: Floats
    title: str
    current: float | None
    observable: Observable
    warnings: tuple[Finding, ...]

    @property
    def error(self) -> Floats:
        """Half the interval's width, in the observable's unit."""
        return (self.high - self.low) / 2

    @property
    def relative_error(self) -> Floats:
        """`error` as a fraction of the true value."""
        return self.error / np.abs(self.true_a_mu)

    def __repr__(self) -> str:
        rows = zip(self.values, self.error, self.relative_error, strict=True)
        layout = "8.1f" if self.error.min() >= 1 else "8.2g"
        lines = (f"{value:>13.5g} {error:>{layout}} {share:>9.3%}" for value, error, share in rows)
        warned = (f"Warning: {each}" for each in self.warnings)
        return "\n".join([*warned, f"{self.parameter:>13}    error  relative", *lines])
