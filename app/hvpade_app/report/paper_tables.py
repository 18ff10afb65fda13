"""The report's comparisons and scans as tables."""

from dataclasses import astuple, replace

from hvpade._base import Cell, Estimate, Printed, Share, Table
from hvpade.forms import parse_form
from hvpade.studies.paper import RULE, TABLE_1, Reproduction

from ..text.toy_tables import UNITS, finals_table, forms_table

GROUP_TITLES = {
    "4": "Section 4: the model",
    "5": "Section 5: approximants to the Taylor series",
    "6": "Section 6: fits to exact data",
    "7, text": "Section 7: numbers in the text",
    "7, table 1": "Section 7: Table 1",
    "7, table 2": "Section 7: Table 2",
}
SCAN_TITLES = {
    "threshold": "threshold (GeV²)",
    "floor": "P2/2 floor (GeV⁻²)",
    "discarding": "defect tolerance",
    "stopping": "tolerance on χ²",
}


def tally_words(paper: Reproduction, group: str) -> str:
    """The verdicts of a group in a few words: 25 agree, 3 differ."""
    counts = {verdict: count for verdict, count in paper.tally(group).items() if count}
    # The plurals of the verdicts are "agree", "inconclusive" and "differ".
    return ", ".join(f"{n} {word if n == 1 else word.rstrip('s')}" for word, n in counts.items())


def comparison_table(paper: Reproduction, group: str) -> Table:
    """One group of published numbers beside their recomputation."""
    header = ["quantity", "published", "recomputed", "tolerance", "verdict", "note"]
    rows = [astuple(comparison) for comparison in paper.comparisons[group]]
    return Table(GROUP_TITLES[group], header, rows, lines=[RULE], words=(4, 5))


def scan_table(paper: Reproduction, name: str) -> Table:
    """Each form's a_μ under each choice of one scan, above the published values."""
    rows = []
    for label, found in paper.scans[name].items():
        row: dict[str, Cell] = {SCAN_TITLES[name]: label}
        for form, spread in found.items():
            row[form] = Printed(spread.a_mu, digits=0)
            if name == "discarding":
                row[f"{form} kept"] = Share(spread.kept)
            elif name == "stopping":
                row[f"{form} Δχ²"] = Printed(Estimate(spread.excess or 0), digits=2)
        rows.append(list(row.values()))
    header = list(row)
    quoted = {form: Printed(TABLE_1[form][0].estimate, digits=0) for form in found}
    rows.append(["published", *map(quoted.get, header[1:])])
    toys = paper.stopping_toys if name == "stopping" else paper.scan_toys
    title = f"a_μ against the {SCAN_TITLES[name]}, from the same {toys:,} toys"
    return Table(title, header, rows, lines=[UNITS])


def orders_table(paper: Reproduction) -> Table:
    """The values behind the convergence figures of sections 5 and 6."""
    rows: list[list[Cell]] = [
        [
            name,
            str(parse_form(name).parameters),
            Printed(paper.series[name].a_mu(), digits=2) if name in paper.series else None,
            Printed(paper.exact[name].a_mu(), digits=2) if name in paper.exact else None,
        ]
        for name in dict.fromkeys([*paper.series, *paper.exact])
    ]
    header = ["form", "parameters", "from the series", "fitted to exact data"]
    return Table("a_μ × 10¹¹ of every form, without noise", header, rows)


def all_tables(paper: Reproduction) -> dict[str, Table]:
    """Every table in the report, by the name of its files."""
    labelled = {f"{name} constraints": study for name, study in paper.studies.items()}
    first, physical = (
        replace(forms_table(study, 1.0, published=True), warnings=study.warnings)
        for study in (paper.studies["paper"], paper.studies["physical"])
    )
    doubts = [each.about(label) for label, study in labelled.items() for each in study.warnings]
    return {
        "table1": first,
        "table1_physical": physical,
        "table2": replace(finals_table(labelled, published=True), warnings=doubts),
        "orders": orders_table(paper),
        **{name_of(group): comparison_table(paper, group) for group in paper.comparisons},
        **{f"spread_{name}": scan_table(paper, name) for name in paper.scans},
    }


def name_of(group: str) -> str:
    """The name of a group's table, and of its files."""
    return "section" + group.replace(", ", "_").replace(" ", "")
