"""Approximants: immutable curves with poles, zeros and cuts, from a series or from a fit."""
