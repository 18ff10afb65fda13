"""The paper's model of R(s), due to Greynat and de Rafael (section 4 of arXiv:2405.13638)."""

from dataclasses import dataclass, fields

import numpy as np

from .._base import Floats, check_number
from .kinematics import PION_MASS


def _p_wave(s: Floats, mass: float) -> Floats:
    return np.maximum(1 - 4 * mass**2 / s, 0) ** 1.5


@dataclass(frozen=True)
class SpectralModel:
    """A ρ resonance on a continuum that sets in around `s_c` over a range `delta` (GeV²)."""

    m_pi: float = PION_MASS
    m_k: float = 0.493677
    m_rho: float = 0.77526
    f_pi: float = 0.0933
    s_c: float = 1.0
    delta: float = 0.5
    # ΣQ_f² of six flavours, which is what reproduces the paper's Taylor coefficients.
    charge_sum: float = 5 / 3

    def __post_init__(self) -> None:
        for field in fields(self):
            check_number(field.name, getattr(self, field.name), at_least=1e-3, at_most=100)

    def __call__(self, s: Floats) -> Floats:
        """R(s) = 12π Im Π(s)."""
        pions = _p_wave(s, self.m_pi)
        width = self.m_rho * s / (96 * np.pi * self.f_pi**2) * (pions + _p_wave(s, self.m_k) / 2)
        form_factor = self.m_rho**4 / ((self.m_rho**2 - s) ** 2 + (self.m_rho * width) ** 2)
        start = np.arctan((4 * self.m_pi**2 - self.s_c) / self.delta)
        onset = (np.arctan((s - self.s_c) / self.delta) - start) / (np.pi / 2 - start)
        return 3 * pions * (form_factor / 12 + self.charge_sum * onset)
