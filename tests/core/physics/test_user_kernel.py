"""A user's own kernel, against mpmath, closed forms and the built-in observables."""

import math
import pickle

import mpmath as mp
import numpy as np
import pytest

import hvpade
from hvpade import BadInputError, Kernel, Truth
from hvpade.physics import ALPHA

POLE = Truth([0.6], [1e5])  # Δα_had = Q²/(0.6 + Q²)
A_MU = Kernel(lambda x: 1e11 * ALPHA / math.pi * (1 - x), variable="x", name="mine")


def bump(q2):
    return np.exp(-(((q2 - 2) / 2e-3) ** 2))


@pytest.mark.parametrize(
    ("kernel", "keywords", "exact", "ends"),
    [
        (lambda q2: np.exp(-q2), {}, lambda q2: mp.exp(-q2), [0, 1, mp.inf]),
        (lambda q2: math.exp(-q2), {}, lambda q2: mp.exp(-q2), [0, 1, mp.inf]),
        (lambda q2: (1 + q2) ** -2, {}, None, [0, 1, mp.inf]),
        (lambda q2: q2**-1.5, {}, None, [0, 1, 1e3, mp.inf]),
        (lambda q2: (1 - q2) / (1 + q2) ** 4, {}, None, [0, 1, mp.inf]),
        (lambda q2: 1.0, {"limits": (0.5, 3)}, None, [0.5, 3]),
        (lambda q2: 1.0 if q2 < 0.7 else 0.0, {}, None, [0, 0.7]),
        (bump, {}, lambda q2: mp.exp(-(((q2 - 2) / 2e-3) ** 2)), [1.97, 2, 2.03]),
        (lambda q2: np.cos(9 * q2), {"limits": (0, 4)}, lambda q2: mp.cos(9 * q2), range(5)),
    ],
)
def test_a_kernel_and_its_rule_give_mpmaths_integral(kernel, keywords, exact, ends):
    with mp.workdps(25):
        wanted = float(mp.quad(lambda q2: (exact or kernel)(q2) * q2 / (0.6 + q2), list(ends)))
    observable = Kernel(kernel, **keywords)
    assert POLE.of(observable) == pytest.approx(wanted, rel=1e-6)
    assert observable.from_nodes(POLE(-observable.rule()[0])) == pytest.approx(wanted, rel=1e-6)


def test_the_kernel_of_a_mu_gives_a_mu_in_every_result():
    data = hvpade.Experiment().toy(2, "knt18")
    fits = hvpade.fit(data, "P2/1 P2/2 D2/3 QED CL3", replicas=40)
    bounded = hvpade.envelope(data, bounds="rho-free")
    for result in (*fits.values(), fits, bounded, hvpade.study(None, "D1/2", toys=20)["D1/2"]):
        own, built_in = result.of(A_MU), result.of("a_mu")
        assert (own.value, own.low, own.high) == pytest.approx(
            (built_in.value, built_in.low, built_in.high), abs=0.02
        )


def test_limits_in_x_are_x_max():
    part = Kernel(lambda x: 1e11 * ALPHA / math.pi * (1 - x), variable="x", limits=(0, 0.99))
    assert Truth.named("paper").of(part) == pytest.approx(6926.79, abs=0.005)


def test_a_curve_that_outgrows_the_kernel_has_no_value_and_the_envelope_no_end():
    slow, data = Kernel(lambda q2: (1 + q2) ** -2, name="slow"), hvpade.Experiment().exact("knt18")
    fits = hvpade.fit(data, "P2/1 P2/2", replicas=0)
    assert fits["P2/1"].of(slow).value is None
    assert "diverges" in fits["P2/1"].of(slow).note
    assert "set-by-form" in [each.code for each in fits["P2/2"].of(slow).findings]
    assert fits.of(slow).high == math.inf
    bounded = hvpade.envelope(data, bounds="measured").of(slow)
    assert bounded.low < Truth.named("knt18").of(slow) < bounded.high < 1.5 * bounded.low


@pytest.mark.parametrize(
    ("kernel", "keywords", "words"),
    [
        (lambda q2: 1 / (1 + q2), {}, "diverges at large"),
        (lambda q2: 1.0, {}, "diverges at large"),
        (lambda q2: q2**-2.0, {}, "diverges at Q² = 0"),
        (lambda q2: np.exp(-q2) / (q2 - 1.2345), {}, "cannot be integrated|not finite"),
        (lambda q2: np.sqrt(3 - q2), {"limits": (0, 4)}, "not finite"),
        (np.sin, {}, "no steady power"),
        (lambda q2: 0.0, {}, "is zero"),
        ("1/q2", {}, "fails"),
        (lambda q2, more: q2, {}, "fails"),
        (np.exp, {"limits": (2, 1)}, "limits"),
        (np.exp, {"variable": "x", "limits": (0, 2)}, "limits"),
        (np.exp, {"variable": "t"}, "variable"),
        (np.exp, {"name": "a_mu", "limits": (0, 1)}, "built-in"),
    ],
)
def test_a_kernel_that_has_no_integral_is_refused_with_the_reason(kernel, keywords, words):
    with pytest.raises(BadInputError, match=words):
        Kernel(kernel, **keywords)


def test_a_lambda_kernel_can_be_sent_to_a_worker():
    assert POLE.of(pickle.loads(pickle.dumps(A_MU))) == POLE.of(A_MU)


def test_a_small_value_keeps_its_digits_in_print():
    plain = Kernel(lambda x: ALPHA / math.pi * (1 - x), variable="x")
    allowed = hvpade.envelope(hvpade.Experiment().exact("knt18"))
    printed = [float(word.replace("−", "-")) for word in str(allowed.of(plain)).split()]
    assert printed[0] + printed[1] == pytest.approx(7092.8e-11, rel=2e-3)
    assert printed[0] + printed[2] == pytest.approx(6868.9e-11, rel=2e-3)
