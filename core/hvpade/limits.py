"""Limits on the size of a request, each well above real use."""

MAX_ROWS = 5_000
MAX_CORRELATED_ROWS = 2_000
MAX_FREE_FIT_ROWS = 1_000
MAX_FIT_PARAMETERS = 12
MAX_SERIES_PARAMETERS = 40
MAX_TOYS = 10_000_000
