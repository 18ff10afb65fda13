import numpy as np
import pytest

import hvpade
from hvpade.inference import PoleProblem
from hvpade.physics import TWO_PION_THRESHOLD, WEIGHT_PER_R


def problem_of(data):
    return PoleProblem.of(data, TWO_PION_THRESHOLD)


def test_an_area_is_the_integral_of_r_over_ln_s():
    def narrow_peak(s):
        return 5 * np.exp(-0.5 * (np.log(s / 0.6) / 1e-3) ** 2) / (1e-3 * np.sqrt(2 * np.pi))

    truth = hvpade.Truth.from_spectral_function(narrow_peak, features=[0.6])
    curve = problem_of(hvpade.Experiment().exact(truth)).curve([0.6**0.5], [5])
    assert curve.a_mu() == pytest.approx(truth.a_mu(), rel=1e-5)
    assert curve.taylor(3) == pytest.approx(truth.taylor(3), rel=1e-5)
    assert curve.chi2 < 1e-6


@pytest.mark.parametrize("options", [{}, {"averaged": True, "bins": 200}, {"outside": [(1, 0.01)]}])
def test_chi2_is_the_plain_sum_of_squares(options):
    data, generator = hvpade.Experiment(**options).toy(1), np.random.default_rng(1)
    problem = problem_of(data)
    for _ in range(10):
        sqrt_s = np.exp(generator.uniform(np.log(0.28), np.log(12), 3))
        for curve in (problem.curve(sqrt_s), problem.curve(sqrt_s, generator.uniform(0, 5, 3))):
            pulls = (data.dalpha_had - data.predict(curve)) / data.err
            assert curve.chi2 == pytest.approx(pulls @ pulls, rel=1e-9)


def test_weights_that_follow_find_those_of_the_truth():
    truth = hvpade.Truth([0.49, 4], [4 * WEIGHT_PER_R, 6 * WEIGHT_PER_R])
    found = problem_of(hvpade.Experiment().exact(truth)).curve([0.7, 2.0, 0.4])
    assert found.areas == pytest.approx([4, 6, 0], abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_fit_reaches_the_minimum_of_the_pade_with_as_many_poles(seed):
    data = hvpade.Experiment().toy(seed)
    fits, problem = hvpade.fit(data, "P1/1 P2/2", replicas=0), problem_of(data)
    for name, start in (("P1/1", [9]), ("P2/2", [5, 9]), ("P2/2", [0.3, 0.3])):
        assert problem.best(start, 1000).chi2 == pytest.approx(fits[name].chi2, abs=1e-3)


@pytest.mark.parametrize("given", [([0.2],), ([],), ([1, 2], [1]), ([1], [-1]), ([np.nan],)])
def test_impossible_poles_are_refused(given):
    with pytest.raises(hvpade.InputError):
        problem_of(hvpade.Experiment().exact()).curve(*given)
