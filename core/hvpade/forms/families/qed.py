"""The QED template as a form: one atom with the shape of the one-loop vacuum polarisation."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..._base import Floats, Mask
from ...physics import check_t
from ...solver import LOOP, LOOP_SERIES, SERIES_RADIUS, loop_series
from ..approximant import Approximant, Cut
from ..atoms import AtomFamily, AtomTerms
from ..base import Form, Look, Parameters
from ..constraints import Constraints


def loop_function(z: ArrayLike) -> Floats:
    """h(z), which is NaN beyond its branch point at z = −1."""
    z = np.asarray(z)
    h, small = np.empty(z.shape, np.result_type(z, float)), np.abs(z) < SERIES_RADIUS
    h[small] = np.polyval(LOOP_SERIES[::-1], -z[small])
    z = z[~small]
    with np.errstate(invalid="ignore"):
        if np.iscomplexobj(z):
            root = np.sqrt(z)
            angle = np.arcsinh(root)
        else:
            root = np.sqrt(np.abs(z))
            angle = np.arcsin(root, out=np.arcsinh(root), where=z < 0)
        h[~small] = (-5 / 9 + (1 / z + (2 - 1 / z) * np.sqrt(1 + z) * angle / root) / 3) * 3.75 / z
    return h


@dataclass(frozen=True)
class QedLoop(Approximant):
    """y = f·Q²·h(uQ²). The paper's parameters are K = 15f and M = 1/4u. NaN beyond the cut."""

    f: float
    u: float

    def __call__(self, t: ArrayLike) -> Floats:
        q2 = -check_t(t)
        return self.f * q2 * loop_function(self.u * q2)

    def taylor(self, count: int) -> Floats:
        return -self.f * loop_series(count) * self.u ** np.arange(count)

    @property
    def zeros(self) -> Floats:
        return np.zeros(1)

    @property
    def cuts(self) -> tuple[Cut, ...]:
        return (Cut(1 / self.u, -0.5),) if self.u else ()

    @property
    def growth(self) -> float:
        return (0 if self.u else 1) if self.f else -math.inf


class QedFamily(AtomFamily):
    name, title, rank = "qed", "QED template", 2
    shape = LOOP
    singularity = "branch point"

    @property
    def forms(self) -> tuple[Form, ...]:
        return (Form(self),)

    def name_of(self, form: Form) -> str:
        return "QED"

    def look(self, form: Form) -> Look:
        return Look("#cc79a7", "dot", "star", "QED")

    def atom(self, z: np.ndarray) -> np.ndarray:
        return loop_function(z.real)

    def approximant(self, terms: AtomTerms, index: int) -> QedLoop:
        return QedLoop(float(terms.amplitude[index, 0].real), float(terms.u[index, 0].real))

    def parameters(self, terms: AtomTerms) -> Parameters:
        with np.errstate(divide="ignore"):
            return {"K": 15 * terms.amplitude[:, 0].real, "M": 0.25 / terms.u[:, 0].real}

    def growth(self, terms: AtomTerms) -> Floats:
        return terms.has_atom_at(0).astype(float)

    def own_limits(self, terms: AtomTerms, constraints: Constraints) -> dict[str, Mask]:
        return {"K = 0 or M = ∞": terms.u[:, 0] == 0}


QED = QedFamily()
