"""A record of results as a CSV or LaTeX table."""

from ..._base import Cell, Latex, Printed, Share, Table, csv_table, latex_text, sentences
from ...forms import family_named, parse_form
from .records import Record, estimate_of

_SHARES = {name: name for name in ("reduced", "failed", "discarded")} | {"undefined": "no a_μ"}
_CHI2 = Latex(r"$\chi^2/n_{\mathrm{dof}}$")
_TAIL = {"a_mu": "a_mu_with_tail", "low": "low_with_tail", "high": "high_with_tail"}
_COLUMNS = {
    "fit": ("a_mu", "low", "high", "systematic", "chi2", "ndof", "p_value", "status", "note"),
    "study": ("a_mu", "low", "high", "systematic", "chi2", "ndof", *_SHARES, "note"),
    "taylor": ("a_mu", "low", "high", "status", "note"),
}
_MEANINGS = {
    "fit": "A form's interval reaches the 16th and 84th percentiles of its replicas; "
    "hvpade.coverage measures how often each interval holds the truth.",
    "study": "Values are medians, and intervals reach the 16th and 84th percentiles of the toys.",
    "taylor": "A bracket runs from the highest lower approximant to the highest upper one.",
}


def provenance(record: Record) -> list[str]:
    """Lines that say where the results came from, and what casts doubt on them."""
    lines = [f"hvpade {record['hvpade']} {record['kind']}, x_max = {record['x_max']}"]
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
        lines.append(
            f"Envelope: delta_chi2={envelope['delta_chi2']} threshold={envelope['threshold']}"
        )
    if headline := record.get("headline"):
        lines.append(f"Headline: {headline['title']}. {headline['coverage']}")
    if tail := record.get("tail"):
        lines.append(f"Tail: {tail['a_mu']} with an error of {tail['error']}")
    return lines + [f"Warning: {warning}" for warning in record["warnings"]]


def _entries(record: Record) -> list[tuple[str, str, Record]]:
    """Each row's key, its label in print, and its numbers."""
    rows: list[tuple[str, str, Record]] = [
        (name, latex_form(name), entry) for name, entry in record["fits"].items()
    ]
    for key, word in (("final", "final"), ("brackets", "bracket")):
        rows += [
            (f"{word}_{family}", f"{family_named(family).title} {word}", entry)
            for family, entry in record.get(key, {}).items()
        ]
    labels = {"envelope": "Envelope", "headline": "Recommended", "data_sets": "Data sets"}
    labels["truth"] = "Truth"
    return rows + [(key, label, record[key]) for key, label in labels.items() if record.get(key)]


def results_csv(record: Record) -> str:
    """One row for each result."""
    columns = [*_COLUMNS[record["kind"]], *(_TAIL.values() if "tail" in record else ())]
    rows = []
    for key, _, entry in _entries(record):
        completed = {_TAIL[name]: value for name, value in entry.get("with_tail", {}).items()}
        flat = entry | (entry.get("shares") or {}) | completed
        rows.append([key, *map(flat.get, columns)])
    comments = [*provenance(record), "a_mu is in units of 1e-11. " + _MEANINGS[record["kind"]]]
    return csv_table(["name", *columns], rows, comments)


def results_latex(record: Record) -> str:
    """The same rows for print. Whatever a result must not be quoted without is in the caption."""
    kind, rows, remarks, comments = record["kind"], [], [], provenance(record)
    for key, label, entry in _entries(record):
        if key.startswith("bracket") and entry["a_mu"] is None:
            continue
        cells = _cells(record, key, entry)
        rows.append([label, *cells.values()])
        words = sentences(each["text"] for each in entry.get("findings", ()))
        if words := words or entry.get("status", ""):
            comments.append(f"{key}: {words}")
        if entry.get("level") == "warning" or (key not in record["fits"] and words):
            remarks.append(f"{key if key in record['fits'] else label}: {words}")
    warnings = record["warnings"] if kind != "taylor" else []
    lines = [*([_envelopes(record)] if kind == "fit" else []), _MEANINGS[kind], *warnings, *remarks]
    left = [1, 1 + ("tail" in record), *([] if kind == "study" else [len(cells)])]
    return Table(_title(record), ["", *cells], rows, lines=lines, words=left).latex(comments)


def _cells(record: Record, key: str, entry: Record) -> dict[str, Cell]:
    """One row in print, by the heading of each column."""
    kind, upto = record["kind"], "" if record["x_max"] == 1 else f"({record['x_max']})"

    def value(numbers: Record | None) -> Printed | None:
        digits = 2 if kind == "taylor" else 1
        return Printed(estimate_of(numbers), entry.get("systematic"), digits) if numbers else None

    chi2, ndof = entry.get("chi2"), entry.get("ndof")
    cells: dict[str, Cell] = {Latex(rf"$a_\mu{upto}\times10^{{11}}$"): value(entry)}
    if "tail" in record:
        cells["with the tail"] = value(entry.get("with_tail"))
    cells[_CHI2] = None if None in (chi2, ndof) else Latex(f"${chi2:.1f}/{ndof}$")
    if kind != "study":
        return cells | {"": _remark(key, entry)}
    for share, heading in _SHARES.items():
        if share != "undefined" or record["constraints"]["name"] == "free":
            cells[heading] = Share(entry["shares"][share]) if "shares" in entry else None
    return cells


def latex_form(name: str) -> Latex:
    """An approximant's name in the paper's notation."""
    letters, upper, lower = parse_form(name).printed
    return Latex(f"${letters}^{{{upper}}}_{{{lower}}}$" if upper or lower else latex_text(letters))


def _remark(key: str, entry: Record) -> str:
    if entry.get("level") == "warning":
        return "see the caption"
    lower = entry.get("effective_form")
    return Latex(f"reduces to {latex_form(lower)}") if lower not in (None, key) else ""


def _envelopes(record: Record) -> str:
    recommended, other = (
        f"Δχ² = {entry['delta_chi2']:g} and a threshold of {entry['threshold']:.3g} GeV²"
        for entry in (record["headline"], record["envelope"])
    )
    words = f"Recommended: the envelope with {recommended}."
    return words if other == recommended else f"{words} The row “Envelope” has {other}."


def _title(record: Record) -> str:
    truth = record.get("truth") and f"the truth “{record['truth']['name']}”"
    if record["kind"] == "taylor":
        return f"Approximants to the Taylor series of {truth or 'a given function'}"
    limits, data = f"{record['constraints']['name']} constraints", record["data"]
    if record["kind"] == "study":
        return f"{record['toys']:,} toys of {truth} ({limits})"
    size = f"{data['points']} points, {limits}, {record['replicas']:,} replicas"
    return f"Fits to {data['name']} ({size})"
