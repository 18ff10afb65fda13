"""A record of results as a CSV or LaTeX table."""

from typing import Any

from ..._base import sentences
from ...forms import family_named
from .records import Record, estimate_of
from .tables import Latex, csv_table, latex_form, latex_table, latex_value

_SHARES = {name: name for name in ("reduced", "failed", "discarded")} | {"undefined": "no a_μ"}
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
    kind, x_max, has_tail = record["kind"], record["x_max"], "tail" in record
    upto = "" if x_max == 1 else f"({x_max})"
    header = ["", Latex(rf"$a_\mu{upto}\times10^{{11}}$"), *["with the tail"] * has_tail]
    header += [Latex(r"$\chi^2/n_{\mathrm{dof}}$")] * (kind != "taylor")
    free = kind == "study" and record["constraints"]["name"] == "free"
    shares = [share for share in _SHARES if free or share != "undefined"]
    header += [_SHARES[share] for share in shares] if kind == "study" else [""]
    digits = 2 if kind == "taylor" else 1
    rows, remarks, comments = [], [], provenance(record)
    for key, label, entry in _entries(record):
        if kind == "taylor" and key.startswith("bracket") and entry["a_mu"] is None:
            continue
        row: list[Any] = [label, _value(entry, entry.get("systematic"), digits)]
        if has_tail:
            completed = entry.get("with_tail")
            row.append(_value(completed, entry.get("systematic"), digits) if completed else "")
        if kind != "taylor":
            known = entry.get("ndof") is not None and entry["chi2"] is not None
            row.append(Latex(f"${entry['chi2']:.1f}/{entry['ndof']}$") if known else "")
        if kind == "study":
            row += [f"{entry['shares'][s]:.1%}" if "shares" in entry else "" for s in shares]
        else:
            row.append(_remark(key, entry))
        rows.append(row)
        words = sentences(each["text"] for each in entry.get("findings", ()))
        words = words or entry.get("status", "")
        comments += [f"{key}: {words}"] * bool(words)
        if entry.get("level") == "warning" or (key not in record["fits"] and words):
            remarks.append(f"{key if key in record['fits'] else label}: {words}")
    align = (
        "l" * (2 + has_tail)
        + "r" * (len(header) - 3 - has_tail)
        + ("r" if kind == "study" else "l")
    )
    caption = " ".join([_caption(record), *remarks])
    return latex_table(header, rows, caption, comments, align, compact=len(header) > 4)


def _value(entry: Record, systematic: float | None, digits: int) -> Latex:
    estimate = estimate_of(entry)
    text = latex_value(estimate.value, estimate.errors, digits)
    if systematic is None:
        return text
    size = f"{systematic:.1f}" if systematic >= 0.1 else f"{systematic:.2f}"
    return Latex(rf"{text[:-1]}\pm{size}_{{\mathrm{{sys}}}}$")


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


def _caption(record: Record) -> str:
    kind = record["kind"]
    if kind == "taylor":
        source = f"the truth “{record['truth']['name']}”" if record["truth"] else "a given function"
        opening = f"Approximants to the Taylor series of {source}."
    else:
        limits = f"{record['constraints']['name']} constraints"
        if kind == "fit":
            opening = f"Fits to {record['data']['name']} ({record['data']['points']} points, "
            opening += f"{limits}, {record['replicas']:,} replicas). "
            opening += _envelopes(record)
        else:
            opening = (
                f"{record['toys']:,} toys of the truth “{record['truth']['name']}” ({limits})."
            )
    warnings = record["warnings"] if kind != "taylor" else []
    return " ".join([opening, _MEANINGS[kind], *warnings])
