"""The results of arXiv:2405.13638, recomputed and set beside what is printed."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
