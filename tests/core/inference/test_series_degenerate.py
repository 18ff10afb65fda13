"""Degenerate series get the right approximant or a reason, and bad input a message."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hvpade import InputError, Truth
from hvpade.inference.series.construction import from_series


def built(source, name):
    return from_series(source, name)[name]


@pytest.mark.parametrize(
    "series",
    [
        [0.3**n for n in range(7)],
        np.cumprod([1] + [0.3] * 6),
        np.float32(0.3) ** np.arange(7, dtype=np.float32),
        [str(0.3**n) for n in range(7)],
        [Fraction(3, 10) ** n for n in range(7)],
        [Decimal("0.3") ** n for n in range(7)],
        [f"{3**n}/{10**n}" for n in range(7)],
    ],
)
def test_a_geometric_series_has_one_pole(series):
    result = built(series, "P3/3")
    assert_allclose(result.approximant.poles, [10 / 3], rtol=1e-6)
    assert result.approximant.zeros.size == 0
    assert result.level == "note"
    assert result.status.startswith("Reduces to P0/1")


def test_the_cosine_has_a_p02_but_no_p11():
    result = from_series([1, 0, -0.5], "P0/2 P1/1")
    assert_allclose(result["P0/2"].approximant([1.0, 2.0]), [2 / 3, 1 / 3])
    assert result["P1/1"].approximant is None
    assert result["P1/1"].level == "warning"
    assert "no ratio of polynomials" in result["P1/1"].a_mu().note


def test_a_constant_is_its_own_p00():
    assert_allclose(built([3], "P0/0").approximant([-5.0, 0.0, 2.0]), 3)


def test_all_zeros_has_a_pade_but_no_dlog():
    result = from_series([0] * 7, "P2/2 D2/2")
    assert result["P2/2"].a_mu().value == 0
    assert result["D2/2"].approximant is None
    assert "no logarithm" in result["D2/2"].status


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_rescaling_t_only_rescales_the_singularities(factor):
    series = from_series("paper").coefficients[:9]
    plain = from_series(series, "P4/4 D3/4")
    scaled = from_series(series * factor ** np.arange(9), "P4/4 D3/4")
    assert_allclose(scaled["P4/4"].approximant.poles * factor, plain["P4/4"].approximant.poles)
    cuts = np.array(scaled["D3/4"].approximant.cuts) * [factor, 1]
    assert_allclose(cuts, plain["D3/4"].approximant.cuts)
    geometric = built([(0.3 * factor) ** n for n in range(7)], "P3/3")
    assert_allclose(geometric.approximant.poles, [10 / 3 / factor])


@pytest.mark.parametrize("seed", range(12))
def test_a_rounded_rational_function_is_recovered_at_any_higher_order(seed):
    rng = np.random.default_rng(seed)
    zeros, poles = (
        rng.choice([-3.1, -1.3, 0.7, 1.9, 4.3], k, False) for k in rng.integers(0, 3, 2)
    )
    zeros = zeros * 1.37
    series = np.array([Fraction(1)] + [Fraction(0)] * 14)
    for zero in zeros:
        series = np.convolve(series, [1, -1 / Fraction(zero)])[:15]
    for pole in poles:
        series = np.convolve(series, [Fraction(pole) ** -k for k in range(15)])[:15]
    n, m = rng.integers(2, 8, 2)
    pade = built([float(c) for c in series], f"P{n}/{m}").approximant
    assert_allclose(np.sort(pade.poles), np.sort(poles), rtol=1e-8)
    assert_allclose(np.sort(pade.zeros), np.sort(zeros), rtol=1e-8)


def test_floats_give_the_highest_order_that_their_digits_fix():
    rounded = from_series([0, *Truth.named("paper").taylor(40)], "P20/20 D19/20")
    for member in rounded.values():
        assert "16 digits" in member.status
        exact = built("paper", member.effective_form.name)
        assert member.a_mu().value == pytest.approx(exact.a_mu().value, abs=0.05)


@pytest.mark.parametrize("ratio", [0.3, Fraction(3, 10)])
def test_a_multiple_pole_is_one_point(ratio):
    pade = built([(n + 1) * (n + 2) // 2 * ratio**n for n in range(9)], "P4/4").approximant
    assert len(set(pade.poles)) == 1
    assert_allclose(pade.poles, [10 / 3] * 3)


def test_a_zero_on_the_path_is_no_obstacle_to_a_dlog():
    result = from_series([0, -900, -9, 0], "D1/2 P2/0")
    assert_allclose(result["D1/2"].approximant.zeros, [0, -100])
    assert result["D1/2"].a_mu(0.99999).value == pytest.approx(result["P2/0"].a_mu(0.99999).value)


@pytest.mark.parametrize(
    ("series", "name", "reason"),
    [
        ([0, 1, 2], "P2/2", "needs 5 coefficients"),
        ([0, 1, 2], "D1/2", "needs 4 coefficients"),
        ([0, -918, -1752], "P0/2", "no ratio"),
        ([1, 1, "3/2", "13/6", "73/24"], "D1/3", "essential singularity"),
        ([1e-300, 1e300], "P0/1", "Rescale t"),
        ([-918, -1752, -6066], "P1/1", "put a 0 before it"),
        ([0, -1, 1], "P1/1", "pole at t = −1"),
        ("paper", "P5/0", "grows too fast"),
    ],
)
def test_there_is_a_reason_for_every_missing_a_mu(series, name, reason):
    estimate = built(series, name).a_mu()
    assert estimate.value is None
    assert reason in estimate.note


@pytest.mark.parametrize(
    ("source", "name", "message"),
    [
        ([], "P1/1", "coefficients"),
        (3.0, "P1/1", "list of"),
        ([0, np.nan], "P1/1", r"t\^1 is nan"),
        ([0, 1j], "P1/1", "real number"),
        ([0, "1/0"], "P1/1", "real number"),
        ([0, "1e999999999"], "P1/1", "real number"),
        ([[0, 1]], "P1/1", "real number"),
        ("nonesuch", "P1/1", "Choose one of"),
        ("paper", "QED", "template for fits"),
        ("paper", "D0/2", "1 or more"),
        ("paper", "P21/20", "at most 40"),
    ],
)
def test_bad_input_is_refused(source, name, message):
    with pytest.raises(InputError, match=message):
        from_series(source, name)


@pytest.mark.parametrize("scale", [1, 0.1])
def test_existence_across_degenerate_tables_follows_the_rank_condition(scale):
    rng = np.random.default_rng(5)
    outcomes = set()
    for _ in range(150):
        n, m = map(int, rng.integers(1, 5, 2))
        series = rng.integers(-1, 2, n + m + 1)
        system = np.append(series, [0] * m)[np.arange(n + 1, n + m + 1)[:, None] - np.arange(m + 1)]
        exists = np.linalg.matrix_rank(system) == np.linalg.matrix_rank(system[:, 1:])
        member = built([int(c) * scale**k for k, c in enumerate(series)], f"P{n}/{m}")
        assert (member.approximant is not None) == exists
        if exists:
            unscaled = member.approximant.taylor(n + m) / float(scale) ** np.arange(1, n + m + 1)
            assert_allclose(unscaled, series[1:], atol=1e-7)
        outcomes.add(member.level)
    assert outcomes == {"ok", "note", "warning"}
