"""Each family by the name that its forms carry."""

from .base import Family
from .families.dlog import DLogFamily
from .families.pade import PadeFamily
from .families.qed import QedFamily

FAMILIES: dict[str, Family] = {"pade": PadeFamily(), "dlog": DLogFamily(), "qed": QedFamily()}
