"""The column of Δα_had and its scale."""

import numpy as np

from ..._base import BadInputError, Floats
from ...physics import Truth
from .choices import Interview, find_name, quoted
from .table import Table

# How many times larger or smaller than the known Δα_had earns a note, and a question.
_ODD, IMPLAUSIBLE = 3, 30


def known_size(x: Floats) -> Floats:
    """The size that Δα_had has at each x. It serves only to catch a wrong unit."""
    return Truth.named("nsk").dalpha_had(np.clip(x, 1e-12, 1 - 1e-12))


def value_columns(table: Table, taken: list[str]) -> list[str]:
    """The columns that may hold the values: those named so, or else all of unknown meaning."""
    named = [name for name in table.having("value") if name not in taken]
    return named or [n for n in table.having("") if n not in taken and table.is_numeric(n)]


def choose_value(interview: Interview, table: Table, taken: list[str]) -> str:
    """Settle which column holds the values."""
    likely = value_columns(table, taken)
    free = [n for n in table.names if n not in taken and table.meanings[n].role != "cov"]
    options = likely + [name for name in free if name not in likely and table.is_numeric(name)]
    if not options:
        raise BadInputError("The table has no column of values. Add one called dalpha_had.")
    if (wanted := interview.choices.value) is not None:
        column = find_name(wanted, table.names)
        column = column if column in options else None
        cause = f"There is no column of values called {quoted(wanted)}."
    else:
        column = likely[0] if len(likely) == 1 else None
        cause = "Several columns may hold Δα_had." if likely else "No column is called dalpha_had."
        if column and table.meanings[column].role != "value":
            interview.notes.append(f"Column {quoted(column)} is taken to be Δα_had.")
    return interview.settle("value", options, column, cause)


def choose_scale(
    interview: Interview, table: Table, column: str, x: Floats, values: Floats
) -> float:
    """Settle the factor by which the file's values exceed Δα_had."""
    scale, power = interview.choices.scale, table.meanings[column].power
    # Δα_had is small, so both "× 10⁴" and "in units of 10⁻⁴" mean that it was scaled up.
    stated = 10.0 ** abs(power or 0)
    size = float(np.median(np.abs(values) / known_size(x)))
    nearest = 10.0 ** np.clip(np.round(np.log10(size or 1)), -20, 20)
    if scale is None and (not size or 1 / IMPLAUSIBLE < size / stated < IMPLAUSIBLE):
        scale = stated
        if power:
            interview.notes.append(f"The values are Δα_had × {stated:g}, as their header says.")
    options = sorted({1.0, 1e4, 1e5, stated, scale or float(nearest)})
    scale = interview.settle(
        "scale",
        {option: "Δα_had" if option == 1 else f"Δα_had × {option:g}" for option in options},
        scale,
        f"The values in column {quoted(column)} are about {size:.2g} times the known size of "
        f"Δα_had, which suggests a scale of {nearest:g}.",
    )
    if not 1 / _ODD < size / abs(scale) < _ODD:
        interview.notes.append(
            f"The values are about {size / abs(scale):.2g} times the known size of Δα_had. "
            "Check their scale, and the abscissa's unit."
        )
    if np.mean(values / scale < 0) > 0.75:
        interview.notes.append(
            "The values are negative, but Δα_had is positive. A negative scale turns them over."
        )
    return scale
