"""Limits, refusals and warnings of the physics layer, against values worked out by hand."""

import math
from itertools import pairwise

import mpmath
import numpy as np
import pytest
from scipy.integrate import quad

import hvpade
from hvpade import Bounds, Kernel, Truth
from hvpade.physics import Beam
from hvpade.physics.quadrature import adaptive_sums

ALPHA, MUON_MASS = 1 / 137.035999, 0.1056583745
SQRT_S = np.array([0.28, 0.4, 0.5, 0.6, 0.7, 0.775, 0.85, 0.94, 1.2, 2, 5, 20])
R = np.array([0, 0.2, 0.6, 1.6, 5, 10, 2.5, 1, 1, 2.2, 3.5, 3.7])


def doubts(sqrt_s, r):
    return " ".join(Truth.from_r_table(sqrt_s, r).notes)


@pytest.mark.parametrize(
    ("sqrt_s", "r", "cause"),
    [
        (1e3 * SQRT_S, R, "MeV"),
        (SQRT_S, R * 86.85 / SQRT_S**2, "cross section in nb"),
        (SQRT_S**2, R, "look like s"),
        (SQRT_S**0.5, R / 2, "taken for s"),
        (SQRT_S, 100 * R, "all hadrons"),
        (SQRT_S, R / 3, "all hadrons"),
        (1.2 * SQRT_S, R / 3, "all hadrons"),
    ],
)
def test_a_wrong_table_of_r_names_its_cause(sqrt_s, r, cause):
    assert doubts(SQRT_S, R) == ""
    assert cause in doubts(sqrt_s, r)


def test_a_table_that_ends_on_a_peak_says_what_that_adds():
    added = 1e11 * (ALPHA * MUON_MASS / (3 * math.pi * 0.775)) ** 2 * (10 - 2.7)
    assert f"{added:+.0f}" in doubts(SQRT_S[:6], R[:6])


def test_a_threshold_inside_a_range_lifts_its_lower_limit():
    (usual,) = (row for row in Bounds.named("measured").ranges if row[0] == 0.32)
    cut = Bounds.named("measured", threshold=0.34**2).ranges[0]
    assert usual[2] > 0
    assert tuple(cut) == (0.32, 0.36, 0, usual[3])


def test_bounds_about_a_truth_start_at_the_threshold_and_leave_the_rho_free():
    ranges = Bounds.from_truth("paper").ranges
    assert ranges[0][0] == pytest.approx(2 * 0.13957039)
    gaps = [(a[1], b[0]) for a, b in pairwise(ranges) if a[1] != b[0]]
    assert gaps == [pytest.approx((0.6, 0.9), abs=0.02)]


@pytest.mark.parametrize("name", ["a_mu", "a_e", "a_tau"])
def test_a_leptons_integral_diverges_from_the_fourth_power_of_q(name):
    curves = hvpade.from_series([0, -900, 1], ["P1/0", "P2/0"])
    assert curves["P1/0"].approximant.obstacle(name) is None
    assert curves["P2/0"].approximant.obstacle(name).code == "no-value"


def test_a_kernel_finds_a_narrow_peak_that_it_is_told_of():
    def peak(q2):
        return np.exp(-0.5 * ((q2 - 0.37) / 2e-5) ** 2) / (2e-5 * math.sqrt(2 * math.pi))

    kernel = Kernel(peak, name="peak", limits=(0.1, 2), features=[0.05, 0.37, 3])
    assert Truth([0.6], [550]).of(kernel) == pytest.approx(550e-5 * 0.37 / 0.97, rel=1e-6)


def test_a_kernel_that_has_died_out_or_is_singular_at_zero():
    pole = Truth([0.6], [550])
    for function in (lambda q2: np.exp(-q2), lambda q2: q2**-1.5 / (1 + q2)):
        exact = mpmath.quad(
            lambda v, f=function: (
                float(f(np.exp(float(v)))) * 550e-5 / (0.6 + math.e**v) * math.e ** (2 * v)
            ),
            np.linspace(-90, 40, 27),
        )
        assert pole.of(Kernel(function, name="k")) == pytest.approx(float(exact), rel=1e-7)


@pytest.mark.parametrize("name", ["window_sd", "window_w", "window_ld"])
def test_a_window_of_one_pole_is_its_integral_over_euclidean_time(name):
    def kernel(t):
        def integrand(x):
            q = x * MUON_MASS / math.sqrt(1 - x)
            return (1 - x) * (t**2 - (2 * math.sin(q * t / 2) / q) ** 2)

        return quad(integrand, 0, 1, limit=500, epsabs=1e-7 * t**4)[0]

    def step(t, edge):
        return (1 + math.tanh((t * 0.1973269804 - edge) / 0.15)) / 2

    share = {
        "window_sd": lambda t: 1 - step(t, 0.4),
        "window_w": lambda t: step(t, 0.4) - step(t, 1),
        "window_ld": lambda t: step(t, 1),
    }[name]
    times, weights = np.polynomial.legendre.leggauss(120)
    times, mass = 25 * (1 + times), 0.7
    terms = weights * [math.exp(-mass * t) * kernel(t) for t in times]
    expected = terms @ [share(t) for t in times] / terms.sum()
    pole = Truth([mass**2], [550])
    assert pole.of(name) / pole.a_mu() == pytest.approx(expected, rel=2e-4)


def test_many_integrals_at_once_hold_or_say_that_they_do_not():
    widths = np.array([1, 1e-2, 1e-5, 0])

    def lorentzian(owners, x):
        return 1 / ((x - 0.3) ** 2 + widths[owners, None] ** 2)

    found = adaptive_sums(lorentzian, 4, np.array([0, 0.5, 1]), 1e-10)
    exact = (np.arctan(0.7 / widths[:3]) + np.arctan(0.3 / widths[:3])) / widths[:3]
    assert found[:3] == pytest.approx(exact, rel=1e-8)
    assert np.isnan(found[3])


@pytest.mark.parametrize("variable", ["theta_e", "theta_mu", "E_e"])
def test_the_rate_follows_the_beam_energy_as_the_events_in_a_narrow_bin_do(variable):
    q2 = np.array([1e-5, 1e-3, 0.03])
    middle = Beam(150).variable_at(variable, q2)

    def events(energy):
        beam = Beam(energy)
        ends = np.sort([beam.q2_at(variable, middle * k) for k in (0.9999, 1.0001)], axis=0)
        return np.array([beam.cross_sections(pair)[0] for pair in ends.T])

    # These events leave out the leptonic running, which adds a quarter of a percent.
    expected = np.log(events(150.5) / events(149.5))
    assert Beam(150).rate_per_energy(variable, q2) == pytest.approx(expected, rel=5e-3, abs=2e-8)
