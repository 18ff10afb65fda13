"""Tables of R(s), read as truths."""

from typing import Any

import numpy as np

from ..._base import BadInputError
from ...physics import Truth
from .choices import Choices, Interview, find_name, quoted
from .sources import Source, choose_table, load_tables, source_name
from .table import Table

_ENERGIES = ("sqrt_s", "s")


def read_truth(source: Source, *, name: str | None = None, **choices: Any) -> Truth:
    """The truth whose R(s) is tabulated in `source`, in any format that `read` takes.

    The energy is a column `sqrt_s` (GeV) or `s` (GeV²), unless its header says MeV. Of the
    choices that `read` takes, `table`, `columns`, `value` and `encoding` apply.
    """
    interview = Interview(Choices.of(choices))
    tables = load_tables(source, interview.choices.encoding)
    table = choose_table(interview, "table", tables, [t for t in tables if _energy_columns(t)])
    if interview.choices.columns:
        table = table.renamed(interview.choices.columns)
    table.check_widths()
    if not (energies := _energy_columns(table)):
        raise BadInputError(
            "The R(s) table has no column called sqrt_s or s. Give it a header such as sqrt_s,R."
        )
    others = [n for n, m in table.meanings.items() if n not in energies and m.role != "error"]
    options = list(filter(table.is_numeric, others))
    if not options:
        raise BadInputError("The R(s) table has no column for R. Add one.")
    if (wanted := interview.choices.value) is not None:
        column, cause = find_name(wanted, table.names), f"There is no column {quoted(wanted)}."
    else:
        column, cause = options[0] if len(options) == 1 else None, "Several columns may hold R."
    column = interview.settle("value", options, column, cause)
    energy, ratio = table.numbers(energies[0]), table.numbers(column)
    if (bad := (energy <= 0) | (ratio < 0)).any():
        row = int(np.argmax(bad))
        raise BadInputError(
            f"{table.place(row)}: the energy is {energy[row]:g} and R is {ratio[row]:g}. "
            "Give an energy above zero and R ≥ 0."
        )
    meaning = table.meanings[energies[0]]
    sqrt_s = np.sqrt(energy) if meaning.variable == "s" else energy
    label = source_name(source, name, "R(s) table")
    if name is None and len(options) > 1:
        label = f"{label}: {column}"
    return Truth.from_r_table(sqrt_s / (1e3 if meaning.unit == "MeV2" else 1), ratio, name=label)


def _energy_columns(table: Table) -> list[str]:
    return [n for n, m in table.meanings.items() if m.variable in _ENERGIES and not m.side]
