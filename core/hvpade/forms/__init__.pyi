from . import names as names
from .approximant import Approximant as Approximant, Cut as Cut
from .atoms import AtomTerms as AtomTerms
from .base import Family as Family, Form as Form, Solver as Solver, Terms as Terms
from .constraints import (
    PAPER_POLE_FLOOR as PAPER_POLE_FLOOR,
    Constraints as Constraints,
    as_constraints as as_constraints,
)
from .families.dlog import DLOG as DLOG, DLog as DLog
from .families.pade import PADE as PADE, Pade as Pade
from .names import (
    DEFAULT_FORMS as DEFAULT_FORMS,
    PAPER_FORMS as PAPER_FORMS,
    Forms as Forms,
    all_families as all_families,
    bracketing_families as bracketing_families,
    family_named as family_named,
    fittable_forms as fittable_forms,
    forms_for as forms_for,
    parse_form as parse_form,
    parse_forms as parse_forms,
    sequence_names as sequence_names,
)
from .setup import MANY_FITS as MANY_FITS, ONE_FIT as ONE_FIT, Effort as Effort, Setup as Setup
from .user_formula import Formula as Formula
