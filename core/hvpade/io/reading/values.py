"""The column of values: what it holds, its scale, and whether physics agrees."""

from dataclasses import dataclass

import numpy as np

from ..._base import BadInputError, Floats, Mask
from ...data import (
    IMPLAUSIBLE,
    QUANTITIES,
    RATIOS,
    TOTALS,
    Cause,
    is_off,
    known_size,
    likely_cause,
    misfit,
    times_known,
    to_dalpha,
    wrong_size,
)
from .abscissa import Abscissa
from .cells import MASKED, number
from .choices import Interview, quoted
from .headers import Header
from .table import Table

_CONVERSIONS = {
    "ratio": "R_had is converted to Δα_had exactly, with leading-order kinematics and the "
    "one-loop running of the leptons. Radiative corrections must be taken out beforehand.",
    "pi": "Π is converted: Δα_had = 4πα Π.",
    "total": "The one-loop running of e, μ and τ is taken out of the values. Its higher orders are "
    "not, and they matter at this precision: take them out beforehand if the values hold them.",
    "total-e": "The electron's one-loop running is taken out of the values.",
    "integrand": "The values are divided by 1 − x.",
}
_CONVERSIONS["ratio-1"] = _CONVERSIONS["ratio"]


@dataclass(frozen=True)
class Values:
    """A column's numbers, and the Δα_had that they stand for.

    Args:
        scale: the factor that was divided out of the file's numbers to give `own`.
        own: the values of the `quantity` itself. Errors are read in its units.
        slope: dΔα_had/d own, which converts those.
        share: `percent` or the like, if the values themselves are given so.
    """

    column: str
    quantity: str
    scale: float
    share: str | None
    own: Floats
    dalpha_had: Floats
    slope: Floats
    x: Floats

    @property
    def signal(self) -> Floats:
        """The size of Δα_had in the units of `own`, which errors are judged by."""
        return np.maximum(known_size(self.x), np.abs(self.dalpha_had)) / self.slope


def value_columns(table: Table, taken: list[str]) -> list[str]:
    """The columns that may hold the values: those that say so best."""
    free = {name: meaning for name, meaning in table.meanings.items() if name not in taken}
    named = [name for name, meaning in free.items() if meaning.role == "value"]
    plain = [
        name for name in named if free[name].quantity == "dalpha_had" and not free[name].doubts
    ]
    unknown = [
        n for n, m in free.items() if not m.role and table.is_numeric(n) and not _counts(table, n)
    ]
    return (
        plain
        or named
        or unknown
        or [n for n, m in free.items() if not m.role and table.is_numeric(n)]
    )


def _counts(table: Table, column: str) -> bool:
    """Whether the column only numbers the rows."""
    cells = table.cells(column)
    return len(cells) > 2 and any(cells == list(map(str, range(s, len(cells) + s))) for s in (0, 1))


def choose_value(interview: Interview, table: Table, taken: list[str]) -> str:
    """Settle which column holds the values."""
    likely = value_columns(table, taken)
    free = [n for n in table.names if n not in taken and table.meanings[n].role != "cov"]
    options = likely + [name for name in free if name not in likely and table.is_numeric(name)]
    if not options:
        raise BadInputError("The table has no column of values. Add one called dalpha_had.")
    wanted, quantity = interview.choices.value, interview.choices.quantity
    if wanted is not None:
        column = table.find(wanted)
        column = column if column in options else None
        cause = f"There is no column of values called {quoted(wanted)}."
    else:
        likely = [
            n for n in options if quantity and table.meanings[n].quantity == quantity
        ] or likely
        column = likely[0] if len(likely) == 1 else None
        cause = "Several columns may hold Δα_had." if likely else "No column is called dalpha_had."
    return interview.settle("value", options, column, cause)


def rows_with_values(interview: Interview, rows: Table, column: str, x: Floats) -> Mask:
    """All rows but those marked as missing, and one at the origin, which says nothing."""
    missing = rows.missing(column)
    following = rows.names[rows.names.index(column) + 1 :][:1]
    for name in rows.having("error") if len(rows.having("value")) < 2 else following:
        missing |= np.array(rows.cells(name)) == MASKED
    values = rows.numbers_or_nan(column)
    is_ratio = "ratio" in (rows.meanings[column].quantity, interview.choices.quantity)
    origin = (x == 0) & ((values == 0) | (is_ratio & (values == 1)))
    if missing.any():
        interview.note(
            "rows-left-out", f"Rows with no value were left out: {rows.places(missing)}."
        )
    if origin.any():
        text = f"Δα_had is 0 at the origin by definition, so {rows.places(origin)} was left out."
        interview.note("rows-left-out", text)
    if (missing | origin).all():
        raise BadInputError(f"Column {quoted(column)} has no values. Give some.")
    return ~(missing | origin)


