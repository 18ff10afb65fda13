"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from ..._base import MAX_UNPACKED_XLSX_BYTES, BadInputError, InputError
from .blocks import COMMENT, Row, check_size, check_table_count, find_tables, trimmed
from .table import Table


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
            rows = list(_rows(raw))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no one type for a damaged file
        raise BadInputError(
            "The file is a zip archive but not a readable xlsx workbook. "
            "Save it again as xlsx or CSV."
        ) from error
    return [
        table
        for title, sheet in groupby(rows, key=lambda pair: pair[0])
        for table in find_tables((row for _, row in sheet), title, "Row")
    ]


def _rows(raw: bytes) -> Iterator[tuple[str, Row]]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(raw), read_only=True, data_only=True, keep_links=False)
    check_table_count(len(book.worksheets))
    lines = count = 0
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        for line, row in enumerate(sheet.iter_rows(), 1):
            lines, count = lines + 1, count + len(row)
            check_size(lines, cells=count)
            cells = trimmed(map(_text, row))
            check_size(lines, len(cells))
            comment = COMMENT.match(cells[0]) if cells and row[0].data_type != "e" else None
            if comment:
                cells[0] = cells[0][comment.end() :]
            yield sheet.title, Row(line, cells, bool(comment))


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if (
        cell.data_type == "n"
        and cell.number_format.endswith("%")
        and "\\" not in cell.number_format
    ):
        return f"{100 * cell.value:.15g}%"
    return str(cell.value)
