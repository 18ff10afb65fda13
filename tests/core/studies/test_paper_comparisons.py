"""The rule that judges published numbers, and the minimiser that stops early."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from hvpade import Experiment
from hvpade.forms.names import parse_form
from hvpade.studies.paper.comparison import bound, number
from hvpade.studies.paper.exact_claims import exact_fits, section_6
from hvpade.studies.paper.penalised import PenalisedChi2, nelder_mead
from hvpade.studies.paper.published import published_a_mu
from hvpade.studies.paper.series_claims import (
    first_out_of_order,
    model_series,
    section_4,
    section_5,
)
from hvpade.studies.paper.spread import FORMS, paper_start


@pytest.fixture(scope="module")
def exact():
    return exact_fits()


@pytest.mark.parametrize(
    ("published", "value", "error", "verdict"),
    [
        ("6933", 6932.1, 0, "agrees"),
        ("6933", 6931.9, 0, "differs"),
        ("6933", 6927, 2, "agrees"),
        ("6933", 6925, 2, "differs"),
        ("0.620", 0.6215, 0, "differs"),
        ("0.62", 0.6215, 0, "agrees"),
        ("1.18e-3", 1.187e-3, 0, "agrees"),
        ("1.18e-3", 1.2e-3, 0, "differs"),
        ("46", np.nan, 100, "differs"),
    ],
)
def test_the_tolerance_is_the_last_digit_and_three_sampling_errors(
    published, value, error, verdict
):
    assert number("", published, value, error=error).verdict == verdict


def test_a_bound_has_one_side():
    assert [bound("", "0.05", v).verdict for v in (0, 0.051)] == ["agrees", "differs"]


def test_an_ordering_breaks_on_either_side():
    values = {"P1/1": 1, "P2/1": 9, "P2/2": 4, "P3/2": 6}
    assert first_out_of_order(values, 5) is None
    assert first_out_of_order(values, 7) == "P3/2"
    assert first_out_of_order(values | {"P2/2": 0}, 5) == "P2/2"
    assert first_out_of_order(values | {"P2/1": None}, 5) == "P2/1"


def test_without_noise_only_the_known_differences_appear(exact):
    series = model_series()
    found = [*section_4(series), *section_5(series), *section_6(exact)]
    assert [c.quantity for c in found if c.verdict != "agrees"] == [
        "Its logarithmic derivative is one too",
        "The D-Log sequences bracket a_μ, up to 18 parameters",
        "P1/1: 𝒬², as defined",
        "QED: 𝒬², as defined",
        "QED: K (GeV⁻²)",
    ]


def test_published_values_exist_only_where_they_are_printed():
    assert published_a_mu("P2/2", 1.0).errors == (34, 46)
    assert published_a_mu("QED", 0.995).value == 6959
    assert published_a_mu("P2/2", 0.99) is published_a_mu("pade", 0.98) is None


@pytest.mark.parametrize("name", FORMS)
def test_the_appendix_parameters_give_the_fitted_curve_and_no_penalty(exact, name):
    toy, start = Experiment().toy(3), paper_start(exact, name)
    chi2 = PenalisedChi2(parse_form(name), toy)
    curve = exact[name].approximant
    assert_allclose(chi2.approximant(start)([-0.1, -10]), curve([-0.1, -10]), rtol=1e-9)
    assert chi2(start) == pytest.approx(
        np.sum(((toy.dalpha_had - toy.predict(curve)) / toy.err) ** 2)
    )


@pytest.mark.parametrize(
    ("name", "parameters", "broken"),
    [
        ("P2/2", [-900, -1800, 3, 2], 0),  # one pole at t = 1/2
        ("P2/2", [-900, -450, 0.75, 0.125], 3),  # one at t = 2: each aₙ is above the last
        ("P2/2", [-900, -1800, 2, 0.5], 2),  # a pole of negative weight
        ("D2/2", [500, 0.2, 0.4, -0.01], 1),  # β < 0
    ],
)
def test_each_broken_condition_costs_ndof(name, parameters, broken):
    toy, parameters = Experiment().toy(3), np.array(parameters, dtype=float)
    chi2 = PenalisedChi2(parse_form(name), toy)
    plain = np.sum(((toy.dalpha_had - toy.predict(chi2.approximant(parameters))) / toy.err) ** 2)
    assert chi2(parameters) - plain == pytest.approx(26 * broken, abs=1e-6)


def test_resuming_stops_where_separate_runs_do(exact):
    chi2, start = PenalisedChi2(parse_form("P2/2"), Experiment().toy(3)), paper_start(exact, "P2/2")
    tolerances = (1, 0.01, 1e-4)
    for tolerance, (point, _) in zip(tolerances, nelder_mead(chi2, start, tolerances), strict=True):
        options = {"fatol": tolerance, "xatol": np.inf}
        assert_allclose(point, minimize(chi2, start, method="Nelder-Mead", options=options).x)
