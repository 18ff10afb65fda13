"""D-Log forms: y = f Q² Π (1 + uQ²)^(−γ) with M−1 cuts, times exp(−βQ²) when N = M."""

from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import log1p

from ..._base import Floats, Integers, Mask
from ...solver import CUT
from ..approximant import Cut
from ..base import Family, Parameters, numbered
from .dlog_curve import DLog

if TYPE_CHECKING:
    from ..atoms import Terms


class DLogFamily(Family):
    shape = CUT
    singularity = "branch point"
    fixed_parameters = 1

    def atom(self, z: np.ndarray) -> np.ndarray:
        # NumPy's is the quicker for real z, but loses a small complex one.
        return -(log1p(z) if np.iscomplexobj(z) else np.log1p(z))

    def curve(self, q2: Floats, f: Floats, edge: Floats, atoms: Floats) -> Floats:
        return f * q2 * np.exp(atoms - edge * q2)

    def approximant(self, terms: "Terms", index: int) -> DLog:
        gamma, u = terms.amplitude[index], terms.u[index]
        cuts = tuple(Cut(1 / at, gamma[u == at].sum()) for at in dict.fromkeys(u[u != 0]))
        beta = float(terms.edge[index])
        return DLog(-float(terms.f[index]), 1, cuts, (beta,) if beta else ())

    def parameters(self, terms: "Terms") -> Parameters:
        return {"f": terms.f} | numbered("u", terms.u) | _exponents(terms)

    def paper_parameters(self, terms: "Terms") -> Parameters:
        """y = −f₀ t e^(βt) / Π (r − t)^γ. An unused cut has γ = 0 and an infinite r."""
        u = np.where(terms.u == 0, 1, terms.u)
        # A branch point at r < 0 leaves f₀ a phase, which is dropped.
        with np.errstate(over="ignore"):
            f0 = terms.f * np.exp(-(terms.amplitude * np.log(u + 0j)).real.sum(axis=1))
        return {"f0": f0} | numbered("r", np.where(terms.u == 0, np.inf, 1 / u)) | _exponents(terms)

    def effective_parameters(self, terms: "Terms") -> Integers:
        return 1 + 2 * terms.singular.sum(axis=1) + (terms.edge != 0)

    def slope(self, terms: "Terms") -> Floats:
        return (terms.amplitude * terms.u).sum(axis=1).real + terms.edge

    def defects(self, terms: "Terms", tolerance: float) -> dict[str, Mask]:
        merged = np.zeros(len(terms), bool)
        for first, second in combinations(terms.u.T, 2):
            merged |= np.abs(first - second) < tolerance * np.abs(first * second)
        vanished = (np.abs(terms.amplitude) < tolerance) | (terms.u == 0)
        found = {
            "an exponent γ is zero": vanished.any(axis=1),
            "two branch points coincide": merged,
            "Σγ = 1": np.abs(terms.amplitude.sum(axis=1) - 1) < tolerance,
        }
        return found | ({"β is zero": np.abs(terms.edge) < tolerance} if terms.has_edge else {})

    def limits(self, terms: "Terms") -> dict[str, Mask]:
        return {} if terms.is_free else {"Σγ = 1": terms.amplitude.sum(axis=1) > 1 - 1e-7}


def _exponents(terms: "Terms") -> Parameters:
    return numbered("gamma", terms.amplitude) | ({"beta": terms.edge} if terms.has_edge else {})
