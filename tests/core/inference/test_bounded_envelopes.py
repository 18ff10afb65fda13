"""The envelope under bounds on R(s), against values from a cone programme and against Clarabel."""

import math
from dataclasses import replace

import numpy as np
import pytest

import bounds as peer
from hvpade import Bounds, DataSet, Experiment, InputError, Truth, envelope, fit, ladder
from hvpade.inference.envelopes import cone
from hvpade.inference.envelopes.result import Envelope
from hvpade.io.reading import example
from hvpade.physics import WEIGHT_PER_R

EXACT = Experiment().exact("knt18")
# On exact data, with ten times the luminosity, and on the example with its χ²; then √Δχ² at 7132.
REFERENCE = {
    "none": ((6868.9, 7092.8), (6890.6, 7017.3), (6857.8, 7112.1), 17.796, 1.5),
    "high-energy": ((6882.3, 7032.8), (6901.4, 6980.3), (6868.1, 7036.3), 17.800, 3.1),
    "rho-free": ((6899.5, 6968.9), (6914.9, 6951.4), (6876.9, 6942.5), 17.981, 8.3),
    "measured": ((6897.1, 6967.7), (6912.5, 6950.5), (6874.5, 6936.8), 18.038, 8.4),
}


def ends(estimate):
    return estimate.low, estimate.high


@pytest.mark.parametrize("name", REFERENCE)
def test_reference_values(name):
    *intervals, chi2, sigma = REFERENCE[name]
    data_sets = EXACT, Experiment(luminosity=1.5e8).exact("knt18"), example()
    for data, expected in zip(data_sets, intervals, strict=True):
        found = envelope(data, bounds=name)
        assert ends(found.a_mu()) == pytest.approx(expected, abs=0.2)
        assert found.a_mu().note == ""
    assert found.chi2 == pytest.approx(chi2, abs=2e-3)
    assert found.cost == pytest.approx(chi2 - REFERENCE["none"][3], abs=2e-3)
    assert fit(data, "P1/1", replicas=0, bounds=name).headline().estimate == found.a_mu()
    assert envelope(EXACT, bounds=name).exclusion(7132).sigma == pytest.approx(sigma, abs=0.06)


@pytest.mark.parametrize(
    ("truth", "value", "expected"),
    [("lattice-like", 7132.0, (7101.7, 7171.5)), ("kloe-like", 6918.0, (6887.7, 6957.1))],
)
def test_reference_values_of_the_truths_that_disagree(truth, value, expected):
    assert Truth.named(truth).a_mu() == pytest.approx(value, abs=0.1)
    found = envelope(Experiment().exact(truth), bounds="rho-free").a_mu()
    assert ends(found) == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize(
    ("name", "positive", "bounded", "tolerance"),
    [
        ("a_e", (184.49, 187.96), (184.82, 187.43), 0.02),
        ("a_tau", (242, 1216), (308.3, 368.7), 1),
        ("slope", (0.0995, 0.1014), (0.09969, 0.10110), 1e-4),
        ("dalpha@1", (310.9, 548.4), (348.7, 396.9), 0.2),
        ("window_sd", (192, 4084), (578, 839), 2),
        ("window_w", (309, 3379), (2066, 2629), 2),
        ("window_ld", (2433, 4647), (3570, 4196), 2),
    ],
)
def test_reference_values_of_other_observables(name, positive, bounded, tolerance):
    rungs = ladder(EXACT)
    assert ends(rungs["none"].of(name)) == pytest.approx(positive, abs=tolerance)
    assert ends(rungs["rho-free"].of(name)) == pytest.approx(bounded, abs=tolerance)


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_clarabel_on_random_cases(seed):
    assert peer.difference(peer.random_case(seed)) < 2e-4


@pytest.mark.parametrize("seed", range(100, 104))
def test_the_band_and_the_least_chi2_agree_with_clarabel(seed):
    case, x = peer.random_case(seed), np.random.default_rng(seed).uniform(0.1, 0.999)
    q2 = peer.q2_of(x)
    programme = peer.Programme(case, peer.FINE, lambda u: q2 / (1 + u * q2))
    chi2, low, high = programme.solve(case.data.dalpha_had)
    found = envelope(case.data, bounds=case.bounds, delta_chi2=case.delta_chi2)
    assert found.chi2 == pytest.approx(chi2, rel=1e-4)
    assert found.band(x)[::2] == pytest.approx((low, high), abs=1e-3 * (high - low))


