"""How the spread of a_μ over toys depends on the choices that the paper leaves open."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base import Estimate, Floats, InputError
from ...forms import DLOG, PAPER_POLE_FLOOR, Approximant, Constraints, parse_form
from ...inference import Fits, median_and_interval
from ...physics import TWO_PION_THRESHOLD
from .. import Study, study
from .penalised import PenalisedChi2, nelder_mead

FORMS = ("P2/2", "P3/2", "D1/2", "D2/3", "D3/3")
TOLERANCES = (1.0, 0.1, 0.01, 1e-3, 1e-4)


@dataclass(frozen=True)
class Spread:
    """One form under one choice: a_μ over the toys that count, and their share of all toys.

    `excess` is the median χ² above the true minimum, where the minimiser stopped early.
    """

    a_mu: Estimate
    kept: float
    excess: float | None = None


# The label of each choice, and under it the spread of each form.
Scan = Mapping[str, Mapping[str, Spread]]


def _keeping_all(**choices: Any) -> Constraints:
    return Constraints("paper", discard_defects=False, **choices)


# Each scan moves one choice. Only the last discards, so the others compare the same toys.
CONSTRAINT_SCANS = {
    "threshold": {
        f"{t:.3g}": Constraints("physical", threshold=t)
        for t in (PAPER_POLE_FLOOR, 0.01, 0.03, TWO_PION_THRESHOLD, 0.15, 0.3)
    },
    "floor": {f"{u:g}": _keeping_all(p22_floor=u) for u in (0, 0.01, 0.1, 0.3, 0.6, 1)},
    "discarding": {"none": _keeping_all()}
    | {f"{t:g}": Constraints("paper", defect_tolerance=t) for t in (1e-5, 1e-4, 1e-3, 1e-2)},
}


def spreads(result: Study) -> dict[str, Spread]:
    """The spread of each form in a study."""
    return {name: Spread(fits.a_mu(), float(fits.kept.mean())) for name, fits in result.items()}


def constraint_scan(name: str, toys: int, seed: int, step: Callable[[], None]) -> Scan:
    """One of `CONSTRAINT_SCANS`, calling `step` after each of its studies."""
    scan = {}
    for label, constraints in CONSTRAINT_SCANS[name].items():
        forms = FORMS[:1] if name == "floor" else FORMS
        scan[label] = spreads(study(None, forms, toys=toys, seed=seed, constraints=constraints))
        step()
    return scan


def stopping_scan(exact: Fits, toys: int, seed: int, step: Callable[[], None]) -> Scan:
    """Nelder–Mead from the `exact` fits at each tolerance, then the same toys' true minima."""
    converged = study(None, FORMS, toys=toys, seed=seed, constraints=_keeping_all(p22_floor=0))
    starts = {name: paper_start(exact, name) for name in FORMS}
    values, chi2 = np.empty((2, len(FORMS), toys, len(TOLERANCES)))
    for toy in range(toys):
        data = converged.toy(toy)
        for index, name in enumerate(FORMS):
            objective = PenalisedChi2(parse_form(name), data)
            stops = nelder_mead(objective, starts[name], TOLERANCES)
            values[index, toy] = [_a_mu(objective.approximant(point)) for point, _ in stops]
            chi2[index, toy] = [reached for _, reached in stops]
        step()
    scan = {
        f"{tolerance:g}": {
            name: Spread(
                median_and_interval(values[index, :, stage]),
                float(np.isfinite(values[index, :, stage]).mean()),
                float(np.median(chi2[index, :, stage] - converged[name].chi2)),
            )
            for index, name in enumerate(FORMS)
        }
        for stage, tolerance in enumerate(TOLERANCES)
    }
    return scan | {"converged": spreads(converged)}


def paper_start(exact: Fits, name: str) -> Floats:
    """The exact-data solution, in the order of parameters that `PenalisedChi2` takes."""
    found = exact[name].paper_parameters
    order = list(found)
    if exact[name].form.family == DLOG:
        cuts = [f"{letter}{n}" for n in range(1, exact[name].form.m) for letter in ("r", "gamma")]
        order = ["f0", *cuts, *(["beta"] if "beta" in found else [])]
    return np.array([found[key].real for key in order])


def _a_mu(curve: Approximant) -> float:
    try:
        return curve.a_mu()
    except InputError:
        return np.nan
