"""The families of functions that are fitted, and the limits that they are fitted under."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
