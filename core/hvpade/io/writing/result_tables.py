"""A record's main table, and the lines that say where it came from."""

from ..._base import Cell, Printed, Share, Table, sentences, warnings_in
from ...forms import family_named
from ...physics import label_of
from .entries import Record, by_text, estimate_of

SHARES = {name: name for name in ("reduced", "failed", "discarded")} | {"undefined": "no a_μ"}
MEANINGS = {
    "fit": "A form's interval reaches the 16th and 84th percentiles of its replicas; "
    "hvpade.coverage measures how often each interval holds the truth.",
    "study": "Values are medians, and intervals reach the 16th and 84th percentiles of the toys.",
    "taylor": "A bracket runs from the highest lower approximant to the highest upper one.",
}


def provenance(record: Record) -> list[str]:
    """Lines that say where the results came from, and what casts doubt on them."""
    lines = [f"hvpade {record['hvpade']} {record['kind']}, x_max = {record['x_max']}"]
    if "blinded" in record:
        lines.append(record["blinded"])
    if truth := record.get("truth"):
        lines.append(f"Truth: {truth['name']}")
    elif "coefficients" in record:
        lines.append("Coefficients from a0: " + " ".join(map(repr, record["coefficients"])))
    if data := record.get("data"):
        lines += [f"Data: {data['name']}", f"Points: {data['points']}"]
        lines += [f"Fingerprint: {data['fingerprint']}", *(f"Note: {n}" for n in data["notes"])]
        limits = dict(record["constraints"])
        name = limits.pop("name")
        lines.append(f"Constraints: {name} ({' '.join(f'{k}={v}' for k, v in limits.items())})")
    lines += [
        f"{key.title()}: {record[key]}" for key in ("seed", "replicas", "toys") if key in record
    ]
    if envelope := record.get("envelope"):
        settings = (f"{key}={envelope[key]}" for key in ("delta_chi2", "threshold", "bounds"))
        lines.append(f"Envelope: {' '.join(settings)}. {envelope['assumption']}")
    if conflict := record.get("conflict"):
        lines.append(conflict["sentence"])
    if headline := record.get("headline"):
        lines.append(f"Headline: {headline['title']}. {headline['coverage']}")
    if tail := record.get("tail"):
        lines.append(f"Tail: {tail['a_mu']} with an error of {tail['error']}")
    return lines + [f"Warning: {warning}" for warning in record["warnings"]]


def doubts_on_forms(record: Record) -> list[str]:
    """The warnings of single forms, for a place that shows their numbers without their status."""
    doubts = (
        (name, finding)
        for name, entry in record["fits"].items()
        for finding in warnings_in(estimate_of(entry).findings)
    )
    return by_text(doubts)


def general_warnings(record: Record) -> list[str]:
    """The warnings, but for those of a series that only repeat the status of one form."""
    own = {entry.get("status") for entry in record["fits"].values()}
    return [each for each in record["warnings"] if record["kind"] != "taylor" or each not in own]


def entries(record: Record) -> list[tuple[str, str, Record]]:
    """Each a_μ's key, its label in print, and its numbers."""
    rows = [(name, name, entry) for name, entry in record["fits"].items()]
    for key, word in (("final", "final"), ("brackets", "bracket")):
        rows += [
            (f"{word}_{family}", f"{family_named(family).title} {word}", entry)
            for family, entry in record.get(key, {}).items()
        ]
    labels = {"envelope": "Envelope", "headline": "Recommended", "calibrated": "Calibrated"}
    labels |= {"data_sets": "Data sets", "truth": "Truth"}
    return rows + [(key, label, record[key]) for key, label in labels.items() if record.get(key)]


def results_table(record: Record) -> Table:
    """Every a_μ in a row. Whatever a result must not be quoted without is in the notes."""
    kind, rows, remarks = record["kind"], [], []
    warnings = general_warnings(record)
    for key, label, entry in entries(record):
        if key.startswith("bracket") and entry["a_mu"] is None:
            continue
        cells = _cells(record, key, entry)
        rows.append([label, *cells.values()])
        if _is_doubted(entry) or key not in record["fits"]:
            remarks += [(label, f) for f in estimate_of(entry).findings if f not in warnings]
    lines = [*_envelopes(record), MEANINGS[kind], *by_text(remarks)]
    if "blinded" in record:
        lines.insert(0, record["blinded"])
    left = [1, 1 + ("tail" in record), *([] if kind == "study" else [len(cells)])]
    return Table(_title(record), ["", *cells], rows, lines=lines, warnings=warnings, words=left)


def statuses(record: Record) -> list[str]:
    """All that each row has to say, which is more than a caption holds."""
    words = {
        key: sentences(estimate_of(entry).findings) or entry.get("status")
        for key, _, entry in entries(record)
    }
    return [f"{key}: {text}" for key, text in words.items() if text]


def _is_doubted(entry: Record) -> bool:
    return estimate_of(entry).level == "warning"


def _cells(record: Record, key: str, entry: Record) -> dict[str, Cell]:
    """One row, by the heading of each column."""
    kind = record["kind"]

    def value(numbers: Record | None) -> Printed | None:
        digits = 2 if kind == "taylor" else 1
        return Printed(estimate_of(numbers), entry.get("systematic"), digits) if numbers else None

    chi2, ndof = entry.get("chi2"), entry.get("ndof")
    cells: dict[str, Cell] = {label_of(record["x_max"]): value(entry)}
    if "tail" in record:
        cells["with the tail"] = value(entry.get("with_tail"))
    cells["χ²/ndof"] = None if None in (chi2, ndof) else f"{chi2:.1f}/{ndof}"
    if kind != "study":
        return cells | {"": _remark(key, entry)}
    for share, heading in SHARES.items():
        if share != "undefined" or record["constraints"]["name"] == "free":
            cells[heading] = Share(entry["shares"][share]) if "shares" in entry else None
    return cells


def _remark(key: str, entry: Record) -> str:
    if _is_doubted(entry):
        return "see the warning"
    lower = entry.get("effective_form")
    return f"reduces to {lower}" if lower not in (None, key) else ""


def _envelopes(record: Record) -> list[str]:
    """What the rows that are envelopes rest on."""
    if "envelope" not in record:
        return []
    envelope = record["envelope"]
    recommended, other = (
        f"Δχ² = {entry['delta_chi2']:g} and a threshold of {entry['threshold']:.3g} GeV²"
        for entry in (record.get("headline") or envelope, envelope)
    )
    if record["kind"] == "study":
        lines = [f"Envelope: the medians of its value and of its ends, with {other}."]
        lines.append(f"It held the truth in {envelope['held']:.0%} of the toys.")
    else:
        lines = [f"Recommended: the envelope with {recommended}."]
        lines += [] if other == recommended else [f"The row “Envelope” has {other}."]
    tests = [record[key] for key in ("conflict", "own_coverage", "calibrated") if record.get(key)]
    return [*lines, envelope["assumption"], *(test["sentence"] for test in tests)]


def _title(record: Record) -> str:
    truth = record.get("truth") and f"the truth “{record['truth']['name']}”"
    if record["kind"] == "taylor":
        return f"Approximants to the Taylor series of {truth or 'a given function'}"
    limits, data = f"{record['constraints']['name']} constraints", record["data"]
    if record["kind"] == "study":
        return f"{record['toys']:,} toys of {truth} ({limits})"
    size = f"{data['points']} points, {limits}, {record['replicas']:,} replicas"
    return f"{'Blinded fits' if 'blinded' in record else 'Fits'} to {data['name']} ({size})"
