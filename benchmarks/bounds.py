"""The envelope under bounds beside Clarabel: the same answers, and how much sooner.

    python benchmarks/bounds.py                 # about a minute
    python benchmarks/bounds.py --cases 3000    # the figures of docs/bounds.md

Clarabel solves a cone programme over a grid of poles. This file builds it from the formulae alone,
and takes from hvpade only the data and the rows of the bounds. Times are CPU times on one thread.
"""

import argparse
import math
import time
from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import clarabel
import numpy as np
from scipy import sparse

import hvpade
from hvpade._base import Floats, quietly
from hvpade.inference import Cone, interval_of, whitened
from hvpade.physics import BOUNDS_NAMES, TRUTH_NAMES
from hvpade.solver import warm_up

ALPHA, MUON_MASS = 1 / 137.035999, 0.1056583745
# Poles for each unit of ln u. The coarse grid is good to about 0.1 in a_μ, and is the one timed.
COARSE, FINE = 25, 100
# Two answers are the same if their ends agree to this share of the interval's width.
SAME = 2e-3
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(200)


class Case(NamedTuple):
    data: hvpade.DataSet
    bounds: hvpade.Bounds
    x_max: float = 1.0
    delta_chi2: float = 1.0


def q2_of(x: Floats) -> Floats:
    return (x * MUON_MASS) ** 2 / (1 - x)


def a_mu_of_poles(u: Floats, x_max: float) -> Floats:
    """a_μ × 10¹¹ of Δα_had = Q²/(1 + uQ²), integrated in v = −ln(1 − x)."""
    top = 25.0 if x_max == 1 else -math.log1p(-x_max)
    v = top * (_NODES + 1) / 2
    q2 = q2_of(-np.expm1(-v))
    weights = top / 2 * _WEIGHTS * np.exp(-2 * v) * q2
    return 1e11 * ALPHA / math.pi * weights @ (1 / (1 + np.outer(q2, u)))


def pole_grid(bounds: hvpade.Bounds, density: int) -> list[tuple[Floats, float, float]]:
    """For each stretch of √s: its poles' u, and the least and the most weight on them all."""
    start, stretches = math.sqrt(bounds.threshold), []
    reached = start
    for low, high, r_low, r_high in (*bounds.ranges, (math.inf, math.inf, 0, math.inf)):
        if low > reached * (1.001 if reached == start else 1 + 1e-9):
            stretches.append((reached, low, 0, math.inf))
        if low < high == math.inf:
            octaves = pairwise(low * 2.0 ** np.arange(12))
            stretches += [(a, b, r_low, r_high) for a, b in octaves]
        elif low < high:
            stretches.append((low, high, r_low, r_high))
        reached = max(reached, high)
    cells = []
    for low, high, r_low, r_high in stretches:
        # Far above the data's Q², all poles look alike.
        top, bottom = max(low, start) ** -2, high**-2
        count = 2 + int(density * math.log((top + 0.3) / (bottom + 0.3)))
        weight = ALPHA / (3 * math.pi) * (low**-2 - bottom)
        u = np.geomspace(bottom + 0.3, top + 0.3, count) - 0.3
        cells.append((np.maximum(u, 0), r_low * weight, r_high * weight))
    return cells


