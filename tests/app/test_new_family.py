"""A family written in this one file, with no numba, is fitted, studied, drawn and saved."""

import json
import pickle

import numpy as np
import pytest
from iminuit import Minuit
from scipy.integrate import quad

import hvpade
import hvpade_app
from hvpade.forms import names
from hvpade.forms.base import Form, Look
from hvpade.forms.formula import FormulaFamily
from hvpade.forms.formula_search import Parameter
from hvpade.physics.kinematics import ALPHA, q2_from_x


class Logarithm(FormulaFamily):
    name, title = "logarithm", "Logarithm"

    @property
    def forms(self):
        return (Form(self),)

    def name_of(self, form):
        return "LOG"

    def look(self, form):
        return Look("#123456", "dot", "diamond", "logarithm")

    def declared(self, form):
        return Parameter("A", 200), Parameter("B", 3, low=0, high=12)

    def formula(self, q2, values):
        return values[0] * np.log(1 + values[1] * q2)


@pytest.fixture(autouse=True)
def registered():
    names.register_family(Logarithm())
    yield
    del names._registry()["logarithm"]


DATA = hvpade.Experiment().toy(seed=4)


def test_it_is_fitted_as_minuit_fits_it():
    fit = hvpade.fit(DATA, "log P1/1", replicas=50)["LOG"]

    def chi2(a, b):
        return np.sum(((DATA.dalpha_had - 1e-5 * a * np.log1p(b * DATA.q2)) / DATA.err) ** 2)

    minuit = Minuit(chi2, 300, 2)
    minuit.tol = 1e-6
    a, b = minuit.migrad().values
    area = quad(lambda x: (1 - x) * a * np.log1p(b * q2_from_x(x)), 0, 1)[0]
    assert fit.chi2 == pytest.approx(minuit.fval, abs=1e-6)
    assert fit.a_mu().value == pytest.approx(1e6 * ALPHA / np.pi * area, abs=0.05)
    assert fit.taylor == pytest.approx([-a * b, -a * b**2 / 2], rel=1e-3)
    assert fit.a_mu().low < fit.a_mu().value < fit.a_mu().high
    assert (fit.level, fit.ndof) == ("ok", 28)


def test_it_is_studied():
    study = pickle.loads(pickle.dumps(hvpade.study(approximants="LOG", toys=40, seed=2)))
    alone = hvpade.fit(study.toy(7), "LOG", replicas=0)["LOG"]
    assert study["LOG"].values(0.99)[7] == pytest.approx(alone.a_mu(0.99).value, abs=0.01)
    held = hvpade.coverage(approximants="LOG", toys=3, replicas=10).intervals()["LOG"]
    assert (held.missing, held.width > 0) == (0, True)


@pytest.mark.slow
def test_it_is_drawn_in_its_own_style(tmp_path):
    fits = hvpade.fit(DATA, "LOG P2/2", replicas=20)
    hvpade_app.save_figures(fits, tmp_path)
    for name in ("data", "convergence"):
        assert "#123456" in (tmp_path / f"{name}.svg").read_text("utf-8")


def test_it_is_saved_and_opened(tmp_path):
    settings = hvpade_app.Settings(approximants="LOG P1/1", highlight="LOG", replicas=100)
    again = hvpade_app.open_analysis(hvpade_app.save_analysis(settings, tmp_path / "a.json"))
    assert again.approximants == ("P1/1", "LOG")
    fits = hvpade.fit(DATA, again.approximants, replicas=0)
    folder = hvpade.write(fits, tmp_path / "out")
    record = json.loads((folder / "results.json").read_text())
    assert record["fits"]["LOG"]["a_mu"] == fits["LOG"].a_mu().value
    assert "LOG & $" in (folder / "results.tex").read_text()
