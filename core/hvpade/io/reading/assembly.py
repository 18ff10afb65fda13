"""From tables to a data set."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base import MAX_ROWS, BadInputError, Finding, Floats
from ...data import (
    NORMALISATION,
    RATIOS,
    DataSet,
    RowError,
    SingularError,
    array_doubts,
    error_doubts,
    repeats,
    with_beam_systematics,
)
from ...physics import VARIABLES, Beam
from .abscissa import Abscissa, check_reach, choose_beam, marks, read_abscissa
from .bins import settle_bins
from .choices import BY_RATE, SYSTEMATICS, Interview, listed, quoted
from .covariance import check_correlated_rows, combine, find_matrix, may_be_total
from .error_columns import Errors, read_errors
from .sources import Source
from .statements import SHIFT, is_own_file, stated_variable, stored_notes
from .table import Table
from .tables import divided, note_other_rows
from .values import (
    Values,
    ask_if_far_off,
    check_size,
    choose_value,
    note_rounding,
    read_values,
    rows_with_values,
)


# An absurd number may overflow on the way; the data set then refuses it by its row.
@np.errstate(all="ignore")
def assemble(
    interview: Interview,
    tables: Sequence[Table],
    table: Table,
    name: str,
    cov: Source,
    x_range: object,
) -> DataSet:
    """The data set in `table`, one of `tables`."""
    note_other_rows(interview, tables, table)
    table = divided(interview, tables, table)
    interview.notes[:0] = table.notes
    if interview.choices.columns:
        table = table.renamed(interview.choices.columns)
    table.check_widths()
    own_file = is_own_file(table)
    stored_shifts = [name for name in table.names if own_file and name.startswith(SHIFT)]
    if own_file and "err" in table.names:
        units = (("err", "absolute"), *interview.choices.error_units)
        interview.choices = replace(interview.choices, error_units=units)

    place = read_abscissa(interview, table, x_range)
    if place.x.size > MAX_ROWS:
        raise BadInputError(
            f"The data have {place.x.size:,} rows; the limit is {MAX_ROWS:,}. "
            "Narrow the x range, or merge bins."
        )
    column = choose_value(interview, table, place.axis.columns)
    place = place.only(rows_with_values(interview, table.only(place.keep), column, place.x))
    rows = table.only(place.keep)
    beam = place.scale.beam or choose_beam(interview, table)
    values = read_values(interview, rows, column, place.x, bool(beam or table.edges))
    if not own_file:
        ask_if_far_off(interview, values, place)
    matrix = find_matrix(interview, tables, table, cov, place.keep)
    optional = matrix is not None and may_be_total(interview, matrix)
    errors = read_errors(interview, rows, [*place.axis.columns, *stored_shifts], values, optional)
    errors, err, covariance = combine(interview, errors, matrix, values)
    errors.included |= {name.removeprefix(SHIFT): rows.numbers(name) for name in stored_shifts}
    total = np.sqrt(np.abs(np.diag(covariance))) if err is None else err  # type: ignore[arg-type]
    total = np.hypot.reduce([total, *(values.own * each for each in errors.normalisation)])
    is_off = not own_file and check_size(interview, values, place, total * values.slope)

    fields = _bins_and_beam(interview, rows, place, values, beam)
    data = _data_set(interview, rows, values, errors, err, covariance, name=name, **fields)
    if own_file:
        return _with_systematics(interview, _as_stored(interview, table, data))
    if not is_off:
        _note_doubts(interview, rows, values, errors, data, matrix is not None)
    _note_words(interview, rows, [*place.axis.columns, column, *errors.columns])
    return _with_systematics(interview, _in_order(replace(data, notes=tuple(interview.notes))))


def _bins_and_beam(
    interview: Interview, rows: Table, place: Abscissa, values: Values, beam: Beam | None
) -> dict[str, Any]:
    bins, averaged = settle_bins(interview, rows, place)
    choices = interview.choices
    if beam is None and averaged == BY_RATE:
        beam = choose_beam(interview, rows, "can the events in a bin be weighted")
    elif beam is None and (choices.beam_energy_error or choices.angle_scale_error):
        beam = choose_beam(interview, rows, "can its systematics be found")
    if beam and (choices.beam_energy or averaged == BY_RATE or values.quantity in RATIOS):
        check_reach(rows, place.x, beam)
    variable = stated_variable(rows, list(VARIABLES))
    if variable is None and beam and not is_own_file(rows):
        variable = place.scale.variable if place.scale.variable in VARIABLES else "Q2"
    return {
        "bins": bins,
        "averaged": bool(averaged),
        "rate_weighted": averaged == BY_RATE,
        "beam_energy": beam and beam.energy,
        "variable": variable,
    }


def _data_set(
    interview: Interview,
    rows: Table,
    values: Values,
    errors: Errors,
    err: Floats | None,
    cov: Floats | None,
    **fields: Any,
) -> DataSet:
    slope = values.slope
    if cov is not None and (slope != 1).any():
        cov = cov * np.outer(slope, slope)
    try:
        return DataSet(
            values.x,
            values.dalpha_had,
            None if err is None else err * slope,
            cov=cov,
            normalisation=errors.normalisation,
            systematics={n: s * slope for n, s in (errors.correlated | errors.included).items()},
            outside=marks(rows, "outside"),
            checked=True,
            **fields,
        )
    except RowError as error:
        raise BadInputError(f"{rows.place(error.row)}: {error.problem}") from None
    except SingularError:
        is_total = any((q.choice, q.answer) == ("cov_kind", "total") for q in interview.questions)
        if is_total and errors.independent and cov is not None and _is_semidefinite(cov):
            cause = (
                "The covariance is not positive definite, so it cannot be the total. It looks like "
                "the correlated part alone, to add to the errors."
            )
            interview.reopen("cov_kind", cause, "extra")
        raise


def _is_semidefinite(cov: Floats) -> bool:
    """But for the rounding of its entries."""
    errors = np.sqrt(np.diag(cov))
    eigenvalues = np.linalg.eigvalsh(cov / np.outer(errors, errors))
    return bool(eigenvalues[0] > -0.01 * eigenvalues[-1])


def _as_stored(interview: Interview, table: Table, data: DataSet) -> DataSet:
    """A data set that hvpade wrote has its own notes, and whatever is wrong with it today."""
    notes = stored_notes(table)
    found = array_doubts(data.x, data.dalpha_had, data.err, data.cov, data.normalisation)
    codes = {note.code for note in notes}
    notes += [doubt for doubt in found if doubt.code not in codes]
    news = ("x-range", "rows-left-out", "beam-energy", "not-used")
    return replace(data, notes=(*notes, *(n for n in interview.notes if n.code in news)))


def _note_doubts(
    interview: Interview, rows: Table, values: Values, errors: Errors, data: DataSet, matrix: bool
) -> None:
    repeated = repeats([data.x, data.dalpha_had, data.err], rows.place)
    subject = f"The errors in {listed(map(quoted, errors.columns), 3)}"
    subject = "The errors in the covariance" if matrix else subject
    interview.notes += repeated or error_doubts(
        data.x, data.dalpha_had, data.err, data.cov, subject
    )
    note_rounding(interview, rows, values, data.err)


def _note_words(interview: Interview, rows: Table, used: list[str]) -> None:
    """Name the columns that were not used, and the words that were taken as mere labels."""
    roles = ("", "value", "other", "error", "matrix")
    spare = [name for name, m in rows.meanings.items() if m.role in roles and name not in used]
    spare = [name for name in spare if any(rows.cells(name))]
    if spare:
        interview.note("not-used", f"Columns not used: {listed(map(quoted, spare))}.")
    meanings = {name: rows.meanings[name] for name in used}
    labels = [
        f"{quoted(' '.join(meaning.labels))} in {quoted(name)}"
        for name, meaning in meanings.items()
        if meaning.labels and (meaning.role or meaning.variable) and "shift" not in meaning.stem
    ]
    if labels:
        interview.note("labels", f"Read as labels that change no number: {listed(labels, 6)}.")


def _with_systematics(interview: Interview, data: DataSet) -> DataSet:
    """The data with the systematics that the user named, and a word on choices that did nothing."""
    choices, notes = interview.choices, []
    if any(getattr(choices, name) for name in SYSTEMATICS):
        check_correlated_rows(len(data))
        known = set(data.systematics)
        if choices.normalisation:
            data = data.with_systematic(NORMALISATION, choices.normalisation / 2 * ~data.outside)
        data = with_beam_systematics(
            data,
            beam_energy_error=choices.beam_energy_error or 0.0,
            angle_scale_error=choices.angle_scale_error or 0.0,
        )
        added = listed(name for name in data.systematics if name not in known)
        notes.append(Finding.note("errors", f"Systematics added: {added}."))
    unused = interview.unused("columns", "encoding", "errors", "error_units", *SYSTEMATICS)
    if unused:
        text = f"These choices do not apply to this table, and did nothing: {listed(unused)}."
        notes.append(Finding.warning("unused-choice", text))
    return replace(data, notes=(*data.notes, *notes)) if notes else data


def _in_order(data: DataSet) -> DataSet:
    """The rows by rising x, so that a seed gives the same replicas however a file is sorted."""
    order = np.lexsort((data.err, data.dalpha_had, data.x))
    return data if (np.diff(order) > 0).all() else data._rows(order)
