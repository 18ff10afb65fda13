"""Conformal polynomials with a fixed logarithm: y = p₁ω + … + pₙωⁿ − 10⁵ (10/3)(α/π) ln(1 − ω).

The last term grows as Δα_had does for R = 5. That follows the idea of Greynat and de Rafael,
arXiv:2202.10810, but is not the exact form of that paper.
"""

import math

from ...physics import ALPHA, Y_SCALE
from ..base import Form, Look
from .conformal import ConformalFamily


class ConformalLogFamily(ConformalFamily):
    name, title, letters, rank = "conformal-log", "Conformal + log", "CL", 4
    logarithm = Y_SCALE * 10 / 3 * ALPHA / math.pi

    def look(self, form: Form) -> Look:
        # Darker than the D-Logs' oranges, which is what colour-blind eyes go by.
        return Look("#994433", "solid", "hexagon", "CL<sub>N</sub>")


CONFORMAL_LOG = ConformalLogFamily()
