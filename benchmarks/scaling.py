"""How a study's time grows with toys and bins, and its memory for 100,000 toys.

python benchmarks/scaling.py
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from hvpade import Experiment
from study import median_seconds, whole_study

COVARIANCES = {"independent errors": 0.0, "full covariance": 1e-5}


def peak_megabytes(experiment):
    whole_study(100_000, experiment=experiment)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def seconds(toys, bins, normalisation):
    experiment = Experiment(bins=bins, normalisation=normalisation)
    return median_seconds(lambda: whole_study(toys, experiment=experiment), repeats=5)


def main():
    for title, normalisation in COVARIANCES.items():
        base = seconds(1000, 30, normalisation)
        print(f"{title}: 1000 toys of 30 bins take {base:.3f} s")
        print(f"  10× the toys: {seconds(10_000, 30, normalisation) / base:.1f}× the time")
        print(f"  10× the bins: {seconds(1000, 300, normalisation) / base:.1f}× the time")
        for bins in (30, 300):
            # A process of its own, so that the peak is this study's.
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                experiment = Experiment(bins=bins, normalisation=normalisation)
                peak = pool.submit(peak_megabytes, experiment).result()
            print(f"  100,000 toys of {bins} bins: {peak:.0f} MB at the peak")


if __name__ == "__main__":
    main()
