"""The solver against SciPy and Minuit, which know nothing of its method."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import least_squares, minimize

import hvpade
from hvpade import Constraints, Experiment
from hvpade.forms.names import DEFAULT_FORMS, family_named
from peers import U_MAX, best_of_many, minuit_fit, peer_model

EXPERIMENTS = {
    "default": Experiment(),
    "noisy": Experiment(luminosity=3e5),
    "precise": Experiment(luminosity=1.5e9),
    "correlated": Experiment(normalisation=1e-5),
    "lattice": Experiment(outside=[(1, 0.01), (10, 0.005)]),
}
LADDERS = {
    family: [family_named(family).member(count).name for count in range(2, 11)]
    for family in ("pade", "dlog")
}


def peer_inputs(data):
    weight = 1 / data.err if data.cov is None else np.linalg.inv(np.linalg.cholesky(data.cov))
    return data.q2, 1e5 * data.dalpha_had, 1e-5 * weight


@pytest.mark.parametrize("seed", range(len(EXPERIMENTS)), ids=EXPERIMENTS)
@pytest.mark.slow
def test_no_scipy_start_finds_a_lower_chi2_and_ours_is_real(seed):
    data, rng = list(EXPERIMENTS.values())[seed].toy(seed), np.random.default_rng(seed)
    q2, y, weight = peer_inputs(data)
    for name, fit in hvpade.fit(data, [*DEFAULT_FORMS, "D1/1", "P4/4"], replicas=0).items():
        model = peer_model(name)
        ours = model.start_from(fit.parameters)
        assert np.all((model.low <= ours) & (ours <= model.high + 1e-8)), name
        pulls = (weight if weight.ndim == 2 else np.diag(weight)) @ (model(ours, q2) - y)
        assert fit.chi2 == pytest.approx(pulls @ pulls, abs=1e-6), name
        assert fit.chi2 <= best_of_many(model, q2, y, weight, 3, rng) + 1e-3, name
        assert fit.converged


def test_minuit_cannot_improve_a_fit_and_agrees_where_one_minimum_exists():
    data = Experiment().toy(11)
    for name, fit in hvpade.fit(data, replicas=0).items():
        model = peer_model(name)
        start = model.start_from(fit.parameters)
        assert minuit_fit(model, *peer_inputs(data), start)[1] > fit.chi2 - 1e-4
        if fit.form.parameters == 2:
            found, _ = minuit_fit(model, *peer_inputs(data), 1.1 * start)
            assert found == pytest.approx(start, rel=1e-3)


@pytest.mark.parametrize("experiment", EXPERIMENTS.values(), ids=EXPERIMENTS)
def test_no_form_is_worse_than_one_it_contains(experiment):
    for family, names in LADDERS.items():
        chi2 = [fits.chi2 for fits in hvpade.study(experiment, names, toys=250).values()]
        for index in range(1, len(names)):
            # D¹₂ does not contain D¹₁, as only the forms with N = M have a β.
            contained = chi2[:index] if family == "pade" or index % 2 == 0 else chi2[1:index:2]
            assert all(np.all(chi2[index] <= lower + 1e-5) for lower in contained), names[index]


@pytest.mark.parametrize("constraints", ["physical", "paper"])
@pytest.mark.slow
def test_a_study_finds_the_minima_of_the_more_thorough_single_fit(constraints):
    study = hvpade.study(Experiment(normalisation=2e-6), toys=60, constraints=constraints, seed=5)
    for index in range(study.toys):
        for name, fit in hvpade.fit(study.toy(index), constraints=constraints, replicas=0).items():
            assert study[name].chi2[index] == pytest.approx(fit.chi2, abs=1e-3), (index, name)


def test_a_lower_threshold_never_fits_worse():
    data = Experiment().toy(4)
    fits = [
        hvpade.fit(data, constraints=Constraints(threshold=s0), replicas=0)
        for s0 in (1, 0.3, 1 / U_MAX, 1e-2, 1e-4)
    ]
    for tight, loose in pairwise(fits):
        assert all(loose[name].chi2 <= tight[name].chi2 + 1e-6 for name in tight)
    assert fits[0]["P1/1"].approximant.poles == pytest.approx([1])


@pytest.mark.parametrize("name", ["P1/1", "P2/1", "P2/2", "D1/1", "D1/2", "D2/2", "D2/3"])
def test_the_papers_slope_limit_holds_and_slsqp_does_no_better(name):
    shallow = hvpade.Truth(np.array([0.3, 3.0]), np.array([30.0, 2400.0]))
    data, rng = Experiment().toy(2, shallow), np.random.default_rng(0)
    fit = hvpade.fit(data, name, constraints=Constraints("paper", p22_floor=0), replicas=0)[name]
    assert fit.taylor[1] / fit.taylor[0] >= 1 - 1e-7
    if fit.form.parameters == 2:
        assert "a₂/a₁ = 1" in fit.status
    model, (q2, y, weight) = peer_model(name, u_max=100), peer_inputs(data)
    scale = np.where(model.random_start(rng) > 50, 900.0, 1.0)

    def slope(p):
        near, far = model(p * scale, np.array([1e-6, 2e-6])) / [1e-6, 2e-6]
        return 1e6 * (near - far) / max(near, 1e-9) - 1

    runs = [
        minimize(
            lambda p: np.sum(((model(p * scale, q2) - y) * weight) ** 2),
            model.random_start(rng) / scale,
            method="SLSQP",
            bounds=list(zip(model.low, model.high / scale, strict=True)),
            constraints={"type": "ineq", "fun": slope},
            options={"eps": 1e-6},
        )
        for _ in range(8)
    ]
    assert fit.chi2 <= min(run.fun for run in runs if slope(run.x) > -1e-5) + 2e-3


@pytest.mark.parametrize(("n", "m"), [(1, 1), (2, 1), (2, 2), (3, 2)])
def test_a_free_pade_beats_scipy_on_plain_polynomial_coefficients(n, m):
    data, rng = Experiment().toy(n + m), np.random.default_rng(0)
    q2, y, weight = peer_inputs(data)

    def pulls(p):
        return (900 * q2 * np.polyval(p[:n], q2) / np.polyval([*p[n:], 1], q2) - y) * weight

    starts = rng.normal(size=(25, n + m)) * 10 ** rng.uniform(0, 2, (25, n + m))
    lowest = min(2 * least_squares(pulls, start, method="lm").cost for start in starts)
    fit = hvpade.fit(data, f"P{n}/{m}", constraints="free", replicas=0).best
    assert fit.chi2 <= lowest + 1e-3
    assert fit.pulls @ fit.pulls == pytest.approx(fit.chi2, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("P2/2", lambda q2: (1 + 2 * q2) / (1 + 4 * q2 + 20 * q2**2)),
        ("D2/3", lambda q2: (1 + 4 * q2 + 20 * q2**2) ** -0.3),
    ],
)
def test_free_fits_find_complex_singularities(name, shape):
    exact = Experiment().exact()
    data = replace(exact, dalpha_had=9e-3 * exact.q2 * shape(exact.q2))
    fit = hvpade.fit(data, name, constraints="free", replicas=0)[name]
    curve = fit.approximant
    found = [*curve.poles, *(cut.point for cut in curve.cuts)]
    assert sorted(found, key=np.imag) == pytest.approx([0.1 - 0.2j, 0.1 + 0.2j], abs=1e-5)
    assert curve(-3.0) == pytest.approx(2700 * shape(3.0), rel=1e-4)
    assert not fit.hankel_ok
    assert {"not-stieltjes", "unproven-minimum"} <= {each.code for each in fit.findings}


@pytest.mark.parametrize("threshold", [1e-4, 1e-3, 0.01, 0.03, 0.1, 0.3])
def test_no_threshold_pins_a_fit_at_the_papers_slope_limit(threshold):
    paper, physical = (
        hvpade.study(toys=40, constraints=Constraints(name, threshold=threshold, p22_floor=0))
        for name in ("paper", "physical")
    )
    # These toys all have a₂/a₁ > 1, so that limit must cost nothing.
    for name in paper:
        assert paper[name].chi2 == pytest.approx(physical[name].chi2, abs=1e-3), name
