"""Correlations between observables, against linear error propagation and SciPy."""

import numpy as np
import pytest
from scipy.stats import spearmanr

import hvpade
from hvpade.physics import TWO_PION_THRESHOLD

DATA = hvpade.Experiment().exact("knt18")
FITS = hvpade.fit(DATA, "C3 P2/1 P2/2", replicas=3000)


def test_those_of_a_linear_fit_are_those_of_error_propagation():
    def powers(q2):
        root = np.sqrt(1 + np.asarray(q2) / TWO_PION_THRESHOLD)
        return ((root - 1) / (root + 1))[:, None] ** [1, 2, 3]

    design, at = powers(DATA.q2) / DATA.err[:, None], powers([0.002, 0.05, 3])
    cov = at @ np.linalg.inv(design.T @ design) @ at.T
    found = hvpade.correlations(FITS["C3"], "dalpha@0.002, dalpha@0.05, dalpha@3")
    assert found.matrix == pytest.approx(cov / np.sqrt(np.outer(*[np.diag(cov)] * 2)), abs=0.05)
    assert found.count == 3000


def test_ranks_are_spearmans():
    names, replicas = ["a_mu", "slope", "a_tau"], FITS["P2/2"].replicas
    wanted = spearmanr([replicas.values(name) for name in names], axis=1).statistic
    assert replicas.correlations(names).ranks == pytest.approx(wanted, abs=1e-12)


def test_one_that_diverges_is_left_out_with_a_warning():
    with pytest.warns(hvpade.ResultWarning, match="no-value"):
        found = hvpade.correlations(FITS["P2/1"], ["a_mu", "nlo", "a_e"])
    assert np.isnan(found.matrix).sum(axis=1).tolist() == [1, 3, 1]


def test_the_envelopes_come_in_the_same_kind_of_result():
    names = ["a_mu", "nlo", "a_e", "slope"]
    found = hvpade.correlations(FITS, names)
    assert np.isnan(found.matrix[1]).all()
    assert "no-value" in [each.code for each in found.warnings]
    assert found.matrix[2, 3] > 0.95
    bounded = hvpade.correlations(hvpade.envelope(DATA, bounds="rho-free"), names)
    assert bounded.matrix[0, 1] < 0 < bounded.matrix[0, 2]
    assert bounded.summary().csv().count("\n") > 4


@pytest.mark.parametrize(
    ("result", "names"),
    [
        (FITS["C3"], ["a_mu"]),
        (FITS["C3"], ["a_mu", "a_z"]),
        (DATA, ["a_mu", "a_e"]),
        (hvpade.fit(DATA, "C2", replicas=0)["C2"], ["a_mu", "a_e"]),
    ],
    ids=["one", "unknown", "no result", "no replicas"],
)
def test_what_has_no_correlation_is_refused(result, names):
    with pytest.raises(hvpade.BadInputError):
        hvpade.correlations(result, names)
