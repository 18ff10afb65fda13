"""An estimate as an entry of a record, and back."""

import math
from collections.abc import Iterable
from typing import Any

from ..._base import Estimate, Finding

Record = dict[str, Any]

_INFINITE_END = "infinite-end"


def entry_of(estimate: Estimate, key: str = "a_mu") -> Record:
    """Its value under `key`, its ends and its findings, which tell of any end that is infinite."""
    sides = {"below": estimate.low, "above": estimate.high}
    endless = [side for side, end in sides.items() if end is not None and math.isinf(end)]
    if endless and _INFINITE_END not in {each.code for each in estimate.findings}:
        text = f"Nothing bounds it from {' or '.join(endless)}: the interval has no end there."
        estimate = estimate.noting(Finding.note(_INFINITE_END, text))
    numbers = {key: estimate.value, "low": estimate.low, "high": estimate.high}
    return numbers | remarks_of(estimate.findings)


def remarks_of(findings: Iterable[Finding]) -> Record:
    """Findings as one `note`, and one by one."""
    listed = tuple(findings)
    return {"note": Estimate(None, findings=listed).note, "findings": findings_of(listed)}


def findings_of(findings: Iterable[Finding]) -> list[Record]:
    """Each finding once, with its code and level."""
    return [{"code": f.code, "level": f.level, "text": f} for f in dict.fromkeys(findings)]


def estimate_of(entry: Record) -> Estimate:
    """The estimate that an entry holds."""
    found = (Finding(f["text"], f["code"], f["level"]) for f in entry.get("findings", ()))
    value = entry["a_mu"] if "a_mu" in entry else entry.get("value")
    return Estimate(value, entry.get("low"), entry.get("high"), tuple(found))


def completed(entry: Record) -> Estimate:
    """The same with the tail, if one was added."""
    return estimate_of(entry | entry.get("with_tail", {}))


def by_text(findings: Iterable[tuple[str, Finding]]) -> list[str]:
    """A line for each different finding, which opens with all the names that carry it."""
    names: dict[str, dict[str, None]] = {}
    for name, finding in findings:
        names.setdefault(finding, {})[name] = None
    return [f"{', '.join(each)}: {text}" for text, each in names.items()]
