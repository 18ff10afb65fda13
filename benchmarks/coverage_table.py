"""Measure the coverage table that decides the headline, and write it to the package and the docs.

    python benchmarks/coverage_table.py             # about five minutes of one core
    python benchmarks/coverage_table.py --toys 100  # a quick look, which writes nothing
    python benchmarks/coverage_table.py --figure    # draws docs/coverage.svg again

The seed, the intervals and the rule were fixed before the table was first made.
"""

import argparse
from io import StringIO
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure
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
    measured_on_edges,
    parse_table,
    table_text,
    title_of,
)
from hvpade.io.writing.files import write_atomically
from hvpade.studies.coverage_study.simulation import coverage

ROOT = Path(__file__).resolve().parents[1]
TOYS, REPLICAS, SEED = 1000, 200, 0
# Below 1, an envelope holds less than 68% wherever the data fix a_μ well, so none is a candidate.
DELTA_CHI2 = (1.0, 4.0)
SHIFTS, COLOURS = (-0.22, 0, 0.22), ("#56b4e9", "#000000", "#e69f00")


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


def draw(table: Table, edges: Table) -> str:
    """For each interval and luminosity, the least to the greatest coverage over the truths."""
    rows = [(title_of(name), cells) for name, cells in table.cells.items()]
    rows += [(f"Envelope at the edges of “{name}”", cells) for name, cells in edges.cells.items()]
    figure = Figure(figsize=(7.5, 0.3 * len(rows) + 1), layout="constrained")
    axes = figure.subplots()
    axes.axvspan(-2, 100 * LEAST_COVERAGE, color="#d55e00", alpha=0.07, linewidth=0)
    axes.axvline(68.3, color="0.3", linestyle="--", linewidth=0.8)
    axes.axhline(len(table.cells) - 0.5, color="0.6", linewidth=0.8)
    margin = {"transform": axes.get_yaxis_transform(), "ha": "right", "va": "center"}
    axes.text(1.11, -1.1, "width at 1×", **margin)
    for row, (_, cells) in enumerate(rows):
        for factor, shift, colour in zip(LUMINOSITY_FACTORS, SHIFTS, COLOURS, strict=True):
            held = [100 * cell.held for (_, at), cell in cells.items() if at == factor]
            label = None if row else f"{factor:g}× luminosity"
            look = {"color": colour, "label": label, "linewidth": 2, "markersize": 3}
            axes.plot([min(held), max(held)], [row + shift] * 2, "o-", **look)
        axes.text(1.11, row, f"{cells['knt18', 1].width:.0f}", **margin)
    axes.set_yticks(range(len(rows)), [title for title, _ in rows])
    axes.set(xlim=(-2, 102), ylim=(len(rows) - 0.4, -0.6), xlabel="held the truth (% of toys)")
    axes.legend(loc="lower left", frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    written = StringIO()
    with rc_context({"svg.hashsalt": "hvpade"}):
        figure.savefig(written, format="svg", metadata={"Date": None, "Creator": None})
    return written.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--toys", type=int, default=TOYS, help="with another number, only print")
    parser.add_argument("--figure", action="store_true", help="only draw the shipped tables")
    options = parser.parse_args()
    text = table_text() if options.figure else measure(options.toys)
    table = parse_table(text)
    if options.toys == TOYS:
        write_atomically(ROOT / "core/hvpade" / TABLE_FILE, text)
        write_atomically(ROOT / "docs/coverage.svg", draw(table, measured_on_edges()))
    for name in sorted(table.cells, key=table.width):
        least, most = table.held_range(name)
        print(f"{title_of(name):<24}{least:>7.1%} to {most:>6.1%}, {table.width(name):5.0f} wide")
    print(f"Recommended: {title_of(table.recommended)}")


if __name__ == "__main__":
    main()
