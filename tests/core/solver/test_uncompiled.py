"""The kernels as plain Python, and the change from that to machine code."""

import ast
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import hvpade
from hvpade.forms import DEFAULT_FORMS
from hvpade.inference.fits import replicas
from hvpade.solver import backend, uncompiled
from hvpade.solver.kernels.jit import entry_point, kernel

FORMS = ["P1/1", "P2/1", "P2/2", "D1/2", "D2/2", "QED"]


@pytest.fixture
def calls(monkeypatch):
    """Every call of an entry point runs both ways, and all that it returns or writes must agree."""
    hvpade.solver.warm_up()
    called = set()

    def both_ways(function, compiled):
        def call(*arguments):
            copies = pickle.loads(pickle.dumps(arguments))
            expected = compiled(*arguments)
            np.testing.assert_equal(
                uncompiled.run_uncompiled(function, copies, lambda: False), expected
            )
            for ours, theirs in zip(*map(uncompiled._arrays, (copies, arguments)), strict=True):
                for field in ours.dtype.names or [...]:
                    np.testing.assert_array_equal(ours[field], theirs[field], err_msg=str(field))
            called.add(function.__name__)
            return expected

        return call

    loaded = {function: both_ways(function, code) for function, code in backend._loaded.items()}
    monkeypatch.setattr(backend, "_loaded", loaded)
    return called


@pytest.mark.slow
@pytest.mark.parametrize(
    ("constraints", "forms", "experiment"),
    [
        ("physical", DEFAULT_FORMS, {}),
        ("physical", FORMS, {"luminosity": 1e3, "bins": 8}),
        ("physical", FORMS, {"luminosity": 1e12, "outside": ((1.0, 0.01),)}),
        ("paper", FORMS, {"bins": 10}),
        ("free", ["P2/2", "D1/2"], {"bins": 8}),
    ],
)
def test_fits_are_the_same_to_the_last_bit(calls, constraints, forms, experiment):
    data = hvpade.Experiment(**experiment).toy(seed=4)
    hvpade.fit(data, forms, constraints=constraints, replicas=2).headline()
    assert {"fit_rows", "optimise"} <= calls


@kernel
def _count(values):
    values[0] += 1


@entry_point(np.zeros(1))
def _endless(values):
    while True:
        _count(values)


def test_an_abandoned_call_leaves_its_arguments_as_they_were():
    values = np.zeros(1)
    assert uncompiled.run_uncompiled(_endless, (values,), lambda: values[0] > 0) is NotImplemented
    assert values[0] == 0


@entry_point(0.0)
def _at_the_edges(zero):
    return math.exp(1000 + zero), math.log(zero), math.sqrt(zero - 1), 1 / math.sqrt(zero)


def test_where_python_would_raise_a_kernel_gets_inf_or_nan():
    found = uncompiled.run_uncompiled(_at_the_edges, (0.0,), lambda: False)
    np.testing.assert_equal(found, (math.inf, -math.inf, math.nan, math.inf))


@pytest.fixture
def cold(monkeypatch):
    """A process that has no machine code, beside a cache that has it."""
    hvpade.solver.warm_up()
    monkeypatch.setenv("HVPADE_COMPILER", "background")
    monkeypatch.setattr(backend, "_loaded", {})
    monkeypatch.setattr(backend, "_failures", [])


def test_a_long_call_changes_to_machine_code_when_that_arrives(cold, monkeypatch):
    looks = iter([False] * 3)
    monkeypatch.setattr(backend, "_has_code", lambda function: next(looks, True))
    monkeypatch.setattr(backend, "is_compiling", lambda: True)
    monkeypatch.setattr(uncompiled, "_LOOK_SECONDS", 0.001)
    data = hvpade.Experiment().toy(seed=2)
    first, second = (hvpade.fit(data, "D3/3", replicas=0)["D3/3"] for _ in range(2))
    assert backend._loaded and next(looks, "used up") == "used up"
    assert (first.chi2, first.parameters) == (second.chi2, second.parameters)


def test_a_compiler_that_fails_costs_a_warning_and_time(cold, monkeypatch):
    def refuse(*arguments):
        raise ImportError("no numba")

    monkeypatch.setattr("hvpade.solver.compiler.load_entry", refuse)
    with pytest.warns(RuntimeWarning, match="no numba"):
        fits = hvpade.fit(hvpade.Experiment().exact().unweighted(), "P2/2", replicas=0)
    assert fits["P2/2"].a_mu().value == pytest.approx(6979.4, abs=0.05)
    assert not backend._loaded


def test_replicas_wait_to_be_read_while_the_compiler_works(monkeypatch, caplog):
    data = hvpade.Experiment().toy(seed=3)
    expected = hvpade.fit(data, FORMS, replicas=50)
    monkeypatch.setattr(replicas, "is_compiling", lambda: True)
    early = hvpade.fit(data, FORMS, replicas=50)
    assert str(early.headline()) == str(expected.headline())
    assert len(early["P2/2"].replicas) == 50 and replicas.is_awaited(early["P2/2"].replicas)
    assert repr(early) == repr(expected)
    assert str(expected.headline()) in caplog.text and replicas.INTERVALS_FOLLOW in caplog.text
    assert not replicas.is_awaited(early["P2/2"].replicas)


@pytest.mark.slow
def test_envelopes_under_bounds_are_the_same_to_the_last_bit(calls):
    hvpade.envelope(hvpade.Experiment(bins=8).toy(seed=4), bounds="high-energy").a_mu()
    assert "optimise_within" in calls


def test_no_kernel_raises_to_a_power():
    """Compiled, x ** 2 is a product. In Python it is `pow`, which now and then rounds otherwise."""
    for path in Path(hvpade.solver.__file__).with_name("kernels").glob("*.py"):
        assert not any(isinstance(n, ast.Pow) for n in ast.walk(ast.parse(path.read_bytes()))), path
