import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hvpade
from executors import Counting
from hvpade import Constraints, Experiment
from hvpade.inference.fits import batches


@pytest.fixture(scope="module")
def study():
    return hvpade.study(toys=600, seed=3)


def assert_same(first, second):
    for name in first:
        count = min(first.toys, second.toys)
        assert np.array_equal(first[name].chi2[:count], second[name].chi2[:count])
        for key, values in first[name].parameters.items():
            assert np.array_equal(values[:count], second[name].parameters[key][:count])


def test_results_do_not_depend_on_workers_chunks_or_length(study, monkeypatch):
    monkeypatch.setattr(batches, "_TASK_COST", 60_000)
    with ThreadPoolExecutor(5) as executor:
        assert_same(study, hvpade.study(toys=333, seed=3, executor=executor))
    assert not np.array_equal(study["QED"].chi2[:9], hvpade.study(toys=9, seed=4)["QED"].chi2)


def test_the_first_toy_is_the_experiments_toy(study):
    assert study.toy(0) == Experiment().toy(3)


@pytest.mark.parametrize("x_max", [0.03, 0.5, 0.99, 0.99999, 1])
def test_batch_integrals_are_those_of_the_approximants(study, x_max):
    for fits in study.values():
        expected = [fits.approximant(index).a_mu(x_max) for index in range(0, 600, 100)]
        assert fits.values(x_max)[::100] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("x_max", [0.5, 0.99, 1])
def test_free_fits_integrated_together_are_those_integrated_one_by_one(x_max):
    for fits in hvpade.study(toys=30, constraints="free").values():
        singly = [fits.approximant(index).estimate(x_max).value for index in range(30)]
        expected = np.where(fits.kept, np.array(singly, dtype=float), np.nan)
        assert fits.values(x_max) == pytest.approx(expected, rel=1e-7, nan_ok=True)


def test_intervals_and_bands_are_numpys_percentiles(study):
    fits, x = study["D2/3"], np.array([0, 0.3, 0.9, 0.999])
    a_mu = fits.a_mu(0.995)
    expected = np.percentile(fits.values(0.995), [16, 50, 84])
    assert (a_mu.low, a_mu.value, a_mu.high) == pytest.approx(expected)
    curves = [fits.approximant(index).dalpha_had(x) for index in range(600)]
    assert np.array(fits.band(x)) == pytest.approx(np.percentile(curves, [16, 50, 84], axis=0))


def test_the_data_sets_column_sums_each_toys_bins():
    study = hvpade.study(Experiment(normalisation=1e-5), "P2/2", toys=1, seed=8)
    toy, curve = study.toy(0), study["P2/2"].approximant(0)
    weights = 1e11 / (137.035999 * np.pi) * (1 - toy.x) * 0.73 / 30
    inside = study.truth.a_mu(0.93) - study.truth.a_mu(0.2)
    inside += weights @ (toy.dalpha_had - study.exact.dalpha_had)
    for outer, found in ((study.truth, study.data_sets()), (curve, study.hybrid("P2/2"))):
        assert found.value == pytest.approx(
            inside + outer.a_mu(0.2) + outer.a_mu() - outer.a_mu(0.93)
        )


def test_a_data_set_lends_its_points_and_errors():
    template = Experiment(bins=12, normalisation=1e-5).toy(1)
    study = hvpade.study(template, "P2/2", truth="nsk", toys=500)
    assert study.exact == Experiment(bins=12, normalisation=1e-5).exact("nsk")
    assert study["P2/2"].chi2.mean() == pytest.approx(12 - 2.5, abs=0.8)


def test_discarded_fits_are_counted_and_too_few_get_a_warning():
    study = hvpade.study(toys=300, constraints="paper")
    fits = study["D3/3"]
    assert np.array_equal(np.isnan(fits.values()), fits.discarded)
    assert np.all(fits.discarded[fits.reduced])
    assert any(w.startswith("D3/3") and "too few" in w for w in study.warnings)
    assert not any(warning.startswith("P1/1") for warning in study.warnings)
    keeping = Constraints("paper", discard_defects=False)
    assert hvpade.study(toys=300, constraints=keeping).warnings == ()


def test_progress_counts_up_and_raising_in_it_stops_the_work():
    seen = []
    hvpade.study(toys=600, progress=lambda done, total: seen.append((done, total)))
    assert seen == sorted(seen)
    assert seen[-1] == (600, 600)

    def stop(done, total):
        raise KeyboardInterrupt

    with Counting(1) as executor, pytest.raises(KeyboardInterrupt):
        hvpade.study(toys=1_000_000, executor=executor, progress=stop)
    assert sum(not future.cancelled() for future in executor.futures) < 400 < 1_000_000 / 250


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.slow
def test_ctrl_c_stops_a_study_that_would_take_hours():
    program = (
        "import signal, hvpade; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "hvpade.study(toys=10**6, constraints='free', progress=lambda *_: print(flush=True))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as process:
        try:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            assert b"KeyboardInterrupt" in process.communicate(timeout=60)[1]
        finally:
            process.kill()


def test_a_bracket_that_closes_in_most_toys_gives_no_systematic_error(study):
    assert study.final("pade").systematic is None
    assert "P3/2 equals P2/2 in 9" in study.final("pade").note
    assert study.final("dlog").systematic == pytest.approx(10.5, abs=8)


def test_free_fits_with_no_a_mu_are_counted_and_warned_of():
    study = hvpade.study(approximants="D1/2 D2/2", toys=60, constraints="free")
    lost = study["D2/2"].undefined()
    assert 0.25 < lost.mean() < 0.75
    assert all(study["D2/2"].approximant(index).obstacle() for index in np.flatnonzero(lost))
    assert f"{lost.sum()} have no a_μ" in study.warnings[-1]
    assert f"{lost.sum()} have no a_μ" in str(study.final("dlog"))
    assert f"{lost.mean():.1%}" in repr(study)


def test_a_pade_has_a_defect_exactly_when_a_zero_lies_on_a_pole():
    study = hvpade.study(None, "P2/1 P2/2 P3/2", toys=150, constraints="paper")
    assert study["P2/1"].reduced.mean() > 0.2
    for fits in study.values():
        for index in range(study.toys):
            curve = fits.approximant(index)
            # An exact cancellation has already been divided out.
            cancelled = len(curve.poles) < fits.form.m
            gap = np.abs(np.subtract.outer(curve.poles, curve.zeros)).min()
            assert fits.discarded[index] == (cancelled or gap < 1e-4)


def test_a_form_too_stiff_for_the_data_is_warned_of_in_studies_and_final_results():
    precise = Experiment(error_scale=0.001)
    (warning,) = hvpade.study(precise, "P1/1 P2/1 P3/3", toys=20).warnings
    assert warning.startswith("Bad fits: P1/1, P2/1 cannot")
    final = hvpade.fit(precise.toy(0), "P1/1 P2/1", replicas=0).final("pade")
    assert [(f[:4], f.code) for f in final.estimate.findings] == [
        ("P1/1", "bad-fit"),
        ("P2/1", "bad-fit"),
    ]
