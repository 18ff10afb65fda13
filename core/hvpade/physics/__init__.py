"""Kinematics, curves, truths, bounds on R(s) and observables."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
