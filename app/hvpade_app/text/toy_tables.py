"""The paper's two tables of results, for any toy study."""

from collections.abc import Mapping

from hvpade._base import Cell, Estimate, Printed, Share, Table, raised
from hvpade.forms import family_named
from hvpade.physics import AMu, Quantity, as_observable
from hvpade.studies import Study
from hvpade.studies.paper import (
    COLUMNS,
    TABLE_1,
    TABLE_2,
    X_MAXES,
    Entry,
    final_results,
    published_a_mu,
    qed_parameters,
)

UNITS = (
    "a_μ is in units of 10⁻¹¹. Values are medians, and errors reach the 16th and 84th percentiles."
)
_HYBRID = "with the data in the window"


def provenance(study: Study) -> str:
    """What is needed to repeat the study."""
    return (
        f"{study.toys:,} toys of the truth “{study.truth.name}”, seed {study.seed}, "
        f"{study.constraints.name} constraints"
    )


def x_max_of(quantity: Quantity) -> float | None:
    """The end of a_μ's integral; None for any other observable, which the paper does not give."""
    observable = as_observable(quantity)
    return observable.x_max if isinstance(observable, AMu) and not observable.x_min else None


def quoted_value(name: str, quantity: Quantity) -> Estimate | None:
    """What the paper gives for a form or a column, if anything."""
    x_max = x_max_of(quantity)
    return None if x_max is None else published_a_mu(name, x_max)


def finals_of(study: Study, quantity: Quantity) -> dict[str, Entry]:
    """The columns of Table 2. Only a_μ has a sum over bins, and a systematic error for QED."""
    x_max = x_max_of(quantity)
    if x_max is not None:
        return final_results(study, x_max)
    finals = {family: study.final(family, quantity) for family in ("pade", "dlog")}
    entries = {key: Entry(f.estimate, f.systematic, f.note) for key, f in finals.items() if f}
    if "QED" in study:
        entries["qed"] = Entry(study["QED"].of(quantity))
    return entries


def _printed(estimate: Estimate | None, digits: int = 0) -> Printed | None:
    return Printed(estimate, digits=digits) if estimate else None


def _units(quantity: Quantity) -> str:
    observable = as_observable(quantity)
    return UNITS.replace("a_μ", observable.symbol).replace("10⁻¹¹", unit_text(observable.unit))


def unit_text(unit: str) -> str:
    """`1e-11` as 10⁻¹¹."""
    return "10" + raised(unit[2:]) if unit.startswith("1e") else unit or "1"


def forms_table(study: Study, quantity: Quantity, published: bool) -> Table:
    """Table 1: each form's value and χ²/ndof, what became of its fits, and the final results."""
    x_max, observable = x_max_of(quantity), as_observable(quantity)
    name = observable.symbol if x_max in (1, None) else f"a_μ({x_max:g})"
    digits = observable.decimals - 1
    header = ["form", name, "published a_μ", "χ²/ndof", "published χ²/ndof"]
    header += [_HYBRID, *next(iter(study.values())).shares(quantity)]
    rows: list[list[Cell]] = [
        [
            form,
            _printed(fits.of(quantity), digits),
            _printed(quoted_value(form, quantity)),
            _printed(fits.chi2_per_dof(), 2),
            _printed(TABLE_1[form][1].estimate, 2) if form in TABLE_1 else None,
            None if x_max is None else _printed(study.hybrid(form, x_max)),
            *map(Share, fits.shares(quantity).values()),
        ]
        for form, fits in study.items()
    ]
    notes = [_units(quantity)]
    for family in ("pade", "dlog"):
        if final := study.final(family, quantity):
            quoted = _printed(quoted_value(family, quantity))
            title = f"final, {family_named(family).title}"
            found = _printed(final.estimate, digits)
            rows.append([title, found, quoted, *[None] * (len(header) - 3)])
    if "QED" in study and study["QED"].kept.any():
        k, m = (qed_parameters(study)[letter] for letter in "KM")
        notes.append(f"QED template: K = {k} GeV⁻², M = {Printed(m, digits=4)} GeV².")
    shown = [i for i, title in enumerate(header) if published or "published" not in title]
    if x_max is None:
        shown = [i for i in shown if header[i] not in ("published a_μ", _HYBRID)]
    return Table(
        f"Each form's fits to {provenance(study)}",
        [header[i] for i in shown],
        [[row[i] for i in shown] for row in rows],
        lines=notes,
    )


def finals_table(studies: Mapping[str, Study], published: bool, quantity: Quantity = 1.0) -> Table:
    """Table 2: the final results of each study, by its label, at the paper's x_max and this one."""
    rows: list[list[Cell]] = []
    notes = [_units(quantity) + " The ± is the systematic error."]
    x_max, observable = x_max_of(quantity), as_observable(quantity)
    read_at: list[Quantity] = [quantity] if x_max is None else [*sorted({*X_MAXES, x_max})]
    digits = observable.decimals - 1
    for x in read_at:
        for label, study in studies.items():
            finals = finals_of(study, x)
            entries = [finals.get(column) for column in COLUMNS]
            cells = [Printed(e.estimate, e.systematic, digits) if e else None for e in entries]
            truth = Printed(study.truth.estimate(x), digits=digits + 1)
            rows.append([observable.symbol if x_max is None else f"{x:g}", label, *cells, truth])
            notes += [f"{COLUMNS[key]} ({label}): {e.note}" for key, e in finals.items() if e.note]
        if published and isinstance(x, float | int) and x in TABLE_2:
            quoted = [
                Printed(q.estimate, float(q.systematic) if q.systematic else None, 0)
                for q in TABLE_2[x].values()
            ]
            rows.append([f"{x:g}", "published", *quoted, None])
    header = ["observable" if x_max is None else "x_max", "source", *COLUMNS.values(), "truth"]
    title = "Final results by the paper's recipe"
    return Table(title, header, rows, lines=list(dict.fromkeys(notes)), words=[1])
