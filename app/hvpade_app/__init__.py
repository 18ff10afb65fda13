"""Figures, widgets, the dashboard and the command line of hvpade."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .analysis import open_analysis, save_analysis
    from .dashboard import Dashboard
    from .figures.files import save_figures
    from .inline import Excerpt, plot
    from .settings import Settings

__all__ = [
    "Dashboard",
    "Excerpt",
    "Settings",
    "open_analysis",
    "plot",
    "save_analysis",
    "save_figures",
]

# Each is imported on first use, so that the command line starts without any widget.
_MODULES = {
    "Dashboard": "dashboard",
    "Excerpt": "inline",
    "Settings": "settings",
    "open_analysis": "analysis",
    "plot": "inline",
    "save_analysis": "analysis",
    "save_figures": "figures.files",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_MODULES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
