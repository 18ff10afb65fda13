"""Figures, widgets, the dashboard and the command line of hvpade."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
