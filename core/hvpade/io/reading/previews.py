"""A look at a file, with the choices made for it and the one still open."""

from dataclasses import dataclass
from typing import Any

from ..._base import InputError
from ...data import DataSet
from .assembly import assemble, choose_data_table
from .choices import ChoiceNeeded, Choices, Interview, Question, printable
from .sources import Source, load_tables, source_name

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
    data: DataSet | None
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
    tables, table, data, problem = [], None, None, None
    try:
        tables = load_tables(source, interview.choices.encoding)
        table = tables[0]
        table = choose_data_table(interview, tables)
        data = assemble(interview, tables, table, label, cov, x_range)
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
