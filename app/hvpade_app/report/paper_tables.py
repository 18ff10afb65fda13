"""The report's comparisons and scans as tables."""

from hvpade._base import Estimate
from hvpade.forms import parse_form
from hvpade.studies.paper import INCONCLUSIVE, RULE, TABLE_1, Reproduction

from ..text.tables import Cell, Measured, Share, Table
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
    plurals = ("agree", "inconclusive", "differ")
    counts = zip(paper.tally(group).values(), plurals, strict=True)
    return ", ".join(
        f"{count} {word + 's' * (count == 1 and word != INCONCLUSIVE)}"
        for count, word in counts
        if count
    )


def comparison_table(paper: Reproduction, group: str) -> Table:
    """One group of published numbers beside their recomputation."""
    rows = [
        [
            c.quantity,
            c.published,
            c.recomputed,
            c.tolerance,
            c.verdict,
            c.note,
        ]
        for c in paper.comparisons[group]
    ]
    header = ["quantity", "published", "recomputed", "tolerance", "verdict", "note"]
    name = "section" + group.replace(", ", "_").replace(" ", "")
    return Table(name, GROUP_TITLES[group], header, rows, [RULE], words=(0, 4, 5))


def scan_table(paper: Reproduction, name: str) -> Table:
    """Each form's a_μ under each choice of one scan, above the published values."""
    scan = paper.scans[name]
    forms = list(next(iter(scan.values())))
    extra = {"discarding": "kept", "stopping": "Δχ²"}.get(name)
    header = [SCAN_TITLES[name]]
    rows: list[list[Cell]] = [[label] for label in (*scan, "published")]
    for form in forms:
        spreads = [found[form] for found in scan.values()]
        cells = [Measured(spread.a_mu) for spread in spreads]
        columns: dict[str, list[Cell]] = {form: [*cells, Measured(TABLE_1[form][0].estimate)]}
        if extra == "kept":
            columns[f"{form} kept"] = [*(Share(spread.kept) for spread in spreads), None]
        elif extra:
            excess = [Measured(Estimate(spread.excess or 0), digits=2) for spread in spreads]
            columns[f"{form} {extra}"] = [*excess, None]
        header += columns
        for row, added in zip(rows, zip(*columns.values(), strict=True), strict=True):
            row += added
    toys = paper.stopping_toys if name == "stopping" else paper.scan_toys
    title = f"a_μ against the {SCAN_TITLES[name]}, from the same {toys:,} toys"
    return Table(f"spread_{name}", title, header, rows, [UNITS])


def orders_table(paper: Reproduction) -> Table:
    """The values behind the convergence figures of sections 5 and 6."""
    rows: list[list[Cell]] = [
        [
            name,
            str(parse_form(name).parameters),
            Measured(paper.series[name].a_mu(), digits=2) if name in paper.series else None,
            Measured(paper.exact[name].a_mu(), digits=2) if name in paper.exact else None,
        ]
        for name in dict.fromkeys([*paper.series, *paper.exact])
    ]
    header = ["form", "parameters", "from the series", "fitted to exact data"]
    return Table("orders", "a_μ × 10¹¹ of every form, without noise", header, rows)


def all_tables(paper: Reproduction) -> dict[str, Table]:
    """Every table in the report, by name."""
    labelled = {f"{name} constraints": study for name, study in paper.studies.items()}
    tables = [
        forms_table(paper.studies["paper"], 1.0, published=True),
        forms_table(paper.studies["physical"], 1.0, published=True, name="table1_physical"),
        finals_table(labelled, published=True),
        orders_table(paper),
        *(comparison_table(paper, group) for group in paper.comparisons),
        *(scan_table(paper, name) for name in paper.scans),
    ]
    return {table.name: table for table in tables}
