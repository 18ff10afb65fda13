"""Approximants built from a Taylor series, in extended precision."""

from .construction import from_series
from .hankel import HankelTest
from .results import SeriesApproximant, SeriesApproximants

__all__ = ["HankelTest", "SeriesApproximant", "SeriesApproximants", "from_series"]
