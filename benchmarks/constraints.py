"""What a study costs under each set of constraints, and how close it comes to the minima.

python benchmarks/constraints.py [--toys 1000] [--checked 100]

Its toys are set against single fits of the same data, which search far more thoroughly.
"""

import argparse
import time
import warnings

import numpy as np

import hvpade

CONSTRAINTS = ("physical", "paper", "free")


def seconds(toys, constraints):
    start = time.perf_counter()
    for fits in hvpade.study(toys=toys, seed=1, constraints=constraints).values():
        fits.a_mu()
    return time.perf_counter() - start


def excesses(toys, constraints):
    study = hvpade.study(toys=toys, seed=1, constraints=constraints)
    singles = [hvpade.fit(study.toy(i), constraints=constraints, replicas=0) for i in range(toys)]
    return np.array([study[name].chi2 - [fits[name].chi2 for fits in singles] for name in study])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--toys", type=int, default=1000)
    parser.add_argument("--checked", type=int, default=100)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    rounds = [[seconds(options.toys, each) for each in CONSTRAINTS] for _ in range(6)]
    times = np.median(rounds[1:], axis=0)
    for constraints, taken in zip(CONSTRAINTS, times, strict=True):
        excess = excesses(options.checked, constraints)
        print(
            f"{constraints}: {taken:.3f} s, {taken / times[0]:.1f}×; {np.mean(excess < 1e-3):.1%} "
            f"of {excess.size} within 1e-3 of the single fit, worst {excess.max():.1e}",
            flush=True,
        )


if __name__ == "__main__":
    main()
