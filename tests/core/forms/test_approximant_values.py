"""Pade and DLog against closed forms and mpmath."""

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

from hvpade import InputError
from hvpade.forms.approximant import Cut
from hvpade.forms.families.dlog import DLog
from hvpade.forms.families.pade import Pade
from hvpade.physics.kinematics import ALPHA, MUON_MASS

CURVES = [
    (
        Pade(-900, 1, (2,), (0.2, 0.7)),
        lambda t: -900 * t * (1 - t / 2) / (1 - 5 * t) / (1 - t / 0.7),
    ),
    (Pade(-900, 1, (), (1 + 1j, 1 - 1j)), lambda t: -900 * t / (1 - t + t * t / 2)),
    (
        DLog(-900, 1, (Cut(0.1, 0.2), Cut(0.5, 0.4)), (0.3,)),
        lambda t: -900 * t * (1 - 10 * t) ** -0.2 * (1 - 2 * t) ** -0.4 * mpmath.exp(0.3 * t),
    ),
    (
        DLog(-900, 1, (Cut(1j, 0.25 + 0.5j), Cut(-1j, 0.25 - 0.5j))),
        lambda t: -900 * t * (1 + t * t) ** -0.25 * mpmath.exp(mpmath.atan(t)),
    ),
    (DLog(-900, 1, (Cut(-2, -1),), (1.0,)), lambda t: -900 * t * (1 + t / 2) * mpmath.exp(t)),
]


@pytest.mark.parametrize(("curve", "formula"), CURVES)
def test_values_series_and_a_mu_follow_the_formula(curve, formula):
    t = [-30.0, -0.1, 0.05]
    assert_allclose(curve(t), [float(formula(at)) for at in t], rtol=1e-13)
    with mpmath.workdps(30):
        series = [float(c) for c in mpmath.taylor(formula, 0, 6)[1:]]
        area = mpmath.quad(
            lambda x: (1 - x) * formula(-((x * MUON_MASS) ** 2) / (1 - x)), [0, 0.9, 0.99, 0.999, 1]
        )
    assert_allclose(curve.taylor(6), series, rtol=1e-12, atol=1e-9)
    assert curve.a_mu() == pytest.approx(ALPHA / np.pi * 1e6 * float(area), rel=1e-9)


@pytest.mark.parametrize("x_max", [0.5, 1.0])
def test_a_mu_of_a_straight_line(x_max):
    expected = ALPHA / np.pi * 1e6 * 900 * MUON_MASS**2 * x_max**3 / 3
    assert Pade(-900, 1, (), ()).a_mu(x_max) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("pade", "residues"),
    [
        (Pade(1, 1, (), (1, 2)), [-2, 4]),  # 2t/((t − 1)(t − 2))
        (Pade(1, 0, (), (1j, -1j)), [0.5j, -0.5j]),  # 1/(1 + t²)
        (Pade(1, 2, (), (2, 2)), [16, 16]),  # 4t²/(t − 2)²
        (Pade(1, 1, (3,), (3,)), [0]),
    ],
)
def test_residues(pade, residues):
    assert_allclose(pade.residues, residues, atol=1e-14)


@pytest.mark.parametrize(
    ("curve", "reason"),
    [
        (Pade(-900, 1, (), (-1,)), "pole at t = −1"),
        (DLog(-900, 1, (Cut(-1, 0.5),)), "branch point at t = −1"),
        (DLog(-900, 1, (), (-0.1,)), "grows too fast"),
        (Pade(-900, 1, (5,), ()), "grows too fast"),
    ],
)
def test_an_obstacle_stops_only_the_integrals_that_reach_it(curve, reason):
    with pytest.raises(InputError, match=reason):
        curve.a_mu()
    assert curve.a_mu(0.9) > 0
