from .approximant import Approximant as Approximant, Cut as Cut
from .atoms import Terms as Terms
from .constraints import (
    PAPER_POLE_FLOOR as PAPER_POLE_FLOOR,
    Constraints as Constraints,
    as_constraints as as_constraints,
)
from .families.dlog_curve import DLog as DLog
from .families.pade_curve import Pade as Pade
from .names import (
    DEFAULT_FORMS as DEFAULT_FORMS,
    FAMILY_TITLES as FAMILY_TITLES,
    PAPER_FORMS as PAPER_FORMS,
    Form as Form,
    parse_forms as parse_forms,
    sequence_names as sequence_names,
)
from .problems import (
    MANY_FITS as MANY_FITS,
    ONE_FIT as ONE_FIT,
    Effort as Effort,
    limits_reached as limits_reached,
    make_problem as make_problem,
)
from .registry import FAMILIES as FAMILIES
