"""Padé and D-Log extrapolation of Δα_had(t) to the hadronic part of the muon's g−2."""

from .constraints import Constraints
from .data import DataSet
from .errors import InputError
from .experiment import Experiment
from .fitting import fit
from .toys import study
from .truths import Truth

__all__ = ["Constraints", "DataSet", "Experiment", "InputError", "Truth", "fit", "study"]
