"""JSON that every parser accepts."""

import json
import math
from collections.abc import Mapping
from typing import Any

import numpy as np


def plain(value: Any) -> Any:
    """`value` in JSON's own types. NaN and ±∞ become None; a complex number is {re, im}."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, str):
        return str(value)
    if isinstance(value, complex):
        return plain({"re": value.real, "im": value.imag} if value.imag else value.real)
    return None if isinstance(value, float) and not math.isfinite(value) else value


def json_text(value: Any) -> str:
    """Strict JSON, in ASCII so that no terminal's encoding can break it."""
    return json.dumps(plain(value), indent=2, allow_nan=False) + "\n"
