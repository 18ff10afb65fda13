"""The compiled least-squares solver behind every fit. Importing this package compiles nothing."""

from .cache import is_compiled, warm_up

__all__ = ["is_compiled", "warm_up"]
