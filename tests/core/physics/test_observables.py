"""The observables, against mpmath, time-like formulae and values that were computed apart."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy.integrate import quad

import hvpade
from hvpade.forms.approximant import Cut
from hvpade.forms.families.dlog import DLog
from hvpade.physics.kinematics import ALPHA, MUON_MASS
from hvpade.physics.observables.names import OBSERVABLE_NAMES
from hvpade.physics.observables.nlo import kappa
from hvpade.physics.observables.windows import kernel_over_t4

A = ALPHA / math.pi
FM = 1 / 0.1973269804
REFERENCE = {
    "nlo": ("-98.268", "-110.622"),
    "nlo_4ab": ("-101.704", "-114.355"),
    "a_e": ("185.994", "185.563"),
    "a_tau": ("332.839", "389.817"),
    "slope": ("0.100322", "0.100090"),
    "dalpha@1": ("368.12", "410.12"),
    "window_sd": ("684.14", "969.66"),
    "window_w": ("2297.51", "2532.80"),
    "window_ld": ("3948.11", "3489.89"),
}


def by_rule(name, y_of_q2):
    observable = hvpade.observable(name)
    return observable.from_nodes(y_of_q2(observable.rule()[0]))


def pole(s):
    return lambda q2: q2 / (1 + q2 / s)


def exact_kappa(x):
    v, ln = x - 1, mp.log
    r1 = np.polyval([23, -37, 124, -86, -57, 99, 78], v) / (72 * v * (v - 1) ** 2 * (v + 1))
    r2 = np.polyval([12, -11, -78, 21, 4, -15, 0, 13, 6], v) / (12 * v * (v - 1) ** 3 * x**2)
    r3 = (v + 1) * (-(v**3) + 7 * v**2 + 8 * v + 6) / (12 * v**2)
    r4 = (-7 * v**4 - 8 * v**3 + 8 * v + 7) / (12 * v**2)
    r5 = -(3 * v**4 + 5 * v**3 + 7 * v**2 + 5 * v + 3) / (6 * v**2)
    last = 4 * mp.polylog(2, v) + 2 * mp.polylog(2, -v) + ln(-v) * ln((1 - v) ** 2 * (1 + v))
    f = r1 + r2 * ln(-v) + r3 * ln(1 + v) + r4 * ln(1 - v) + r5 * last
    return 2 * (1 - v) * f / (v * (1 + v))


@pytest.mark.parametrize("name", REFERENCE)
def test_the_truths_have_the_reference_values(name):
    for truth, printed in zip(("knt18", "paper"), REFERENCE[name], strict=True):
        curve, last_digit = hvpade.Truth.named(truth), 10.0 ** -len(printed.split(".")[1])
        assert curve.of(name) == pytest.approx(float(printed), abs=last_digit)
        assert by_rule(name, lambda q2, c=curve: c(-q2)) == pytest.approx(curve.of(name), rel=1e-8)


@pytest.mark.parametrize("rest", [1e-12, 1e-5, 1e-3, 0.0299, 0.0301, 0.2, 0.6, 0.9])
def test_the_nlo_kernel_is_mpmaths(rest):
    with mp.workdps(70):
        exact = float(mp.re(exact_kappa(1 - mp.mpf(rest))))
    assert kappa(np.array([1 - rest]), np.array([rest]))[0] == pytest.approx(exact, rel=2e-10)


def test_the_nlo_kernel_gives_twice_the_two_loop_qed_coefficient():
    two_loop = 197 / 144 + mp.pi**2 / 12 - mp.pi**2 * mp.log(2) / 2 + 3 * mp.zeta(3) / 4
    area = quad(lambda x: kappa(np.array([x]), np.array([1 - x]))[0], 0, 1, epsabs=1e-7)[0]
    assert area == pytest.approx(2 * float(two_loop), abs=1e-6)


@pytest.mark.parametrize("s", [1e-4, 0.078, 0.6, 90.0, 1e5, 1e9])
def test_the_leptons_rules_give_the_time_like_kernel_of_any_pole(s):
    for name, mass, unit in (("a_e", 0.00051099895, 1e-14), ("a_tau", 1.77686, 1e-8)):
        r = s / mass**2
        ends = sorted({0, 1, *(1 - min(r * 10.0**k, 0.5) for k in (0, 2, 4))})
        exact = mp.quad(lambda x, r=r: x**2 * (1 - x) * r / (x**2 + (1 - x) * r), ends)
        if r > 1e6:  # the end x = 1 is then too narrow to sample, and the expansion is exact
            exact = 1 / 3 + (25 / 12 - math.log(r)) / r
        expected = A * 1e-5 * mass**2 * float(exact) / unit
        assert by_rule(name, pole(s)) == pytest.approx(expected, rel=1e-8)


def test_the_time_kernel_is_its_integral():
    def direct(t):
        def integrand(x):
            q = x * MUON_MASS / math.sqrt(1 - x)
            return (1 - x) * (t**2 - 4 * math.sin(q * t / 2) ** 2 / q**2)

        return quad(integrand, 0, 1, epsrel=1e-9, epsabs=0, limit=2000)[0]

    times = np.array([0.3, 2.0, 9.0, 23.0])
    assert times**4 * kernel_over_t4(times) == pytest.approx(list(map(direct, times)), rel=1e-7)


@pytest.mark.parametrize("s", [*np.geomspace(1e-4, 1e14, 19), math.inf])
def test_the_windows_rules_hold_for_any_pole(s):
    def before(edge):
        def integrand(z):  # z = √s·t
            t = max(z / math.sqrt(s), 1e-30)
            smooth_step = (1 - math.tanh((t - edge) / (0.15 * FM))) / 2
            return float(kernel_over_t4(np.array(t))) * smooth_step * z**4 * math.exp(-z) / 2

        return 1e6 * A * quad(integrand, 0, min(60, 25 * math.sqrt(s)), epsabs=0, epsrel=1e-11)[0]

    whole, short, long = by_rule("a_mu", pole(s)), before(0.4 * FM), before(FM)
    expected = {"window_sd": short, "window_w": long - short, "window_ld": whole - long}
    for name, value in expected.items():
        assert by_rule(name, pole(s)) == pytest.approx(value, abs=2e-7 * whole)


@pytest.mark.parametrize("name", [*OBSERVABLE_NAMES, "nlo_4b", "nlo_4c"])
@pytest.mark.parametrize(("gamma", "beta"), [(0.11, 0), (0.6, 0), (0.2, 0.3), (0, 4), (0.3, 1e-6)])
def test_a_rule_holds_for_d_logs(name, gamma, beta):
    curve = DLog(-900, 1, (Cut(0.1, gamma),), (beta,))
    assert by_rule(name, lambda q2: curve(-q2)) == pytest.approx(curve.of(name), rel=3e-6)


def test_the_tangent_is_the_derivative():
    nlo, base, step = hvpade.observable("nlo"), hvpade.Truth.named("nsk"), pole(3.0)
    q2, weights = nlo.tangent(base)
    up, down = (nlo.integral(lambda t, k=k: base(t) + k * step(-t)) for k in (1, -1))
    assert weights @ step(q2) == pytest.approx((up - down) / 2, rel=1e-6)
    assert (nlo.linear, hvpade.observable("nlo_4ab").linear) == (False, True)


@pytest.mark.parametrize("name", [*OBSERVABLE_NAMES, "dalpha@1.5", "a_mu@0.99", "a_mu@0.2:0.93"])
def test_a_name_leads_back_to_its_observable(name):
    assert hvpade.observable(f" {name.upper()}").name == name


@pytest.mark.parametrize(
    "name", ["", "a_muon", "dalpha", "dalpha@", "dalpha@-1", "dalpha@nan", "nlo@1", "a_mu@2", None]
)
def test_other_names_are_refused(name):
    with pytest.raises(hvpade.BadInputError):
        hvpade.observable(name)
