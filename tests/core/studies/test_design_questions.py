"""The designer with bounds, other observables, named systematics and a data set's own errors."""

import math
from dataclasses import replace

import numpy as np
import pytest

from hvpade import Bounds, Experiment, InputError, ResultWarning, Truth, design, envelope

BOUNDED = design(truth="knt18", bounds="rho-free")
SYSTEMATICS = Experiment(normalisation=1e-5, beam_energy_error=0.02, angle_scale_error=1e-5)
FIELDS = {
    "normalisation": "normalisation",
    "beam energy": "beam_energy_error",
    "angular scale": "angle_scale_error",
}


def error_of(experiment, observable=1.0, bounds="rho-free"):
    data = experiment.exact("knt18") if isinstance(experiment, Experiment) else experiment
    estimate = envelope(data, bounds=bounds).of(observable)
    return (estimate.high - estimate.low) / 2 / abs(Truth.named("knt18").of(observable))


@pytest.mark.parametrize(
    ("parameter", "value", "observable", "ends", "tolerance"),
    [
        ("luminosity", 1.5e8, 1, (6914.9, 6951.4), 0.2),
        ("normalisation", 1e-5, 1, (6897.1, 6972.5), 0.2),
        ("x_max", 0.99, 1, (6846.1, 6908.1), 0.2),
        ("luminosity", 1.5e7, "a_tau", (308.3, 368.7), 0.2),
        ("beam_energy_error", 0, "nlo_4ab", (-109.9, -96.0), 0.1),
    ],
)
def test_scans_pass_through_the_reference_values(parameter, value, observable, ends, tolerance):
    scan = BOUNDED.scan(parameter, [value], x_max=observable)
    assert (scan.low[0], scan.high[0]) == pytest.approx(ends, abs=tolerance)
    assert scan.relative_error[0] > 0


@pytest.mark.parametrize(("observable", "target"), [(1, 0.004), ("nlo", 0.04)])
@pytest.mark.slow
def test_each_route_just_meets_its_target(observable, target):
    needs = design(SYSTEMATICS, truth="knt18", bounds="rho-free").needs(target, x_max=observable)
    assert set(FIELDS.values()) < set(needs.routes)
    assert ("x_max" in needs.routes) == (observable == 1)
    assert needs.routes["luminosity"].reaches
    for route in needs.routes.values():
        error = error_of(route.experiment, route.x_max)
        assert 0.998 * target < error <= target * (1 + 1e-6) if route.reaches else error > target


def test_the_lattice_is_excluded_as_in_the_reference():
    for bounds, sigma in {"none": 1.5, "high-energy": 3.1, "rho-free": 8.3}.items():
        found = design(truth="knt18", bounds=bounds).separation(other="lattice-like")
        assert found["knt18"] == pytest.approx(sigma, abs=0.06)


def test_each_route_just_separates_two_truths_whichever_is_true():
    needs = design(truth="knt18", bounds="high-energy").needs_to_separate("lattice-like", 5)
    assert needs.apart.distance / needs.error == pytest.approx(3.1, abs=0.06)
    assert "(nominal), short of 5σ" in needs.verdict
    reaching = [route for route in needs.routes.values() if route.reaches]
    assert len(reaching) >= 2
    for route in reaching:
        sigmas = [
            envelope(route.experiment.exact(true), bounds="high-energy")
            .exclusion(Truth.named(other).a_mu())
            .sigma
            for true, other in (("knt18", "lattice-like"), ("lattice-like", "knt18"))
        ]
        assert min(sigmas) == pytest.approx(5, abs=0.01)


@pytest.mark.parametrize("observable", [1, "a_mu@0.5:0.99", "a_e"])
def test_the_budget_names_each_systematic(observable):
    plan = design(SYSTEMATICS, truth="knt18", bounds="rho-free")
    budget, experiment = plan.budget(observable), Experiment()
    assert list(budget)[-3:] == list(FIELDS)
    assert sum(budget.values()) == pytest.approx(plan.error(observable))
    for name, field in FIELDS.items():
        before = error_of(experiment, observable)
        experiment = replace(experiment, **{field: getattr(SYSTEMATICS, field)})
        adds = (error_of(experiment, observable) - before) * plan.truth.of(observable)
        assert budget[name] == pytest.approx(adds, abs=1e-5 * plan.error(observable))


def test_a_known_shape_leaves_the_reference_limit():
    statistics = BOUNDED.budget("a_e")["statistics, for a known shape"]
    assert statistics / BOUNDED.truth.of("a_e") == pytest.approx(22.3 / 6929.76, rel=0.005)


