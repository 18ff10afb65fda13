"""The solver on awkward data, against SciPy from many random starts.

python benchmarks/hard_cases.py [--cases 20] [--starts 20] [--constraints physical]

The tests run a few of the same cases.
"""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np

import hvpade
from hvpade import Experiment
from hvpade.data import Covariance
from hvpade.forms import MANY_FITS, as_constraints
from hvpade.inference import Fitter
from hvpade.solver import warm_up
from peers import best_of_many, peer_inputs, peer_model

FORMS = ("P1/1", "P2/1", "P2/2", "P3/2", "D1/1", "D1/2", "D2/2", "D2/3", "D3/3", "QED")
# Each form with those that it contains directly. D1/2 is P1/1 at γ = 1.
CONTAINS = {
    "P2/1": ["P1/1"],
    "P2/2": ["P2/1"],
    "P3/2": ["P2/2"],
    "D1/2": ["P1/1"],
    "D2/2": ["D1/1", "D1/2"],
    "D2/3": ["D1/2"],
    "D3/3": ["D2/2", "D2/3"],
}
TRUTHS = ("paper", "nsk", "knt18", "alphaqed19")


def log_uniform(rng, low, high, size=None):
    return np.exp(rng.uniform(np.log(low), np.log(high), size))


def correlated(data, correlation):
    return replace(data, err=None, cov=correlation * np.outer(data.err, data.err))


def ill_conditioned(rng, truth):
    """Neighbours correlated up to 1 − 10⁻⁸, smoothly or in random directions."""
    exact = Experiment().exact(truth)
    count = len(exact)
    if rng.random() < 0.5:
        distance = np.subtract.outer(exact.x, exact.x) / log_uniform(rng, 0.03, 1)
        shared = np.exp(-(np.abs(distance) ** rng.integers(1, 3)))
    else:
        directions = rng.normal(size=(count, rng.integers(1, count)))
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        shared = directions @ directions.T
    own = log_uniform(rng, 1e-8, 1e-1)
    return correlated(exact, (1 - own) * shared + own * np.eye(count))


def outside_points(rng, truth):
    """Up to six precise points from 0.3 to 100 GeV², correlated as a lattice's are."""
    q2 = np.sort(log_uniform(rng, 0.3, log_uniform(rng, 3, 100), rng.integers(1, 7)))
    outside = [(each, log_uniform(rng, 1e-3, 3e-2)) for each in q2]
    exact = Experiment(outside=outside).exact(truth)
    distance = np.abs(np.subtract.outer(np.log(q2), np.log(q2))) * log_uniform(rng, 1e-3, 1)
    correlation = np.eye(len(exact))
    correlation[-q2.size :, -q2.size :] = np.exp(-distance)
    return correlated(exact, correlation)


def high_luminosity(rng, truth):
    return Experiment(luminosity=log_uniform(rng, 1e9, 1e16)).exact(truth)


def low_luminosity(rng, truth):
    """Down to errors that all exceed their values."""
    scale = log_uniform(rng, 0.1, 10)
    return Experiment(luminosity=log_uniform(rng, 1e3, 1e4), error_scale=scale).exact(truth)


def few_points(rng, truth):
    """Six to eight points, anywhere from 0.001 to 10 GeV²."""
    outside = [(q2, log_uniform(rng, 1e-3, 0.1)) for q2 in log_uniform(rng, 1e-3, 10, 5)]
    return Experiment(bins=int(rng.integers(1, 4)), outside=outside).exact(truth)


KINDS = {
    kind.__name__: kind
    for kind in (ill_conditioned, outside_points, high_luminosity, low_luminosity, few_points)
}


def hard_case(kind, seed):
    """A data set without noise, and one with the noise of its own covariance."""
    rng = np.random.default_rng([list(KINDS).index(kind), seed])
    exact = KINDS[kind](rng, rng.choice(TRUTHS))
    noise = Covariance.of(exact).colour(rng.normal(size=len(exact))) / 1e5
    # A data set refuses values that no Δα_had could have.
    largest = 0.9 * np.minimum(0.3, 1e-3 + exact.q2)
    return exact, replace(exact, dalpha_had=np.clip(exact.dalpha_had + noise, -largest, largest))


def as_a_toy(exact, data, forms, constraints):
    """The terms that a study about `exact` finds for `data`, with its lighter search."""
    covariance = Covariance.of(exact)
    fitter, _ = Fitter.prepare(exact, covariance, forms, as_constraints(constraints), MANY_FITS)
    return fitter.solve(covariance.whiten(1e5 * data.dalpha_had)[None, :])


def excesses(kind, seed, starts):
    """For the fit and for the toy of each form: how far its χ² lies above the best one known.

    χ² is computed anew from each curve. It is counted in units of 1, or of 10⁻³ of itself if
    that is more. A fit that says that it did not converge counts as NaN.
    """
    exact, data = hard_case(kind, seed)
    with warnings.catch_warnings(action="ignore", category=hvpade.ResultWarning):
        fits = hvpade.fit(data, FORMS, replicas=0)
    toys = as_a_toy(exact, data, [fit.form for fit in fits.values()], "physical")
    q2, y, weight = peer_inputs(data)
    rng, found = np.random.default_rng(seed), {}
    for name, fit in fits.items():
        both = (fit.terms, toys[fit.form])
        chi2 = np.array([np.sum((weight @ (each.evaluate(q2)[0] - y)) ** 2) for each in both])
        best = min(*chi2, best_of_many(peer_model(name), q2, y, weight, starts, rng, wide=True))
        converged = [each.converged[0] for each in both]
        found[name] = np.where(converged, (chi2 - best) / max(1, best / 1000), np.nan)
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=20, help="of each kind")
    parser.add_argument("--starts", type=int, default=20)
    options = parser.parse_args()
    warm_up()
    with ProcessPoolExecutor() as pool:
        runs = {
            case: pool.submit(excesses, *case, options.starts)
            for case in product(KINDS, range(options.cases))
        }
        for kind in KINDS:
            results = [runs[kind, seed].result() for seed in range(options.cases)]
            excess = np.array([list(result.values()) for result in results])
            for column, title in enumerate(("fits", "toys")):
                part = excess[..., column]
                print(
                    f"{kind}, {part.size} {title}: {np.sum(part > 1e-3)} over 1e-3 above the best, "
                    f"worst {np.nanmax(part):.1e}; {np.isnan(part).sum()} did not converge",
                    flush=True,
                )


if __name__ == "__main__":
    main()
