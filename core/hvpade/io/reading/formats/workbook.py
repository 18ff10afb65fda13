"""Excel workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import iterparse

from ...._base import MAX_UNPACKED_XLSX_BYTES, BadInputError, Finding, InputError
from ..cells import UNSAVED
from ..choices import listed
from ..table import Table
from .blocks import find_tables
from .extent import check_size, check_table_count
from .rows import COMMENT, Row, trimmed


def workbook_tables(raw: bytes) -> list[Table]:
    """The tables on every sheet, each titled as its sheet is."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            # zipfile unpacks no more than a member declares, so the declared sizes bound the work.
            unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > MAX_UNPACKED_XLSX_BYTES:
            raise BadInputError(
                f"The workbook unpacks to {unpacked / 1e6:,.0f} MB; the limit is "
                f"{MAX_UNPACKED_XLSX_BYTES / 1e6:g} MB. Save the sheet with the data as CSV."
            )
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions that it skips; neither holds data.
            warnings.filterwarnings("ignore", module="openpyxl")
            sheets = list(_sheets(raw))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one type for a damaged file
        raise BadInputError(
            "The file is a zip archive but not a readable xlsx workbook. "
            "Save it again as xlsx or CSV."
        ) from error
    return [
        _noting_hidden(table, hidden)
        for title, rows, hidden in sheets
        for table in find_tables(rows, title, "Row")
    ]


def _noting_hidden(table: Table, hidden: set[int]) -> Table:
    lines = [str(line) for line in table.lines if line in hidden]
    if not lines:
        return table
    text = (
        f"Rows that the sheet hides are used like the others: row {listed(lines)}. Delete them, "
        "or show them."
    )
    return replace(table, notes=(*table.notes, Finding.warning("hidden-rows", text)))


def _sheets(raw: bytes) -> Iterator[tuple[str, list[Row], set[int]]]:
    """Each sheet's title, its rows, and the numbers of those that are hidden."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
    check_table_count(len(book.worksheets))
    lines = count = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        with sheet._get_source() as source:
            hidden, unsaved = _out_of_sight(source.read())
        rows = []
        for line, row in enumerate(sheet.iter_rows(), 1):
            lines, count = lines + 1, count + len(row)
            check_size(lines, cells=count)
            cells = trimmed(
                UNSAVED if (line, column) in unsaved else _text(cell)
                for column, cell in enumerate(row, 1)
            )
            check_size(lines, len(cells))
            comment = COMMENT.match(cells[0]) if cells and row[0].data_type != "e" else None
            if comment:
                cells[0] = cells[0][comment.end() :]
            rows.append(Row(line, cells, bool(comment)))
        yield sheet.title, rows, hidden


def _out_of_sight(xml: bytes) -> tuple[set[int], set[tuple[int, int]]]:
    """The hidden rows, and the cells whose formulas have no value. Streaming gives neither."""
    from openpyxl.utils import coordinate_to_tuple

    hidden, unsaved = set(), set()
    if not re.search(rb"""hidden=["'][1t]|[<:]f[ >]""", xml):
        return set(), set()
    for _, element in iterparse(io.BytesIO(xml)):
        tag, place = element.tag.rpartition("}")[2], element.get("r")
        if tag == "c" and place and element.find("{*}f") is not None:
            if not element.findtext("{*}v") and element.get("t") != "str":
                unsaved.add(coordinate_to_tuple(place))
        elif tag == "row":
            if place and element.get("hidden") in ("1", "true"):
                hidden.add(int(place))
            element.clear()
    return hidden, unsaved


def _text(cell: Any) -> str:
    """A cell's value, with the percent sign that its format shows."""
    if cell.value is None:
        return ""
    if cell.data_type != "n" or "%" not in cell.number_format:
        return str(cell.value)
    # After _ or *, a character only takes up room. Quoted or escaped, % does not multiply.
    shown = re.sub(r"[_*].|\[[^\]]*\]", "", cell.number_format).split(";")[0]
    if "%" in re.sub(r'"[^"]*"|\\.', "", shown):
        return f"{100 * cell.value:.15g}%"
    return f"{cell.value}%" if "%" in shown else str(cell.value)
