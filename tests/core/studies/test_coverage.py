import math
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pytest
from scipy.stats import binomtest, norm

from executors import Counting
from hvpade import Experiment, InputError, Truth
from hvpade.inference.envelopes.result import envelope
from hvpade.inference.fits import batches
from hvpade.inference.fitting import fit
from hvpade.studies.coverage_study.simulation import coverage
from hvpade.studies.intervals import binomial_error

SMALL = {"approximants": "P2/2 D1/2", "truth": "nsk", "toys": 12, "replicas": 30, "seed": 5}


def numbers(result, x_max=1.0):
    return np.array([(i.value, i.low, i.high) for i in result.intervals(x_max).values()])


@pytest.mark.parametrize("x_max", [0.99, 1])
def test_a_toy_gets_what_its_own_analysis_gives(x_max):
    experiment = Experiment(normalisation=1e-5, outside=[(2, 0.1)])
    result = coverage(experiment, toys=3, replicas=100, seed=7, delta_chi2=2)
    toy, intervals = experiment.toy(7), result.intervals(x_max)
    fits = fit(toy, replicas=100, seed=7)
    expected = {name: each.a_mu(x_max) for name, each in fits.items()}
    expected["envelope 2"] = envelope(toy, delta_chi2=2).a_mu(x_max)
    for name, estimate in expected.items():
        found = intervals[name]
        ends = found.value[0], found.low[0], found.high[0]
        assert ends == pytest.approx((estimate.value, estimate.low, estimate.high), abs=0.3), name
    for family in ("pade", "dlog"):
        final, found = fits.final(family, x_max), intervals[f"recipe {family}"]
        down, up = (math.hypot(side, final.systematic or 0) for side in final.estimate.errors)
        centre = final.estimate.value
        assert (found.low[0], found.high[0]) == pytest.approx((centre - down, centre + up), abs=0.3)


@pytest.mark.slow
def test_gaussian_rates_where_the_problem_is_linear():
    truth = Truth(np.array([0.6]), np.array([550.0]))
    result = coverage(approximants="P1/1", truth=truth, toys=1000, replicas=100)
    own, inside = result.intervals()["P1/1"], result.intervals(0.9)
    assert own.held == pytest.approx(0.67, abs=3 * own.held_error)
    assert own.width == pytest.approx(2 * own.value.std(), rel=0.07)
    assert abs(own.bias) < 0.07 * own.width
    for delta_chi2 in (1, 4):
        found, gaussian = inside[f"envelope {delta_chi2}"], 2 * norm.cdf(delta_chi2**0.5) - 1
        assert found.held == pytest.approx(gaussian, abs=3 * found.held_error)


def test_reference_values():
    found = coverage(approximants="P1/1", toys=400, replicas=20, seed=1).intervals()
    assert found["envelope 1"].held == pytest.approx(0.90, abs=3 * math.sqrt(2 * 0.09 / 400))
    assert found["P1/1"].bias == pytest.approx(6937 - 6992.35, abs=5)


@pytest.mark.parametrize("held", [0, 13, 680, 1000])
def test_binomial_error_is_wilsons(held):
    ends = binomtest(held, 1000).proportion_ci(2 * norm.cdf(1) - 1, "wilson")
    assert binomial_error(held / 1000, 1000) == pytest.approx((ends.high - ends.low) / 2)


@pytest.mark.slow
def test_results_do_not_depend_on_workers_or_task_size(monkeypatch):
    expected = numbers(coverage(**SMALL))
    with ProcessPoolExecutor(2, mp_context=get_context("spawn")) as processes:
        assert np.array_equal(numbers(coverage(**SMALL, executor=processes)), expected)
    monkeypatch.setattr(batches, "_TASK_COST", 1)
    with ThreadPoolExecutor(3) as threads:
        assert np.array_equal(numbers(coverage(**SMALL, executor=threads)), expected)


def test_a_longer_study_begins_with_a_shorter_one():
    longer = numbers(coverage(**SMALL | {"toys": 20}))
    assert longer[..., :12] == pytest.approx(numbers(coverage(**SMALL)), rel=1e-12)


def test_progress_rises_and_cancelling_leaves_no_work_behind():
    calls = []
    coverage(**SMALL, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[-1] == (12, 12)

    def cancel(done, total):
        if done >= 2:
            raise KeyboardInterrupt

    with Counting(1) as executor, pytest.raises(KeyboardInterrupt):
        coverage(toys=300, executor=executor, progress=cancel)
    assert sum(future.cancelled() for future in executor.futures) > 200


def test_a_toy_with_no_interval_is_a_miss():
    result = coverage(approximants="P3/2", constraints="paper", toys=40, replicas=20)
    found = result.intervals()["P3/2"]
    assert found.missing > 20
    assert round(40 * found.held) <= 40 - found.missing
    assert "too few" in result.warnings[0]


def test_a_data_set_as_the_template_and_free_fits():
    template = replace(Experiment(bins=10).toy(1), normalisation=0.001)
    result = coverage(template, "P1/1", truth="knt18", constraints="free", toys=4, replicas=10)
    assert result.intervals()["P1/1"].true_a_mu == pytest.approx(6929.76, abs=1)
    assert "P¹₁ replicas" in repr(result)
    assert "Envelope, Δχ² = 4" in result._repr_html_()


def test_a_truth_below_the_threshold_is_named():
    result = coverage(approximants="QED", truth=Truth.model(m_pi=0.05), toys=2, replicas=10)
    assert "below the threshold" in result.warnings[0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"replicas": 0}, "replicas"),
        ({"toys": 10**6}, "fewer toys"),
        ({"delta_chi2": [1, 0]}, "Δχ²"),
        ({"delta_chi2": "1"}, "Δχ²"),
        ({"executor": 4}, "executor"),
    ],
)
def test_bad_input(arguments, cause):
    with pytest.raises(InputError, match=cause):
        coverage(**arguments)
