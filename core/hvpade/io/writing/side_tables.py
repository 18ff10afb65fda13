"""The tables that stand beside a record's main one, and its closing lines."""

from collections.abc import Iterator

from ..._base import Cell, Estimate, Printed, Share, Table, number_text, warnings_in
from ...physics import Truth, label_of
from .entries import Record, by_text, completed, estimate_of
from .result_tables import doubts_on_forms

_SIDE_BY_SIDE = 3


def observable_tables(record: Record) -> Iterator[Table]:
    """Each observable from the envelope and from every form, a few to a table."""
    listed = list(record.get("observables", {}).values())
    for first in range(0, len(listed), _SIDE_BY_SIDE):
        yield _observables(record, listed[first : first + _SIDE_BY_SIDE])


def _observables(record: Record, listed: list[Record]) -> Table:
    found = [(name, [entry["fits"][name] for entry in listed]) for name in listed[0]["fits"]]
    assumptions = []
    if "envelope" in record:
        found.insert(0, ("envelope", listed))
        assumptions = [f"Envelope: Δχ² = {listed[0]['delta_chi2']:g}. {listed[0]['assumption']}"]
    rows: list[list[Cell]] = []
    notes = []
    for name, row in found:
        estimates = list(map(estimate_of, row))
        pairs = zip(listed, estimates, strict=True)
        doubted = [entry["symbol"] for entry, estimate in pairs if estimate.level == "warning"]
        rows.append([name, *estimates, f"do not quote {', '.join(doubted)}" if doubted else ""])
        notes += [(name, finding) for each in estimates for finding in each.findings]
    if record["kind"] == "study":
        rows.insert(1, ["it held the truth", *(Share(entry["held"]) for entry in listed), ""])
    if record.get("truth"):
        rows.append(["truth", *(Estimate(entry["truth"]) for entry in listed), ""])
    return Table(
        "Other observables, blinded" if "blinded" in record else "Other observables",
        ["", *(entry["label"] for entry in listed), ""],
        rows,
        lines=[*assumptions, *by_text(notes)],
        words=range(len(listed) + 2),
    )


def hybrid_table(record: Record) -> Table:
    """A study's estimates that use each form only where there are no data."""
    rows = [(name, estimate_of(fit["hybrid"])) for name, fit in record["fits"].items()]
    spreads = [
        f"{form}'s {name}: " + "{median:.5g} ({low:.5g} to {high:.5g})".format(**spread)
        for form, fit in record["fits"].items()
        for name, spread in fit.get("parameters", {}).items()
        if spread["median"] is not None
    ]
    title = "With the data inside the window, and the approximant only outside it"
    return Table(title, (), rows, lines=[*doubts_on_forms(record), *spreads])


def tail_table(record: Record) -> Table:
    """Each form's a_μ, completed."""
    tail = record["tail"]
    title = f"{label_of(1)} with the tail of {tail['a_mu']:g} ± {tail['error']:g}"
    rows = [(name, completed(fit)) for name, fit in record["fits"].items()]
    return Table(title, (), rows, lines=doubts_on_forms(record))


def closing_table(record: Record, truth: Truth | None = None) -> Table:
    """The result, its assumption and its warnings, which stay in view when the rest has gone by."""
    envelope = record["envelope"]
    x_max, how = (1.0, ", with the tail") if "tail" in record else (record["x_max"], "")
    symbol = label_of(x_max) + (", blinded," if "blinded" in record else "")
    shown = [record[key] for key in ("headline", "envelope", "calibrated") if key in record]
    findings = dict.fromkeys(each for entry in shown for each in estimate_of(entry).findings)
    findings |= dict.fromkeys(warnings_in(record["data"]["notes"]))
    warnings = [("Warning", each) for each in findings if each.level == "warning"]
    ends = Printed(completed(envelope), digits=1).ends
    if headline := record.get("headline"):
        title = headline["title"]
        if headline["threshold"] != envelope["threshold"]:
            title += f", threshold {headline['threshold']:.3g} GeV²"
        # Coverage is measured for the envelope, whose Δχ² need not be the result's.
        stored, own = headline["coverage"], record.get("own_coverage", {}).get("sentence")
        if own and all(headline[key] == envelope[key] for key in ("delta_chi2", "threshold")):
            stored, own = own, None
        least = f"{envelope['chi2']:.2f}" if "chi2" in envelope else "its least"
        rows = [
            ("Result", f"{symbol} = {completed(headline)}{how}  ({title})"),
            *warnings,
            ("", stored),
            (
                "Envelope",
                f"{ends}: all Stieltjes functions with χ² ≤ {least} + {envelope['delta_chi2']:g} "
                f"and a threshold of {envelope['threshold']:.3g} GeV²",
            ),
            ("", own),
        ]
    else:
        held = Share(envelope["held"], envelope["held_error"])
        text = (
            f"{symbol} = {completed(envelope)}{how}: the medians of its value and of its ends, at "
            f"Δχ² = {envelope['delta_chi2']:g}. A toy's own interval held the truth in {held}."
        )
        rows = [("Envelope", text), *warnings]
    rows.append(("Bounds", envelope["assumption"]))
    if (conflict := record.get("conflict")) and not conflict["disagree"]:
        rows.append(("", conflict["sentence"]))
    if calibrated := record.get("calibrated"):
        rows.append(("Calibrated", f"{completed(calibrated)}{how}. {calibrated['sentence']}"))
    rows += [("Excluded", _excluded(e)) for e in record.get("exclusions", ()) if "source" not in e]
    rows += [("Caution", each) for each in findings if each.level != "warning"]
    if truth is not None:
        rows.append(("Truth", f"{truth.a_mu(x_max):.1f} ({truth.name})"))
    rows.append(("", record.get("blinded")))
    return Table("", (), [row for row in rows if row[1]])


def _excluded(entry: Record) -> str:
    how = "nominal" if entry["nominal"] else f"from {entry['toys']:,} toys"
    doubt = " See the warning." if estimate_of(entry).level == "warning" else ""
    sizes = number_text(entry["sigma"]), number_text(entry["delta_chi2"], ".2f")
    return "{} by {}σ ({}; Δχ² = {}).".format(entry["label"], sizes[0], how, sizes[1]) + doubt
