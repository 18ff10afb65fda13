"""Padé and D-Log extrapolation of Δα_had(t) to the hadronic part of the muon's g−2.

The names in `__init__.pyi`, and what the manual says of them, are kept from release to release.
The modules behind them are not. Each name is imported when it is first used.
"""

import sys

import lazy_loader

from ._base.encoding import spare_print

spare_print(sys.stdout)

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
