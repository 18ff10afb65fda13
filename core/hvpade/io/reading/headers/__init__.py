"""What a column's header says about it, with every word accounted for."""

from .meaning import SHARES, Header, understand
from .words import is_unit, words_of

__all__ = ["SHARES", "Header", "is_unit", "understand", "words_of"]
