"""The conformal polynomials, against independent values, NumPy's least squares and mpmath."""

import mpmath as mp
import numpy as np
import pytest

import hvpade
from hvpade.physics import ALPHA, TWO_PION_THRESHOLD

NAMES = ("C2", "C3", "C4", "CL2", "CL3", "CL4")
A_MU = {
    "paper": (6907.46, 6972.23, 6985.38, 6975.80, 6992.31, 6993.56),
    "knt18": (6874.35, 6923.36, 6928.88, 6942.69, 6943.45, 6937.07),
}


def omega(q2, threshold=TWO_PION_THRESHOLD):
    root = (1 + q2 / threshold) ** 0.5
    return (root - 1) / (root + 1)


@pytest.mark.parametrize("truth", A_MU)
def test_exact_data_give_the_reference_values(truth):
    fits = hvpade.fit(hvpade.Experiment().exact(truth), NAMES, replicas=0)
    assert [fit.a_mu().value for fit in fits.values()] == pytest.approx(A_MU[truth], abs=0.006)


def test_toys_spread_by_the_reference_errors():
    study = hvpade.study(approximants=NAMES, toys=40_000)
    spreads = [study[name].values().std() for name in NAMES]
    assert spreads == pytest.approx([22.5, 42.5, 191.3] * 2, rel=0.012)


@pytest.mark.parametrize(("name", "logarithm"), [("C3", 0), ("CL3", 10 / 3 * ALPHA / np.pi)])
def test_a_fit_with_correlations_and_another_threshold_is_generalised_least_squares(
    name, logarithm
):
    toy = hvpade.Experiment().toy(3)
    cov = np.diag(toy.err**2) + 2e-5**2
    data = hvpade.DataSet(toy.x, toy.dalpha_had, cov=cov)
    limits = hvpade.Constraints(threshold=0.2)
    fit = hvpade.fit(data, name, replicas=0, constraints=limits)[name]
    w, factor = omega(data.q2, 0.2), np.linalg.cholesky(cov)
    columns = np.linalg.solve(factor, w[:, None] ** [1, 2, 3])
    rest = np.linalg.solve(factor, data.dalpha_had + logarithm * np.log(1 - w))
    p, [chi2], *_ = np.linalg.lstsq(columns, rest, rcond=None)
    assert list(fit.parameters.values()) == pytest.approx(1e5 * p, rel=1e-7)
    assert fit.chi2 == pytest.approx(chi2, rel=1e-9)


@pytest.mark.parametrize("name", ["C4", "CL3"])
def test_the_curve_and_its_series_are_mpmaths(name):
    curve = hvpade.fit(hvpade.Experiment().toy(2), name, replicas=0)[name].approximant

    def y(t):
        w = omega(-mp.mpmathify(t))
        powers = sum(p * w**n for n, p in enumerate(curve.coefficients, 1))
        return powers - curve.logarithm * mp.log(1 - w)

    with mp.workdps(40):
        series = [float(a) for a in mp.taylor(y, 0, 6)[1:]]
        points = [-1e-14, -0.1, -1e9, 0.05, 0.3 + 0.2j]
        assert curve(points) == pytest.approx([complex(y(t)) for t in points], rel=1e-11)
    assert curve.taylor(6) == pytest.approx(series, rel=1e-10)
    assert curve(curve.zeros) == pytest.approx(0, abs=1e-8)


def test_a_toy_is_fitted_as_the_same_data_are_alone():
    study = hvpade.study(approximants="cl4", toys=30, seed=5)
    alone = hvpade.fit(study.toy(21), "CL4", replicas=0)["CL4"]
    for name in ("a_mu", "nlo", "window_w"):
        assert study["CL4"].values(name)[21] == pytest.approx(alone.of(name).value, rel=1e-7)


@pytest.mark.parametrize("name", ["C0", "CL", "C3/2", "C99", "CL-1"])
def test_other_names_are_refused(name):
    with pytest.raises(hvpade.BadInputError):
        hvpade.fit(hvpade.Experiment().exact(), name)
