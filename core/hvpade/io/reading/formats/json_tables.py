"""JSON: columns, records, rows, the layouts of pandas, and what HEPData's site serves."""

import json
import re
from dataclasses import replace
from typing import Any

from ...._base import MAX_JSON_BYTES, BadInputError, Finding
from ..cells import MASKED
from ..choices import listed, quoted
from ..table import Table
from .extent import check_table_count
from .hepdata import document_tables
from .objects import object_table


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(?:\{\s*"|\[\s*[\[{])', text))


def json_tables(text: str) -> list[Table]:
    """The tables in a JSON document, or in one record on each line."""
    if len(text) > MAX_JSON_BYTES:
        raise BadInputError(
            f"The JSON is larger than the limit of {MAX_JSON_BYTES / 1e6:g} MB. Save it as CSV."
        )
    document = _parsed(text)
    if isinstance(document, dict) and document.get("format") == "hvpade analysis":
        raise BadInputError(
            "This is a saved analysis, not a table. Open it with Open… on the page, with "
            "`hvpade fit FILE`, or with hvpade_app.open_analysis."
        )
    try:
        return _tables("", document, depth=0)
    except (TypeError, KeyError, AttributeError, IndexError):
        raise BadInputError(
            'The JSON is not a table. Give columns: {"x": […], "dalpha_had": […], "err": […]}.'
        ) from None


def _parsed(text: str) -> Any:
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line) for line in text.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise BadInputError(f"The JSON is not valid: {quoted(error)}. Correct it.") from None


def _is_flat(item: Any) -> bool:
    cells = item.values() if isinstance(item, dict) else item
    return isinstance(item, list | dict) and not any(isinstance(c, list | dict) for c in cells)


def _cells(column: Any) -> list[Any]:
    return [MASKED if cell is None else cell for cell in column]


def _tables(title: str, item: Any, depth: int) -> list[Table]:
    if isinstance(item, list) and item and all(map(_is_flat, item)):
        if isinstance(item[0], dict):
            rows = [dict(zip(row, _cells(row.values()), strict=True)) for row in item]
            return [replace(object_table(rows), title=title)]
        cells = [[str(cell) for cell in _cells(row)] for row in item if row]
        return [Table(title, (), cells, range(1, len(cells) + 1))]
    if not isinstance(item, dict) or depth > 3:
        return []
    if {"headers", "values"} <= item.keys():
        return document_tables([_as_submitted(item)])
    if {"columns", "data"} <= item.keys():
        header = tuple(map(str, item["columns"]))
        return [replace(table, header=header) for table in _tables(title, item["data"], depth)]
    if "schema" in item and "data" in item:
        return _tables(title, item["data"], depth)
    flat = {name: part for name, part in item.items() if part and _is_flat(part)}
    found = _from_columns(title, flat, item)
    for name, part in item.items():
        if name not in flat:
            found += _tables(str(name), part, depth + 1)
            check_table_count(len(found))
    return found


def _from_columns(title: str, flat: dict[str, Any], whole: dict[str, Any]) -> list[Table]:
    """The table of the longest lists in `flat`, or of its dicts from row labels to cells."""
    lists = {name: _cells(part) for name, part in flat.items() if isinstance(part, list)}
    if not lists and len(flat) > 1:
        labels = list(next(iter(flat.values())))
        if any(part.keys() != set(labels) for part in flat.values()):
            return []
        if all(name.isdigit() for name in flat):
            return _tables(title, list(flat.values()), 0)
        lists = {name: _cells(part[label] for label in labels) for name, part in flat.items()}
    size = max(map(len, lists.values()), default=0)
    columns = {name: cells for name, cells in lists.items() if len(cells) == size}
    if len(columns) < 2:
        return []
    single = {name: v for name, v in whole.items() if isinstance(v, str | int | float)}
    table = replace(object_table(columns), title=title)
    notes = []
    unused = [*single, *(name for name in lists if name not in columns)]
    if unused:
        text = f"Entries that are not columns of {size} were not used as such: "
        notes.append(Finding.note("not-used", f"{text}{listed(map(quoted, unused))}."))
    preamble = tuple(f"{name}: {value}" for name, value in single.items())
    return [replace(table, preamble=preamble, notes=tuple(notes))]


def _as_submitted(served: dict[str, Any]) -> dict[str, Any]:
    """A table as HEPData's site serves it, in the layout that it was submitted in."""
    rows = served["values"]
    names = [h["name"] for h in served["headers"] for _ in range(min(h.get("colspan", 1), 100))]
    qualifiers = served.get("qualifiers") or {}

    def variable(axis: str, at: int, name: str) -> dict[str, Any]:
        said = [
            {"name": key, "value": each["value"]}
            for key, entries in qualifiers.items()
            for each in entries
            if 0 <= at - each.get("group", 0) < each.get("colspan", 1)
        ]
        values = [row[axis][at] for row in rows]
        return {"header": {"name": name}, "values": values, "qualifiers": said}

    count = len(rows[0]["x"])
    return {
        "name": served.get("name"),
        "independent_variables": [variable("x", *pair) for pair in enumerate(names[:count])],
        "dependent_variables": [variable("y", *pair) for pair in enumerate(names[count:])],
    }
