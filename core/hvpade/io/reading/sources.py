"""From a path, bytes, a DataFrame or arrays to tables."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._base import MAX_FILE_BYTES, BadInputError, InputError
from .blocks import check_size, check_table_count
from .choices import Interview, find_name, listed, printable, quoted
from .hepdata import is_hepdata_yaml, yaml_tables
from .table import Table, distinct
from .text import decode, text_tables
from .workbook import workbook_tables

# A path, a file's bytes, an open file, a DataFrame, a dict of columns, or an array of rows.
Source = Any


def source_name(source: Source, name: str | None, default: str = "data") -> str:
    """The label for what is read: `name`, or else the file's name without its folder."""
    if name is None and isinstance(source, str | os.PathLike):
        name = Path(source).name
    return printable(name or default)[:120]


def load_tables(source: Source, encoding: str | None = None) -> list[Table]:
    """The tables in `source`, with distinct titles. The content decides the format."""
    if isinstance(source, str | os.PathLike):
        source = _file_bytes(Path(source))
    elif callable(getattr(source, "read", None)):
        source = source.read(MAX_FILE_BYTES + 1)
        source = source.encode(errors="replace") if isinstance(source, str) else source
    if isinstance(source, bytes | bytearray | memoryview):
        tables = _file_tables(bytes(source), encoding)
    else:
        tables = [_array_table(source)]
    if not tables or not tables[0].rows:
        raise BadInputError(
            "No rows of numbers were found. Give a table with one row for each point."
        )
    check_table_count(len(tables))
    titles = distinct(printable(t.title)[:60] or f"table {i}" for i, t in enumerate(tables, 1))
    return [replace(table, title=title) for table, title in zip(tables, titles, strict=True)]


def choose_table(
    interview: Interview, choice: str, tables: Sequence[Table], likely: Sequence[Table]
) -> Table:
    """The table that the user named, or else the only likely one."""
    titles = [table.title for table in tables]
    wanted = getattr(interview.choices, choice)
    if wanted is None and len(tables) == 1:
        return tables[0]
    if wanted is None:
        title = likely[0].title if len(likely) == 1 else None
        cause = f"The file holds {len(tables)} tables."
    else:
        title, cause = find_name(wanted, titles), f"The file has no table {quoted(wanted)}."
    labels = {t.title: f"{t.title}: {listed(t.names, 4)} ({len(t.rows)} rows)" for t in tables}
    return tables[titles.index(interview.settle(choice, labels, title, cause))]


def _file_bytes(path: Path) -> bytes:
    try:
        _check_bytes(path.expanduser().stat().st_size)
        with path.expanduser().open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or "it is not a path"
        raise BadInputError(f"Cannot open {quoted(path)}: {reason}. Check the path.") from None


def _check_bytes(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise BadInputError(
            f"The file is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB. Keep only the data."
        )


def _file_tables(raw: bytes, encoding: str | None) -> list[Table]:
    _check_bytes(len(raw))
    if raw.startswith(b"PK\x03\x04"):
        return workbook_tables(raw)
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInputError(
            "The file is an xls or encrypted workbook. Save it as plain xlsx or CSV."
        )
    if raw.startswith(b"\x1f\x8b"):
        raise BadInputError("The file is compressed. Unpack it first.")
    text, notes = decode(raw, encoding)
    tables = yaml_tables(text) if is_hepdata_yaml(text) else text_tables(text)
    return [replace(table, notes=(*notes, *table.notes)) for table in tables]


def _array_table(source: Source) -> Table:
    # A DataFrame's index counts as a column if it has a name, or holds more than row numbers.
    if hasattr(source, "reset_index") and (any(source.index.names) or source.index.dtype == float):
        source = source.reset_index(allow_duplicates=True)
    if hasattr(source, "columns") and hasattr(source, "to_numpy"):
        header, columns = list(source.columns), list(source.to_numpy().T)
        if header == list(range(len(header))):
            header = []
    elif isinstance(source, Mapping):
        header, columns = list(source), list(source.values())
    elif getattr(getattr(source, "dtype", None), "names", None):
        header = list(source.dtype.names)
        columns = [source[name] for name in header]
    else:
        header, columns = [], None
    try:
        if columns is None:
            columns = list(np.ma.asarray(source).T)
        arrays = np.broadcast_arrays(*(np.ma.asarray(c, object).filled("") for c in columns))
        if not arrays or arrays[0].ndim != 1:
            raise ValueError
    except (TypeError, ValueError):
        raise BadInputError(
            "That is not a table. Give a path, a DataFrame, a dict of equally long columns, or an "
            "array with one row for each point."
        ) from None
    check_size(arrays[0].size, len(arrays), arrays[0].size * len(arrays))
    rows = [[str(cell).strip() for cell in row] for row in zip(*arrays, strict=True)]
    return Table("", tuple(map(str, header)), rows, range(1, len(rows) + 1))