@pytest.mark.parametrize("name", ["high-energy", "rho-free", "measured"])
@pytest.mark.parametrize("scale", [1, 1e-2, 1e-4])
@pytest.mark.slow
def test_refining_the_grid_moves_nothing(name, scale):
    data = Experiment(error_scale=scale).toy(3, "knt18")

    def solve(step):
        found = Envelope._within(cone.Cone.of(data, Bounds.named(name), step), data, 1)
        return found.chi2, *ends(found.a_mu())

    assert solve(cone.GRID_STEP) == pytest.approx(solve(cone.GRID_STEP / 9), abs=2e-3)


@pytest.mark.parametrize("observable", [1, "nlo", "window_w"])
def test_the_spectra_at_the_ends_fit_obey_the_bounds_and_reach_the_ends(observable):
    data = Experiment(normalisation=1e-5, averaged=True).toy(2, "knt18")
    found = envelope(data, bounds="rho-free", delta_chi2=2)
    for spectrum, end in zip(found.extremes(observable), ends(found.of(observable)), strict=True):
        residuals = data.dalpha_had - data.predict(spectrum)
        assert residuals @ np.linalg.solve(data.cov, residuals) == pytest.approx(
            found.chi2 + 2, 1e-5
        )
        assert spectrum.of(observable) == pytest.approx(end, rel=1e-6)
        for low, high, r_low, r_high in found.bounds.ranges[1:]:
            assert r_low * (1 - 1e-6) <= spectrum.mean_r([low, high])[0] <= r_high * (1 + 1e-6)


def test_one_narrow_range_has_a_closed_form_and_says_that_the_bounds_set_it():
    rows = [(0, 1, 0, 0), (1, 1.001, 2, 3), (1.001, math.inf, 0, 0)]
    found = envelope(DataSet([0.5], [0], [1]), bounds=Bounds(ranges=rows)).a_mu()
    u = np.array([1, 1.001**-2])
    weights = 1e-5 * WEIGHT_PER_R * (u[0] - u[1]) * np.array([2, 3])
    assert ends(found) == pytest.approx(weights * peer.a_mu_of_poles(u, 1), rel=1e-6)
    assert found.note.count("set by the bounds alone") == 2


def test_a_search_that_stops_early_says_so(monkeypatch):
    monkeypatch.setattr(cone, "_EXTREME_GAP", 0.5)
    found = envelope(example(), bounds="rho-free")
    assert "not-converged" in [each.code for each in found.a_mu().findings]
    assert found.a_mu().level == "warning"
    assert np.isnan(found.band(np.linspace(0.1, 0.99, 9))[::2]).any()


def test_the_ladder_gives_each_rung_its_assumption_and_what_it_allows_alone():
    own = Bounds.named("rho-free", tolerance=0.05)
    rungs = ladder(EXACT, bounds=own)
    assert list(rungs) == [*REFERENCE, "adjusted rho-free"]
    assert ends(rungs.without_data("none")) == (0, math.inf)
    assert ends(rungs.without_data("rho-free")) == pytest.approx((2543, math.inf), abs=1)
    assert ends(rungs.without_data("measured")) == pytest.approx((5531, 8394), abs=1)
    assert rungs["rho-free"].a_mu().low < rungs["adjusted rho-free"].a_mu().low
    shown = " ".join(repr(rungs).split())
    assert all(rung.bounds.title in shown for rung in rungs.values())


def test_only_bounds_at_high_energy_keep_the_nlo_term_finite():
    rungs = ladder(EXACT)
    assert rungs["none"].of("nlo").low == -math.inf
    assert "diverges" in rungs["none"].of("nlo").note
    assert ends(rungs["rho-free"].of("nlo_4ab")) == pytest.approx((-109.9, -96.0), abs=0.1)
    assert "∞" in repr(rungs.summary("nlo"))


def test_the_profile_crosses_each_delta_chi2_at_the_ends_of_its_interval():
    for delta_chi2 in (0.3, 1, 25):
        found = envelope(example(), bounds="rho-free", delta_chi2=delta_chi2)
        assert found.profile(ends(found.a_mu())) == pytest.approx([delta_chi2] * 2, rel=1e-3)
    assert found.profile([found.a_mu().value, 2500]).tolist() == [0, math.inf]
    assert "whatever the data" in repr(found.exclusion(2500))


