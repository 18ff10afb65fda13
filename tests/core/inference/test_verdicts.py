"""Statuses and derived numbers, each against a case that can be worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

import hvpade
from hvpade import Experiment, Truth
from hvpade.inference import PoleProblem

ALPHA, MUON_MASS = 1 / 137.035999, 0.1056583745


def test_a_budgets_shares_add_up():
    table = hvpade.budget(Experiment(normalisation=1e-5).toy(1)).summary().columns()
    sizes, shares = ([float(cell) for cell in column] for column in list(table.values())[1:3])
    assert shares == pytest.approx(np.divide(sizes, sizes[-1]), abs=0.01)
    assert sum(shares[:-1]) == pytest.approx(1)


def test_a_gaussian_spread_gets_no_warning_of_its_shape():
    fits = hvpade.fit(Experiment().toy(1), "C2", replicas=500)
    assert hvpade.correlations(fits["C2"], ["a_mu", "a_e"]).warnings == ()


@pytest.mark.parametrize(("slope", "is_odd"), [(-900, False), (-0.009, True), (900, True)])
def test_a_series_in_other_units_is_told_so(slope, is_odd):
    assert bool(hvpade.from_series([0, slope, 2 * slope], "P1/1").warnings) == is_odd


@pytest.mark.parametrize(
    ("moments", "verdict"),
    [
        ([1, 1, 0.5], "fails at size 2"),
        ([1, -1, 2], "fails at size 1, shifted by 1"),
        ([1, -1, 0.5], "fails at size 2 (size 1 when shifted by 1)"),
    ],
)
def test_the_hankel_test_names_the_determinant_that_fails(moments, verdict):
    assert str(hvpade.from_series([0, *(-900 * m for m in moments)], "P2/1").hankel) == verdict


def test_a_pade_of_a_series_that_starts_late_is_zero_or_missing():
    assert hvpade.from_series([0, 0, 0, 1], "P1/1")["P1/1"].approximant(-0.5) == 0


def test_the_bounds_alone_allow_what_their_ends_give():
    bounds = hvpade.Bounds(1.0, [(1, 1.001, 2, 3), (1.001, np.inf, 0, 0)])
    weight = 1e5 * ALPHA / (3 * np.pi) * (1 - 1.001**-2)
    rungs = hvpade.ladder(Experiment().exact(), bounds=bounds)
    for name in ("a_mu", "nlo", "dalpha@2", "slope"):
        ends = sorted(Truth([1.001], [r * weight * 1.001]).of(name) for r in (2, 3))
        allowed = rungs.without_data(bounds.name, name)
        assert [allowed.low, allowed.high] == pytest.approx(ends, rel=3e-3)


def test_poles_by_hand_settle_on_the_true_ones():
    data = Experiment().exact(Truth([0.25, 2.25], [60, 1400]))
    best = PoleProblem.of(data, 0.0779).best([0.45, 1.4], 14.0)
    assert best.sqrt_s == pytest.approx([0.5, 1.5], rel=1e-3)


def test_a_free_fit_finds_two_complex_pairs():
    exact = Experiment(luminosity=1e12).exact()
    poles = np.array([0.1 + 0.2j, 0.1 - 0.2j, -0.02 + 0.03j, -0.02 - 0.03j])
    weights = np.array([400 + 90j, 400 - 90j, 40 + 20j, 40 - 20j])
    y = exact.q2 * (weights / (1 + exact.q2[:, None] / poles)).sum(axis=1).real
    fit = hvpade.fit(
        replace(exact, dalpha_had=1e-5 * y), "P4/4", constraints="free", replicas=0
    ).best
    assert np.sort_complex(fit.approximant.poles) == pytest.approx(np.sort_complex(poles), abs=1e-5)
    assert fit.approximant(-exact.q2) == pytest.approx(y, rel=1e-6)


def test_the_qed_template_is_a_stieltjes_function_with_one_zero():
    qed = hvpade.fit(Experiment().exact(), "QED", replicas=0).best
    assert qed.hankel_ok
    assert qed.approximant.zeros.tolist() == [0]


def test_poles_by_hand_are_refused_if_any_lies_below_the_threshold():
    with pytest.raises(hvpade.BadInputError):
        PoleProblem.of(Experiment().exact(), 0.0779).curve([0.2, 0.8])


def test_p_values_from_toys_count_the_data_as_one_of_them():
    allowed = hvpade.envelope(Experiment().toy(1, "knt18"), bounds="rho-free")
    conflict, exclusion = allowed.conflict(toys=49), allowed.exclusion(6950, toys=49)
    assert 50 * conflict.p_value == pytest.approx(conflict.as_costly + 1)
    assert 50 * exclusion.p_value == pytest.approx(exclusion.as_far + 1)


def test_the_fixed_logarithm_is_that_of_r_equal_to_five():
    curve = hvpade.fit(Experiment().exact(), "CL2", replicas=0).best.approximant
    rise = (curve(-1e14 * np.e) - curve(-1e14)) / 1e5
    assert rise == pytest.approx(5 * ALPHA / (3 * np.pi), rel=1e-5)


def test_a_free_d_log_has_no_value_beyond_its_branch_point():
    exact = Experiment().exact()
    data = replace(exact, dalpha_had=9e-3 * exact.q2 * (1 - exact.q2 / 0.5) ** 0.6)
    fit = hvpade.fit(data, "D1/2", constraints="free", replicas=0).best
    y = fit.terms.evaluate(np.array([0.3, 0.7]))[0]
    assert y == pytest.approx([270 * 0.4**0.6, np.nan], rel=1e-4, nan_ok=True)


def test_a_free_branch_point_that_the_data_push_on_stops_at_the_last_of_them():
    exact = Experiment().exact()
    values = np.append(9e-3 * exact.q2[:-1], 1e-5)
    fit = hvpade.fit(replace(exact, dalpha_had=values), "D1/2", constraints="free", replicas=0).best
    assert fit.limits == ("a branch point stops at the last point",)


def test_the_papers_slope_limit_counts_the_damping():
    exact = Experiment().exact()
    for beta, is_held in ((0.3, True), (3, False)):
        data = replace(exact, dalpha_had=9e-3 * exact.q2 * np.exp(-beta * exact.q2))
        fit = hvpade.fit(data, "D1/1", constraints="paper", replicas=0).best
        assert fit.taylor[1] / fit.taylor[0] == pytest.approx(max(beta, 1), rel=1e-4)
        assert ("a₂/a₁ = 1" in fit.status) == is_held


def test_toys_of_a_test_have_the_seed_zero_unless_told():
    allowed = hvpade.envelope(Experiment().toy(1, "knt18"), bounds="rho-free")
    assert allowed.conflict(toys=49).seed == 0
    assert allowed.exclusion(6950, toys=49) == allowed.exclusion(6950, toys=49, seed=0)


def test_only_pades_and_d_logs_bracket():
    fits = hvpade.fit(Experiment().toy(1), ["P1/1", "D1/2", "QED", "C2", "CL2"], replicas=0)
    assert [name for name, fit in fits.items() if fit.form.family.brackets] == ["P1/1", "D1/2"]
