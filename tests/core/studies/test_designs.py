from dataclasses import replace

import numpy as np
import pytest

from hvpade import DataSet, Experiment, InputError, Truth
from hvpade.inference.envelopes.result import envelope
from hvpade.physics.kinematics import q2_from_x, x_from_q2
from hvpade.studies.designs.choices import CHOICES
from hvpade.studies.designs.result import design

MUONE = design()


def half_width(experiment, x_max=1.0, truth="paper"):
    estimate = envelope(experiment.exact(truth)).a_mu(x_max)
    return (estimate.high - estimate.low) / 2


@pytest.mark.parametrize(
    ("parameter", "value", "low", "high"),
    [
        ("luminosity", 1.5e7, 6917.1, 7159.9),
        ("luminosity", 1.5e7 / 4, 6893.0, 7228.8),  # the same as Δχ² = 4
        ("normalisation", 1e-5, 6912, 7176),
        ("x_max", 0.99, 6870.3, 7017.2),
        ("outside_q2", 1, 6965.8, 7022.9),
        ("outside_error", 0.01, 6965.8, 7022.9),
    ],
)
def test_scans_pass_through_the_reference_values(parameter, value, low, high):
    scan = MUONE.scan(parameter, [value])
    assert (scan.low[0], scan.high[0]) == pytest.approx((low, high), abs=0.6)


@pytest.mark.parametrize("parameter", CHOICES)
@pytest.mark.parametrize(
    "experiment",
    [
        Experiment(),
        Experiment(beam_energy=40, bins=8, normalisation=1e-4, outside=[(2, 0.03), (9, 0.01)]),
    ],
)
@pytest.mark.slow
def test_default_scans_hold_the_truth(experiment, parameter):
    scan = design(experiment, truth="knt18").scan(parameter)
    assert scan.values.size > 10
    assert np.all((scan.low < scan.true_a_mu) & (scan.true_a_mu < scan.high))
    trend = {"luminosity": -1, "normalisation": 1, "outside_error": 1}.get(parameter, 0)
    assert np.all(trend * np.diff(scan.error) > -0.01)


def test_the_beam_caps_the_window_and_stretches_it():
    weak, strong = MUONE.scan("beam_energy", [50, 600]).error
    reach = Experiment(beam_energy=50).reach
    assert weak == pytest.approx(half_width(Experiment(beam_energy=50, window=(0.2, reach))))
    route = MUONE.needs().routes["beam_energy"].experiment
    assert q2_from_x(route.window[1]) / q2_from_x(route.reach) == pytest.approx(
        q2_from_x(0.93) / q2_from_x(Experiment().reach)
    )
    assert strong < half_width(Experiment(beam_energy=600)) / 2


def test_other_profiles_shrink_with_luminosity_and_have_no_beam():
    linear = design(Experiment(profile="linear"))
    halved = half_width(Experiment(profile="linear", error_scale=0.5))
    assert linear.scan("luminosity", [6e7]).error[0] == pytest.approx(halved)
    assert "beam_energy" not in linear.needs().routes
    with pytest.raises(InputError, match="counting"):
        linear.scan("beam_energy")


def test_outside_points_from_a_file_bring_their_covariance():
    x = x_from_q2([1.0, 1.0])
    variance = (0.01 * Truth.named("paper").dalpha_had(x[0])) ** 2
    # Two measurements with this covariance are worth one with an error of 1%.
    points = DataSet(x, [1e-3, 2e-3], cov=variance * np.array([[1.2, 0.8], [0.8, 1.2]]))
    result = design(outside=points)
    assert (result.a_mu().low, result.a_mu().high) == pytest.approx((6965.8, 7022.9), abs=0.1)
    same = design(Experiment(outside=[(1, 0.01)]))
    assert result.budget() == pytest.approx(same.budget(), abs=0.01)


