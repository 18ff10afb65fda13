"""A data set's arguments as Python users hold them: masked, indexed, or with units."""

from typing import Any

import numpy as np

from .._base import BadInputError, Finding, Floats
from ..physics import q2_from_x, x_from_q2
from .sizes import Cause, error_doubts, is_off, likely_cause, repeats, wrong_size


def _index(values: Any) -> Any:
    return values.index if hasattr(values, "reindex") else None


def joined_by_index(columns: dict[str, Any]) -> dict[str, Any]:
    """The columns, with each pandas object in the order of the first one's index."""
    indices = [index for index in map(_index, columns.values()) if index is not None]
    if not indices:
        return columns
    return {name: _in_order(name, values, indices[0]) for name, values in columns.items()}


def _in_order(name: str, values: Any, index: Any) -> Any:
    own = _index(values)
    if own is None or (own.equals(index) and values.ndim == 1):
        return values
    if own.is_unique and index.is_unique and index.isin(own).all():
        if name == "cov" and values.ndim == 2:
            labelled = set(values.columns) == set(own) and not _is_symmetric(values.to_numpy())
            values = values if labelled else values.set_axis(own[: values.shape[1]], axis=1)
            return values.loc[index, index] if values.shape[1] == len(own) else values
        return values.loc[index]
    # The default index says nothing: it is what wrapping a bare array gives.
    if own.equals(index) or list(own) == list(range(len(own))):
        return values
    raise BadInputError(
        f"The index of {name} does not hold the labels of the points. Give all the same index, or "
        "give arrays in one order."
    )


def _is_symmetric(matrix: Floats) -> bool:
    return np.allclose(matrix, matrix.T, rtol=1e-5, atol=0)


def plain_arguments(columns: dict[str, Any]) -> tuple[dict[str, Any], list[Finding]]:
    """The arguments joined by index and without their masked points, and a note on those."""
    columns = joined_by_index(columns)
    x = columns["x"]
    if _index(x) is None and _index(columns["cov"]) is not None and np.ndim(x) == 1:
        own = columns["cov"].index
        if own.dtype == float and np.isin(x, own).all():
            columns["cov"] = _in_order("cov", columns["cov"], type(own)(x))
    for name, values in columns.items():
        if str(getattr(values, "unit", None) or ""):
            raise BadInputError(
                f"{name} has the unit {values.unit}, but a DataSet takes pure numbers. Convert it, "
                "or pass the table to hvpade.read, which reads units."
            )
    masks = [mask_of(columns[name]) for name in ("x", "dalpha_had", "err")]
    masks = [mask for mask in masks if mask.any() and mask.shape == np.shape(x) and mask.ndim == 1]
    if not masks:
        return columns, []
    keep = ~np.any(masks, axis=0)
    kept = {name: _only(name, values, keep) for name, values in columns.items()}
    rows = ", ".join(map(str, np.flatnonzero(~keep)[:12] + 1))
    text = f"Masked points were left out: {(~keep).sum()} of {keep.size}, in rows {rows}."
    return kept, [Finding.note("rows-left-out", text)]


def mask_of(values: Any) -> np.ndarray:
    """Which entries of a NumPy or astropy array are masked; one False for anything else."""
    mask = getattr(values, "mask", False)
    return np.asarray(False if callable(mask) else mask)


def _only(name: str, values: Any, keep: np.ndarray) -> Any:
    if isinstance(values, dict):
        return {key: _only(key, each, keep) for key, each in values.items()}
    shape = np.shape(values)
    if name == "cov" and shape == (keep.size, keep.size):
        return np.asanyarray(values)[np.ix_(keep, keep)]
    if name == "bins" and shape[:1] == keep.shape:
        return np.asanyarray(values)[keep]
    per_point = name not in ("cov", "bins") and shape[-1:] == keep.shape
    return np.asanyarray(values)[..., keep] if per_point else values


def array_doubts(
    x: Floats, dalpha_had: Floats, err: Floats, cov: Floats | None, relative: Floats
) -> list[Finding]:
    """The warnings that a file with these numbers would get."""
    found = repeats([x, dalpha_had, err], lambda row: f"row {row + 1}")
    if is_off(x, dalpha_had, np.hypot.reduce([err, *(relative * dalpha_had)])):
        return [*found, wrong_size("The values", array_cause(x, dalpha_had))]
    subject = "The errors in err" if cov is None else "The errors in cov"
    # Values without noise are how Python users ask what an experiment would give.
    return found + error_doubts(x, dalpha_had, err, cov, subject, noiseless_too=False)


def array_cause(x: Floats, dalpha_had: Floats) -> Cause:
    """Why these arrays are not Δα_had against x."""
    other_x = {
        Cause("Δα_had with Q² in the place of x"): x_from_q2(x),
        Cause("Δα_had at an x made from Q² in MeV²"): x_from_q2(q2_from_x(x) / 1e6),
    }
    cause = likely_cause(x, dalpha_had, other_x)
    if cause.choice == "quantity" and cause.answer:
        return cause._replace(text=f"{cause.text} hvpade.read takes quantity={cause.answer!r}.")
    return cause
