"""Fits to exact data and to toys, against values that were computed independently of hvpade."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from hvpade import Constraints, Experiment, fit, study
from hvpade.studies.paper.exact_claims import exact_fits, top_pair_result
from hvpade.studies.paper.recipe import final_results

EXACT = {
    "P1/1": 6932.51,
    "P2/1": 7040.74,
    "P2/2": 6979.42,
    "P3/2": 7006.66,
    "D1/1": 6838.31,
    "D1/2": 7009.62,
    "D2/2": 6966.63,
    "D2/3": 6994.49,
    "D3/3": 6988.29,
    "QED": 6975.86,
}
# The median, the distances up and down, and how many toys they came from.
TOYS = {
    "P1/1": (6937, 22, 22, 10_000),
    "P2/1": (7042, 114, 106, 10_000),
    "P2/2": (6986, 124, 52, 10_000),
    "P3/2": (6987, 125, 53, 10_000),
    "D1/2": (7010, 90, 74, 10_000),
    "D2/2": (6966, 120, 110, 10_000),
    "D2/3": (6988, 99, 54, 10_000),
    "D3/3": (6967, 119, 110, 10_000),
    "QED": (6976, 24, 20, 400),
}


@pytest.fixture(scope="module")
def toys():
    return study(toys=10_000, seed=1)


@pytest.mark.parametrize("constraints", ["physical", "paper"])
def test_unweighted_fits_to_exact_data(constraints):
    fits = fit(Experiment().exact().unweighted(), list(EXACT), constraints=constraints, replicas=0)
    assert {name: f.a_mu().value for name, f in fits.items()} == pytest.approx(EXACT, abs=0.05)
    assert fits["P1/1"].taylor[0] == pytest.approx(-912.1, abs=0.05)
    assert fits["P1/1"].approximant.poles[0] == pytest.approx(0.6128, abs=5e-5)
    assert fits["QED"].paper_parameters["K"] == pytest.approx(13730.72, abs=0.01)
    assert fits["QED"].paper_parameters["M"] == pytest.approx(0.0603, abs=5e-5)


def test_brackets_on_exact_data():
    fits = exact_fits()
    assert_allclose(top_pair_result(fits, "pade"), [6993.0, 13.6], atol=0.05)
    assert_allclose(top_pair_result(fits, "dlog"), [6991.4, 3.1], atol=0.05)


@pytest.mark.parametrize("name", TOYS)
def test_toy_percentiles_within_sampling_error(toys, name):
    median, up, down, count = TOYS[name]
    values = toys[name].values()
    for share, expected in ((0.16, median - down), (0.5, median), (0.84, median + up)):
        # A percentile's rank is binomial, in the reference and here. Rounding adds up to 1.
        error = np.sqrt(share * (1 - share) * (1 / count + 1 / values.size))
        low, high = np.quantile(values, [share - 3.5 * error, share + 3.5 * error])
        assert low - 1 <= expected <= high + 1


def test_the_bracket_mostly_closes_on_toys(toys):
    entry = final_results(toys, 1.0)["pade"]
    same = np.abs(toys["P3/2"].values() - toys["P2/2"].values()) < 0.05
    assert same.mean() == pytest.approx(0.95, abs=0.03)
    assert entry.systematic is None
    assert f"P3/2 equals P2/2 in {same.mean():.0%}" in entry.note


def test_the_qed_systematic_is_its_bias_on_exact_data(toys):
    entry = final_results(toys, 0.99)["qed"]
    assert entry.systematic / entry.estimate.value == pytest.approx(1 - 6975.86 / 6992.35, abs=3e-6)


def test_without_discarding_the_papers_constraints_only_loosen_the_physical_ones():
    names = "P2/2 D1/2 D2/3"
    loose = study(None, names, toys=250, constraints=Constraints("paper", discard_defects=False))
    for name, tight in study(None, names, toys=250).items():
        # The paper's floors bind in a few toys, and then only slightly.
        assert np.quantile(loose[name].chi2 - tight.chi2, 0.99) < 0.1
