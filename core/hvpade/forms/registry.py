"""Each family by the name that its forms carry."""

from .base import Family
from .dlog import DLogFamily
from .pade import PadeFamily
from .qed import QedFamily

FAMILIES: dict[str, Family] = {"pade": PadeFamily(), "dlog": DLogFamily(), "qed": QedFamily()}
