"""The numbers in the paper's section 7: fits to toy data."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base import Estimate
from ...inference import median_and_interval
from ...physics import q2_from_x
from .. import Study
from . import published
from .comparison import AGREES, INCONCLUSIVE, Comparison, bound, number, percent_off
from .exact_claims import TOP_PAIRS
from .published import COLUMNS, Quoted
from .recipe import Entry, final_results
from .series_claims import orderings


class _Claim(NamedTuple):
    group: str
    quantity: str
    published: str
    value: float | None
    few: bool = False
    note: str = ""
    compare: Callable[..., Comparison] = number


def section_7(study: Study, repeats: Sequence[Study]) -> dict[str, list[Comparison]]:
    """Compare `study` with the paper, in groups. `repeats` are studies of the paper's size.

    Their scatter is the sampling error of the printed number; that of `study` is added to it.
    """
    scattered = np.array([[claim.value for claim in _claims(one)] for one in repeats], dtype=float)
    both = math.sqrt(1 + published.TOYS / study.toys)
    groups = {"text": _set_up(study)}
    for claim, values in zip(_claims(study), scattered.T, strict=True):
        found = values[np.isfinite(values)]
        error = both * float(found.std(ddof=1)) if found.size > 1 else 0.0
        value = math.nan if claim.value is None else claim.value
        comparison = claim.compare(claim.quantity, claim.published, value, claim.note, error=error)
        if claim.few and comparison.verdict == AGREES:
            comparison = replace(comparison, verdict=INCONCLUSIVE)
        groups.setdefault(claim.group, []).append(comparison)
    return groups


def qed_parameters(study: Study) -> dict[str, Estimate]:
    """The medians and intervals of the QED template's K and M."""
    fits = study["QED"]
    return {name: median_and_interval(v[fits.kept]) for name, v in fits.paper_parameters.items()}


def _set_up(study: Study) -> list[Comparison]:
    relative = 100 * study.exact.err / study.exact.dalpha_had
    share = 100 * study.truth.a_mu(0.99) / study.truth.a_mu()
    ends = ((0.93, "-0.138"), (0.99, "-1.1"), (0.995, "-2.2"), (0.997, "-3.7"))
    reconstructed = "The errors are reconstructed from counting statistics."
    medians = {name: study[name].a_mu().value for name in published.TABLE_1}
    return [
        number("Error of the first bin (%)", "6.7", relative[0], reconstructed),
        number("Error of the last bin (%)", "0.7", relative[-1]),
        *(number(f"t at x = {x} (GeV²)", t, -float(q2_from_x(x))) for x, t in ends),
        number("Share of a_μ below x = 0.99 (%)", "99.1", share),
        number("Share of a_μ above it (%)", "0.9", 100 - share),
        *orderings("The {} medians bracket a_μ", medians, study.truth.a_mu()),
    ]


def _claims(study: Study) -> Iterator[_Claim]:
    finals = {x_max: final_results(study, x_max) for x_max in published.X_MAXES}
    for name, share in published.DISCARDED_PERCENT.items():
        discarded = 100 * study[name].discarded.mean()
        yield _Claim("text", f"{name}: fits discarded (%)", share, discarded)
    for family, limit in (("pade", "0.06"), ("dlog", "0.05")):
        title, few = COLUMNS[family], _few(study, *TOP_PAIRS[family])
        pairs = [
            (row[family].estimate.value, row["data"].estimate.value) for row in finals.values()
        ]
        off = max((percent_off(a, b) for a, b in pairs if a and b), default=None)
        yield _Claim(
            "text", f"{title}: distance from the data sets (%)", limit, off, few, compare=bound
        )
        near, far = (finals[x_max][family].estimate.errors for x_max in (0.99, 1.0))
        saved = 100 * (1 - sum(near) / sum(far)) if near and far and sum(far) else None
        yield _Claim("text", f"{title}: error saved by x_max = 0.99 (%)", "25", saved, few)
    k, m = (qed_parameters(study)[name] for name in "KM")
    value, low, high = (end and end / 2 for end in (k.value, k.low, k.high))
    half_k = Estimate(value, low, high)
    twice = "Twice the printed K, as in section 6."
    yield _Claim("text", "QED: K (GeV⁻²)", published.QED_K.value, k.value, note=twice)
    yield from _parts("text", "QED: K/2 (GeV⁻²)", published.QED_K, Entry(half_k))
    yield from _parts("text", "QED: M (GeV²)", published.QED_M, Entry(m))
    for name, (a_mu, chi2) in published.TABLE_1.items():
        fits, few = study[name], _few(study, name)
        yield from _parts("table 1", f"{name}: a_μ", a_mu, Entry(fits.a_mu()), few)
        yield from _parts("table 1", f"{name}: χ²/ndof", chi2, Entry(fits.chi2_per_dof()), few)
    for column, title in COLUMNS.items():
        for x_max, row in published.TABLE_2.items():
            label = f"{title}, x_max = {x_max:g}"
            few = _few(study, *TOP_PAIRS.get(column, ()))
            yield from _parts("table 2", label, row[column], finals[x_max][column], few)


def _few(study: Study, *names: str) -> bool:
    return any(study[name].warning for name in names)


def _parts(
    group: str, label: str, quoted: Quoted, entry: Entry, few: bool = False
) -> Iterator[_Claim]:
    down, up = entry.estimate.errors or (None, None)
    yield _Claim(group, label, quoted.value, entry.estimate.value, few)
    yield _Claim(group, f"{label}, error up", quoted.up, up, few)
    yield _Claim(group, f"{label}, error down", quoted.down, down, few)
    if quoted.systematic is not None:
        yield _Claim(group, f"{label}, systematic", quoted.systematic, entry.systematic, few)
