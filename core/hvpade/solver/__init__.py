"""Arrays in, arrays out: it knows no data set and no form. Importing it compiles nothing."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
