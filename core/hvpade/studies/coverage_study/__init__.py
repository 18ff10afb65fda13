"""How often each interval on a_μ holds the truth."""

from .result import Coverage
from .simulation import coverage

__all__ = ["Coverage", "coverage"]
