"""The limits on how much a file may hold."""

from ...._base import (
    MAX_COLUMNS,
    MAX_FILE_BYTES,
    MAX_FILE_CELLS,
    MAX_FILE_LINES,
    MAX_TABLES,
    BadInputError,
)


def check_bytes(size: int) -> None:
    """Refuse a file that is too large, packed or unpacked."""
    if size > MAX_FILE_BYTES:
        raise BadInputError(
            f"The file is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB. Keep only the data."
        )


def check_size(lines: int, columns: int = 0, cells: int = 0) -> None:
    """Refuse a file past the limits on its extent."""
    for count, limit, things in (
        (lines, MAX_FILE_LINES, "lines"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_FILE_CELLS, "cells"),
    ):
        if count > limit:
            raise BadInputError(
                f"The file has more than the limit of {limit:,} {things}. Keep only the data."
            )


def check_table_count(count: int) -> None:
    """Refuse a file with too many tables."""
    if count > MAX_TABLES:
        raise BadInputError(
            f"The file has more than the limit of {MAX_TABLES} tables. Save the one to fit alone."
        )
