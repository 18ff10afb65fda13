"""Measure the coverage table that decides the headline, and write it to the package and the docs.

    python benchmarks/coverage_table.py

The seed, the intervals and the rule were fixed before the table was first made.
"""

import argparse
import re
from pathlib import Path

from tqdm import tqdm

from hvpade import Experiment
from hvpade._base import csv_table
from hvpade.inference.coverage_table import (
    LEAST_COVERAGE,
    LUMINOSITY_FACTORS,
    SCENARIOS,
    TABLE_FILE,
    Cell,
    Table,
    parse_table,
    title_of,
)
from hvpade.io.writing.files import write_atomically
from hvpade.physics.truths import PUBLISHED_TRUTHS, TRUTH_NAMES
from hvpade.studies.coverage_study.simulation import coverage

ROOT = Path(__file__).resolve().parents[1]
TOYS, REPLICAS, SEED = 1000, 200, 0
# Below 1, an envelope holds less than 68% wherever the data fix a_μ well, so none is a candidate.
DELTA_CHI2 = (1.0, 4.0)


def measure(toys: int) -> str:
    rows = []
    for truth, factor in tqdm(SCENARIOS, unit="scenario"):
        result = coverage(
            Experiment(luminosity=factor * Experiment.luminosity),
            truth=truth,
            toys=toys,
            replicas=REPLICAS,
            seed=SEED,
            delta_chi2=DELTA_CHI2,
        )
        for name, intervals in result.intervals().items():
            numbers = [round(getattr(intervals, field), 4) for field in Cell._fields]
            rows.append([name, truth, factor, *numbers, toys, REPLICAS, SEED])
    header = ["interval", "truth", "luminosity_factor", *Cell._fields, "toys", "replicas", "seed"]
    comment = (
        "Written by benchmarks/coverage_table.py. Width and bias are medians in units of 1e-11."
    )
    return csv_table(header, rows, [comment])


def cell_text(cell: Cell) -> str:
    held = f"{100 * cell.held:.1f} ± {100 * cell.held_error:.1f}"
    held = held if cell.held < LEAST_COVERAGE else f"**{held}**"
    return f"{held} / {cell.width:.0f} / {round(cell.bias):+d}".replace("-", "−")


def markdown(table: Table) -> str:
    rows = [
        ["interval", "luminosity", *PUBLISHED_TRUTHS],
        ["---"] + ["---:"] * (1 + len(TRUTH_NAMES)),
    ]
    for name, cells in table.cells.items():
        for factor in LUMINOSITY_FACTORS:
            title = title_of(name) if factor == LUMINOSITY_FACTORS[0] else ""
            texts = [cell_text(cells[truth, factor]) for truth in PUBLISHED_TRUTHS]
            rows.append([title, f"{factor:g}×", *texts])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--toys", type=int, default=TOYS, help="with another number, only print")
    toys = parser.parse_args().toys
    text = measure(toys)
    table = parse_table(text)
    if toys == TOYS:
        page = ROOT / "docs/coverage.md"
        shown = re.compile(r"^\| interval \| luminosity .*\n(?:\|.*\n)*", re.MULTILINE)
        write_atomically(ROOT / "core/hvpade" / TABLE_FILE, text)
        write_atomically(page, shown.sub(markdown(table), page.read_text("utf-8")))
    print(markdown(table))
    for name in sorted(table.cells, key=table.width):
        least, most = table.held_range(name)
        print(f"{title_of(name):<24}{least:>7.1%} to {most:>6.1%}, {table.width(name):5.0f} wide")
    print(f"Recommended: {title_of(table.recommended)}")


if __name__ == "__main__":
    main()
