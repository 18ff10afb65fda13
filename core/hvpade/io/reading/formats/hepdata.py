"""HEPData's YAML, brought to the columns that HEPData's CSV has."""

import re
from typing import Any

from ...._base import (
    MAX_YAML_ALIASES,
    MAX_YAML_BYTES,
    MAX_YAML_DEPTH,
    MAX_YAML_NODES,
    BadInputError,
    Finding,
    InputError,
)
from ..cells import MISSING, number
from ..choices import quoted
from ..table import Table, distinct, table_of
from .extent import check_size, check_table_count

Columns = list[tuple[str, list[str]]]


def is_hepdata_yaml(text: str) -> bool:
    return "dependent_var" in text and bool(re.search(r"""dependent_variables["']?\s?:""", text))


def yaml_tables(text: str) -> list[Table]:
    """One table for each document that holds variables."""
    return document_tables(yaml_documents(text))


def yaml_documents(text: str) -> list[Any]:
    """The documents of a YAML file, within the limits on its size."""
    import yaml

    if len(text) > MAX_YAML_BYTES:
        raise _too_much(f"{MAX_YAML_BYTES / 1e6:g} MB")
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        _check_extent(yaml.parse(text, loader))
        return list(yaml.load_all(text, loader))
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, LookupError, AttributeError) as error:
        mark = getattr(error, "problem_mark", None)
        where = f" at line {mark.line + 1}" if mark else ""
        problem = getattr(error, "problem", None) or error
        raise BadInputError(
            f"The YAML is not valid{where}: {quoted(problem)}. Correct it."
        ) from None


def document_tables(documents: list[Any]) -> list[Table]:
    """The tables among documents in HEPData's layout."""
    found = [d for d in documents if isinstance(d, dict) and d.get("dependent_variables")]
    check_table_count(len(found))
    return [table for table in map(_table, found) if table.rows]


def _too_much(limit: str) -> InputError:
    return BadInputError(f"The YAML is past the limit of {limit}. Save the table alone, or as CSV.")


def _check_extent(events: Any) -> None:
    """Measure the documents as their aliases would expand them, before anything is built."""
    import yaml

    sizes: dict[str, int] = {}
    opened: list[tuple[str, int]] = []
    nodes = aliases = 0
    for event in events:
        if isinstance(event, yaml.AliasEvent):
            if any(anchor == event.anchor for anchor, _ in opened):
                raise BadInputError("A YAML alias refers to itself. Write the values out.")
            nodes, aliases = nodes + sizes.get(str(event.anchor), 1), aliases + 1
        elif isinstance(event, yaml.CollectionStartEvent):
            opened.append((str(event.anchor), nodes))
            nodes += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = opened.pop()
            sizes[anchor] = nodes - start
        else:
            nodes += 1
        if len(opened) > MAX_YAML_DEPTH:
            raise _too_much(f"{MAX_YAML_DEPTH} levels of nesting")
        if aliases > MAX_YAML_ALIASES:
            raise _too_much(f"{MAX_YAML_ALIASES:,} aliases")
        if nodes > MAX_YAML_NODES:
            raise _too_much(f"{MAX_YAML_NODES:,} items, with its aliases expanded")


def _mappings(parent: dict, key: str) -> list[dict]:
    items = parent.get(key) or []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise BadInputError(
            f"In the YAML, '{key}' is not a list of mappings. Use HEPData's layout."
        )
    return items


def _text(value: object) -> str:
    return "" if value is None or isinstance(value, list | dict) else str(value).strip()[:200]


def _name(variable: dict) -> str:
    header = variable.get("header")
    if not isinstance(header, dict):
        return _text(header)
    name, units = _text(header.get("name")), _text(header.get("units"))
    return f"{name} [{units}]" if units else name


def _table(document: dict) -> Table:
    title = _text(document.get("name"))
    columns: Columns = []
    notes: list[Finding] = []
    for variable in _mappings(document, "independent_variables"):
        columns += _point_columns(_name(variable), _mappings(variable, "values"))
    dependent = _mappings(document, "dependent_variables")
    qualifiers = [_qualifiers(variable) for variable in dependent]
    shared = [said for said in qualifiers[0] if all(said in others for others in qualifiers)]
    names, tags = list(map(_name, dependent)), {}
    for variable, name, own in zip(dependent, names, qualifiers, strict=True):
        if names.count(name) > 1:
            tags[len(columns)] = " ".join(said for said in own if said not in shared)
        points = _mappings(variable, "values")
        columns.append((name, [_text(point.get("value")) for point in points]))
        columns += _error_columns(points, notes)
        check_size(len(points), len(columns), len(points) * len(columns))
    for name, cells in columns:
        if len(cells) != len(columns[0][1]):
            raise BadInputError(
                f"In the YAML, {quoted(name)} has {len(cells)} values but {quoted(columns[0][0])} "
                f"has {len(columns[0][1])}. Give every variable one value for each point."
            )
    return table_of(
        title,
        columns,
        line_word="Point",
        preamble=tuple(shared),
        notes=tuple(notes),
        tags=tuple(tags.get(at, "") for at in range(len(columns))),
    )


def _qualifiers(variable: dict) -> list[str]:
    parts = ("name", "value", "units")
    said = _mappings(variable, "qualifiers")
    return [" ".join(_text(each.get(part)) for part in parts).strip() for each in said]


def _point_columns(name: str, points: list[dict]) -> Columns:
    """The points and any bin edges. One variable may mix points, bins, and bins with a point."""
    values, lows, highs = ([_text(p.get(key)) for p in points] for key in ("value", "low", "high"))
    if not any(lows + highs):
        return [(name, values)]
    edges = [
        (f"{name} {side}", [end or value for end, value in zip(ends, values, strict=True)])
        for side, ends in (("LOW", lows), ("HIGH", highs))
    ]
    if not any(values):
        return edges
    middles = map(_middle, lows, highs)
    return [(name, [value or mid for value, mid in zip(values, middles, strict=True)]), *edges]


def _middle(low: str, high: str) -> str:
    start, end = number(low), number(high)
    return "" if start is None or end is None else repr((start + end) / 2)


def _error_columns(points: list[dict], notes: list[Finding]) -> Columns:
    """An upward and a downward column for each label."""
    sides: dict[str, dict[int, tuple[str, str]]] = {}
    for row, point in enumerate(points):
        errors = _mappings(point, "errors")
        labels = distinct(_text(error.get("label")) or "error" for error in errors)
        for label, error in zip(labels, errors, strict=True):
            both = error.get("asymerror")
            if isinstance(both, dict):
                # HEPData writes the absent side of a one-sided error as an empty string.
                pair = _text(both.get("plus")) or "0", _text(both.get("minus")) or "0"
            else:
                pair = _text(error.get("symerror")), _text(error.get("symerror"))
            sides.setdefault(label, {})[row] = pair
    check_size(len(points), 2 * len(sides), 2 * len(sides) * len(points))
    columns: Columns = []
    for label, given in sides.items():
        absent = sum(_text(p.get("value")) not in MISSING for p in points) - len(given)
        if absent > 0:
            text = f"Error {quoted(label)} is absent at {absent} points, and is zero there."
            notes.append(Finding.note("errors", text))
        pairs = [given.get(row, ("0", "0")) for row in range(len(points))]
        columns += [(f"{label} +", [up for up, _ in pairs]), (f"{label} -", [d for _, d in pairs])]
    return columns
