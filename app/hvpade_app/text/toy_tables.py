"""The paper's two tables of results, for any toy study."""

from collections.abc import Mapping

from hvpade._base import Cell, Estimate, Printed, Share, Table
from hvpade.forms import family_named
from hvpade.studies import Study
from hvpade.studies.paper import (
    COLUMNS,
    TABLE_1,
    TABLE_2,
    X_MAXES,
    final_results,
    published_a_mu,
    qed_parameters,
)

UNITS = (
    "a_μ is in units of 10⁻¹¹. Values are medians, and errors reach the 16th and 84th percentiles."
)


def provenance(study: Study) -> str:
    """What is needed to repeat the study."""
    return (
        f"{study.toys:,} toys of the truth “{study.truth.name}”, seed {study.seed}, "
        f"{study.constraints.name} constraints"
    )


def _printed(estimate: Estimate | None, digits: int = 0) -> Printed | None:
    return Printed(estimate, digits=digits) if estimate else None


def forms_table(study: Study, x_max: float, published: bool) -> Table:
    """Table 1: each form's a_μ and χ²/ndof, what became of its fits, and the final results."""
    quantity = "a_μ" if x_max == 1 else f"a_μ({x_max:g})"
    header = ["form", quantity, "published a_μ", "χ²/ndof", "published χ²/ndof"]
    header += ["with the data in the window", *next(iter(study.values())).shares(x_max)]
    rows: list[list[Cell]] = [
        [
            form,
            _printed(fits.a_mu(x_max)),
            _printed(published_a_mu(form, x_max)),
            _printed(fits.chi2_per_dof(), 2),
            _printed(TABLE_1[form][1].estimate, 2) if form in TABLE_1 else None,
            _printed(study.hybrid(form, x_max)),
            *map(Share, fits.shares(x_max).values()),
        ]
        for form, fits in study.items()
    ]
    notes = [UNITS]
    for family in ("pade", "dlog"):
        if final := study.final(family, x_max):
            quoted = _printed(published_a_mu(family, x_max))
            title = f"final, {family_named(family).title}"
            rows.append([title, _printed(final.estimate), quoted, *[None] * (len(header) - 3)])
    if "QED" in study and study["QED"].kept.any():
        k, m = (qed_parameters(study)[letter] for letter in "KM")
        notes.append(f"QED template: K = {k} GeV⁻², M = {Printed(m, digits=4)} GeV².")
    shown = [i for i, title in enumerate(header) if published or "published" not in title]
    return Table(
        f"Each form's fits to {provenance(study)}",
        [header[i] for i in shown],
        [[row[i] for i in shown] for row in rows],
        lines=notes,
    )


def finals_table(studies: Mapping[str, Study], published: bool, x_max: float = 1.0) -> Table:
    """Table 2: the final results of each study, by its label, at the paper's x_max and this one."""
    rows: list[list[Cell]] = []
    notes = [UNITS + " The ± is the systematic error."]
    for x in sorted({*X_MAXES, x_max}):
        for label, study in studies.items():
            finals = final_results(study, x)
            entries = [finals.get(column) for column in COLUMNS]
            cells = [Printed(e.estimate, e.systematic, 0) if e else None for e in entries]
            truth = Printed(Estimate(study.truth.a_mu(x)), digits=1)
            rows.append([f"{x:g}", label, *cells, truth])
            notes += [f"{COLUMNS[key]} ({label}): {e.note}" for key, e in finals.items() if e.note]
        if published and x in TABLE_2:
            quoted = [
                Printed(q.estimate, float(q.systematic) if q.systematic else None, 0)
                for q in TABLE_2[x].values()
            ]
            rows.append([f"{x:g}", "published", *quoted, None])
    header = ["x_max", "source", *COLUMNS.values(), "truth"]
    title = "Final results by the paper's recipe"
    return Table(title, header, rows, lines=list(dict.fromkeys(notes)), words=[1])
