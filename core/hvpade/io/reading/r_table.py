"""Tables of R(s), read as truths."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base import BadInputError, Floats, quietly, warns_of
from ...physics import (
    Truth,
    could_be_r,
    muon_pair_cross_section,
    seems_in_mev,
)
from .axes import power_factor
from .cells import number
from .choices import ENERGIES, R_QUANTITIES, Choices, Interview, listed, quoted
from .headers import Header, words_of
from .sources import Source, load_tables, source_name
from .table import Table
from .tables import choose_block

_APPLY = (
    "table",
    "columns",
    "abscissa",
    "variable",
    "unit",
    "value",
    "quantity",
    "scale",
    "encoding",
)


@warns_of(lambda truth: truth.notes)
def read_truth(source: Source, *, name: str | None = None, **choices: Any) -> Truth:
    """The truth whose R(s) is tabulated in `source`; `Truth.read` describes the arguments."""
    interview = interview_on_r(choices)
    table = choose_r_table(interview, load_tables(source, interview.choices))
    return truth_in(interview, table, source_name(source, name, "R(s) table"), name is None)


def interview_on_r(choices: dict[str, Any]) -> Interview:
    """The start of reading a table of R, which takes fewer choices than data do."""
    misplaced = [name for name in choices if name in ("cov", "x_range")]
    made = Choices.of({name: value for name, value in choices.items() if name not in misplaced})
    misplaced += [name for name in made.given() if name not in _APPLY]
    if misplaced:
        raise BadInputError(
            f"{misplaced[0]} does not apply to a table of R(s). Those that do: {listed(_APPLY)}."
        )
    return Interview(made)


def choose_r_table(interview: Interview, tables: Sequence[Table]) -> Table:
    """Settle which table holds R, and give it the user's names."""
    compilation = _as_pdg_compilation(tables)
    tables = [compilation] if compilation else tables
    likely = [table for table in tables if energy_columns(table)] or tables
    table = choose_block(interview, tables, likely)
    if interview.choices.columns:
        table = table.renamed(interview.choices.columns)
    table.check_widths()
    return table


def _as_pdg_compilation(tables: Sequence[Table]) -> Table | None:
    """The PDG's rows are √s, its range, R, three errors, and quoted sources; more errors follow."""

    def is_entry(row: Sequence[str]) -> bool:
        numbers = [number(cell) for cell in row[:9]]
        return len(row) > 8 and None not in numbers[:7] and numbers[7] is None and row[4][0] == "+"

    rows = [pair for t in tables if t.spaced for pair in zip(t.lines, t.rows, strict=True)]
    entries = [(line, row) for line, row in rows if is_entry(row)]
    if len(entries) < 2 or any(len(row) > 6 and not is_entry(row) for _, row in rows):
        return None
    cells = [[row[0], row[3]] for _, row in entries]
    return Table("PDG compilation", ("sqrt_s [GeV]", "R"), cells, [n for n, _ in entries], "Line")


def energy_columns(table: Table) -> list[str]:
    """The columns that hold √s or s."""

    def is_energy(meaning: Header) -> bool:
        return meaning.variable in ENERGIES or meaning.labels in (("e",), ("w",))

    return [name for name, m in table.meanings.items() if is_energy(m) and m.role != "error"]


@np.errstate(all="ignore")
def truth_in(interview: Interview, table: Table, label: str, name_column: bool = False) -> Truth:
    """The truth whose R is in `table`. Its name may tell which of several columns that is."""
    numeric = list(filter(table.is_numeric, table.names))
    energies = energy_columns(table)
    points = [name for name in energies if not table.meanings[name].side]
    cause = "The R(s) table has no column called sqrt_s or s."
    abscissa = _choose_column(interview, "abscissa", table, numeric, points[:1], cause)
    options = [name for name in numeric if name not in (abscissa, *energies)]
    if not options:
        raise BadInputError("The R(s) table has no column for R. Add one.")
    likely = [
        n for n in options if table.meanings[n].role != "error" or _barns(n) or n in ("σ", "sigma")
    ]
    likely = [name for name in likely if name.strip().lower() in ("r", "r(s)")] or likely
    likely = [name for name in likely if not _barns(name)] or likely
    column = _choose_column(
        interview, "value", table, options, likely, "Several columns may hold R."
    )
    energy, numbers = table.numbers(abscissa), table.numbers(column)
    bad = (energy <= 0) | (numbers < 0)
    if bad.any():
        row = int(np.argmax(bad))
        raise BadInputError(
            f"{table.place(row)}: the energy is {energy[row]:g} and R is {numbers[row]:g}. "
            "Give an energy above zero and R ≥ 0."
        )
    sqrt_s = choose_energy(interview, table, abscissa, numbers)(energy)
    ratio = _choose_ratio(interview, table, column, sqrt_s)
    if name_column and len(likely) > 1:
        label = f"{label}: {column}"
    if table.title == "PDG compilation":
        # It lists each experiment's points, so one energy may have several.
        sqrt_s, group = np.unique(sqrt_s, return_inverse=True)
        ratio = np.bincount(group, ratio) / np.bincount(group)
    with quietly():
        truth = Truth.from_r_table(sqrt_s, ratio, name=label)
    hidden = [note for note in table.notes if note.level == "warning"]
    return replace(truth, notes=(*hidden, *truth.notes))