def test_tolerances_are_where_the_error_reaches_its_limits():
    found = BOUNDED.tolerances(0.0052)
    assert list(found) == list(FIELDS)
    for name, each in found.items():
        assert each.error_without == pytest.approx(error_of(Experiment()))
        for size, error in (
            (each.for_target, 0.0052),
            (each.for_a_tenth, 1.1 * each.error_without),
        ):
            if size == math.inf:
                assert error_of(Experiment(**{FIELDS[name]: 0.01})) < error
            else:
                assert error_of(Experiment(**{FIELDS[name]: size})) == pytest.approx(error, 1e-3)
    assert found["normalisation"].for_target < 1e-5  # which gives 0.544% in the reference
    assert "none will do" in repr(BOUNDED.tolerances(0.004))


def test_a_data_set_lends_its_errors_and_its_own_shifts():
    exact = Experiment(normalisation=1e-5).exact("knt18")
    tilt = 2e-5 * exact.x**2
    noisy = Experiment(normalisation=1e-5).toy(1).with_systematic("tilt", tilt)
    plan = design(noisy, truth="knt18", bounds="rho-free")
    assert list(plan.budget())[-2:] == ["normalisation", "tilt"]
    brighter = Experiment(normalisation=1e-5, luminosity=6e7).exact("knt18")
    assert plan.scan("luminosity", [4]).relative_error[0] == pytest.approx(
        error_of(brighter.with_systematic("tilt", tilt)), rel=1e-4
    )
    factor = plan.tolerances(0.007)["tilt"].for_target
    assert error_of(exact.with_systematic("tilt", factor * tilt)) == pytest.approx(0.007, rel=1e-3)
    for route in plan.needs(0.007).routes.values():
        data = replace(route.experiment, dalpha_had=route.experiment.predict(plan.truth))
        assert error_of(data, route.x_max) == pytest.approx(route.error, rel=1e-4)


def test_a_relative_normalisation_is_in_the_budget():
    for experiment, name in (
        (Experiment(), "normalisation"),
        (SYSTEMATICS, "relative normalisation"),
    ):
        plan = design(replace(experiment.exact(), normalisation=0.02))
        assert plan.budget()[name] > 20
        assert sum(plan.budget().values()) == pytest.approx(plan.error())


def test_the_window_follows_the_angular_cuts():
    cut = Experiment(theta_e_max=32, theta_mu_min=0.1)
    plan, same = design(cut, truth="nsk"), design(Experiment(window=cut.accepted), truth="nsk")
    assert plan.budget() == pytest.approx(same.budget())
    low, high = plan.scan("window_low"), plan.scan("window_high")
    assert (low.current, high.current) == cut.accepted
    assert low.values[0] == pytest.approx(0.259, abs=1e-3)
    assert np.all(np.diff(high.error) < 0)


def test_an_observable_that_diverges_says_so():
    plan = design(truth="knt18")
    assert plan.error("nlo") == math.inf
    needs = plan.needs(x_max="nlo")
    assert not needs.routes
    for shown in (needs, plan.summary("nlo"), plan.scan("luminosity", [1e7], x_max="nlo")):
        assert "diverges" in repr(shown)


def test_a_truth_outside_the_bounds_warns_wherever_it_is_used():
    with pytest.warns(ResultWarning, match="truth-outside-bounds"):
        plan = design(bounds="rho-free")
    answers = [plan.needs(0.1), plan.scan("x_max", [1]), plan.separation(), plan.summary()]
    answers.append(BOUNDED.needs_to_separate("paper", 0.5))
    # Raising all of R to the lattice's a_μ breaks these, though the truth itself is within them.
    answers.append(design(truth="knt18", bounds=Bounds.named("measured", 0.02)).separation())
    # Such data resolve the few poles that stand for the compilation.
    answers.append(BOUNDED.scan("luminosity", [1.5e7, 1.5e13]))
    for answer in answers:
        assert "truth-outside-bounds" in [each.code for each in answer.warnings]
    assert not BOUNDED.separation().warnings + BOUNDED.scan("luminosity").warnings


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: BOUNDED.scan("x_max", x_max="a_e"), "no x_max"),
        (lambda: BOUNDED.needs_to_separate("knt18"), "same a_μ"),
        (lambda: BOUNDED.needs_to_separate("nsk", -5), "significance"),
        (lambda: design(Experiment(variable="t")).scan("angle_scale_error"), "angle"),
        (lambda: design(Experiment().exact()).tolerances(), "with_systematic"),
        (lambda: design(Experiment().exact()).scan("beam_energy"), "luminosity, x_max"),
        (lambda: design(bounds="rho"), "rho-free"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
