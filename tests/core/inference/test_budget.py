"""The error budget, against a fit with explicit nuisance parameters that SciPy solves."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq, lsq_linear

import hvpade

ALL = hvpade.Experiment(
    normalisation=1e-5, beam_energy_error=0.005, angle_scale_error=1e-5, variable="theta_e"
)


def half_width(estimate):
    return (estimate.high - estimate.low) / 2


def nuisance_fit(data, held=None):
    """The least χ² + Σθ² over pole weights ≥ 0 and pulls θ, with the statistical errors alone."""
    held = held or {}
    err = np.sqrt(data.err**2 - sum(shift**2 for shift in data.systematics.values()))
    u = np.linspace(0, 1 / 0.27914**2, 400)
    poles = data.q2[:, None] / (1 + np.outer(data.q2, u)) / err[:, None]
    free = {name: shift for name, shift in data.systematics.items() if name not in held}
    shifts = np.array([shift / err for shift in free.values()]).T
    matrix = np.block(
        [
            [poles / np.linalg.norm(poles, axis=0), shifts],
            [np.zeros((len(free), u.size)), np.eye(len(free))],
        ]
    )
    values = data.dalpha_had - sum(size * data.systematics[name] for name, size in held.items())
    target = np.append(values / err, np.zeros(len(free)))
    lower = np.append(np.zeros(u.size), np.full(len(free), -np.inf))
    found = lsq_linear(matrix, target, (lower, np.inf), method="bvls", tol=1e-14)
    chi2 = 2 * found.cost + sum(size**2 for size in held.values())
    return chi2, dict(zip(free, found.x[u.size :], strict=True))


@pytest.mark.parametrize("seed", [1, 2])
def test_pulls_are_the_fitted_nuisance_parameters(seed):
    data = ALL.toy(seed, "knt18")
    pulls = hvpade.budget(data).pulls
    least, expected = nuisance_fit(data)
    assert list(pulls) == ["normalisation", "beam energy", "angular scale"]
    assert {name: pull.value for name, pull in pulls.items()} == pytest.approx(expected, abs=2e-3)
    for name in ("normalisation", "angular scale"):

        def excess(size, name=name):
            return nuisance_fit(data, {name: size})[0] - least - 1

        ends = [
            brentq(excess, expected[name], expected[name] + side, xtol=1e-4) for side in (-2, 2)
        ]
        assert [pulls[name].low, pulls[name].high] == pytest.approx(ends, abs=5e-3)


@pytest.mark.parametrize("bounds", ["none", "rho-free"])
@pytest.mark.parametrize("observable", [1.0, 0.99, "window_w"])
def test_sources_are_positive_and_sum_to_the_error(bounds, observable):
    data = ALL.toy(3, "knt18")
    sources = hvpade.budget(data, bounds=bounds).sources(observable)
    total = half_width(hvpade.envelope(data, bounds=bounds).of(observable))
    assert sum(sources.values()) == pytest.approx(total)
    assert min(sources.values()) > -1e-4 * total
    assert list(sources)[-3:] == list(data.systematics)


def test_a_normalisation_adds_what_the_reference_intervals_differ_by():
    sources = hvpade.budget(hvpade.Experiment(normalisation=1e-5).exact()).sources()
    without, widened = (7159.9 - 6917.1) / 2, (7176 - 6912) / 2
    assert sources["normalisation"] == pytest.approx(widened - without, abs=0.6)
    assert sources["statistics in the window"] + sources["extrapolation"] == pytest.approx(
        without, abs=0.2
    )
    assert sources["extrapolation"] > 3 * sources["statistics in the window"] > 0


def test_a_relative_normalisation_scales_the_result_by_its_size():
    exact = hvpade.Experiment().exact("knt18")
    found = hvpade.budget(replace(exact, normalisation=0.01))
    plain = hvpade.envelope(exact).a_mu()
    middle = (plain.low + plain.high) / 2
    assert found.impacts()["normalisation"] == pytest.approx(-0.01 * middle, rel=0.03)
    pull = found.pulls["normalisation"]
    # Every scale of a Stieltjes function is one, so the data cannot measure it.
    assert (pull.low, pull.value, pull.high) == pytest.approx((-1, 0, 1), abs=2e-3)
    assert sum(found.sources().values()) - found.sources()["normalisation"] == pytest.approx(
        half_width(plain), rel=1e-3
    )


def test_a_shift_that_no_curve_can_absorb_is_measured_and_a_large_one_is_warned_of():
    exact = hvpade.Experiment().exact("knt18")
    zigzag = exact.err * (-1.0) ** np.arange(len(exact))
    data = replace(exact, dalpha_had=exact.dalpha_had + 4 * zigzag).with_systematic("total", zigzag)
    with pytest.warns(hvpade.ResultWarning, match="large-pull"):
        found = hvpade.budget(data)
    (pull,) = found.pulls.values()
    # 30 measurements of unit error, and a unit prior.
    assert pull.value == pytest.approx(4 * 30 / 31, rel=0.005)
    assert half_width(pull) == pytest.approx(31**-0.5, rel=0.03)
    assert len(found.summary().rows) == 4


def test_an_unbounded_observable_and_data_without_systematics_have_a_table():
    found = hvpade.budget(ALL.toy(1))
    assert math.isfinite(sum(found.sources("slope").values()))
    assert "beam energy" in str(found)
    plain = hvpade.budget(hvpade.Experiment().toy(1))
    assert plain.pulls == {}
    assert [row[0] for row in plain.summary().rows] == [*plain.sources(), "total"]
    first, *rest = found.sources("nlo").values()
    assert first == math.inf and all(map(math.isnan, rest))
    assert "∞" in str(found.summary("nlo"))


def test_systematics_that_the_covariance_does_not_hold_are_refused():
    exact = hvpade.Experiment().exact()
    claimed = replace(exact, systematics={"offset": exact.err / 2})
    with pytest.raises(hvpade.BadInputError, match="with_systematic"):
        hvpade.budget(claimed).sources()
