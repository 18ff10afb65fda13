"""Coverage for the case at hand, the calibrated interval, and studies under bounds."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from executors import Counting
from hvpade import (
    Bounds,
    Experiment,
    InputError,
    Truth,
    calibrate,
    coverage,
    envelope,
    own_coverage,
    study,
)
from hvpade.studies import envelope_toys

ALLOWED = envelope(Experiment().toy(1, "knt18"), bounds="rho-free")
# With the shape known and the size free, every rate is Gaussian.
ONE_POLE = envelope(
    Experiment().exact(Truth([0.775**2], [550.0])),
    bounds=Bounds(ranges=[(0, 0.775, 0, 0), (0.7750001, math.inf, 0, 0)]),
    delta_chi2=4,
)


def numbers(found):
    return np.array([(each.value, each.low, each.high) for each in found.values()])


def test_a_studys_toys_get_the_envelope_that_each_would_get_alone():
    options = {"truth": "nsk", "toys": 60, "seed": 3, "bounds": "rho-free"}
    result = study(Experiment(normalisation=1e-5), "P1/1", **options)
    found, alone = result.envelope("a_e"), envelope(result.toy(55), bounds="rho-free").of("a_e")
    assert (found.low[55], found.high[55]) == pytest.approx((alone.low, alone.high), abs=1e-4)
    assert "Envelope, assuming R within ±10%" in repr(result)
    covered = coverage(Experiment(normalisation=1e-5), "P1/1", replicas=10, **options)
    assert np.array_equal(covered.intervals("a_e")["envelope 1"].low, found.low)
    assert "outside the bounds" in study(None, "P1/1", toys=2, bounds="rho-free").warnings[0]


def test_reference_coverage():
    for name, held in (("knt18", 0.785), ("paper", 0.73)):
        found = envelope_toys(Experiment().exact(), Truth.named(name), "rho-free", toys=1000)
        assert found.held == pytest.approx(held, abs=2 * math.hypot(0.03, found.held_error))


def test_own_coverage_uses_the_envelopes_own_delta_chi2_and_bounds():
    found = own_coverage(ONE_POLE, toys=1000)
    assert list(found) == ["best fit", "low end", "high end"]
    assert "knt18" in found.left_out
    estimate = ONE_POLE.a_mu()
    assert [each.true_a_mu for each in found.values()] == pytest.approx(
        [estimate.value, estimate.low, estimate.high]
    )
    assert found["low end"].held == pytest.approx(0.9545, abs=3 * 0.0066)
    assert found["low end"].width == pytest.approx(estimate.high - estimate.low, rel=1e-3)


def test_own_coverage_of_another_observable_and_of_one_that_diverges():
    found = own_coverage(ALLOWED, "a_tau", toys=20)
    assert found["knt18"].true_a_mu == pytest.approx(332.839, abs=0.01)
    with pytest.raises(InputError, match="again for a_mu"):
        found.summary(1.0)
    assert "∞" in repr(own_coverage(envelope(ALLOWED.data), "nlo", toys=5))


@pytest.mark.slow
def test_threads_and_dask_give_the_same_bits():
    distributed = pytest.importorskip("distributed")
    expected = numbers(own_coverage(ALLOWED, toys=60))
    with ThreadPoolExecutor(3) as threads:
        assert np.array_equal(numbers(own_coverage(ALLOWED, toys=60, executor=threads)), expected)
    with distributed.Client(processes=False, n_workers=2, dashboard_address=None) as client:
        assert np.array_equal(numbers(own_coverage(ALLOWED, toys=60, executor=client)), expected)
        assert ALLOWED.conflict(toys=99, executor=client) == ALLOWED.conflict(toys=99)


@pytest.mark.parametrize("measure", [own_coverage, calibrate])
def test_progress_rises_and_cancelling_leaves_no_work_behind(measure):
    calls = []
    measure(ONE_POLE, toys=100, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls)
    assert calls[-1][0] == calls[-1][1]

    def cancel(done, total):
        if done:
            raise KeyboardInterrupt

    with Counting(1) as executor, pytest.raises(KeyboardInterrupt):
        measure(ALLOWED, toys=20_000, executor=executor, progress=cancel)
    assert sum(future.cancelled() for future in executor.futures) > 200


@pytest.mark.slow
def test_calibration_gains_nothing_where_the_problem_is_linear():
    # The square of the 95th percentile of a normal distribution, with the error of 400 toys.
    found = calibrate(ONE_POLE, level=0.9, toys=400)
    assert found.delta_chi2 == pytest.approx(2.706, abs=3 * 0.24)
    assert not found.warnings


@pytest.mark.slow
def test_the_calibrated_interval_holds_other_spectra():
    found = calibrate(ALLOWED, toys=250)
    assert 0.6 < found.delta_chi2 < 1.15
    assert (
        found.estimate
        == envelope(ALLOWED.data, bounds="rho-free", delta_chi2=found.delta_chi2).a_mu()
    )
    options = {"delta_chi2": found.delta_chi2, "toys": 600, "seed": 9}
    for spectrum in ALLOWED.extremes("a_tau"):
        assert envelope_toys(ALLOWED.data, spectrum, "rho-free", **options).held > 0.68 - 2 * 0.035


def test_a_calibration_that_fails_its_check_says_so():
    found = calibrate(ONE_POLE, toys=100)
    short = own_coverage(envelope(ONE_POLE.data, bounds=ONE_POLE.bounds, delta_chi2=0.05), toys=100)
    failed = type(found)(**vars(found) | {"checks": dict(short)})
    assert [each.code for each in failed.estimate.findings] == ["calibration-failed"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: own_coverage(ALLOWED.data), "hvpade.envelope"),
        (lambda: own_coverage(ALLOWED, toys=0), "toys"),
        (lambda: calibrate(ALLOWED, level=68), "0.68"),
        (lambda: calibrate(ALLOWED, toys=10), "from 100"),
        (lambda: coverage(delta_chi2=(), bounds="rho-free"), "Only the envelope"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
