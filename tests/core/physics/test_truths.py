import mpmath
import numpy as np
import pytest
from scipy.integrate import quad

from hvpade import InputError, Truth
from hvpade.forms.families.qed import QedLoop
from hvpade.physics.kinematics import ALPHA, MUON_MASS, q2_from_x, x_from_q2
from hvpade.physics.observables.a_mu import AMu


def test_x_and_q2_are_inverse_at_both_ends():
    x = np.concatenate([np.geomspace(1e-9, 0.5, 20), 1 - np.geomspace(1e-9, 0.5, 20)])
    assert x_from_q2(q2_from_x(x)) == pytest.approx(x, rel=1e-14)
    assert q2_from_x(0.93) == pytest.approx(0.1379, abs=1e-4)


def test_the_model_has_the_reference_series_and_a_mu():
    model = Truth.named("paper")
    series = [-917.8334, -1751.574, -6066.144, -31588.83, -214057.8]
    assert model.taylor(5) == pytest.approx(series, rel=3e-7)
    a_mu = [model.a_mu(x_max) for x_max in (0.93, 0.99, 0.995, 0.997, 1)]
    assert a_mu == pytest.approx([6025.26, 6926.79, 6970.20, 6982.69, 6992.35], abs=0.006)


def test_a_rounded_pion_mass_lowers_a_mu_by_ten():
    assert Truth.model(m_pi=0.140).a_mu() - Truth.model().a_mu() == pytest.approx(-10, abs=0.6)


@pytest.mark.parametrize(
    ("name", "a_mu"), [("nsk", 6950.93), ("KNT18", 6929.76), ("alphaqed19", 6901.12)]
)
def test_compilations(name, a_mu):
    assert Truth.named(name).a_mu() == pytest.approx(a_mu, abs=0.006)


def test_a_muon_loop_gives_the_known_two_loop_term():
    def r(s):
        return np.sqrt(np.maximum(1 - 4 * MUON_MASS**2 / s, 0)) * (1 + 2 * MUON_MASS**2 / s)

    loop = Truth.from_spectral_function(r, threshold=4 * MUON_MASS**2)
    exact = 1e11 * (ALPHA / np.pi) ** 2 * (119 / 36 - np.pi**2 / 3)
    assert loop.a_mu() == pytest.approx(exact, rel=1e-9)
    template = QedLoop(1e5 * ALPHA / np.pi / (15 * MUON_MASS**2), 0.25 / MUON_MASS**2)
    assert template.a_mu() == pytest.approx(exact, rel=1e-9)
    assert template.taylor(6) == pytest.approx(loop.taylor(6), rel=1e-9)


def test_a_narrow_peak_that_is_listed_is_not_stepped_over():
    def peak(s):
        return np.exp(-(((s - 9.59) / 1e-4) ** 2)) / (1e-4 * np.sqrt(np.pi))

    narrow = Truth.from_spectral_function(peak, features=[9.59])
    pole = Truth(np.array([9.59]), np.array([1e5 * ALPHA / (3 * np.pi * 9.59)]))
    assert narrow.a_mu() == pytest.approx(pole.a_mu(), rel=1e-7)


def test_r_tables_integrate_to_the_reference(outside_data):
    path = outside_data / "tables" / "R_s_alphaQED19_KNT18.csv"
    sqrt_s, *columns = np.loadtxt(path, delimiter=",", skiprows=3).T
    a_mu = [Truth.from_r_table(sqrt_s, r).a_mu() for r in columns]
    assert a_mu == pytest.approx([6898, 6957], abs=0.6)


@pytest.mark.parametrize("z", [1e-9, 1e-3, 0.0999, 0.1001, 3, 1e7, -0.05, -0.5, -0.99])
def test_the_qed_template_is_the_papers_formula_without_its_cancellation(z):
    with mpmath.workdps(60):
        k, m = mpmath.mpf(13730), mpmath.mpf("0.06")
        t = -4 * m * z
        root = mpmath.sqrt(1 - 4 * m / t)
        logarithm = mpmath.log((root - 1) / (root + 1))
        factor = 2 * (4 * m**2 / (3 * t**2) + m / (3 * t) - mpmath.mpf(1) / 6) / root
        printed = k * m * (-mpmath.mpf(5) / 9 - 4 * m / (3 * t) + factor * logarithm)
    assert QedLoop(13730 / 15, 1 / 0.24)(float(t)) == pytest.approx(float(printed.real), rel=1e-12)


def test_both_quadratures_agree_with_scipy_for_any_x_max():
    rng = np.random.default_rng(1)
    for x_max in [1e-3, 1 - 1e-12, 1, *rng.random(6), *(1 - 10 ** rng.uniform(-7, -1, 6))]:
        u, gamma = 10 ** rng.uniform(-3, 4), rng.random()

        def y(t, u=u, gamma=gamma):
            return -t * (1 - u * t) ** -gamma

        points = [x for x in (0.1, 0.9, 0.999, 0.99999) if x < x_max]
        area = quad(lambda x: (1 - x) * y(-q2_from_x(x)), 0, x_max, points=points or None,
                    epsabs=0, epsrel=1e-10, limit=400)[0]  # fmt: skip
        q2, weights = AMu(x_max).rule()
        assert AMu(x_max).integral(y) == pytest.approx(1e6 * ALPHA / np.pi * area, rel=1e-8)
        assert weights @ y(-q2) == pytest.approx(1e6 * ALPHA / np.pi * area, rel=1e-7)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Truth.named("bmw"), "Choose one of: paper, nsk"),
        (lambda: Truth.model(m_omega=0.78), "m_rho"),
        (lambda: Truth.model(m_rho=-1), "m_rho is -1"),
        (lambda: Truth.model().a_mu(1.5), "x_max is 1.5"),
        (lambda: Truth.model().a_mu(float("nan")), "x_max is nan"),
        (lambda: Truth.from_spectral_function(lambda s: -1.0), "positive"),
        (lambda: Truth.from_spectral_function(lambda s: np.nan), "finite"),
        (lambda: Truth.from_r_table([1, 2], [1, -1]), "Row 2"),
    ],
)
def test_bad_input_names_the_cause(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_spectral_function_may_take_one_s_at_a_time():
    step = Truth.from_spectral_function(lambda s: 2 if s > 1 else 0, features=[1])
    assert step.dalpha_had(0.9) == pytest.approx(
        2 / (3 * np.pi * 137.035999) * np.log1p(8.1 * 0.1056583745**2), rel=1e-8
    )


@pytest.mark.parametrize("x", [-0.1, 1, [0.5, 1.2], np.nan])
def test_a_curve_has_no_value_off_the_path(x):
    for method in (Truth.named("nsk").dalpha_had, Truth.named("nsk").integrand):
        with pytest.raises(InputError, match="0 ≤ x < 1"):
            method(x)


@pytest.mark.parametrize(("name", "a_mu"), [("lattice-like", 7132.0), ("kloe-like", 6918.0)])
def test_the_truths_that_disagree(name, a_mu):
    assert Truth.named(name).a_mu() == pytest.approx(a_mu, abs=0.05)
