"""Results, curves and data sets as JSON, CSV and LaTeX."""

from .data_sets import data_csv
from .files import write_atomically
from .strict_json import json_text
from .tables import Latex, csv_table, latex_form, latex_table, latex_text, latex_value

__all__ = [
    "Latex",
    "csv_table",
    "data_csv",
    "json_text",
    "latex_form",
    "latex_table",
    "latex_text",
    "latex_value",
    "write_atomically",
]