def read_values(
    interview: Interview, rows: Table, column: str, x: Floats, has_beam: bool
) -> Values:
    """Settle what the column holds and its scale, as far as its header tells."""
    numbers, meaning = rows.numbers(column), rows.meanings[column]
    share, power = meaning.unit, abs(meaning.power or 0)
    if share is None and all(cell.endswith("%") for cell in rows.cells(column)):
        share, power = "percent", power + 2
    # Δα_had is small, so both "× 10⁴" and "in units of 10⁻⁴" mean that it was scaled up.
    stated = 10.0**power
    if not meaning.sure and 1 / 3 < times_known(x, numbers) < 3:
        stated = 1.0
    scale = interview.choices.scale or stated
    quantity = _choose_quantity(interview, column, meaning, x, numbers / scale, has_beam)
    options = sorted({1.0, 1e4, 1e5, stated, scale})
    interview.settle(
        "scale", {o: "not scaled" if o == 1 else f"scaled by {o:g}" for o in options}, scale
    )
    if interview.choices.scale is None and stated != 1:
        interview.note("scale", f"The values are scaled by {stated:g}, as their header says.")
    if quantity in _CONVERSIONS:
        interview.note("converted", _CONVERSIONS[quantity])
    own = numbers / scale
    return Values(column, quantity, scale, share, own, *to_dalpha(quantity, own, x), x)


def _choose_quantity(
    interview: Interview, column: str, meaning: Header, x: Floats, own: Floats, has_beam: bool
) -> str:
    quantity, named = interview.choices.quantity, meaning.quantity or "dalpha_had"
    name, cause, suggested = quoted(column), "", None
    fits_as_is = np.isfinite(misfit(x, own))
    if quantity is not None and quantity not in QUANTITIES:
        quantity, cause = None, f"{quantity} is a quantity of R(s) tables, not of data."
    elif quantity is None and meaning.doubts:
        near_one = any(0.7 < (number(label) or 0) < 1.4 for label in meaning.labels)
        quantity = "dalpha_had" if fits_as_is and not near_one else None
        quantity = quantity or (named if interview.choices.scale else None)
        cause = (
            f"The {quoted(' '.join(meaning.doubts))} in {name} may change its numbers, and the "
            "reader cannot undo it. Say what the column holds, and its scale if it has one."
        )
    elif quantity is None and (named == "dalpha_had" or (named in RATIOS and has_beam)):
        quantity = named
    elif quantity is None:
        kin = next((names for names in (RATIOS, TOTALS) if named in names), (named,))
        misfits = {each: misfit(x, to_dalpha(each, own, x)[0]) for each in (named, *kin)}
        named = min(misfits, key=misfits.__getitem__)
        as_named = np.isfinite(misfits[named])
        quantity = "dalpha_had" if fits_as_is and not as_named else None
        cause, suggested = (
            f"Column {name} is not Δα_had, but seems to be {QUANTITIES[named]}.",
            named,
        )
        if named in RATIOS:
            cause += " It is converted if you say so, or give the beam energy."
    plain = meaning.role == "value" and named == "dalpha_had" and not meaning.doubts
    if quantity == "dalpha_had" and not (
        plain or interview.choices.quantity or interview.choices.value
    ):
        interview.note("value", f"Column {name} is taken to be Δα_had.")
    return interview.settle("quantity", QUANTITIES, quantity, cause, suggested=suggested)


def ask_if_far_off(interview: Interview, values: Values, place: Abscissa) -> None:
    """Ask about values that no errors could reconcile with physics."""
    size = times_known(values.x, values.dalpha_had)
    if size and not 1 / IMPLAUSIBLE < size < IMPLAUSIBLE:
        cause = _ask_cause(interview, values, place)
        if cause.choice is None:
            interview.reopen("scale", f"{_subject(values)} {cause.text}")


def check_size(interview: Interview, values: Values, place: Abscissa, err: Floats) -> bool:
    """Ask or warn if the values miss the known Δα_had by more than their errors; say if so."""
    if not is_off(values.x, values.dalpha_had, err):
        return False
    interview.notes.append(wrong_size(_subject(values), _ask_cause(interview, values, place)))
    return True


def _subject(values: Values) -> str:
    return f"The values in column {quoted(values.column)}"


def _ask_cause(interview: Interview, values: Values, place: Abscissa) -> Cause:
    """The likely cause of a wrong size. If the user can still cure it, they are asked."""
    cause = likely_cause(
        values.x,
        values.own,
        place.misread(),
        values.quantity,
        scale=values.scale,
        certain=interview.choices.quantity is not None,
    )
    if cause.choice is not None:
        interview.reopen(cause.choice, f"{_subject(values)} {cause.text}", cause.answer)
    return cause


def note_rounding(interview: Interview, rows: Table, values: Values, err: Floats) -> None:
    """A printed table may have lost digits that its errors need."""
    decimals = {len(cell.partition(".")[2]) for cell in rows.cells(values.column)}
    if len(rows.rows) < 5 or len(decimals) > 1 or "e" in "".join(rows.cells(values.column)).lower():
        return
    coarse = 10.0 ** -decimals.pop() / abs(values.scale) * values.slope > 1.01 * err
    if coarse.any():
        text = f"The values are rounded more coarsely than their errors in {rows.places(coarse)}."
        interview.note("rounded", f"{text} Give more digits if you have them.")
