"""Every result gives every observable, or says why it cannot."""

import numpy as np
import pytest

import hvpade
from hvpade.physics.observables.names import OBSERVABLE_NAMES

DATA = hvpade.Experiment().exact("knt18")
NAMES = (*OBSERVABLE_NAMES, "dalpha@1.5")


@pytest.fixture(scope="module")
def fits():
    return hvpade.fit(DATA, replicas=200)


def levels(estimate):
    return {finding.code: finding.level for finding in estimate.findings}


@pytest.mark.parametrize("name", NAMES)
def test_each_replica_has_the_value_of_its_own_curve(fits, name):
    for fit in fits.values():
        alone = [fit.replicas.approximant(i).estimate(name).value for i in range(6)]
        expected = pytest.approx(np.array(alone, float), rel=1e-5, abs=1e-4, nan_ok=True)
        assert fit.replicas.values(name)[:6] == expected


def test_a_linear_term_has_no_nlo(fits):
    fit = fits["P2/1"]
    assert fit.parameters["c"] > 0
    assert (fit.of("nlo").value, levels(fit.of("nlo"))) == (None, {"no-value": "warning"})
    replicas = fit.replicas
    assert np.array_equal(replicas.undefined("nlo"), replicas.parameters["c"] > 0)
    assert levels(replicas.of("nlo"))["fits-lost"] == "warning"
    with pytest.raises(hvpade.NumericalError):
        fit.approximant.of("nlo")


def test_narrow_replicas_do_not_pass_for_the_truth(fits):
    fit, truth = fits["P1/1"], hvpade.Truth.named("knt18")
    for name in ("nlo", "a_tau", "window_sd", "window_w", "window_ld", "dalpha@1.5"):
        assert not fit.of(name).holds(truth.of(name))
        assert levels(fit.of(name))["set-by-form"] == "warning"
        assert levels(fit.replicas.of(name))["set-by-form"] == "warning"
    for each in fits.values():
        assert "set-by-form" in levels(each.of("a_tau"))
    assert levels(fit.of("a_mu@0.999:1"))["set-by-form"] == "warning"
    assert levels(fit.of("a_e"))["set-by-form"] == "note"
    assert "set-by-form" not in levels(fits["P2/2"].of("dalpha@0.03"))
    assert hvpade.fit(DATA, "P1/1", replicas=0)["P1/1"].of("a_tau").level == "warning"


def test_an_interval_that_the_form_sets_warns_and_claims_no_coverage():
    fits = hvpade.fit(hvpade.Experiment().toy(1, "knt18"), "P1/1", replicas=50)
    with pytest.warns(hvpade.ResultWarning, match="set-by-form") as caught:
        fits["P1/1"].of("a_tau")
    assert [each.filename for each in caught] == [__file__]
    assert "held" in fits.summary().header
    assert "held" not in fits.summary("a_tau").header
    assert list(fits.summary("a_tau").levels) == ["warning"]


def test_series_approximants_near_each_observable():
    truth, series = hvpade.Truth.named("knt18"), hvpade.from_series("knt18", "P5/5 P6/5")
    assert series["P5/5"].of("slope").value == pytest.approx(truth.of("slope"), rel=1e-9)
    assert series.bracket("pade", "a_tau").holds(truth.of("a_tau"))
    assert series["P6/5"].of("nlo").value is None
    assert "no-theorem" in levels(series.bracket("pade", "window_w"))


def test_a_study_is_read_at_any_observable():
    study = hvpade.study(approximants="P1/1 P2/1", truth="knt18", toys=30)
    slope = -study["P1/1"].paper_parameters["b1"] / (4e5 * np.pi / 137.035999)
    assert study.of("slope")["P1/1"].value == pytest.approx(np.median(slope))
    assert study.final("pade", "slope").systematic > 0
    assert study.summary("nlo").rows[1][-1] != "0.0%"


@pytest.mark.parametrize(
    ("name", "free", "rho_free"),
    [
        ("nlo_4ab", ("-inf", None), ("-109.9", "-96.0")),
        ("a_e", ("184.49", "187.96"), ("184.82", "187.43")),
        ("a_tau", ("242", "1216"), ("308.3", "368.7")),
        ("slope", ("0.0995", "0.1014"), ("0.09969", "0.10110")),
        ("dalpha@1", ("310.9", "548.4"), ("348.7", "396.9")),
        ("window_sd", ("192", "4084"), ("578", "839")),
        ("window_w", ("309", "3379"), ("2066", "2629")),
        ("window_ld", ("2433", "4647"), ("3570", "4196")),
    ],
)
def test_the_envelopes_have_the_ends_of_an_independent_cone_programme(name, free, rho_free):
    for bounds, printed in (("none", free), ("rho-free", rho_free)):
        found = hvpade.envelope(DATA, bounds=bounds).of(name)
        for end, text in zip((found.low, found.high), printed, strict=True):
            if text is not None:
                last_digit = 10.0 ** -len(text.partition(".")[2])
                assert end == pytest.approx(float(text), abs=last_digit)


@pytest.mark.parametrize("bounds", ["none", "high-energy", "measured"])
def test_the_whole_nlo_term_lies_between_those_of_the_extreme_spectra(bounds):
    allowed = hvpade.envelope(hvpade.Experiment().toy(5, "knt18"), bounds=bounds)
    found = allowed.of("nlo")
    assert (found.low == -np.inf) == (bounds == "none")
    assert allowed.extremes("nlo")[1].of("nlo") == pytest.approx(found.high, abs=1e-3)
    for name in ("nlo_4ab", "nlo_4c", "a_mu", "a_tau"):
        for spectrum in allowed.extremes(name):
            value = spectrum.estimate("nlo").value
            assert value is None or found.low - 1e-3 <= value <= found.high + 1e-3
