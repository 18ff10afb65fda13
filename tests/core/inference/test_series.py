"""Series approximants against reference values, mpmath, and the ordering theorem."""

from concurrent.futures import ThreadPoolExecutor

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from hvpade import Truth
from hvpade._base.limits import MAX_SERIES_PARAMETERS
from hvpade.forms.base import Form
from hvpade.forms.families.pade import PADE
from hvpade.forms.names import family_named
from hvpade.inference.series.construction import from_series

REFERENCE = {
    "P1/1": 6876.83,
    "P2/1": 7102.89,
    "P2/2": 6965.68,
    "P3/2": 7020.78,
    "D1/1": 6717.70,
    "D1/2": 7042.20,
    "D2/2": 6938.20,
    "D2/3": 6997.46,
    "D3/3": 6980.03,
    "P10/10": 6992.13,
    "P11/10": 6992.79,
}


def built(source, name):
    return from_series(source, name)[name]


def sequence(family, top):
    return [family_named(family).member(count).name for count in range(2, top + 1)]


@pytest.mark.parametrize(("name", "a_mu"), REFERENCE.items())
def test_a_mu_of_the_model(name, a_mu):
    assert built("paper", name).a_mu().value == pytest.approx(a_mu, abs=0.01)


def test_coefficients_of_the_model_start_at_a0():
    expected = [0, -917.8334, -1751.574, -6066.144, -31588.83, -214057.8]
    assert_allclose(from_series("paper").coefficients[:6], expected, rtol=3e-7)


def test_poles_and_zeros_of_p65():
    pade = built("paper", "P6/5").approximant
    assert_allclose(pade.poles, [0.08855, 0.1161, 0.1868, 0.4259, 1.192], rtol=4e-4)
    assert_allclose(pade.zeros, [0, 0.08873, 0.1179, 0.1981, 0.6197, 7.951], rtol=4e-4)


@pytest.mark.parametrize(("name", "point"), [("D3/3", 0.0954), ("D9/9", 0.0798)])
def test_first_branch_point(name, point):
    assert built("paper", name).approximant.cuts[0].point == pytest.approx(point, abs=5e-5)


def test_d99_has_a_branch_point_on_the_path():
    d99 = built("paper", "D9/9")
    assert min(cut.point.real for cut in d99.approximant.cuts) == pytest.approx(-2.83, abs=0.005)
    assert d99.a_mu().value is None
    assert "branch point at t = −2.827" in d99.a_mu().note
    assert d99.a_mu(0.99).value == pytest.approx(6926.79, abs=0.05)


def test_the_model_is_stieltjes_and_its_log_derivative_is_not():
    result = from_series("paper")
    assert set(result.hankel.signs.values()) == {1}
    assert result.log_hankel.first_failing_size() == 9
    assert result.log_hankel.first_failing_size(shift=2) == 8
    assert result.log_hankel.failure == (8, 2)


def test_hankel_signs_are_those_of_the_determinants():
    moments = [1, *np.random.default_rng(1).normal(size=8)]
    signs = from_series(moments, "P1/1").hankel.signs
    assert len(signs) == 25
    for (size, shift), sign in signs.items():
        matrix = np.array(moments)[shift + np.add.outer(range(size), range(size))]
        assert sign == np.sign(np.linalg.det(matrix))


@pytest.mark.parametrize(("n", "m"), [(0, 4), (5, 0), (1, 6), (7, 2), (4, 4), (12, 13)])
def test_any_order_equals_mpmath(n, m):
    with mpmath.workdps(60):
        series = mpmath.taylor(lambda t: mpmath.exp(t) / mpmath.sqrt(1 - t / 2), 0, n + m)
        p, q = mpmath.pade(series, n, m) if m else (series, [1])
        t = [-7.0, -1.5, 0.0, 0.4]
        expected = [
            float(sum(c * mpmath.mpf(at) ** k for k, c in enumerate(p)))
            / float(sum(c * mpmath.mpf(at) ** k for k, c in enumerate(q)))
            for at in t
        ]
    result = built(series, f"P{n}/{m}")
    assert result.level == "ok"
    assert_allclose(result.approximant(t), expected, rtol=1e-12)


