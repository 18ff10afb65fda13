"""The toy results printed in section 7 of Boito, London, Masjuan and Rojas, arXiv:2405.13638.

They serve only as labelled comparisons. They are text, so that each keeps its printed precision.
"""

from typing import NamedTuple

from ..._base import Estimate

CITATION = "D. Boito, C. Y. London, P. Masjuan and C. Rojas, arXiv:2405.13638"
TOYS = 1_000
X_MAXES = (0.99, 0.995, 0.997, 1.0)


class Quoted(NamedTuple):
    """A median with its distances up and down, and a systematic error where there is one."""

    value: str
    up: str
    down: str
    systematic: str | None = None

    @property
    def estimate(self) -> Estimate:
        value = float(self.value)
        return Estimate(value, value - float(self.down), value + float(self.up))


def _quoted(*cells: str) -> list[Quoted]:
    return [Quoted(*cell.split()) for cell in cells]


# Each form's a_μ and χ²/ndof.
TABLE_1 = {
    "P1/1": _quoted("6938 21 21", "1.01 0.27 0.25"),
    "P2/1": _quoted("7042 114 104", "1.01 0.28 0.26"),
    "P2/2": _quoted("6980 46 34", "1.05 0.29 0.27"),
    "P3/2": _quoted("6994 85 49", "1.11 0.29 0.31"),
    "D1/2": _quoted("7052 66 71", "1.01 0.26 0.26"),
    "D2/2": _quoted("6956 96 65", "1.05 0.28 0.27"),
    "D2/3": _quoted("6999 48 39", "1.10 0.29 0.28"),
    "D3/3": _quoted("6977 72 53", "1.14 0.30 0.29"),
}

COLUMNS = {"pade": "Padé", "dlog": "D-Log", "qed": "QED template", "data": "data sets"}
_TABLE_2_ROWS = (
    _quoted("6927 33 27 4", "6928 36 31 4", "6918 21 20 4", "6926 22 20"),
    _quoted("6967 40 31 5", "6970 42 34 7", "6959 21 21 17", "6969 22 20"),
    _quoted("6978 43 33 5", "6981 43 38 9", "6971 21 21 17", "6982 22 20"),
    _quoted("6987 46 34 7", "6988 48 39 11", "6980 21 21 17", "6991 22 20"),
)
TABLE_2 = {
    x_max: dict(zip(COLUMNS, row, strict=True))
    for x_max, row in zip(X_MAXES, _TABLE_2_ROWS, strict=True)
}

QED_K, QED_M = _quoted("6871 43 38", "0.060 0.004 0.003")
DISCARDED_PERCENT = {"P2/2": "30", "P3/2": "56", "D2/3": "0.7", "D3/3": "4"}


def published_a_mu(name: str, x_max: float) -> Estimate | None:
    """What the paper prints for a form, or a column of its Table 2, at this x_max."""
    if name in TABLE_1:
        return TABLE_1[name][0].estimate if x_max == 1 else None
    quoted = TABLE_2.get(round(x_max, 9), {}).get(name.lower())
    return None if quoted is None else quoted.estimate
