"""μe scattering, against four-vectors, mpmath and independently computed values."""

import mpmath
import numpy as np
import pytest

from hvpade import Truth
from hvpade.physics.kinematics import ALPHA, ELECTRON_MASS, MUON_MASS, q2_from_x, x_from_q2
from hvpade.physics.scattering import (
    VARIABLES,
    Beam,
    dalpha_from_ratio,
    dalpha_lepton,
    dalpha_leptons,
    dalpha_per_ratio,
    ratio_from_dalpha,
)

Q2 = q2_from_x(0.9)


@pytest.mark.parametrize("r", [1e-12, 1e-3, 0.39, 0.41, 5, 1e9])
def test_a_leptons_running_is_its_feynman_integral(r):
    loop = mpmath.quad(lambda v: v * (1 - v) * mpmath.log1p(v * (1 - v) * r), [0, 0.01, 0.5])
    assert dalpha_lepton(r * 4, 2.0) == pytest.approx(
        4 * ALPHA / np.pi * float(loop), rel=1e-9, abs=0
    )


def test_the_ratio_at_one_point():
    h = Truth.named("knt18").dalpha_had(0.9)
    ratio = ratio_from_dalpha(h, Q2)
    assert (dalpha_leptons(Q2), ratio - 1) == pytest.approx((9.322769e-3, 1.434371e-3), rel=1e-6)
    assert dalpha_from_ratio(ratio, Q2) == pytest.approx(h, rel=1e-11)
    step = dalpha_from_ratio(ratio + 1e-5, Q2) - dalpha_from_ratio(ratio - 1e-5, Q2)
    assert dalpha_per_ratio(ratio, Q2) == pytest.approx(step / 2e-5, rel=1e-8)


@pytest.mark.parametrize(("energy", "angles"), [(150, (2.0594, 2.9619)), (160, (2.1742, 2.6897))])
def test_the_angles_at_one_point(energy, angles):
    found = [Beam(energy).variable_at(name, Q2) for name in ("theta_e", "theta_mu")]
    assert found == pytest.approx(angles, abs=5e-5)


@pytest.mark.parametrize("energy", [5, 150, 3000])
def test_angles_conserve_momentum_and_every_variable_inverts(energy):
    beam = Beam(energy)
    q2 = beam.q2_max * np.random.default_rng(1).uniform(0.001, 0.999, 50)
    theta_e, theta_mu, electron = (beam.variable_at(n, q2) for n in ("theta_e", "theta_mu", "E_e"))
    p_e = np.sqrt(electron**2 - ELECTRON_MASS**2)
    p_mu = np.sqrt((energy + ELECTRON_MASS - electron) ** 2 - MUON_MASS**2)
    assert p_e * np.sin(theta_e / 1e3) == pytest.approx(p_mu * np.sin(theta_mu / 1e3), rel=1e-9)
    along = p_e * np.cos(theta_e / 1e3) + p_mu * np.cos(theta_mu / 1e3)
    assert along == pytest.approx(np.sqrt(energy**2 - MUON_MASS**2), rel=1e-13)
    for name in VARIABLES:
        again = beam.q2_at(name, beam.variable_at(name, q2), q2 > beam.q2_at_widest_muon)
        assert again == pytest.approx(q2, rel=1e-8)


def test_the_limits_of_the_angles():
    beam = Beam(150)
    widest = beam.variable_at("theta_mu", beam.q2_at_widest_muon)
    assert np.sin(widest / 1e3) == pytest.approx(ELECTRON_MASS / MUON_MASS, rel=1e-12)
    assert x_from_q2(beam.q2_at("theta_e", 32)) == pytest.approx(0.259, abs=5e-4)
    assert np.isnan([beam.q2_at("theta_mu", 4.84), beam.q2_at("theta_e", -1)]).all()
    assert np.isnan(beam.variable_at("theta_e", 1.001 * beam.q2_max))


def test_five_mev_more_moves_the_rates_by_the_known_ppm():
    q2 = q2_from_x([0.3, 0.9])
    assert 5e3 * Beam(150).rate_per_energy("theta_e", q2) == pytest.approx([0.4, 8], rel=0.15)
    assert 5e3 * Beam(150).rate_per_energy("theta_mu", q2[:1]) == pytest.approx(-67, rel=0.03)


@pytest.mark.parametrize("variable", ["theta_e", "theta_mu"])
def test_rates_follow_the_events_in_a_bin_of_fixed_angles(variable):
    beam, q2 = Beam(150), q2_from_x(0.7) * np.array([0.999, 1.001])
    angles = beam.variable_at(variable, q2)

    def log_events(energy, scale):
        edges = Beam(energy).q2_at(variable, angles / scale)
        running = (1 - dalpha_leptons(edges.mean())) ** -2
        return np.log(Beam(energy).cross_sections(edges)[0] * running)

    centre = q2.mean(keepdims=True)
    by_energy = (log_events(150.1, 1) - log_events(149.9, 1)) / 0.2
    by_scale = (log_events(150, 1.0001) - log_events(150, 0.9999)) / 2e-4
    assert beam.rate_per_energy(variable, centre) == pytest.approx(by_energy, rel=1e-4)
    assert beam.rate_per_scale(variable, centre) == pytest.approx(by_scale, rel=1e-4)