@pytest.mark.parametrize("seed", range(6))
def test_random_series_are_matched_term_by_term(seed):
    rng = np.random.default_rng(seed)
    series = [0, 1, *rng.normal(size=8)]
    names = [f"{letter}{n}/{m}" for letter in "PD" for n, m in rng.integers(1, 5, (4, 2))]
    for member in from_series(series, names).values():
        count = member.form.parameters
        assert_allclose(member.approximant.taylor(count), series[1 : count + 1], atol=1e-5)


def test_a_dlog_recovers_a_function_of_its_own_kind():
    def y(t):
        return -3 * t * (1 - 2 * t) ** -0.25 * (1 - t / 3) ** -0.5 * mpmath.exp(t / 8)

    with mpmath.workdps(40):
        result = from_series(mpmath.taylor(y, 0, 10), "D3/3 D5/5")
    assert result["D5/5"].effective_form.name == "D3/3"
    for member in result.values():
        assert_allclose(member.approximant.cuts, [(0.5, 0.25), (3, 0.5)], rtol=1e-13)
        assert_allclose(member.approximant.exponential, [1 / 8], rtol=1e-13)


@pytest.mark.parametrize("seed", range(8))
def test_pade_ordering_theorem_on_random_stieltjes_functions(seed):
    rng = np.random.default_rng(seed)
    truth = Truth(10 ** rng.uniform(-1.1, 1.5, 25), 10 ** rng.uniform(-1, 2, 25))
    result = from_series(truth, sequence("pade", 13))
    assert result.hankel.ok
    members = list(result.values())
    ordered = [m.approximant for m in members[::2]] + [truth]
    ordered += [m.approximant for m in members[::-2]]
    assert np.all(np.diff([curve(-np.geomspace(0.5, 1e3, 9)) for curve in ordered], axis=0) > 0)
    assert np.all(np.diff([curve.a_mu() for curve in ordered]) > 0)
    assert result.bracket("pade").holds(truth.a_mu())
    for member in members:
        pade = member.approximant
        assert np.all(pade.poles > truth.poles.min())
        assert np.all(pade.residues > 0)
        assert np.all(np.diff(np.column_stack([pade.zeros[: pade.poles.size], pade.poles])) > 0)


def test_the_highest_orders_still_bracket_the_model():
    result = from_series("paper", sequence("pade", MAX_SERIES_PARAMETERS)[-2:])
    bracket = result.bracket("pade")
    assert bracket.holds(result.truth.a_mu())
    assert bracket.high - bracket.low < 0.1


def test_a_finite_pole_sum_is_recovered():
    truth = Truth.named("knt18")
    member = built(truth, "P15/15")
    assert member.effective_form == Form(PADE, truth.poles.size, truth.poles.size)
    assert_allclose(member.approximant.poles, np.sort(truth.poles), rtol=1e-13)


def test_threads_share_no_precision():
    before = mpmath.mp.prec
    truths = [Truth.model(m_rho=0.7 + step / 100) for step in range(4)]
    with ThreadPoolExecutor(4) as pool, mpmath.workdps(5):
        results = list(pool.map(lambda truth: from_series(truth, "P10/10 P11/10"), truths))
    assert mpmath.mp.prec == before
    assert all(result.bracket("pade").holds(result.truth.a_mu()) for result in results)


def test_results_display_themselves():
    result = from_series(Truth(np.array([0.5, 2]), np.array([400, 900]), "<b>"), "P1/1 P3/3")
    for text in (repr(result), result._repr_html_()):
        assert f"{result['P1/1'].a_mu().value:.2f}" in text
        assert "Reduces to P2/2" in text
    assert "&lt;b&gt;" in result._repr_html_()
    assert "0.5, 2" in repr(result["P3/3"])
    assert "0.5, 2" in result["P3/3"]._repr_html_()