class Programme:
    """The best fit as a quadratic programme, and each end as a second-order cone programme."""

    def __init__(self, case: Case, density: int, sums: Callable[[Floats], Floats] | None = None):
        data, cells = case.data, pole_grid(case.bounds, density)
        u = np.concatenate([poles for poles, _, _ in cells])
        x, weights = data.x[:, None], np.ones(1)
        if data.averaged:
            nodes, weights = np.polynomial.legendre.leggauss(16)
            x, weights = data.bins[:, :1] + np.diff(data.bins) * (nodes + 1) / 2, weights / 2
        q2 = q2_of(x)[..., None]
        columns = np.einsum("j,ijk->ik", weights, q2 / (1 + u * q2))
        self.factor = np.linalg.cholesky(np.diag(data.err**2) if data.cov is None else data.cov)
        design = np.linalg.solve(self.factor, columns)
        # Clarabel too gets only the directions that the data resolve, and weights of order one.
        unit = ALPHA / (3 * math.pi)
        basis, strengths, _ = np.linalg.svd(design, full_matrices=False)
        self.basis = basis[:, strengths * unit > 1e-7].T
        self.design = unit * self.basis @ design
        self.sums = unit * (sums(u) if sums else a_mu_of_poles(u, case.x_max))
        members = sparse.block_diag([np.ones((1, poles.size)) for poles, _, _ in cells], "csr")
        least, most = np.array([cell[1:] for cell in cells]).T / unit
        capped = np.isfinite(most)
        self.rows = sparse.vstack([-sparse.eye(u.size), -members, members[capped]])
        self.limits = np.concatenate([np.zeros(u.size), -least, most[capped]])
        self.delta_chi2 = case.delta_chi2

    def solve(self, values: Floats) -> tuple[float, float, float]:
        """The least χ² and the two ends, or NaN where Clarabel reports no solution."""
        white = np.linalg.solve(self.factor, values)
        target, (rank, count) = self.basis @ white, self.design.shape
        positive = clarabel.NonnegativeConeT(self.limits.size)
        fit = sparse.bmat([[self.design, -sparse.eye(rank)], [self.rows, None]], "csc")
        squares = sparse.diags(np.append(np.zeros(count), np.full(rank, 2.0)), format="csc")
        sides, cones = np.append(target, self.limits), [clarabel.ZeroConeT(rank), positive]
        chi2 = _least(squares, np.zeros(count + rank), fit, sides, cones)
        rows = sparse.vstack([self.rows, np.zeros((1, count)), self.design], "csc")
        sides = np.concatenate([self.limits, [math.sqrt(chi2 + self.delta_chi2)], target])
        cones, scale = [positive, clarabel.SecondOrderConeT(rank + 1)], np.abs(self.sums).max()
        flat = sparse.csc_matrix((count, count))
        low, high = (
            sign * scale * _least(flat, sign * self.sums / scale, rows, sides, cones)
            for sign in (1, -1)
        )
        return chi2 + float(np.sum((white - target @ self.basis) ** 2)), low, high


def _least(*problem: object) -> float:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    found = clarabel.DefaultSolver(*problem, settings).solve()
    return found.obj_val if str(found.status) in ("Solved", "AlmostSolved") else math.nan


def random_bounds(rng: np.random.Generator) -> hvpade.Bounds:
    """A preset, one with another tolerance and free region, or ranges with gaps and open ends."""
    kind = rng.integers(3)
    if kind == 0:
        return hvpade.Bounds.named(rng.choice(BOUNDS_NAMES[1:]))
    if kind == 1:
        low = rng.uniform(0, 1.5)
        free = (low, low + rng.uniform(0.05, 1))
        return hvpade.Bounds.named("measured", 10 ** rng.uniform(-2, 0), free)
    edges = [*np.sort(0.3 * 10 ** rng.uniform(0, 1.5, rng.integers(2, 9))), math.inf]
    rows = []
    for low, high in pairwise(edges):
        r_low = rng.uniform(0, 2) * (low > 0.6) * rng.integers(2)
        r_high = math.inf if high < math.inf and rng.random() < 0.2 else r_low + rng.uniform(0, 8)
        if rng.random() < 0.8 or high == math.inf:
            rows.append((low, high, r_low, r_high))
    return hvpade.Bounds(ranges=rows)


def random_case(seed: int) -> Case:
    """Any design, truth, bounds, x_max and Δχ². The data need not agree with the bounds."""
    rng = np.random.default_rng(seed)
    experiment = hvpade.Experiment(
        bins=int(rng.integers(3, 50)),
        window=(rng.uniform(0.05, 0.4), rng.uniform(0.7, 0.93)),
        luminosity=10 ** rng.uniform(6, 9),
        normalisation=1e-5 * (rng.random() < 0.3),
        beam_energy_error=0.003 * (rng.random() < 0.2),
        averaged=bool(rng.random() < 0.3),
        outside=[(rng.uniform(0.3, 3), rng.uniform(0.005, 0.1))] * (rng.random() < 0.3),
    )
    data = experiment.toy(seed, rng.choice(TRUTH_NAMES))
    x_max = 1.0 if rng.random() < 0.5 else 1 - 10 ** rng.uniform(-3, -0.5)
    return Case(data, random_bounds(rng), x_max, 10 ** rng.uniform(-0.7, 1.2))


