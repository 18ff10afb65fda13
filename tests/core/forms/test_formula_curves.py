"""A user's formula knows its curve only by its values. Closed forms say what it should find."""

import math

import numpy as np
import pytest

import hvpade
from hvpade import Formula
from hvpade.forms.formula_curve import FormulaCurve
from hvpade.forms.formula_search import Parameter, Search

EXACT = hvpade.Experiment().exact(hvpade.Truth([0.5], [450]))


def pole(q2, w, u):
    return w * q2 / (1 + u * q2)


def test_taylor_coefficients_of_a_pole_and_of_an_exponential():
    found = FormulaCurve(lambda q2: pole(q2, 900, 2)).taylor(5)
    assert found == pytest.approx(-900 * 2.0 ** np.arange(5), rel=1e-4)
    found = FormulaCurve(lambda q2: q2 * np.exp(-3 * q2)).taylor(4)
    assert found == pytest.approx([-(3**n) / math.factorial(n) for n in range(4)], rel=1e-4)


def test_taylor_coefficients_are_found_beside_a_close_singularity():
    found = FormulaCurve(lambda q2: pole(q2, 900, 200)).taylor(3)
    assert found == pytest.approx(-900 * 200.0 ** np.arange(3), rel=1e-3)


def test_a_curve_is_continued_to_where_its_formula_would_overflow_or_cancel():
    root = FormulaCurve(lambda q2: q2 / np.sqrt(1 + q2))
    assert root.growth == 0.5
    assert root(np.array([-3, -1e20])) == pytest.approx([1.5, 1e10])
    for size in (1e-6, 1e6):
        cancelling = FormulaCurve(lambda q2, size=size: size * (np.exp(q2 / (1 + q2)) - 1))
        assert cancelling(np.array([-1e-15])) == pytest.approx([size * 1e-15], rel=1e-8, abs=0)


@pytest.mark.parametrize("size", [1e-6, 1e6])
def test_a_curve_with_structure_near_zero_is_not_smoothed(size):
    sharp = FormulaCurve(lambda q2: size * pole(q2, 1, 3e3))
    assert sharp(np.array([-1e-6])) == pytest.approx([size * pole(1e-6, 1, 3e3)], rel=1e-12, abs=0)


@pytest.mark.parametrize("at", [0.0123, 0.77, 41.0])
@pytest.mark.parametrize("residue", [1, 1e-3])
def test_a_pole_on_the_path_is_found_where_it_is(at, residue):
    curve = FormulaCurve(lambda q2: pole(q2, 1, 2) * (1 + residue * at / (q2 - at)))
    ((found, kind),) = curve.on_path
    assert (found, kind) == (pytest.approx(at, rel=1e-3), "pole")


def test_complex_t_is_given_only_by_an_analytic_formula():
    t = np.array([0.3 + 0.2j, -1 + 1j])
    for function, expected in (
        (pole, pole(-t, 900, 2)),
        (lambda q2, w, u: pole(np.abs(q2), w, u), [np.nan] * 2),
    ):
        fit = hvpade.fit(EXACT, Formula(function, {"w": 1e-2, "u": 1}, name="f"), replicas=0).best
        assert fit.approximant(t) == pytest.approx(expected, rel=1e-5, nan_ok=True)


@pytest.mark.parametrize(("limits", "at"), [((1, 0, 1.5), 1.5), ((3000, 2.5, 1e4), 2.5)])
def test_a_parameter_that_is_pressed_to_a_limit_lands_on_it(limits, at):
    formula = Formula(pole, {"w": 1e-2, "u": limits}, name="f")
    fit = hvpade.fit(EXACT, formula, replicas=0).best
    shape = pole(EXACT.q2, 1, at) / EXACT.err
    assert fit.parameters["u"] == at
    assert fit.parameters["w"] == pytest.approx(
        shape @ (EXACT.dalpha_had / EXACT.err) / (shape @ shape)
    )
    assert fit.limits == (f"u = {at:g}",)


def test_a_parameter_near_a_limit_is_not_on_it():
    formula = Formula(pole, {"w": (0.009001, 0, 1), "u": (2.001, 1.9999, 3)}, name="f")
    fit = hvpade.fit(EXACT, formula, replicas=0).best
    assert (fit.parameters["u"], fit.limits) == (pytest.approx(2, abs=2e-5), ())


def test_scattered_starts_keep_within_their_limits():
    limits = [(5.5, 5, 6), (7, 6.9, np.inf), (-7, -np.inf, -6.9)]
    declared = (*(Parameter("p", *each) for each in limits), Parameter("free", 1))
    starts = np.array(list(Search(None, declared, None, None).scattered_starts(40)))
    _, low, high = np.transpose(limits)
    assert len(starts) == 40
    assert ((starts[:, :3] > low) & (starts[:, :3] < high)).all()
    assert starts[:, 3].min() < 0 < starts[:, 3].max()


def test_a_parameters_name_must_be_one_that_a_function_can_have():
    with pytest.raises(hvpade.BadInputError, match="a b"):
        Formula(lambda q2, **named: q2, {"a b": 1}, name="f")
