"""Data that cannot fix a form, or that no form describes, say so wherever a number is shown."""

from dataclasses import replace

import numpy as np
import pytest

import hvpade

TRUTH = hvpade.Truth.named("nsk")


def rows_at(x):
    x = np.array(x)
    values = TRUTH.dalpha_had(x)
    return hvpade.DataSet(x, values * (1 + 0.01 * np.sin(np.arange(x.size))), 0.01 * values)


def codes(findings):
    return [finding.code for finding in findings]


@pytest.mark.parametrize("jitter", [0, 1e-9])
def test_one_x_fixes_no_form(jitter):
    fits = hvpade.fit(rows_at(0.9 + jitter * np.arange(5)), replicas=30)
    assert codes(fits.warnings) == ["undetermined"]
    for fit in fits.values():
        assert (fit.a_mu().value, fit.a_mu().low, fit.replicas.a_mu().low) == (None, None, None)
        assert fit.level == fit.a_mu().level == "warning"
    assert fits.headline().estimate.holds(TRUTH.a_mu())


def test_forms_are_judged_by_distinct_points_and_not_by_rows():
    data = rows_at([0.5, 0.7, 0.9] * 3)
    fits, study = hvpade.fit(data, replicas=0), hvpade.study(data, toys=10)
    for name, fit in fits.items():
        too_many = fit.form.parameters > 3
        assert ("undetermined" in codes(fit.findings)) == too_many
        assert (study[name].a_mu().value is None) == too_many


def test_bins_about_one_centre_are_distinct_only_if_averaged():
    data = replace(rows_at([0.5, 0.5]), bins=[[0.4, 0.6], [0.1, 0.9]])
    assert (data.distinct_points, replace(data, averaged=True).distinct_points) == (1, 2)


def test_default_forms_that_are_too_large_are_left_out_but_named_ones_are_refused():
    data = rows_at([0.5, 0.7, 0.9])
    fits = hvpade.fit(data, replicas=0)
    assert list(fits) == list(hvpade.study(data, toys=5)) == ["P1/1", "P2/1", "D1/2", "QED"]
    assert codes(fits.data.notes) == ["forms-left-out"]
    with pytest.raises(hvpade.BadInputError, match="P2/2 has 4 parameters"):
        hvpade.fit(data, ["P1/1", "P2/2"])


def test_an_interval_carries_its_fits_hopeless_chi2():
    fits = hvpade.fit(hvpade.Experiment(luminosity=1e12).toy(seed=1), "P1/1 P2/1", replicas=20)
    estimate = fits["P1/1"].a_mu(0.99)
    assert estimate.errors
    assert "bad-fit" in codes(estimate.findings)
    assert "bad-fit" in codes(fits["P1/1"].replicas.a_mu().findings)
    assert "bad-fit" in codes(fits.final("pade").estimate.findings)
    assert "Bad fit" in estimate.note


def test_fits_and_envelope_agree_on_whether_any_stieltjes_function_fits():
    toy, verdicts = hvpade.Experiment().toy(seed=1), set()
    for shrink in np.linspace(0.7, 0.8, 21):
        data = replace(toy, err=shrink * toy.err)
        beside_fits = "no-stieltjes-fit" in codes(hvpade.fit(data, "P2/2", replicas=0).warnings)
        assert beside_fits == ("no-stieltjes-fit" in codes(hvpade.envelope(data).warnings))
        verdicts.add(beside_fits)
    assert verdicts == {True, False}
