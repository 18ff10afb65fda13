"""Elastic μe scattering at leading order: what MUonE measures, and how that gives Δα_had.

The electron is at rest, nothing is radiated, and angles are in mrad. The formulae are those of
the MUonE proposal, Abbiendi et al., arXiv:1609.08987.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base import Floats, Mask, check_choice, check_number
from .kinematics import ALPHA, ELECTRON_MASS, MUON_MASS, q2_from_x, x_from_q2

TAU_MASS = 1.77686

# What a result can be given against, with the label of each.
VARIABLES = {
    "theta_e": "θ_e (mrad)",
    "theta_mu": "θ_μ (mrad)",
    "E_e": "E_e (GeV)",
    "t": "t (GeV²)",
    "Q2": "Q² (GeV²)",
    "x": "x",
}
ANGLES = ("theta_e", "theta_mu")
# θ_μ rises with Q² and then falls, so each angle belongs to a low and to a high Q².
BRANCHES = ("low", "high")

_NANOBARN_GEV2 = 389379.3721
_MRAD = 1e-3
# Below this Q²/m² the closed form of the one-loop running cancels, and its series serves.
_SERIES_BELOW, _SERIES_TERMS = 0.4, 16


def dalpha_lepton(q2: ArrayLike, mass: float) -> Floats:
    """The one-loop running Δα_l(−Q²) from a lepton of this mass in GeV."""
    r = np.asarray(q2, dtype=float) / mass**2
    n = np.arange(1, _SERIES_TERMS)
    terms = np.cumprod(np.append(1 / 15, -n * (n + 2) / (2 * (n + 1) * (2 * n + 5))))
    small, large = np.minimum(r, _SERIES_BELOW), np.maximum(r, _SERIES_BELOW)
    logarithm = np.sqrt(1 + 4 / large) * np.arcsinh(np.sqrt(large) / 2)
    closed = -5 / 9 + 4 / (3 * large) + 2 / 3 * (1 - 2 / large) * logarithm
    series = small * np.polynomial.polynomial.polyval(small, terms)
    return ALPHA / math.pi * np.where(r < _SERIES_BELOW, series, closed)


def dalpha_leptons(q2: ArrayLike) -> Floats:
    """Δα_lep: that of the electron, the muon and the tau together."""
    return np.sum([dalpha_lepton(q2, m) for m in (ELECTRON_MASS, MUON_MASS, TAU_MASS)], axis=0)


def dalpha_from_ratio(r_had: ArrayLike, q2: ArrayLike) -> Floats:
    """Δα_had from R_had, the cross section over the one with leptonic running alone."""
    return -(1 - dalpha_leptons(q2)) * np.expm1(-np.log(r_had) / 2)


def ratio_from_dalpha(dalpha_had: ArrayLike, q2: ArrayLike) -> Floats:
    """R_had for these values of Δα_had."""
    return (1 - np.asarray(dalpha_had) / (1 - dalpha_leptons(q2))) ** -2


def dalpha_per_ratio(r_had: ArrayLike, q2: ArrayLike) -> Floats:
    """dΔα_had/dR_had, which converts errors, shifts and each side of a covariance."""
    return (1 - dalpha_leptons(q2)) / 2 * np.asarray(r_had, dtype=float) ** -1.5


@dataclass(frozen=True)
class Beam:
    """Muons of this `energy` in GeV, on electrons at rest."""

    energy: float

    def __post_init__(self) -> None:
        check_number("The beam energy", self.energy, at_least=1, at_most=2e5)

    @property
    def q2_max(self) -> float:
        """The largest Q² that it can transfer, in GeV²."""
        s, _, kallen = self._invariants
        return kallen / s

    @property
    def reach(self) -> float:
        """The same as an x."""
        return float(x_from_q2(self.q2_max))

    def variable_at(self, variable: str, q2: ArrayLike) -> Floats:
        """One of `VARIABLES` at each Q². An angle is NaN beyond `q2_max`."""
        q2 = np.asarray(q2, dtype=float)
        s, _, kallen = self._invariants
        recoil = q2 / (2 * ELECTRON_MASS)
        # The end of the range, turned into x and back, may lie a rounding error beyond it.
        left = np.where(np.isclose(q2, self.q2_max, rtol=1e-12, atol=0), 0, 1 - s * q2 / kallen)
        match check_choice("The variable", variable, VARIABLES):
            case "theta_e":
                sine2 = left / (1 + q2 / (2 * ELECTRON_MASS) ** 2)
            case "theta_mu":
                sine2 = q2 * left / ((self.energy - recoil) ** 2 - MUON_MASS**2)
            case "E_e":
                return ELECTRON_MASS + recoil
            case "x":
                return x_from_q2(q2)
            case _:
                return -q2 if variable == "t" else q2
        with np.errstate(invalid="ignore"):
            return np.arcsin(np.sqrt(np.where(left < 0, np.nan, sine2))) / _MRAD

    def q2_at(self, variable: str, values: ArrayLike, high_branch: ArrayLike = False) -> Floats:
        """The Q² of each value of a variable; NaN for an angle that no collision gives.

        `high_branch` picks the larger of the two Q² of a θ_μ, for all values or for each.
        """
        values = np.asarray(values, dtype=float)
        match check_choice("The variable", variable, VARIABLES):
            case "E_e":
                return 2 * ELECTRON_MASS * (values - ELECTRON_MASS)
            case "x":
                return q2_from_x(values)
            case "t" | "Q2":
                return -values if variable == "t" else values
        angle = np.where((values >= 0) & (values * _MRAD <= math.pi / 2), values * _MRAD, np.nan)
        s, _, kallen = self._invariants
        sine2, momentum2 = np.sin(angle) ** 2, self.energy**2 - MUON_MASS**2
        if variable == "theta_e":
            return kallen * np.cos(angle) ** 2 / (s + momentum2 * sine2)
        # sin θ_μ = p_T/p_μ is a quadratic a·Q⁴ − b·Q² + c = 0.
        a = sine2 / (2 * ELECTRON_MASS) ** 2 + s / kallen
        b, c = 1 + sine2 * self.energy / ELECTRON_MASS, sine2 * momentum2
        with np.errstate(invalid="ignore"):
            larger = (b + np.sqrt(b**2 - 4 * a * c)) / (2 * a)
        return np.where(high_branch, larger, c / (a * larger))

    @property
    def q2_at_widest_muon(self) -> float:
        """Where θ_μ peaks, at sin θ_μ = m_e/m_μ, and its two branches meet."""
        _, k, kallen = self._invariants
        return kallen / (2 * MUON_MASS**2 + k)

    def cross_sections(self, q2: Floats) -> Floats:
        """∫ dσ between successive Q², in nb, for dσ/dQ² = 4πα² (k² − sQ² + Q⁴/2)/(λQ⁴)."""
        s, k, kallen = self._invariants
        primitive = -(k**2) / q2 - s * np.log(q2) + q2 / 2
        return _NANOBARN_GEV2 * 4 * math.pi * ALPHA**2 / kallen * np.diff(primitive)

    def rate_per_x(self, x: Floats) -> Floats:
        """dσ/dx with the leptonic running, up to a constant."""
        q2 = q2_from_x(x)
        return np.exp(self._log_rate("Q2", q2, np.asarray(False))) * q2 * (2 - x) / (x * (1 - x))

    def rate_per_energy(self, variable: str, q2: Floats) -> Floats:
        """d ln(dσ/d variable)/dE in GeV⁻¹, at a fixed value of the variable."""
        step = 1e-6 * self.energy
        value, high = self.variable_at(variable, q2), q2 > self.q2_at_widest_muon
        up, down = (Beam(self.energy + sign * step) for sign in (1, -1))
        change = up._log_rate(variable, value, high) - down._log_rate(variable, value, high)
        return change / (2 * step)

    def rate_per_scale(self, variable: str, q2: Floats) -> Floats:
        """d ln(dσ/d variable)/dε, if the variable is measured too large by a factor 1 + ε."""
        step = 1e-7
        value, high = self.variable_at(variable, q2), q2 > self.q2_at_widest_muon
        below, above = (self._log_rate(variable, value * (1 + d), high) for d in (-step, step))
        return (below - above) / (2 * step) - 1

    def _log_rate(self, variable: str, value: Floats, high_branch: Mask) -> Floats:
        """ln dσ/d variable with the leptonic running, up to a constant."""
        q2 = self.q2_at(variable, value, high_branch)
        s, k, kallen = self._invariants
        rate = (k**2 - s * q2 + q2**2 / 2) / (kallen * q2**2 * (1 - dalpha_leptons(q2)) ** 2)
        if variable not in ANGLES:
            return np.log(rate)
        # dθ/dQ² = tan θ · ½ d ln sin²θ/dQ²
        slope = -s / (kallen - s * q2)
        if variable == "theta_e":
            slope -= 1 / (q2 + (2 * ELECTRON_MASS) ** 2)
        else:
            left = self.energy - q2 / (2 * ELECTRON_MASS)
            slope += 1 / q2 + left / (ELECTRON_MASS * (left**2 - MUON_MASS**2))
        return np.log(rate / np.abs(slope * np.tan(value * _MRAD)))

    @property
    def _invariants(self) -> tuple[float, float, float]:
        """s, k = s − m_e² − m_μ², and the Källén function λ."""
        k = 2 * ELECTRON_MASS * self.energy
        s = ELECTRON_MASS**2 + MUON_MASS**2 + k
        return s, k, k**2 - (2 * ELECTRON_MASS * MUON_MASS) ** 2
