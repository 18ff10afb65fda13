"""Awkward data: ill-conditioned covariances, outside points, extreme luminosities, few points."""

import numpy as np
import pytest

import hvpade
from hard_cases import CONTAINS, FORMS, KINDS, excesses, hard_case

RIVALS = {"C3": ["C2"], "C4": ["C3"], "CL3": ["CL2"], "CL4": ["CL3"]}


def assert_ordered(chi2, contains):
    for name, smaller in contains.items():
        for other in smaller:
            assert np.all(chi2[name] <= chi2[other] * (1 + 1e-6) + 1e-5), (name, other)


@pytest.mark.parametrize("constraints", ["physical", "free"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_no_fit_replica_or_toy_is_worse_than_a_form_that_it_contains(kind, constraints):
    contains, forms = CONTAINS | RIVALS, [*FORMS, "C2", "CL2", *RIVALS]
    for seed in range(6 if constraints == "physical" else 1):
        exact, data = hard_case(kind, seed)
        fits = hvpade.fit(data, forms, constraints=constraints, replicas=20)
        assert_ordered({name: fit.chi2 for name, fit in fits.items()}, contains)
        assert_ordered({name: fit.replicas.chi2 for name, fit in fits.items()}, contains)
        study = hvpade.study(exact, forms, constraints=constraints, toys=20)
        assert_ordered({name: toys.chi2 for name, toys in study.items()}, contains)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_no_random_start_of_scipy_does_better(kind):
    found = np.array(list(excesses(kind, seed=0, starts=2).values()))
    assert np.nanmax(found) < 1e-3
    assert np.isnan(found).mean() < 0.1


@pytest.mark.parametrize(("error_scale", "constraints"), [(10, "paper"), (200, "physical")])
def test_toys_with_large_errors_reach_the_minima_of_single_fits(error_scale, constraints):
    study = hvpade.study(
        hvpade.Experiment(error_scale=error_scale), toys=15, constraints=constraints
    )
    for index in range(study.toys):
        for name, fit in hvpade.fit(study.toy(index), constraints=constraints, replicas=0).items():
            assert study[name].chi2[index] == pytest.approx(fit.chi2, abs=1e-3), (index, name)
