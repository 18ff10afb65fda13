"""The families of forms that can be fitted, one file each."""

from .base import Family
from .registry import FAMILIES
from .terms import Terms

__all__ = ["FAMILIES", "Family", "Terms"]
