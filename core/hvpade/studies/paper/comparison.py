"""A published number beside its recomputation, and the one rule that judges them all."""

import math
from dataclasses import dataclass
from decimal import Decimal

SIGMAS = 3
AGREES, DIFFERS, INCONCLUSIVE = "agrees", "differs", "inconclusive"

RULE = (
    "A number agrees if it is within one unit of its last printed digit. A number from toy data "
    f"is allowed {SIGMAS} standard deviations of sampling error on top, measured by repeating the "
    "paper's study with other seeds. A bound agrees if it holds, with the same allowance for "
    "sampling, and a statement if it is true. Where discarding leaves too few fits, the allowance "
    "is so wide that a number within it is called inconclusive."
)


@dataclass(frozen=True)
class Comparison:
    """What the paper prints for a quantity, and what hvpade finds. Both are shown as text."""

    quantity: str
    published: str
    recomputed: str
    tolerance: str
    verdict: str
    note: str = ""


def number(
    quantity: str, published: str, value: float, note: str = "", *, error: float = 0.0
) -> Comparison:
    """Compare with a number as it is printed. `error` is the sampling error of the difference."""
    tolerance = _unit(published) + SIGMAS * error
    verdict = _verdict(abs(value - float(published)) <= tolerance)
    shown = _shown(value, published)
    return Comparison(quantity, _signs(published), shown, f"±{_brief(tolerance)}", verdict, note)


def bound(
    quantity: str, published: str, value: float, note: str = "", *, error: float = 0.0
) -> Comparison:
    """Compare with a printed upper limit."""
    tolerance = f"+{_brief(SIGMAS * error)}" if error else ""
    verdict = _verdict(value <= float(published) + SIGMAS * error)
    shown = _shown(value, published + "0")
    return Comparison(quantity, f"≤ {published}", shown, tolerance, verdict, note)


def statement(quantity: str, holds: bool, note: str = "") -> Comparison:
    """Compare with something that the paper says is so."""
    return Comparison(quantity, "yes", "yes" if holds else "no", "", _verdict(holds), note)


def percent_off(value: float, reference: float) -> float:
    """How far `value` is from `reference`, in percent of it."""
    return 100 * abs(value / reference - 1)


def _verdict(agrees: bool) -> str:
    return AGREES if agrees else DIFFERS


def _unit(published: str) -> float:
    return 10.0 ** int(Decimal(published).as_tuple().exponent)


def _shown(value: float, published: str) -> str:
    """`value` with one digit more than is printed."""
    if not math.isfinite(value):
        return "none"
    if "e" in published:
        digits = len(Decimal(published).as_tuple().digits)
        return _signs(f"{value:.{digits}e}".replace("e-0", "e-"))
    return _signs(f"{value:z.{1 - round(math.log10(_unit(published)))}f}")


def _brief(tolerance: float) -> str:
    return _signs(f"{float(f'{tolerance:.2g}'):g}".replace("e-0", "e-"))


def _signs(text: str) -> str:
    return text.replace("-", "−")
