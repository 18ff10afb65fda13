from dataclasses import replace

import numpy as np
import pytest

import hvpade
from hvpade import Constraints, DataSet, Experiment, InputError
from hvpade.forms.names import PAPER_FORMS
from hvpade.io.reading import example
from hvpade.physics.kinematics import MUON_MASS, q2_from_x


@pytest.fixture(scope="module")
def exact():
    return hvpade.fit(Experiment().exact(), replicas=0)


@pytest.fixture(scope="module")
def noisy():
    return hvpade.fit(example())


def test_the_example_gives_the_reference_values(noisy):
    chi2 = [18.7928, 17.9196, 17.7959, 17.7959, 17.8939, 17.8345, 17.8418, 17.8345]
    a_mu = [6863.3, 7027.9, 6911.8, 6911.8, 6984.3, 6900.2, 6930.0, 6900.2]
    assert [noisy[name].chi2 for name in PAPER_FORMS] == pytest.approx(chi2, abs=6e-5)
    assert [noisy[name].a_mu().value for name in PAPER_FORMS] == pytest.approx(a_mu, abs=0.06)
    assert noisy["P1/1"].p_value == pytest.approx(0.9047, abs=1e-3)


def test_reductions_and_limits_are_said_in_words(noisy):
    assert (noisy["P1/1"].status, noisy["P1/1"].level) == ("Converged.", "ok")
    assert noisy["P3/2"].status == "Reduces to P2/2. On a limit: a pole at the threshold."
    assert noisy["D3/3"].effective_form.name == "D2/2"
    assert "Σγ = 1" in noisy["D2/3"].limits
    assert "an exponent γ is zero" in noisy["D3/3"].defects
    assert noisy.best.name == "P2/2"


def test_a_closed_bracket_is_never_a_zero_error(noisy):
    closed = noisy.final("pade")
    assert closed.systematic is None
    assert "bracket has closed" in str(closed)
    assert "±" not in str(closed)
    bracket = noisy.final("dlog")
    assert bracket.estimate.value == pytest.approx((6930.0 + 6900.2) / 2, abs=0.06)
    assert bracket.systematic == pytest.approx(14.9, abs=0.06)
    widths = [sum(noisy[name].a_mu().errors) for name in bracket.pair]
    assert sum(bracket.estimate.errors) == pytest.approx(min(widths))
    assert hvpade.fit(example(), "P1/1 P2/2", replicas=0).final("pade") is None


def test_a_bracket_closes_when_a_reduced_form_lands_on_its_partner():
    fits = hvpade.fit(Experiment().toy(1), replicas=0)
    assert 0.1 < abs(fits["D3/3"].a_mu().value - fits["D2/3"].a_mu().value) < 1
    assert fits.final("dlog").systematic is None
    assert "D3/3 reduces to D2/2, which lies on D2/3" in fits.final("dlog").note


def test_the_papers_parameters_work_in_its_appendix_formulae(exact):
    x = np.array([0.1, 0.6, 0.99])
    z, r = MUON_MASS**2 * x**2, 1 - x
    formulae = {
        "P1/1": lambda b1, b2: -b1 * z / (r + b2 * z),
        "P2/1": lambda b1, b2, b3: -(b1 * z * r + (b1 * b3 - b2) * z**2) / (r**2 + b3 * z * r),
        "P2/2": lambda b1, b2, b3, b4: (
            (-b1 * z * r + (b2 - b1 * b3) * z**2) / (r**2 + b3 * z * r + b4 * z**2)
        ),
        "P3/2": lambda b1, b2, b3, b4, b5: (
            -(b1 * z * r**2 - (b2 + b1 * b4) * z**2 * r + (b3 + b1 * b5 + b2 * b4) * z**3)
            / (r**3 - b4 * z * r**2 + b5 * z**2 * r)
        ),
        "D3/3": lambda f0, r1, r2, gamma1, gamma2, beta: (
            f0 * z * r ** (gamma1 + gamma2 - 1) * np.exp(-beta * z / r)
            / ((r1 * r + z) ** gamma1 * (r2 * r + z) ** gamma2)
        ),
    }  # fmt: skip
    for name, formula in formulae.items():
        fit = exact[name]
        assert formula(**fit.paper_parameters) == pytest.approx(fit.approximant(-q2_from_x(x)))


