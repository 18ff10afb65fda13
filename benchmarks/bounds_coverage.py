"""How honest the envelope is under bounds: the simulations behind docs/bounds.md.

    python benchmarks/bounds_coverage.py edges        # also writes the table that is shipped
    python benchmarks/bounds_coverage.py violations
    python benchmarks/bounds_coverage.py calibration

Each takes about two minutes of one core. With --quick it has a tenth of the toys, and only prints.
"""

import argparse
import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

import hvpade
from hvpade import Bounds, Experiment, Truth
from hvpade._base import Floats, Table, csv_table, number_text, quietly
from hvpade.inference.coverage_table import EDGES_FILE, LUMINOSITY_FACTORS, Cell
from hvpade.io.writing.files import write_atomically
from hvpade.physics import BOUNDS_NAMES, Curve
from hvpade.physics.bounds import PRESETS, RHO_REGION
from hvpade.studies import envelope_toys
from hvpade.studies.coverage_study.calibration import edge_spectra

ROOT = Path(__file__).resolve().parents[1]
SEED, A_MU = 0, hvpade.observable("a_mu")
REGIONS = {"below the ρ": (0, 0.6), "the ρ": RHO_REGION, "above the ρ": (0.9, math.inf)}
# The side of its limits that each range is on, from its √s.
PATTERNS: dict[str, Callable[[Floats], Floats]] = {
    "all high": np.ones_like,
    "all low": lambda energy: -np.ones_like(energy),
    "rising": lambda energy: np.where(energy > 0.775, 1, -1),
    "falling": lambda energy: np.where(energy > 0.775, -1, 1),
    "peaked": lambda energy: np.where((energy > 0.45) & (energy < 1.8), 1, -1),
    "hollow": lambda energy: np.where((energy > 0.45) & (energy < 1.8), -1, 1),
}


def experiment(factor: float) -> Experiment:
    return Experiment(luminosity=factor * Experiment.luminosity)


def measured_times(factor: Callable[[Floats], Floats], name: str) -> Truth:
    """One pole in the middle of each range, with its measured weight times a factor."""
    low, high, weight, _ = np.array(Bounds.named("measured", tolerance=0).cells).T
    poles = 2 / (low + high)
    return Truth(poles, weight * poles * factor(np.sqrt(poles)), name)


def on_the_edge(bounds: Bounds) -> dict[str, Curve]:
    """Spectra with every bounded range on a limit. The free ones keep their measured mean."""
    if not bounds.ranges:
        return {}
    tolerance, (free_low, free_high) = PRESETS[bounds.name][0], PRESETS[bounds.name][1] or (0, 0)

    def spectrum(name: str) -> Truth:
        def factor(energy: Floats) -> Floats:
            free = (energy > free_low) & (energy < free_high)
            return 1 + tolerance * PATTERNS[name](energy) * ~free

        return measured_times(factor, name)

    return {name: spectrum(name) for name in PATTERNS}


def edges(toys: int, write: bool) -> Table:
    """Each preset on `knt18`, on the spectra on its limits, and on extremes that fit `knt18`."""
    rows, shown = [], []
    for name, factor in tqdm([(n, f) for n in BOUNDS_NAMES for f in LUMINOSITY_FACTORS]):
        exact, bounds = experiment(factor).exact("knt18"), Bounds.named(name)
        extremes = edge_spectra(hvpade.envelope(exact, bounds=bounds), A_MU, 16)
        spectra = {"knt18": Truth.named("knt18"), **on_the_edge(bounds), **extremes}
        found = {
            label: envelope_toys(exact, spectrum, bounds, toys=toys, seed=SEED)
            for label, spectrum in spectra.items()
        }
        for label, each in found.items():
            numbers = [round(getattr(each, field), 4) for field in Cell._fields]
            rows.append([name, label, factor, *numbers, toys, SEED])
        worst = min(found, key=lambda label: found[label].held)
        held, width, *_ = found["knt18"].cells()
        shown.append((name, f"{factor:g}×", width, held, found[worst].cells()[0], worst))
    if write:
        header = ["bounds", "spectrum", "luminosity_factor", *Cell._fields, "toys", "seed"]
        comment = "Written by benchmarks/bounds_coverage.py. Width and bias are medians, in 1e-11."
        write_atomically(ROOT / "core/hvpade" / EDGES_FILE, csv_table(header, rows, [comment]))
    header = ["bounds", "luminosity", "width", "held knt18", "held the worst", "which is"]
    return Table(f"Coverage at Δχ² = 1 over {toys:,} toys", header, shown)


