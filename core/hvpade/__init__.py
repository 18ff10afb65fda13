"""Padé and D-Log extrapolation of Δα_had(t) to the hadronic part of the muon's g−2.

The names below, and what their results show without an underscore, are kept from release to
release. The modules behind them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .constraints import Constraints
    from .coverage_study import coverage
    from .data import DataSet
    from .designs import design
    from .envelopes import envelope
    from .errors import InputError
    from .experiment import Experiment
    from .fitting import fit
    from .reading import read
    from .series import from_series
    from .toys import study
    from .truths import Truth
    from .writing import write

__all__ = [
    "Constraints",
    "DataSet",
    "Experiment",
    "InputError",
    "Truth",
    "coverage",
    "design",
    "envelope",
    "fit",
    "from_series",
    "read",
    "study",
    "write",
]

# Each is imported on first use, so that a fit does not wait for what only a series needs.
_MODULES = {
    "Constraints": "constraints",
    "DataSet": "data",
    "Experiment": "experiment",
    "InputError": "errors",
    "Truth": "truths",
    "coverage": "coverage_study",
    "design": "designs",
    "envelope": "envelopes",
    "fit": "fitting",
    "from_series": "series",
    "read": "reading",
    "study": "toys",
    "write": "writing",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