def test_a_fit_recovers_the_poles_and_residues_it_was_given():
    poles, weights = np.array([0.1, 0.25, 0.6, 4.0]), np.array([3.0, 30, 300, 900])
    data = Experiment(window=(0.2, 0.995), profile="constant").exact(hvpade.Truth(poles, weights))
    fit = hvpade.fit(data, "P4/4", replicas=0)["P4/4"]
    assert fit.approximant.poles == pytest.approx(poles, rel=1e-5)
    assert fit.approximant.residues == pytest.approx(poles * weights, rel=1e-4)
    zeros = fit.approximant.zeros
    assert zeros[0] == 0
    assert np.all((poles[:-1] < zeros[1:]) & (zeros[1:] < poles[1:]))
    assert fit.hankel_ok
    assert fit.hierarchy_ok


def test_the_hierarchy_check_fails_for_a_far_pole():
    data = Experiment().exact(hvpade.Truth(np.array([2.0]), np.array([1800.0])))
    assert not hvpade.fit(data, "P1/1", replicas=0)["P1/1"].hierarchy_ok


def test_replicas_agree_with_linear_error_propagation_where_that_holds():
    data = Experiment().exact()
    fit = hvpade.fit(data, "P1/1", replicas=4000)["P1/1"]
    shifted = [replace(data, dalpha_had=data.dalpha_had + 0.01 * e) for e in np.diag(data.err)]
    moves = [hvpade.fit(d, "P1/1", replicas=0)["P1/1"].a_mu().value for d in shifted]
    sigma = 100 * np.linalg.norm(np.array(moves) - fit.a_mu().value)
    assert fit.a_mu().errors == pytest.approx([sigma, sigma], rel=0.07)


def test_replicas_are_seeded(noisy):
    assert hvpade.fit(example())["D2/3"].a_mu(0.99) == noisy["D2/3"].a_mu(0.99)
    assert hvpade.fit(example(), seed=1)["D2/3"].a_mu(0.99).low != noisy["D2/3"].a_mu(0.99).low


def constant_fit(**errors):
    """Two values at one x, where P1/0 is a constant. The unit is 1e-5."""
    values = errors.pop("values")
    fit = hvpade.fit(DataSet([0.5, 0.5], 1e-5 * np.array(values), **errors), "P1/0")["P1/0"]
    return fit, 1e5 * fit.approximant.dalpha_had(0.5)


def test_a_normalisation_error_scales_with_the_model():
    fit, constant = constant_fit(values=[1, 1.5], err=[1e-6, 1.5e-6], normalisation=0.2)
    assert constant == pytest.approx(15 / 13, rel=1e-9)
    a_mu = fit.a_mu()
    assert np.mean(a_mu.errors) / a_mu.value == pytest.approx(np.hypot(0.2, 0.0721), rel=0.1)


def test_a_full_covariance_enters_chi2():
    fit, constant = constant_fit(values=[1, 2], cov=1e-10 * np.array([[1, 0.8], [0.8, 1]]))
    assert (constant, fit.chi2) == pytest.approx((1.5, 2.5))


def test_bin_averages_are_fitted_as_such(exact):
    averages = Experiment(averaged=True).exact()
    right = hvpade.fit(averages, replicas=0)
    wrong = hvpade.fit(replace(averages, averaged=False), replicas=0)
    for name, shift in (("P1/1", 22), ("P2/2", 31), ("D2/3", 39)):
        assert right[name].a_mu().value == pytest.approx(exact[name].a_mu().value, abs=1.5)
        assert wrong[name].a_mu().value - exact[name].a_mu().value == pytest.approx(shift, abs=1.5)


def test_fits_do_not_depend_on_row_order_or_on_the_size_of_the_errors(noisy):
    data, order = example(), np.random.default_rng(0).permutation(30)
    for scale in (1e-4, 1, 1e4):
        other = DataSet(data.x[order], data.dalpha_had[order], scale * data.err[order])
        for name, fit in hvpade.fit(other, replicas=0).items():
            assert fit.a_mu().value == pytest.approx(noisy[name].a_mu().value, abs=0.02)


