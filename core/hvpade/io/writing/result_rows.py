"""A whole record as one CSV table, with a row for each number."""

from collections.abc import Iterator
from itertools import combinations

from ..._base import csv_table
from .entries import Record
from .result_tables import MEANINGS, SHARES, entries, provenance

_TAIL = {"a_mu": "a_mu_with_tail", "low": "low_with_tail", "high": "high_with_tail"}
_COLUMNS = {
    "fit": ("a_mu", "low", "high", "systematic", "chi2", "ndof", "p_value", "status", "note"),
    "study": ("a_mu", "low", "high", "systematic", "chi2", "ndof", *SHARES, "note"),
    "taylor": ("a_mu", "low", "high", "status", "note"),
}
# These follow, where any row has them.
_FURTHER = (*_TAIL.values(), "value", "unit", "cost", "held", "assumption")
_UNITS = "a_mu is in units of 1e-11. A row that is no a_mu has a value and a unit."


def results_csv(record: Record) -> str:
    """One row for each result."""
    rows = [(key, _flat(entry)) for key, _, entry in entries(record)]
    rows += [(f"ladder_{name}", _flat(entry)) for name, entry in record.get("ladder", {}).items()]
    rows += _further_rows(record)
    further = [name for name in _FURTHER if any(name in row for _, row in rows)]
    columns = [*_COLUMNS[record["kind"]], *further]
    comments = [*provenance(record), f"{_UNITS} {MEANINGS[record['kind']]}"]
    cells = ([key, *map(row.get, columns)] for key, row in rows)
    return csv_table(["name", *columns], cells, comments)


def _flat(entry: Record) -> Record:
    completed = {_TAIL[name]: value for name, value in entry.get("with_tail", {}).items()}
    return entry | (entry.get("shares") or {}) | completed


def _further_rows(record: Record) -> Iterator[tuple[str, Record]]:
    for name, entry in record.get("observables", {}).items():
        if "value" in entry:
            yield name, entry
        for form, own in entry["fits"].items():
            yield f"{name} {form}", own | {"unit": entry["unit"]}
        if "truth" in entry:
            yield f"{name} truth", {"value": entry["truth"], "unit": entry["unit"]}
    if found := record.get("correlations"):
        for (i, first), (j, second) in combinations(enumerate(found["names"]), 2):
            row = {"value": found["matrix"][i][j], "note": found["note"]}
            yield f"correlation_{first} {second}", row
    for entry in record.get("exclusions", ()):
        how = "nominal" if entry["nominal"] else f"from {entry['toys']} toys"
        row = {"value": entry["sigma"], "unit": "sigma", "status": how}
        yield f"exclusion_{entry['label']}", entry | row
    if budget := record.get("budget"):
        for source in budget["sources"]:
            row = {"value": source["adds"], "unit": "1e-11", "note": budget["note"]}
            yield f"budget_{source['name']}", row
            if source["pull"]:
                yield f"pull_{source['name']}", source["pull"] | {"unit": "sigma"}
    for truth in record.get("own_coverage", {}).get("truths", ()):
        yield f"coverage_{truth['name']}", {"held": truth["held"]}
