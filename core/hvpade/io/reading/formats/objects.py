"""Tables as Python holds them: DataFrames, astropy tables, dicts of columns, and arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...._base import BadInputError
from ....data import joined_by_index, mask_of
from ..cells import MASKED
from ..lazy_cells import NumberRows
from ..table import Table
from .extent import check_size


def object_table(source: Any) -> Table:
    """The table in `source`. Units join the names, and masked entries are marked as missing."""
    index: tuple[str, ...] = ()
    index_of_columns: tuple[str, ...] = ()
    if hasattr(source, "reset_index"):
        index = tuple(map(str, source.index))
        index_of_columns = tuple(map(str, getattr(source, "columns", ())))
        # An index counts as a column if it has a name, or holds more than row numbers.
        if any(source.index.names) or source.index.dtype == float:
            source = source.reset_index(allow_duplicates=True)
    elif isinstance(source, Mapping):
        source = joined_by_index(dict(source))
        series = [column for column in source.values() if hasattr(column, "reindex")]
        index = tuple(map(str, series[0].index)) if series else ()
    try:
        header, columns = _columns(source)
        masks = np.broadcast_arrays(*map(mask_of, columns), *map(_bare, columns))
        masks, arrays = masks[: len(columns)], masks[len(columns) :]
        if not arrays or arrays[0].ndim != 1:
            raise ValueError
    except (TypeError, ValueError, KeyError):
        raise BadInputError(
            "That is not a table. Give a path, a DataFrame, a dict of equally long columns, or an "
            "array with one row for each point."
        ) from None
    check_size(arrays[0].size, len(arrays), arrays[0].size * len(arrays))
    units = [str(getattr(column, "unit", getattr(column, "units", "")) or "") for column in columns]
    if any(units) and not header:
        raise BadInputError("The array has a unit, but its columns have no names. Give a dict.")
    names = [
        f"{name} [{unit}]" if unit else str(name) for name, unit in zip(header, units, strict=False)
    ]
    rows = _rows(arrays, masks)
    lines = range(1, len(rows) + 1)
    return Table("", tuple(names), rows, lines, index=index, index_of_columns=index_of_columns)


def _columns(source: Any) -> tuple[list[Any], list[Any]]:
    """The names, if there are any, and the columns."""
    names = getattr(source, "colnames", None) or getattr(source, "column_names", None)
    names = names or getattr(getattr(source, "dtype", None), "names", None)
    if names:
        return list(names), [source[name] for name in names]
    if hasattr(source, "columns") and hasattr(source, "to_numpy"):
        header = list(source.columns)
        return [] if header == list(range(len(header))) else header, list(source.to_numpy().T)
    if isinstance(source, Mapping):
        return list(source), list(source.values())
    if isinstance(source, list | tuple) and source and isinstance(source[0], Mapping):
        names = list(dict.fromkeys(name for row in source for name in row))
        return names, [[row.get(name, "") for row in source] for name in names]
    return [], list(np.asanyarray(source).T)


def _bare(column: Any) -> np.ndarray:
    column = getattr(column, "unmasked", getattr(column, "magnitude", column))
    return np.asarray(column, object if isinstance(column, list | tuple) else None)


def _rows(arrays: Any, masks: Any) -> Any:
    if all(array.dtype == float for array in arrays) and not any(mask.any() for mask in masks):
        return NumberRows(np.column_stack(arrays))
    for array in arrays:
        if array.size and (hasattr(array[0], "sdev") or hasattr(array[0], "std_dev")):
            raise BadInputError(
                "These numbers carry their own errors, whose correlations would be lost. Give "
                "their means as a column, and their covariance as cov."
            )
    columns = [
        [
            MASKED if hidden else str(cell).strip()
            for cell, hidden in zip(array.tolist(), mask, strict=True)
        ]
        for array, mask in zip(arrays, masks, strict=True)
    ]
    return list(zip(*columns, strict=True))
