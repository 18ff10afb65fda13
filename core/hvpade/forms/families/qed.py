"""The QED template as a form: one atom with the shape of the one-loop vacuum polarisation."""

from typing import TYPE_CHECKING

import numpy as np

from ..._base import Floats, Integers, Mask
from ...solver import LOOP, LOOP_SERIES
from ..base import Family, Parameters
from .qed_curve import QedLoop, loop_function

if TYPE_CHECKING:
    from ..atoms import Terms


class QedFamily(Family):
    shape = LOOP
    singularity = "branch point"

    def atom(self, z: np.ndarray) -> np.ndarray:
        return loop_function(z.real)

    def approximant(self, terms: "Terms", index: int) -> QedLoop:
        return QedLoop(float(terms.amplitude[index, 0].real), float(terms.u[index, 0].real))

    def parameters(self, terms: "Terms") -> Parameters:
        with np.errstate(divide="ignore"):
            return {"K": 15 * terms.amplitude[:, 0].real, "M": 0.25 / terms.u[:, 0].real}

    def paper_parameters(self, terms: "Terms") -> Parameters:
        return self.parameters(terms)

    def effective_parameters(self, terms: "Terms") -> Integers:
        return np.full(len(terms), 2)

    def slope(self, terms: "Terms") -> Floats:
        return LOOP_SERIES[1] * terms.u[:, 0].real

    def limits(self, terms: "Terms") -> dict[str, Mask]:
        return {"K = 0 or M = ∞": terms.u[:, 0] == 0}
