"""Measure the table of harder cases in docs/choosing.md, and print it as Markdown.

python benchmarks/comparison.py [--quick]
"""

import argparse
from collections.abc import Iterable

import numpy as np

import hvpade
from hvpade import Comparison, Experiment, Truth
from hvpade._base import number_text, quietly
from hvpade.inference import LEAST_COVERAGE

CONTENDERS = "P2/2 D2/3 QED C3 C4 CL2 CL3 CL4"
# The other truths come out as knt18 does.
TRUTHS = "paper knt18 lattice-like"
# A pole this far (GeV²) stands for a linear term.
FAR = 1e8


def lookalikes(bounds: str) -> list[Truth]:
    """The spectra of least and greatest a_μ among those within 0.1σ of knt18's exact data."""
    allowed = hvpade.envelope(Experiment().exact("knt18"), bounds=bounds, delta_chi2=0.01)
    return [
        Truth([*each.poles, FAR], [*each.weights, FAR * each.linear], name)
        for name, each in zip(("lowest", "highest"), allowed.extremes(), strict=True)
    ]


def worst_cases(found: Comparison) -> dict[str, str]:
    """Each method's least coverage and greatest width."""
    cells = {}
    for method in found.methods:
        own = [found[method.name, truth] for truth in found.truths]
        held, width = min(each.held for each in own), np.max([each.width for each in own])
        mark = "**" if held >= LEAST_COVERAGE else ""
        star = "†" if any(found.outside(method.name, truth) for truth in found.truths) else ""
        cells[method.label] = f"{mark}{100 * held:.1f}{mark}{star} / {number_text(width, '.0f')}"
    return cells


def markdown(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    lines = [[*header], ["---"] * len([*header]), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="100 toys of 50 replicas")
    size = {"toys": 100, "replicas": 50} if parser.parse_args().quick else {}
    bright = {"experiment": Experiment(luminosity=10 * Experiment.luminosity)}
    cases = {
        "0.1× luminosity": {"experiment": Experiment(luminosity=0.1 * Experiment.luminosity)},
        "10× luminosity": bright,
        "lookalikes in `rho-free`": {"truths": lookalikes("rho-free")},
        "lookalikes, R ≥ 0": {"truths": lookalikes("none")},
        "the same at 10×": bright | {"truths": lookalikes("none")},
        "`window_w`": {"observable": "window_w"},
    }
    columns = []
    for case in cases.values():
        found = hvpade.compare(approximants=CONTENDERS, **{"truths": TRUTHS} | case | size)
        columns.append(worst_cases(found))
    rows = ([label, *(column[label] for column in columns)] for label in columns[0])
    print(markdown(["method", *cases], rows))
    for bounds in ("rho-free", "none"):
        print(f"Lookalikes, {bounds}:", *(f"{each.a_mu():.0f}" for each in lookalikes(bounds)))


if __name__ == "__main__":
    with quietly():
        main()
