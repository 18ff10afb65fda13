"""The compiled solver behind every fit and envelope. Importing this package compiles nothing."""

from .cache import is_compiled, warm_up

__all__ = ["is_compiled", "warm_up"]
