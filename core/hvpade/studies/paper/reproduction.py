"""Everything in the paper, computed afresh."""

from dataclasses import dataclass
from itertools import count

import numpy as np

from ..._base import Progress, check_count, check_seed
from ...forms import PAPER_FORMS
from ...inference import Fits, SeriesApproximants, fit
from .. import Study, study
from . import published
from .comparison import AGREES, DIFFERS, INCONCLUSIVE, Comparison
from .exact_claims import exact_fits, section_6
from .series_claims import model_series, section_4, section_5
from .spread import CONSTRAINT_SCANS, Scan, constraint_scan, stopping_scan
from .toy_claims import section_7

MAX_REPORT_TOYS = 1_000_000


@dataclass(frozen=True, eq=False)
class Reproduction:
    """The paper's results, recomputed.

    `studies` holds one under `paper` constraints, which the comparisons use, and one under
    `physical`. `comparisons` and `scans` are grouped by name.
    """

    series: SeriesApproximants
    exact: Fits
    example: Fits
    studies: dict[str, Study]
    comparisons: dict[str, list[Comparison]]
    scans: dict[str, Scan]
    repeats: int
    scan_toys: int
    stopping_toys: int

    def tally(self, group: str) -> dict[str, int]:
        """How many comparisons of a group have each verdict."""
        verdicts = [comparison.verdict for comparison in self.comparisons[group]]
        return {verdict: verdicts.count(verdict) for verdict in (AGREES, INCONCLUSIVE, DIFFERS)}

    def held_by_published_bar(self, name: str) -> float:
        """How often the printed error bar, put on each `physical` fit, holds the truth."""
        result = self.studies["physical"]
        quoted = published.TABLE_1[name][0]
        miss = result.truth.a_mu() - result[name].values()
        return float(np.mean((miss <= float(quoted.up)) & (-miss <= float(quoted.down))))


def check_size(toys: int, seed: int) -> tuple[int, int]:
    """The arguments of `reproduce`, checked."""
    return check_count("The number of toys", toys, 100, MAX_REPORT_TOYS), check_seed(seed)


def reproduce(toys: int = 10_000, seed: int = 0, progress: Progress | None = None) -> Reproduction:
    """Recompute the paper. The scans and the repeats for sampling errors shrink with `toys`."""
    toys, seed = check_size(toys, seed)
    repeats = min(max(toys // 500, 4), 20)
    scan_toys, stopping_toys = max(toys // 5, 100), min(max(toys // 50, 10), 2_000)
    total = 3 + repeats + sum(map(len, CONSTRAINT_SCANS.values())) + stopping_toys
    done = count(1)

    def step() -> None:
        if progress:
            progress(next(done), total)

    def run(constraints: str, size: int, offset: int = 0) -> Study:
        result = study(toys=size, seed=(seed + offset) % 2**53, constraints=constraints)
        step()
        return result

    series, exact = model_series(), exact_fits()
    step()
    studies = {name: run(name, toys) for name in ("paper", "physical")}
    others = [run("paper", published.TOYS, offset) for offset in range(1, repeats + 1)]
    comparisons = {"4": section_4(series), "5": section_5(series), "6": section_6(exact)}
    comparisons |= {f"7, {k}": v for k, v in section_7(studies["paper"], others).items()}
    scans = {name: constraint_scan(name, scan_toys, seed, step) for name in CONSTRAINT_SCANS}
    scans["stopping"] = stopping_scan(exact, stopping_toys, seed, step)
    example = fit(studies["paper"].toy(0), PAPER_FORMS[:4], constraints="paper", replicas=0)
    return Reproduction(
        series, exact, example, studies, comparisons, scans, repeats, scan_toys, stopping_toys
    )
