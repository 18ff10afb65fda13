"""The comparison of methods, against Gaussian theory and against one toy analysed alone."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.stats import norm

import hvpade
from hvpade import BadInputError, Truth

# a_μ from exact data less the truth's, and the error, from an independent calculation.
LINEAR = {
    ("C2", "paper"): (-84.89, 22.5),
    ("C2", "knt18"): (-55.41, 22.5),
    ("C3", "paper"): (-20.12, 42.5),
    ("CL2", "knt18"): (12.93, 22.5),
    ("CL3", "paper"): (-0.04, 42.5),
}


@pytest.fixture(scope="module")
def small():
    forms, truths = "P2/1 P2/2 C2", "paper, lattice-like"
    return hvpade.compare(
        None, forms, truths=truths, bounds="none rho-free", toys=30, replicas=20, seed=3
    )


@pytest.mark.slow
def test_linear_fits_have_the_bias_width_and_coverage_of_a_gaussian():
    forms, truths = "C2 C3 CL2 CL3", "paper knt18"
    found = hvpade.compare(None, forms, truths=truths, bounds=(), toys=600, replicas=100)
    errors = {(row[0], row[1]): row[4].estimate.value for row in found.table().rows}
    for pair, (bias, error) in LINEAR.items():
        held = norm.cdf(1 - bias / error) - norm.cdf(-1 - bias / error)
        assert found[pair].bias == pytest.approx(bias, abs=0.16 * error)
        assert errors[pair] == pytest.approx(error * math.sqrt(math.pi / 1200), rel=0.5)
        assert found[pair].width == pytest.approx(2 * error, rel=0.04)
        assert found[pair].held == pytest.approx(held, abs=0.06)
    assert found.summary().rows[0][-1] == "fails on all"
    assert found.warnings == ()


@pytest.mark.parametrize("truth", ["paper", "lattice-like"])
def test_each_toy_gets_the_analysis_of_a_real_data_set(small, truth):
    toy = hvpade.study(approximants="C2", truth=truth, toys=30, seed=3).toy(17)
    for bounds in ("none", "rho-free"):
        alone, own = hvpade.envelope(toy, bounds=bounds).a_mu(), small[f"envelope {bounds}", truth]
        assert (own.low[17], own.high[17]) == pytest.approx((alone.low, alone.high), abs=0.01)
    fitted = hvpade.fit(toy, "P2/2", replicas=0)["P2/2"].a_mu().value
    assert small["P2/2", truth].value[17] == pytest.approx(fitted, abs=0.1)


def test_the_tables_hold_every_pair_and_mark_a_truth_outside_the_bounds(small):
    names = ["P2/1", "P2/2", "recipe pade", "C2", "envelope none", "envelope rho-free"]
    assert [each.name for each in small.methods] == names
    pairs = [(name, truth) for name in names for truth in small.truths]
    assert [pair for pair in pairs if small.outside(*pair)] == [("envelope rho-free", "paper")]
    rows = [line.split(",") for line in small.table().csv().splitlines() if line[0] != "#"][1:]
    assert [tuple(row[:2]) for row in rows] == pairs
    assert [float(row[3]) for row in rows] == [small[pair].bias for pair in pairs]
    assert [each.code for each in small.warnings] == ["few-toys"]
    with pytest.raises(KeyError, match="lattice-like"):
        small["P2/2", "nsk"]


def test_an_interval_that_is_missing_or_endless_wins_nothing():
    found = hvpade.compare(
        None, "P2/1", truths="knt18", bounds="none", observable="nlo", toys=20, replicas=10
    )
    assert found["P2/1", "knt18"].missing > 5
    assert found["envelope none", "knt18"].width == math.inf
    assert found.summary().conclusion.startswith("No method")
    assert "∞" in repr(found.table())


def test_it_takes_a_formula_a_kernel_a_truth_and_bounds_of_ones_own():
    form = hvpade.Formula(lambda q2, w, u: w * q2 / (1 + u * q2), {"w": 1e-2, "u": 2}, name="f")
    found = hvpade.compare(
        hvpade.Experiment(luminosity=1e12),
        form,
        truths=Truth([0.6], [500], "one"),
        bounds=hvpade.Bounds(0.5, name="heavy"),
        observable=hvpade.Kernel(lambda q2: 1e5, limits=(0, 1)),
        toys=2,
        replicas=10,
    )
    true_value = 500 * (1 - 0.6 * math.log(1.6 / 0.6))
    assert found["f", "one"].value == pytest.approx([true_value] * 2, rel=2e-3)
    assert found["envelope heavy", "one"].true_a_mu == pytest.approx(true_value, rel=1e-8)


def test_progress_rises_to_its_total_and_can_cancel_and_executors_change_nothing():
    calls, settings = [], {"truths": "nsk knt18", "bounds": "measured", "toys": 60, "replicas": 10}
    first = hvpade.compare(None, "P1/1", progress=lambda *call: calls.append(call), **settings)
    assert calls == sorted(calls)
    assert calls[-1] == (240, 240)
    with ThreadPoolExecutor(3) as pool:
        again = hvpade.compare(None, "P1/1", executor=pool, **settings)
    assert np.array_equal(again["P1/1", "nsk"].low, first["P1/1", "nsk"].low)
    assert again.table().csv() == first.table().csv()

    def cancel(done, total):
        if done > total / 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        hvpade.compare(None, "P1/1", progress=cancel, **settings)


@pytest.mark.parametrize(
    "wrong",
    [
        {"truths": ()},
        {"truths": "knt18 nonsense"},
        {"truths": [Truth([0.6], [1]), Truth([0.7], [1])]},
        {"bounds": "tight"},
        {"bounds": None},
        {"approximants": (), "bounds": ()},
        {"approximants": "X1"},
        {"observable": "a_z"},
        {"toys": 0},
        {"replicas": 1},
        {"toys": 10**5, "replicas": 10**5},
        {"delta_chi2": -1},
        {"experiment": "muone"},
    ],
    ids=str,
)
def test_bad_input_is_refused_before_any_work(wrong):
    with pytest.raises(BadInputError):
        hvpade.compare(**wrong, progress=lambda *_: pytest.fail("it started"))