def test_exclusions_are_gaussian_where_the_problem_is_linear():
    # With the shape known and the size free, a_μ has a Gaussian error.
    rows = [(0, 0.775, 0, 0), (0.7750001, math.inf, 0, 0)]
    truth = Truth([0.775**2], [550.0])
    data = Experiment().exact(truth)
    error = truth.a_mu() / np.linalg.norm(data.dalpha_had / data.err)
    found = envelope(
        data, bounds=Bounds(ranges=[rows[0], (0.775, 0.7750001, 0, math.inf), rows[1]])
    )
    value = truth.a_mu() + 1.5 * error
    assert found.exclusion(value).sigma == pytest.approx(1.5, rel=1e-3)
    assert found.exclusion(value, error=error).sigma == pytest.approx(1.5 / 2**0.5, rel=1e-3)
    checked = found.exclusion(value, toys=2000)
    assert checked.p_value == pytest.approx(0.1336, abs=3 * 0.0076)
    assert "from 2,000 toys" in repr(checked)


def test_a_significance_is_nominal_unless_toys_reach_it():
    found = envelope(EXACT, bounds="rho-free")
    assert found.exclusion(6990).nominal
    assert not found.exclusion(6990, toys=300).nominal
    far = found.exclusion(7132, toys=100)
    assert far.nominal
    assert "nominal; 0 of 100 toys" in repr(far)
    table = repr(found.exclusions())
    assert all(
        words in table for words in ("white paper 2020", "white paper 2025", "8.3σ", "nominal")
    )


@pytest.mark.slow
def test_the_conflicts_p_value_is_no_smaller_than_chance_makes_it():
    p_values = np.array(
        [
            envelope(Experiment().toy(seed, "knt18"), bounds="measured").conflict(toys=19).p_value
            for seed in range(120)
        ]
    )
    for level in (0.05, 0.25):
        assert np.mean(p_values <= level) <= level + 2.5 * math.sqrt(level * (1 - level) / 120)
    assert np.mean(p_values <= 0.5) > 0.15


@pytest.mark.parametrize(
    "data",
    [
        Experiment(luminosity=1.5e12).toy(1, "paper"),
        Experiment().toy(
            1, replace(Truth.named("knt18"), weights=1.3 * Truth.named("knt18").weights)
        ),
    ],
)
def test_a_conflict_never_passes_for_precision(data):
    fits = fit(data, "P2/2", replicas=0, bounds="measured")
    result, found = fits.headline(), envelope(data, bounds="measured")
    assert {"bounds-conflict", "squeezed"} <= {each.code for each in result.estimate.findings}
    assert result.estimate.level == "warning"
    assert "%" not in result.coverage
    assert found.conflict().p_value < 0.01
    for shown in (fits, found, ladder(data), found.exclusions(), found.exclusion(7000)):
        assert "Warning: The data disagree with the bounds" in repr(shown)
    assert not envelope(data).warnings


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([(1, 2, 1, 2), (1.5, 3, 1, 2)], "Row 2 .* overlaps row 1"),
        ([(1, 2, 1, 2), (4, 3, 1, 2)], "Row 2 .* from √s = 4 to 3"),
        ([(1, 2, 3, 2)], "Row 1 .* R from 3 to 2"),
        ([(1, 2, -1, 2)], "Row 1 .* R from -1"),
        ([(1, 2, math.nan, 2)], "Row 1"),
        ([(1, 2, 1, 2), (0.1, 0.2, 1, 2)], "Row 2 .* below the threshold"),
        ([(1, 2, 1, 1e300)], "Row 1 .* inf for no upper limit"),
        ([(1, 2, 3)], "shape"),
    ],
)
def test_a_bad_range_is_named(rows, cause):
    with pytest.raises(InputError, match=cause):
        Bounds(ranges=rows)


def test_presets_take_a_tolerance_and_a_free_region():
    assert Bounds.named("measured", 0.1, (0.6, 0.9)).ranges == Bounds.named("rho-free").ranges
    assert len(Bounds.named("measured").ranges) == 38
    for call in (lambda: Bounds.named("none", 0.1), lambda: Bounds.named("measured", 10)):
        with pytest.raises(InputError, match="tolerance"):
            call()


def test_bounds_about_a_truth_hold_it():
    for name in ("paper", "knt18"):
        own = Bounds.from_truth(name, 0.05)
        found = envelope(Experiment(luminosity=1.5e10).exact(name), bounds=own)
        assert found.chi2 < 1e-3
        assert found.a_mu().holds(Truth.named(name).a_mu())
