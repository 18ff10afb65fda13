"""A user's own fit function, against Minuit and against the built-in forms."""

import math
import multiprocessing
import pickle
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from iminuit import Minuit
from scipy.integrate import quad

import hvpade
from hvpade import BadInputError, Formula
from hvpade.physics import ALPHA, q2_from_x

DATA = hvpade.Experiment().toy(seed=4)


def log(q2, a, b):
    return a * np.log1p(b * q2)


def power(q2, a, b, c):
    return a * q2 / (1 + b * q2) ** c


def two_poles(q2, w, u, v, r):
    return w * q2 / (1 + u * q2) + v * q2 / (1 + r * q2)


LOG = Formula(log, {"a": 1e-3, "b": (3, 0, None)})


def codes(fit):
    return {each.code for each in fit.findings}


def alone(function, parameters, data=DATA, replicas=0):
    return hvpade.fit(data, Formula(function, parameters, name="f"), replicas=replicas)["f"]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("function", "parameters"),
    [
        (log, {"a": (1e-3, None, None), "b": (3, 0, None)}),
        (log, {"a": (1e-3, 0, 1), "b": (1, 0, 2)}),
        (power, {"a": (0.01, 0, None), "b": (2, 0, 12.8), "c": (0.7, 0, 1)}),
    ],
)
@pytest.mark.slow
def test_it_is_fitted_as_minuit_fits_it(function, parameters, seed):
    toy = hvpade.Experiment().toy(seed)
    cov = np.diag(toy.err**2) + 5e-6**2
    fit = alone(function, parameters, hvpade.DataSet(toy.x, toy.dalpha_had, cov=cov))
    inverse = np.linalg.inv(cov)

    def chi2(values):
        rest = toy.dalpha_had - function(toy.q2, *values)
        return rest @ inverse @ rest

    minuit = Minuit(chi2, [start for start, *_ in parameters.values()])
    minuit.limits, minuit.tol = [limits for _, *limits in parameters.values()], 1e-7
    values = list(minuit.simplex().migrad().values)
    area = quad(lambda x: (1 - x) * function(q2_from_x(x), *values), 0, 1)[0]
    assert fit.converged
    assert fit.chi2 == pytest.approx(minuit.fval, abs=1e-5)
    assert fit.a_mu().value == pytest.approx(1e11 * ALPHA / np.pi * area, abs=0.3)
    on_limit = np.isclose(np.transpose(list(minuit.limits)), values, rtol=1e-4, atol=0)
    assert len(fit.limits) == on_limit.sum()


def test_p11_written_by_hand_has_the_replicas_and_observables_of_p11():
    mine = Formula(lambda q2, w, u: w * q2 / (1 + u * q2), {"w": 1e-2, "u": (1, 0, 12)}, name="f")
    fits = hvpade.fit(DATA, [mine, "P1/1"], replicas=30)
    for name in ("a_mu", "nlo", "a_e", "a_tau", "slope", "window_sd", "dalpha@3"):
        own, built_in = (fits[form].replicas.values(name) for form in fits)
        assert own == pytest.approx(built_in, abs=0.005 * np.std(built_in))
    assert fits["f"].taylor == pytest.approx(fits["P1/1"].taylor, rel=1e-4)


@pytest.mark.slow
def test_p22_written_by_hand_finds_the_global_minimum_of_each_toy():
    top = 1 / hvpade.Constraints().threshold
    limits = {"w": (5e-3, 0, None), "u": (1, 0, top), "v": (5e-3, 0, None), "r": (3, 0, top)}
    study = hvpade.study(approximants=[Formula(two_poles, limits), "P2/2"], toys=6)
    assert study["two_poles"].chi2 == pytest.approx(study["P2/2"].chi2, abs=2e-3)
    assert not study["two_poles"].failed.any()


def test_a_function_of_one_number_serves_too():
    fit = alone(lambda q2, a, b: a * math.log(1 + b * q2), {"a": 1e-3, "b": (3, 0, None)})
    assert fit.a_mu().value == pytest.approx(alone(log, {"a": 1e-3, "b": 3}).a_mu().value, abs=0.01)