def changed(region: str, change: float) -> Truth:
    low, high = REGIONS[region]
    name = f"{region} {number_text(change, '+.0%')}"
    return measured_times(lambda energy: 1 + change * ((energy > low) & (energy < high)), name)


def violations(toys: int) -> Table:
    """How often a truth outside the bounds is noticed, and what the other toys report."""
    cases = [("rho-free", Truth.named(name)) for name in ("knt18", "paper")]
    cases += [("rho-free", changed("above the ρ", c)) for c in (0.1, 0.3, 1, 2, -0.5)]
    cases += [("rho-free", changed("below the ρ", c)) for c in (0.3, 0.5, 1, -0.5)]
    cases += [("measured", changed("the ρ", c)) for c in (0.3, 0.5)]
    rows = []
    for name, truth in tqdm(cases):
        row = [name, truth.name]
        for factor in (1, 10):
            exact, true_value = experiment(factor).exact(truth), truth.a_mu()
            noise = np.random.default_rng(SEED).standard_normal((toys, len(exact)))
            missed = []
            for seed, each in enumerate(noise):
                toy = replace(exact, dalpha_had=exact.dalpha_had + each * exact.err)
                found = hvpade.envelope(toy, bounds=name)
                # The test of `warnings`, with a quarter of its toys.
                if found.cost <= 1 or not found.conflict(toys=100, seed=seed).findings:
                    search = found._search
                    low, high = (end.value - true_value for end in search.ends(A_MU, 1))
                    missed.append((search.value(A_MU) - true_value, low <= 0 <= high))
            row.append(f"{1 - len(missed) / toys:.0%}")
            if len(missed) < toys / 10:
                row += ["", ""]
            else:
                bias, held = np.array(missed).T
                row += [number_text(np.median(bias), "+.0f"), f"{held.mean():.0%}"]
        rows.append(row)
    header = ["bounds", "truth", "noticed", "bias", "held", "noticed at 10×", "bias", "held"]
    line = "Bias and coverage are those of the toys in which the conflict went unnoticed."
    return Table(f"Truths outside the bounds, over {toys:,} toys", header, rows, lines=[line])


def calibration(toys: int) -> Table:
    """Calibrate, and check on the spectra on the limits, which it never saw, with another seed."""
    exact, rows = Experiment().exact("knt18"), []
    cases = [("rho-free", 1e6), ("rho-free", 16), ("measured", 1e6), ("none", 1e6)]
    for name, within in tqdm(cases):
        allowed = hvpade.envelope(exact, bounds=name)
        found = hvpade.calibrate(allowed, within=within, toys=toys, seed=SEED)
        options = {"delta_chi2": found.delta_chi2, "toys": toys, "seed": SEED + 1}
        others = [
            envelope_toys(exact, spectrum, name, **options)
            for spectrum in on_the_edge(allowed.bounds).values()
        ]
        held = [each.held for each in (*others, *found.checks.values())]
        before, after = ((e.high - e.low) / 2 for e in (allowed.a_mu(), found.estimate))
        typical = found.checks["knt18"].width / 2
        numbers = f"{found.delta_chi2:.2f}", *(f"±{e:.1f}" for e in (before, after, typical))
        checked = f"{min(held):.1%} to {max(held):.1%} of {len(held)}"
        rows.append((name, f"{within:g}", *numbers, checked, found.worst))
    header = ["bounds", "within", "Δχ²", "before", "after", "on toys", "held others", "set by"]
    return Table(f"Calibrated on exact knt18 data, with {toys:,} toys", header, rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", choices=["edges", "violations", "calibration"])
    parser.add_argument("--quick", action="store_true", help="a tenth of the toys")
    options = parser.parse_args()
    share = 10 if options.quick else 1
    with quietly():
        if options.study == "edges":
            print(edges(2000 // share, write=not options.quick))
        elif options.study == "violations":
            print(violations(200 // share))
        else:
            print(calibration(2000 // share))


if __name__ == "__main__":
    main()
