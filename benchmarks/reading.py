"""Reading 2,000 points with their covariance, against NumPy's loadtxt and a Cholesky factorisation.

python benchmarks/reading.py [--points 2000] [--repeats 3]
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import hvpade


def least_time(work, repeats):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def compare(title, expected, points, matrix, delimiter, repeats):
    def peer():
        table = np.loadtxt(matrix or points, delimiter=delimiter, skiprows=0 if matrix else 1)
        np.linalg.cholesky(table[:, -len(table) :])

    def ours():
        return hvpade.read(points, cov=matrix)

    np.testing.assert_allclose(ours().cov, expected, rtol=1e-6)
    theirs, own = least_time(peer, repeats), least_time(ours, repeats)
    print(f"{title}: {own:.2f} s against NumPy's {theirs:.2f} s, {own / theirs:.2f}×", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=2000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    toy = hvpade.Experiment(bins=options.points).toy(seed=1)
    distance = np.abs(np.subtract.outer(toy.x, toy.x))
    cov = (0.1 * np.exp(-distance) + 0.9 * np.eye(len(toy))) * np.outer(toy.err, toy.err)
    table = np.column_stack([toy.x, toy.dalpha_had, toy.err])
    with TemporaryDirectory() as name:
        points, matrix, joined = (Path(name, file) for file in ("x.csv", "cov.txt", "both.csv"))
        np.savetxt(points, table, delimiter=",", header="x,dalpha_had,err", comments="")
        for title, delimiter in {"commas": ",", "blanks": None}.items():
            np.savetxt(matrix, cov, fmt="%.15e", delimiter=delimiter or " ")
            compare(f"a matrix file with {title}", cov, points, matrix, delimiter, options.repeats)
        hvpade.write(replace(toy, err=None, cov=cov, bins=None), joined)
        lines = joined.read_text("utf-8").splitlines()
        joined.write_text("\n".join(line for line in lines if line[0] != "#"), "utf-8")
        compare("covariance columns", cov, joined, None, ",", options.repeats)


if __name__ == "__main__":
    main()