def _choose_column(
    interview: Interview,
    choice: str,
    table: Table,
    options: list[str],
    likely: list[str],
    cause: str,
) -> str:
    wanted = getattr(interview.choices, choice)
    column = likely[0] if len(likely) == 1 else None
    if wanted is not None:
        column, cause = table.find(wanted), f"There is no column {quoted(wanted)}."
    return interview.settle(choice, options, column, cause)


def choose_energy(
    interview: Interview, table: Table, column: str, r: Floats
) -> Callable[[Floats], Floats]:
    """Settle the energy's variable and unit; the result turns such numbers into √s in GeV."""
    meaning, choices, name = table.meanings[column], interview.choices, quoted(column)
    variable = choices.variable or meaning.variable
    if variable is None and column in energy_columns(table):
        variable = "sqrt_s"
    squared_unit = variable == "sqrt_s" and (meaning.unit or "").endswith("2")
    if variable not in ENERGIES or (choices.variable is None and (meaning.doubts or squared_unit)):
        variable = None
    cause = f"The header does not settle whether {name} holds √s or s."
    variable = interview.settle("variable", ENERGIES, variable, cause)

    def root(numbers: Floats) -> Floats:
        numbers = numbers * power_factor(meaning)
        return np.sqrt(numbers) if variable == "s" else numbers

    unit = (choices.unit or meaning.unit or "").removesuffix("2")
    cause = f"The energies in column {name} look like MeV."
    if not unit and not seems_in_mev(root(table.numbers_or_nan(column)), r):
        unit = "GeV"
    elif unit not in ("", "GeV", "MeV"):
        unit, cause = "", f"{unit} is not a unit of energy."
    unit = interview.settle("unit", ["GeV", "MeV"], unit or None, cause, suggested="MeV")
    return lambda numbers: root(numbers) / (1e3 if unit == "MeV" else 1)


def _barns(column: str) -> str | None:
    return next((w.meaning for w in words_of(column) if w.meaning in ("nb", "pb")), None)


def _choose_ratio(interview: Interview, table: Table, column: str, sqrt_s: Floats) -> Floats:
    meaning, name = table.meanings[column], quoted(column)
    scale = interview.choices.scale or 1 / power_factor(meaning)
    numbers = table.numbers(column) / scale
    as_r = {"R": numbers, "nb": numbers / muon_pair_cross_section(sqrt_s)}
    as_r["pb"] = as_r["nb"] / 1e3
    possible = [key for key, r in as_r.items() if could_be_r(r[np.argsort(sqrt_s)])]
    quantity, suggested = interview.choices.quantity, _barns(column)
    cause = f"Column {name} is a cross section, which must be divided by 4πα²/(3s) to give R."
    if quantity is None and suggested is None:
        suggested = next(iter(possible), None)
        cause = f"Column {name} is too large for R, and looks like a cross section in {suggested}."
        if suggested in (None, "R") or 0.05 < np.median(numbers) < 20:
            quantity = "R"
        if meaning.doubts or meaning.role == "error":
            quantity, cause = None, f"The name of column {name} says that it may not be R itself."
    elif quantity is not None and quantity not in R_QUANTITIES:
        quantity, cause = None, f"{quantity} is a quantity of data, not of R(s) tables."
    return as_r[interview.settle("quantity", R_QUANTITIES, quantity, cause, suggested=suggested)]
