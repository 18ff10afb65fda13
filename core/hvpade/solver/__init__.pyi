from . import backend as backend, cache as cache, uncompiled as uncompiled
from .backend import (
    compiling_meanwhile as compiling_meanwhile,
    is_compiled as is_compiled,
    is_compiling as is_compiling,
    load_kernels as load_kernels,
    warm_up as warm_up,
)
from .layout import (
    CONSTANT as CONSTANT,
    CUT as CUT,
    EDGE as EDGE,
    FIRST_ATOM as FIRST_ATOM,
    LOOP as LOOP,
    LOOP_SERIES as LOOP_SERIES,
    MAX_ATOMS as MAX_ATOMS,
    MAX_LEADS as MAX_LEADS,
    POLE as POLE,
    SERIES_RADIUS as SERIES_RADIUS,
    SPARES as SPARES,
    STATE as STATE,
    Problem as Problem,
    Work as Work,
    loop_series as loop_series,
)
