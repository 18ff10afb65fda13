"""The range of a_μ over every Stieltjes function that fits the data."""

from .result import Envelope, envelope

__all__ = ["Envelope", "envelope"]