@pytest.mark.parametrize(
    ("function", "parameters", "code"),
    [
        (lambda q2, a, b: a * q2 + b * q2**2, {"a": 1e-2, "b": -1e-2}, "no-value"),
        (lambda q2, a, b: log(q2, a, b) * (1 + 1e-3 / (5 - q2)), {"a": 1e-3, "b": 3}, "no-value"),
        (lambda q2, a, b: log(q2, a, b) * np.sqrt(1 - q2 / 9), {"a": 1e-3, "b": 3}, "no-value"),
        (lambda q2, a, b: log(q2, a, b) + 1e-6, {"a": 1e-3, "b": 3}, "not-dalpha"),
        (lambda q2, a, b: log(q2, a, b), {"a": 1e-3, "b": (1, 0, 2)}, "on-limit"),
        (lambda q2, a: a * q2, {"a": 1e-2}, "bad-fit"),
        (
            lambda q2, a, b, c: log(q2, a, b) + c * np.maximum(q2 - 1, 0),
            {"a": 1e-3, "b": 3, "c": 1e-4},
            "unfixed-parameter",
        ),
    ],
)
@pytest.mark.slow
def test_what_is_wrong_with_a_formula_is_said(function, parameters, code):
    fit = alone(function, parameters)
    assert code in codes(fit)
    assert (fit.a_mu().value is None) == (code == "no-value")
    assert fit.a_mu(0.9).value > 0
    if fit.level == "warning":
        assert fit.a_mu().level == "warning"


def test_a_sound_formula_has_no_findings():
    assert hvpade.fit(DATA, LOG, replicas=0)["log"].findings == ()


@pytest.mark.parametrize(
    ("function", "parameters", "keywords"),
    [
        ("a * q2", {"a": 1}, {}),
        (log, {"a": 1}, {}),
        (log, {"a": 1, "b": 1, "c": 1}, {}),
        (log, {}, {}),
        (log, [1, 2], {}),
        (log, {"a": 1, "b": (3, 0, 2)}, {}),
        (log, {"a": 1, "b": (1, 1, 1)}, {}),
        (log, {"a": 1, "b": (0, 2)}, {}),
        (log, {"a": math.nan, "b": 1}, {}),
        (log, {"a": 1, "b": 1}, {"name": "qed"}),
        (log, {"a": 1, "b": 1}, {"name": "../x"}),
        (log, {"a": 1, "b": 1}, {"colour": "red"}),
        (lambda q2, a: None, {"a": 1}, {}),
    ],
)
def test_bad_formulae_are_refused(function, parameters, keywords):
    with pytest.raises(BadInputError):
        Formula(function, parameters, **keywords)


def test_mistakes_in_using_one_name_their_cure():
    with pytest.raises(BadInputError, match=r"hvpade\.Formula"):
        hvpade.fit(DATA, log)
    with pytest.raises(BadInputError, match="own `name`"):
        hvpade.fit(DATA, [LOG, Formula(log, {"a": 1, "b": 1})])
    with pytest.raises(BadInputError, match="other starts"):
        alone(log, {"a": 1e-3, "b": -100})


def test_it_goes_through_coverage_and_survives_pickling():
    found = pickle.loads(pickle.dumps(hvpade.coverage(approximants=[LOG], toys=2, replicas=10)))
    assert 10 < found.intervals()["log"].width < 100
    assert "log" in repr(found)


@pytest.mark.slow
def test_a_lambda_gives_the_same_toys_on_threads_in_processes_and_on_dask():
    distributed = pytest.importorskip("distributed")
    mine = Formula(lambda q2, a, b: a * np.log1p(b * q2), {"a": 1e-3, "b": 3}, name="f")

    def values(executor):
        return hvpade.study(approximants=[mine], toys=12, executor=executor)["f"].values().tolist()

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        assert values(pool) == values(None)
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None) as client:
        assert values(client) == values(None)


def test_a_formula_that_cannot_travel_says_so():
    lock = threading.Lock()
    held = Formula(lambda q2, a: lock and a * q2, {"a": 1e-2})
    with pytest.raises(BadInputError, match="another process"):
        pickle.dumps(held)
