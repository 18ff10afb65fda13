"""From a path, bytes, a DataFrame or arrays to tables."""

import io
import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np

from ..._base import MAX_FILE_BYTES, BadInputError, InputError
from .choices import Choices, Interview, find_name, listed, printable, quoted
from .formats.archives import unpacked
from .formats.compounds import with_plain_cells
from .formats.extent import check_bytes, check_size, check_table_count
from .formats.hepdata import is_hepdata_yaml, yaml_documents, yaml_tables
from .formats.json_tables import is_json, json_tables
from .formats.objects import object_table
from .formats.root import root_tables
from .formats.text import decode, text_tables
from .formats.workbook import workbook_tables
from .table import Table, distinct

# A path, a file's bytes, an open file, a DataFrame, a dict of columns, or an array of rows.
Source = Any


def source_name(source: Source, name: str | None, default: str = "data") -> str:
    """The label for what is read: `name`, or else the file's name without its folder."""
    if name is None and isinstance(source, str | os.PathLike):
        name = Path(source).name
    return printable(name or default)[:120]


def load_tables(source: Source, choices: Choices) -> list[Table]:
    """The tables in `source`, with distinct titles. The content decides the format."""
    if isinstance(source, str | os.PathLike):
        source = _file_bytes(Path(source))
    elif callable(getattr(source, "read", None)) and not hasattr(source, "colnames"):
        source = source.read(MAX_FILE_BYTES + 1)
        source = source.encode(errors="replace") if isinstance(source, str) else source
    if isinstance(source, bytes | bytearray | memoryview):
        tables = _file_tables(bytes(source), choices)
    else:
        tables = [object_table(source)]
    if not tables or not tables[0].rows:
        raise BadInputError(
            "No rows of numbers were found. Give a table with one row for each point."
        )
    check_table_count(len(tables))
    tables = [
        part for table in tables if table.rows for part in _one_matrix_each(with_plain_cells(table))
    ]
    titles = distinct(printable(t.title)[:60] or f"table {i}" for i, t in enumerate(tables, 1))
    return [replace(table, title=title) for table, title in zip(tables, titles, strict=True)]


def choose_table(
    interview: Interview,
    choice: str,
    tables: Sequence[Table],
    likely: Sequence[Table],
    cause: str = "",
) -> Table:
    """The table that the user named, or else the only likely one."""
    titles = [table.title for table in tables]
    wanted = getattr(interview.choices, choice)
    if wanted is None and len(tables) == 1:
        return tables[0]
    if wanted is None:
        title = likely[0].title if len(likely) == 1 else None
        cause = cause or f"The file holds {len(tables)} tables."
    else:
        title, cause = find_name(wanted, titles), f"The file has no table {quoted(wanted)}."
    labels = {t.title: f"{t.title}: {listed(t.names, 4)} ({len(t.rows)} rows)" for t in tables}
    return tables[titles.index(interview.settle(choice, labels, title, cause))]


def _file_bytes(path: Path) -> bytes:
    try:
        check_bytes(path.expanduser().stat().st_size)
        with path.expanduser().open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or "it is not a path"
        raise BadInputError(f"Cannot open {quoted(path)}: {reason}. Check the path.") from None


def _file_tables(raw: bytes, choices: Choices) -> list[Table]:
    check_bytes(len(raw))
    files = unpacked(raw)
    if files is None or "" in files:
        return _plain_file_tables(raw if files is None else files[""], choices)
    tables, titles, cells = [], _submitted_names(files), 0
    for path, content in files.items():
        name = PurePosixPath(path).name
        if name.endswith((".yaml", ".yml")) and b"dependent_variables" not in content:
            continue
        for table in _plain_file_tables(content, choices):
            tables.append(replace(table, title=table.title or titles.get(name, name)))
            cells += sum(table.lengths)
        check_size(0, cells=cells)
    return tables


def _submitted_names(files: dict[str, bytes]) -> dict[str, str]:
    """The name of the table in each file of a HEPData record."""
    indices = [content for path, content in files.items() if path.endswith("submission.yaml")]
    documents = yaml_documents(decode(indices[0], None)[0]) if indices else []
    return {str(d.get("data_file")): str(d.get("name")) for d in documents if isinstance(d, dict)}


def _plain_file_tables(raw: bytes, choices: Choices) -> list[Table]:
    if raw.startswith(b"PK\x03\x04"):
        return workbook_tables(raw)
    if raw.startswith(b"root\0"):
        named = (choices.table, choices.denominator, choices.cov_table)
        return root_tables(raw, [name for name in named if name])
    if raw.startswith(b"\x93NUMPY"):
        return [object_table(_saved_array(raw))]
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInputError(
            "The file is an xls or encrypted workbook. Save it as plain xlsx or CSV."
        )
    text, notes = decode(raw, choices.encoding)
    if is_hepdata_yaml(text):
        tables = yaml_tables(text)
    else:
        tables = json_tables(text) if is_json(text) else text_tables(text)
    return [replace(table, notes=(*notes, *table.notes)) for table in tables]


def _saved_array(raw: bytes) -> np.ndarray:
    try:
        return np.load(io.BytesIO(raw), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, SyntaxError):
        raise BadInputError("The npy file is damaged, or holds objects. Save numbers.") from None


def _one_matrix_each(table: Table) -> list[Table]:
    """A table in long form may hold several matrices over the same labels."""
    entries = table.having("matrix") if table.width <= 30 else []
    if len(entries) < 2 or table.having("value"):
        return [table]
    firsts = table.cells(table.names[0])
    if len(set(firsts)) == len(firsts):
        return [table]
    parts = []
    for name in entries:
        kept = [column for column in table.names if column == name or column not in entries]
        header = tuple(table.header[table.names.index(column)] for column in kept)
        rows = list(zip(*map(table.cells, kept), strict=True))
        parts.append(replace(table, title=name, header=header, rows=rows, tags=()))
    return parts
