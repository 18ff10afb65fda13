"""Results that are looked up by the name of their approximant."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from .display import Displays

Result = TypeVar("Result")


class ByName(Displays, Mapping[str, Result]):
    """A read-only mapping from names such as "P2/2" to results."""

    _results: dict[str, Result]

    def __getitem__(self, name: str) -> Result:
        if name not in self._results:
            raise KeyError(f"{name!r} is not among {', '.join(self._results)}.")
        return self._results[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def __eq__(self, other: object) -> bool:
        return self is other

    def __hash__(self) -> int:
        return id(self)
