"""Approximants built from a Taylor series, in extended precision."""
