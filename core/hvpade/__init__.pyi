from ._base import InputError as InputError
from .data import DataSet as DataSet, Experiment as Experiment
from .forms import Constraints as Constraints
from .inference import envelope as envelope, fit as fit, from_series as from_series
from .io import read as read, write as write
from .physics import Truth as Truth
from .studies import coverage as coverage, design as design, study as study
