"""A look at a file, with the choices made for it and the one still open."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..._base import InputError
from ...data import DataSet
from ...physics import Bounds, Truth
from .assembly import assemble
from .bounds import bounds_in
from .choices import ChoiceNeeded, Choices, Interview, Question, printable
from .r_table import choose_r_table, interview_on_r, truth_in
from .sources import Source, load_tables, source_name
from .table import Table
from .tables import choose_data_table

_ROWS_SHOWN, _COLUMNS_SHOWN = 6, 12


@dataclass(frozen=True)
class Preview:
    """How far a file could be read. Exactly one of `data` and `problem` is set.

    Args:
        tables: the titles of the file's tables.
        columns: the first column names of the table in use, or of the first table.
        rows: its first rows, as the file spells them, and `row_count` how many it has.
        questions: every question met so far, in order. Only the last can be open, and answering
            it, with `Choices.answer`, may bring more.
        problem: why there are no data yet: the open question's cause, or a fault in the file.
    """

    name: str
    tables: tuple[str, ...]
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    row_count: int
    questions: tuple[Question, ...]
    data: DataSet | Truth | Bounds | None
    problem: str | None

    @property
    def open_question(self) -> Question | None:
        """The question that must be answered before the file can be read."""
        return next((question for question in self.questions if question.answer is None), None)


def preview(
    source: Source,
    *,
    name: str | None = None,
    cov: Source = None,
    x_range: tuple[float, float] | None = None,
    **choices: Any,
) -> Preview:
    """Read as `read` does, but report a fault or an open question rather than raise it."""
    interview, label = Interview(Choices.of(choices)), source_name(source, name)
    return _look(
        interview,
        source,
        label,
        choose_data_table,
        lambda tables, table: assemble(interview, tables, table, label, cov, x_range),
    )


def preview_r(
    source: Source, *, name: str | None = None, bounds: bool = False, **choices: Any
) -> Preview:
    """The same for `Truth.read`, or with `bounds` for `read_bounds`."""
    interview, label = interview_on_r(choices), source_name(source, name)
    reader = bounds_in if bounds else truth_in
    return _look(interview, source, label, choose_r_table, lambda _, t: reader(interview, t, label))


def _look(
    interview: Interview,
    source: Source,
    label: str,
    choose: Callable[[Interview, Sequence[Table]], Table],
    read: Callable[[Sequence[Table], Table], Any],
) -> Preview:
    tables, table, data, problem = [], None, None, None
    try:
        tables = load_tables(source, interview.choices)
        table = tables[0]
        table = choose(interview, tables)
        data = read(tables, table)
    except ChoiceNeeded as error:
        problem = error.question.cause
    except InputError as error:
        problem = str(error)
    columns = table.names[:_COLUMNS_SHOWN] if table else ()
    rows = [[*row, *[""] * len(columns)] for row in (table.rows[:_ROWS_SHOWN] if table else ())]
    return Preview(
        label,
        tuple(table.title for table in tables),
        columns,
        tuple(tuple(printable(cell)[:40] for cell in row[: len(columns)]) for row in rows),
        len(table.rows) if table else 0,
        tuple(interview.questions),
        data,
        problem,
    )
