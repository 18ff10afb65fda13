"""The size of a table of R(s), held against physics, which knows R to a factor of two."""

import numpy as np

from .._base import Finding, Floats
from .kinematics import ALPHA, MUON_MASS

_KNOWN_A_MU = 6930
# The mean of R above the light resonances, weighted as a_μ weights it.
_CONTINUUM = 2.7
_NANOBARN_GEV2 = 389379.3721


def muon_pair_cross_section(sqrt_s: Floats) -> Floats:
    """4πα²/(3s) in nb, by which a hadronic cross section is divided to give R."""
    return _NANOBARN_GEV2 * 4 * np.pi * ALPHA**2 / (3 * sqrt_s**2)


def could_be_r(values: Floats) -> bool:
    """Whether rows of rising √s have R's size: most of them, and the last, where no peak is."""
    return bool(values.any() and 0.05 < np.median(values[values > 0]) < 20 and values[-1] < 50)


def seems_in_mev(sqrt_s: Floats, r: Floats) -> bool:
    """Whether hadrons first appear, and R peaks, at energies that make sense only in MeV."""
    return bool(r.any() and sqrt_s[r > 0].min() > 200)


def r_table_doubts(sqrt_s: Floats, r: Floats, a_mu: float) -> list[Finding]:
    """A warning, with its likely cause, if rows of rising √s do not describe nature's R."""
    share = a_mu / _KNOWN_A_MU
    # A constant R above s adds about (α m_μ/3π)² R/s to a_μ.
    beyond = 1e11 * (ALPHA * MUON_MASS / (3 * np.pi * sqrt_s[-1])) ** 2 * (r[-1] - _CONTINUUM)
    light = sqrt_s < 0.95
    peak = sqrt_s[np.argmax(r * light)] if light.sum() > 3 else 0
    cause = "Check that it holds R for all hadrons, from the threshold on."
    if seems_in_mev(sqrt_s, r):
        cause = "Its energies look like MeV. Give √s in GeV."
    elif share > 10 and could_be_r(r / muon_pair_cross_section(sqrt_s)):
        cause = "It looks like a cross section in nb. Divide it by 4πα²/(3s), or name its unit."
    elif abs(beyond) > 0.03 * max(a_mu, _KNOWN_A_MU) and (share < 10 or r[-1] < 100):
        text = (
            f"The R(s) table ends at √s = {sqrt_s[-1]:g} GeV with R = {r[-1]:.3g}, which is held "
            f"at all higher energies and moves a_μ by about {beyond:+.0f}. Extend it into the "
            "continuum."
        )
        return [Finding.warning("r-table-end", text)]
    elif 0.55 < peak < 0.65:
        cause = "Its ρ lies near 0.6, so the energies look like s, not √s."
    elif 0.85 < peak < 0.91:
        cause = "Its ρ lies near 0.88 GeV, as if √s had been taken for s."
    if 0.7 < share < 1.4:
        return []
    text = f"The R(s) table gives {share:.3g} times the known a_μ. {cause}"
    return [Finding.warning("wrong-size", text)]