def test_budget_matches_the_reference_values():
    budget = design(Experiment(normalisation=1e-5)).budget()
    assert budget["statistics in the window"] == pytest.approx(22.5, abs=0.1)
    assert budget["normalisation"] == pytest.approx((264 - 242.8) / 2, abs=0.6)
    assert budget["outside points' errors"] == 0
    assert sum(budget.values()) == pytest.approx(264 / 2, abs=0.6)


@pytest.mark.parametrize("x_max", [0.1, 0.5, 0.99])
def test_budget_sums_to_the_error_at_any_x_max(x_max):
    result = design(Experiment(normalisation=1e-5, outside=[(1, 0.1)]), truth="nsk")
    budget = result.budget(x_max)
    assert sum(budget.values()) == pytest.approx(result.error(x_max))
    assert (budget["extrapolation above it"] > 0) == (x_max > 0.93)
    assert (budget["statistics in the window"] > 0) == (x_max > 0.2)


@pytest.mark.parametrize("target", [0.005, 0.001, 1e-4])
def test_each_route_just_meets_the_target_or_says_it_cannot(target):
    needs = design(Experiment(normalisation=1e-5), truth="nsk").needs(target)
    assert any(route.reaches for route in needs.routes.values())
    for route in needs.routes.values():
        error = half_width(route.experiment, route.x_max, "nsk")
        error /= Truth.named("nsk").a_mu(route.x_max)
        assert route.error == pytest.approx(error)
        if route.reaches:
            assert 0.998 * target < error <= target
        else:
            assert error > target
            assert "no " in route.text.lower()


def test_says_when_no_luminosity_gets_there():
    assert MUONE.needs(0.005).routes["luminosity"].reaches
    needs = MUONE.needs(0.001)
    assert "No luminosity gets there" in repr(needs)
    assert needs.routes["outside_error and luminosity"].reaches


def test_a_target_already_met_gives_the_luminosity_to_spare():
    needs = MUONE.needs(0.05)
    assert "meets 5%" in needs._repr_html_()
    assert needs.routes["luminosity"].experiment.luminosity < 1.5e7


def test_a_large_normalisation_error_does_not_break_the_search():
    needs = design(Experiment(normalisation=0.01), truth="nsk").needs(0.001)
    assert not needs.routes["luminosity"].reaches


def test_separation_is_where_the_envelope_reaches_the_other_value():
    sigma = MUONE.separation()
    truth = Truth.named("paper")
    for label, true, other in (("2020", 6931, 7132), ("2025", 7132, 6931)):
        data = Experiment().exact(replace(truth, weights=truth.weights * true / truth.a_mu()))
        estimate = envelope(data, delta_chi2=sigma[f"white paper {label}"] ** 2).a_mu()
        assert (estimate.high if other > true else estimate.low) == pytest.approx(other, abs=0.1)


def test_separation_at_the_extremes():
    assert max(design(Experiment(bins=1)).separation().values()) < 0.5
    assert min(design(Experiment(luminosity=1e13)).separation().values()) > 100


def test_progress_counts_up_and_cancels():
    calls = []
    MUONE.scan("x_max", [0.9, 0.99, 1], progress=lambda *call: calls.append(call))
    assert calls == [(1, 3), (2, 3), (3, 3)]

    def cancel(done, total):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        MUONE.needs(progress=cancel)


def test_a_truth_below_the_threshold_is_named():
    assert "below the threshold" in design(truth=Truth.model(m_pi=0.05)).a_mu().note
    assert "121.4 (1.74%)" in repr(MUONE)
    assert "Warning" not in repr(MUONE)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: MUONE.scan("bins"), "luminosity"),
        (lambda: MUONE.scan("luminosity", []), "list"),
        (lambda: MUONE.scan("luminosity", [-1]), "luminosity"),
        (lambda: MUONE.needs(0.5), "0.005 is 0.5%"),
        (lambda: design("data.csv"), "Experiment"),
        (lambda: design(outside=[(1, 0.01)]), "DataSet"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