@pytest.mark.parametrize("constraints", ["physical", "paper"])
@pytest.mark.parametrize("change", [np.flip, np.negative, np.ones_like], ids=lambda f: f.__name__)
def test_data_that_no_stieltjes_function_fits_get_a_warning(change, constraints):
    data = example()
    values = change(data.dalpha_had) * (1e-4 if change is np.ones_like else 1)
    fits = hvpade.fit(replace(data, dalpha_had=values), constraints=constraints, replicas=5)
    assert "no Stieltjes function" in fits.warnings[0]
    assert all(fit.level == "warning" for fit in fits.values())
    assert "no Stieltjes function" in repr(fits)
    for fit in fits.values():
        assert fit.pulls @ fit.pulls == pytest.approx(fit.chi2, rel=1e-4)


@pytest.mark.parametrize("constraints", ["physical", "paper", "free"])
def test_data_with_no_signal_give_finite_numbers_or_say_why_not(constraints):
    rng = np.random.default_rng(2)
    for _ in range(6):
        x = rng.choice(rng.uniform(0.01, 0.95, rng.integers(3, 30)), 12)
        data = DataSet(x, 1e-6 * (rng.normal(size=12) - rng.random()), 1e-6)
        fits = hvpade.fit(data, "P2/2 D1/2 D2/2 QED", constraints=constraints, replicas=3)
        for fit in fits.values():
            a_mu = fit.a_mu()
            assert np.isfinite(a_mu.value) if a_mu.value is not None else a_mu.note
            assert fit.converged or "Did not converge" in fit.status
            assert fit.status in fit.summary().rows[0]


def test_a_free_doublet_on_the_path_gives_a_message_and_no_a_mu():
    fit = hvpade.fit(example(), "P2/2", constraints="free", replicas=3)["P2/2"]
    assert fit.approximant.poles.min() < 0
    assert fit.a_mu().value is None
    assert "lies on the integration path" in fit.a_mu().note
    assert fit.level == "warning"
    assert fit.a_mu(0.1).value == pytest.approx(hvpade.Truth.named("nsk").a_mu(0.1), rel=0.2)


def test_the_p22_floor_is_a_setting():
    no_floor = {"constraints": Constraints("paper", p22_floor=0), "replicas": 0}
    data = next(
        toy
        for toy in map(Experiment().toy, range(50))
        if hvpade.fit(toy, "P2/2", **no_floor).best.effective_form.name == "P2/1"
    )
    for floor in (0.01, 0.5):
        limits = Constraints("paper", p22_floor=floor)
        fit = hvpade.fit(data, "P2/2", constraints=limits, replicas=0).best
        assert fit.parameters["u2"] == floor
        assert "P2/2 floor" in fit.status


def test_results_display_themselves_with_names_as_text():
    fits = hvpade.fit(replace(example(), name="<b>mine</b>"), replicas=20)
    for shown in (fits, fits["D2/3"]):
        assert "6930.0" in repr(shown)
        assert "&lt;b&gt;mine" in shown._repr_html_()
    assert f"{fits['P2/2'].a_mu(0.99).value:.1f}" in repr(fits.summary(0.99))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"approximants": "P1/3"}, "N = M or N = M\\+1"),
        ({"approximants": "D3/2"}, "cannot be fitted"),
        ({"approximants": "P7/7"}, "limit for a fit is 12"),
        ({"approximants": "Pade"}, "like P2/2"),
        ({"approximants": []}, "at least one"),
        ({"constraints": "loose"}, "physical, paper, free"),
        ({"replicas": -1}, "number of replicas"),
        ({"data": "file.csv"}, "hvpade.read"),
        (
            {"data": Experiment(bins=3).exact(), "approximants": "P2/2"},
            "4 parameters but .* only 3",
        ),
    ],
)
def test_bad_requests_name_the_cause(options, words):
    with pytest.raises(InputError, match=words):
        hvpade.fit(**{"data": example()} | options)


def test_a_final_result_takes_no_error_from_a_few_surviving_replicas():
    fits = hvpade.fit(hvpade.Experiment().toy(0), "D2/3 D3/3", constraints="paper")
    assert all(fit.replicas.warning for fit in fits.values())
    assert fits.final("dlog").estimate.errors is None
    assert "too few" in str(fits.final("dlog"))


def test_forms_too_stiff_for_sound_data_are_warned_of():
    data = hvpade.Experiment(error_scale=0.001).toy(0)
    assert "Raise the orders" in hvpade.fit(data, "P1/1", replicas=0).warnings[0]
    assert hvpade.fit(data, "P1/1 P3/3", replicas=0).warnings == ()
