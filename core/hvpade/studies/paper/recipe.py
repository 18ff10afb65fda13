"""The four columns of the paper's Table 2, for any toy study."""

from dataclasses import dataclass
from functools import lru_cache

from ..._base import Estimate
from ...data import DataSet
from ...forms import Constraints
from ...inference import fit
from ...physics import Truth
from .. import Study


@dataclass(frozen=True)
class Entry:
    """A median with its 68% interval, and a systematic error where one is measured."""

    estimate: Estimate
    systematic: float | None = None
    note: str = ""


def final_results(study: Study, x_max: float) -> dict[str, Entry]:
    """`pade`, `dlog`, `qed` and `data`, leaving out those whose forms were not fitted."""
    entries = {}
    for family in ("pade", "dlog"):
        if final := study.final(family, x_max):
            entries[family] = Entry(final.estimate, final.systematic, final.note)
    if "QED" in study:
        qed = study["QED"].a_mu(x_max)
        bias = _qed_bias(study.exact, study.truth, study.constraints)
        entries["qed"] = Entry(qed, bias * qed.value if bias and qed.value else None)
    return entries | {"data": Entry(study.data_sets(x_max))}


@lru_cache(maxsize=8)
def _qed_bias(exact: DataSet, truth: Truth, constraints: Constraints) -> float | None:
    """The template's relative error on exact data, which the paper takes as its systematic."""
    # Without weights, an outside point would count for more than the whole experiment.
    data = exact if exact.outside.any() else exact.unweighted()
    value = fit(data, "QED", constraints=constraints, replicas=0)["QED"].a_mu().value
    return None if value is None else abs(value / truth.a_mu() - 1)
