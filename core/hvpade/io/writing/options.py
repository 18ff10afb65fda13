"""Checks on what is asked of an export, which a command makes before it fits anything."""

from collections.abc import Iterable, Sequence
from numbers import Real

from ..._base import MAX_TOYS, BadInputError, Estimate, check_array, check_count, check_number
from ...physics import Observable, Quantity, as_observable


def named_observables(observables: Quantity | Iterable[Quantity]) -> dict[str, Observable]:
    """Observables by the name that they were asked for under."""
    if isinstance(observables, dict):
        return {str(name): as_observable(each) for name, each in observables.items()}
    listed = [observables] if isinstance(observables, str | Real | Observable) else observables
    if not isinstance(listed, Iterable):
        raise BadInputError(f"The observables are {listed!r:.40}. Give a list of their names.")
    named: dict[str, Observable] = {}
    for each in listed:
        found = as_observable(each)
        name = each.strip().lower() if isinstance(each, str) else found.name
        if named.setdefault(name, found) != found:
            raise BadInputError(f"Two observables are called {name}. Give each its own name.")
    return named


def check_toys(
    exclude: float | Sequence[float],
    tail: tuple[float, float] | None,
    exclusion_toys: int,
    coverage: int,
    calibrate: int,
) -> tuple[float, ...]:
    """Refuse tests of the result that cannot be made, and return the values to exclude."""
    values = check_array("The values to exclude", exclude).ravel().tolist()
    check_count("The number of toys for the coverage", coverage, 0, MAX_TOYS)
    if check_count("The number of toys to calibrate on", calibrate, 0, MAX_TOYS):
        check_count("The number of toys to calibrate on", calibrate, 100, MAX_TOYS)
    if check_count("The number of toys for an exclusion", exclusion_toys, 0, MAX_TOYS):
        if not values:
            raise BadInputError("There are toys for an exclusion, but no value. Give one to test.")
        if tail is not None and tail[1]:
            raise BadInputError("Toys cannot allow for the tail's error. Leave out one of them.")
    return tuple(check_number("A value to exclude", value) for value in values)


def check_tail(tail: tuple[float, float] | None, x_max: float) -> None:
    """Refuse a tail that is not a value and an error, or that would be counted twice."""
    if tail is None:
        return
    if check_array("The tail", tail).shape != (2,):
        raise BadInputError("The tail is not two numbers. Give its value and its error.")
    Estimate(None).with_tail(*tail)
    if x_max == 1:
        raise BadInputError("At x_max = 1 there is no tail to add. Give the x_max where it starts.")