def ours(case: Case) -> tuple[float, float, float]:
    """The least χ² and the two ends, which are NaN if the search did not converge."""
    with quietly():
        found = hvpade.envelope(case.data, bounds=case.bounds, delta_chi2=case.delta_chi2)
    search = found._search
    ends = search.ends(hvpade.observable(case.x_max), case.delta_chi2)
    if not all(each.converged(case.delta_chi2) for each in (search.best, *(e[1] for e in ends))):
        return math.nan, math.nan, math.nan
    return found.chi2, ends[0].value, ends[1].value


def difference(case: Case, density: int = FINE) -> float:
    """The larger difference of the two ends, as a share of the width; NaN if Clarabel fails."""
    _, low, high = ours(case)
    if math.isnan(low):
        return math.inf
    _, *theirs = Programme(case, density).solve(case.data.dalpha_had)
    return float(np.max(np.abs(np.subtract(theirs, (low, high)))) / (high - low))


def agreement(cases: int) -> bool:
    found, outcomes = [], Counter[str]()
    for seed in range(cases):
        case = random_case(seed)
        share = difference(case)
        if SAME < share < math.inf:
            # Clarabel's grid is the likelier cause, so it gets one that is ten times as fine.
            outcomes["needed a finer grid in Clarabel"] += 1
            share = difference(case, 10 * FINE)
        if math.isnan(share):
            outcomes["not solved by Clarabel"] += 1
        elif share > SAME:
            outcomes["differ" if share < math.inf else "not converged in hvpade"] += 1
            print(f"  seed {seed}: {share:.2g} of the width")
        else:
            found.append(share)
    print(
        f"{len(found):,} of {cases:,} random cases agree to {SAME:.1%} of the width: the median is "
        f"{np.median(found):.1g}, and the worst {max(found):.1g}."
    )
    for outcome, count in outcomes.items():
        print(f"  {count} {outcome}")
    return not (outcomes["differ"] or outcomes["not converged in hvpade"])


def milliseconds(work: Callable[[hvpade.DataSet], object], toys: list[hvpade.DataSet]) -> float:
    work(toys[0])
    start = time.process_time()
    for toy in toys:
        work(toy)
    return 1e3 * (time.process_time() - start) / len(toys)


def speed(name: str, toys: list[hvpade.DataSet]) -> None:
    case, a_mu = Case(toys[0], hvpade.Bounds.named(name)), hvpade.observable(1.0)
    cone, programme = Cone.of(case.data, case.bounds), Programme(case, COARSE)
    rivals = {
        "a further toy": (
            lambda toy: interval_of(cone, a_mu, 1.0, whitened(cone, toy)),
            lambda toy: programme.solve(toy.dalpha_had),
        ),
        "with its set-up": (
            lambda toy: ours(case._replace(data=toy)),
            lambda toy: Programme(case._replace(data=toy), COARSE).solve(toy.dalpha_had),
        ),
    }
    off = max(difference(case._replace(data=toy), COARSE) for toy in toys[:10])
    for what, (here, there) in rivals.items():
        fast, slow = milliseconds(here, 10 * toys), milliseconds(there, toys)
        print(f"{name:<13}{what:<17}{fast:>8.2f}{slow:>10.1f}{slow / fast:>7.0f}×{off:>12.0e}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=500, help="how many random cases to compare")
    parser.add_argument("--quick", action="store_true", help="50 cases, and fewer timed")
    options = parser.parse_args()
    warm_up()
    toys = [hvpade.Experiment().toy(seed, "knt18") for seed in range(10 if options.quick else 50)]
    print("bounds       one interval, ms   hvpade  Clarabel   ratio  difference")
    for name in BOUNDS_NAMES[1:]:
        speed(name, toys)
    raise SystemExit(0 if agreement(50 if options.quick else options.cases) else 1)


if __name__ == "__main__":
    main()
