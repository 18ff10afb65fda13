"""The paper's study (1000 toys × 9 forms, a_μ at four x_max) beside SciPy and Minuit loops.

python benchmarks/study.py [--toys 1000] [--checked 100] [--starts 8]
"""

import argparse
import os
import platform
import statistics
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np

import hvpade
from hvpade.forms.names import DEFAULT_FORMS
from hvpade.physics.observables.a_mu import AMu
from peers import best_of_many, minuit_fit, peer_model, scipy_fit

X_MAX = (0.99, 0.995, 0.997, 1.0)
SEED = 1


def whole_study(toys, **options):
    study = hvpade.study(toys=toys, seed=SEED, **options)
    for fits in study.values():
        for x_max in X_MAX:
            fits.a_mu(x_max)
    return study


def median_seconds(work, repeats=15):
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peer_study(minimise, toys, exact):
    """Seconds and χ² of a loop that starts each fit at the solution for exact data."""
    starts = hvpade.fit(exact, replicas=0)
    q2, weight = exact.q2, 1e-5 / exact.err
    rules = [AMu(x_max).rule() for x_max in X_MAX]
    chi2, a_mu = {}, {}
    began = time.perf_counter()
    for name in DEFAULT_FORMS:
        model = peer_model(name)
        start = model.start_from(starts[name].parameters)
        fits = [minimise(model, q2, y, weight, start) for y in toys]
        chi2[name] = np.array([value for _, value in fits])
        a_mu[name] = [[weights @ model(p, nodes) for nodes, weights in rules] for p, _ in fits]
    return time.perf_counter() - began, chi2


def many_starts(name, toys, exact, starts):
    model, rng = peer_model(name), np.random.default_rng(SEED)
    return [best_of_many(model, exact.q2, y, 1e-5 / exact.err, starts, rng) for y in toys]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--toys", type=int, default=1000)
    parser.add_argument("--checked", type=int, default=100, help="toys to refit from many starts")
    parser.add_argument("--starts", type=int, default=8)
    options = parser.parse_args()
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")

    ours = median_seconds(lambda: whole_study(options.toys))
    with ThreadPoolExecutor(1) as one_thread:
        alone = median_seconds(lambda: whole_study(options.toys, executor=one_thread))
    print(f"hvpade: {ours:.4f} s, or {alone:.4f} s on one thread", flush=True)

    study = whole_study(options.toys)
    toys = [1e5 * study.toy(i).dalpha_had for i in range(options.toys)]
    chi2 = {"hvpade": np.array([study[name].chi2 for name in DEFAULT_FORMS])}
    for title, minimise in (("SciPy", scipy_fit), ("Minuit", minuit_fit)):
        with np.errstate(all="ignore"):
            seconds, found = peer_study(minimise, toys, study.exact)
        chi2[title] = np.array(list(found.values()))
        print(
            f"{title}: {seconds:.1f} s = {seconds / ours:.0f}×, or {seconds / alone:.0f}×",
            flush=True,
        )

    best = np.min(list(chi2.values()), axis=0)
    checked = toys[: options.checked]
    with ProcessPoolExecutor() as pool:
        runs = [
            pool.submit(many_starts, name, checked, study.exact, options.starts)
            for name in DEFAULT_FORMS
        ]
        thorough = np.array([run.result() for run in runs])
    best[:, : len(checked)] = np.minimum(best[:, : len(checked)], thorough)
    print(
        f"Within 1e-3 of the best χ² found ({len(checked)} toys also from {options.starts} starts):"
    )
    for title, values in chi2.items():
        excess = values - best
        print(f"  {title}: {np.mean(excess < 1e-3):.2%} of {excess.size}; worst {excess.max():.1e}")


if __name__ == "__main__":
    main()
