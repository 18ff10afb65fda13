"""Which row of the data each label of a matrix stands for."""

import re
from collections.abc import Sequence

import numpy as np

from ..._base import BadInputError, Floats, InputError, Integers
from .axes import find_axes
from .cells import number
from .choices import quoted
from .table import Table

Label = str | float


def as_label(cell: str) -> Label:
    """Numbers are the same label however they are spelled."""
    value = number(cell)
    return cell.strip() if value is None or value != value else value


def places_of_rows(
    labels: Sequence[Label], data: Table | None, size: int, by_abscissa: bool = False
) -> Integers | None:
    """For each of the `size` rows of the data, the place of its label; None if none says.

    Labels are matched with the data's index or a column of labels, then with their abscissa, and
    then with the numbers of their rows.
    """
    place = {label: at for at, label in enumerate(labels)}
    own_labels = _label_columns(data) if data is not None and len(place) == len(labels) else []
    for own in own_labels:
        numbered = own == list(range(size))
        if len(set(own)) == size and place.keys() >= set(own):
            if len(place) == size or not numbered:
                return np.array([place[label] for label in own])
        elif any(isinstance(label, str) and label in place for label in own):
            absent = next((label for label in own if label not in place), None)
            if absent is not None:
                raise BadInputError(
                    f"The matrix has no label {quoted(absent)}. Give it the data's."
                )
    numbers = np.array([_number_in(label) for label in labels], dtype=float)
    if len(labels) != size or len(set(numbers.tolist())) != size or np.isnan(numbers).any():
        return None
    counted = any(np.array_equal(np.sort(numbers), np.arange(size) + start) for start in (0, 1))
    if data is not None and (by_abscissa or not counted):
        for points in _abscissae(data):
            # Rounding keeps the order, so the k-th smallest label is the k-th smallest point.
            ordered = np.sort(points)
            gaps = np.diff(ordered, prepend=-np.inf, append=np.inf)
            near = np.minimum(np.minimum(gaps[:-1], gaps[1:]) / 4, 0.02 * np.abs(ordered))
            if (np.abs(np.sort(numbers) - ordered) <= near).all():
                return np.argsort(numbers)[np.argsort(np.argsort(points))]
    if counted:
        return np.argsort(numbers)
    if any(isinstance(label, str) for label in labels):
        return None
    raise BadInputError(
        f"The matrix's labels, {numbers.min():g} to {numbers.max():g}, match neither the data's "
        f"abscissa nor the numbers 1 to {size}. Correct the labels, or remove them."
    )


def places_in_bins(edges: Floats, data: Table | None, size: int) -> Integers | None:
    """The same for a 2-D histogram, whose axis is the abscissa or merely counts the bins."""
    for points in _abscissae(data) if data is not None else []:
        places = np.searchsorted(edges, points) - 1
        if len(set(places)) == size and places.min() >= 0 and places.max() < edges.size - 1:
            return places
    if edges.size - 1 == size and not np.allclose(np.diff(edges), edges[1] - edges[0]):
        raise BadInputError(
            "The matrix's bins do not hold the data's points, one each. Give it the data's bins."
        )
    return None


def _number_in(label: Label) -> float | None:
    """The 3 of bin_3, or the 0.25 of x=0.25."""
    if not isinstance(label, str):
        return label
    found = re.fullmatch(r"\D*?((?<![\w])-?\d[\d.e+-]*|\d[\d.]*)", label)
    return number(found[1]) if found else None


def _label_columns(data: Table) -> list[list[Label]]:
    columns = [data.cells(name) for name in data.having("")[:20]]
    return [list(map(as_label, cells)) for cells in (*columns, data.index) if cells]


def _abscissae(data: Table) -> list[Floats]:
    found = []
    for axis in find_axes(data):
        try:
            found.append(axis.points(data))
        except InputError:
            continue
    return found or [data.numbers_or_nan(data.names[0])]
