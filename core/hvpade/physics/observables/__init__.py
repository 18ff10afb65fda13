"""Quantities that follow from Δα_had at space-like Q². `names.py` finds each by its name."""
