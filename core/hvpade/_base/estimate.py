"""A value with its interval, and the one way that numbers are printed."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from .checks import check_number
from .escaping import Html, Latex
from .findings import Finding, level_of, sentences

# The quantiles that end a 68% interval.
QUANTILES = (0.16, 0.84)
_MOST_DECIMALS = 8
_STACK = (
    "display:inline-block;vertical-align:middle;margin-left:2px;font-size:.75em;line-height:1.05;"
    "text-align:left"
)


@dataclass(frozen=True)
class Estimate:
    """A value and the ends of its interval. Where any is missing or doubtful, `note` says why.

    Attributes:
        value: in the observable's unit, which is 1e-11 for a_μ. None if there is none.
        low: the lower end; −∞ if nothing bounds it, and None if there is no interval.
        high: the upper end, likewise.
        findings: what there is to know about these numbers.

    Examples:
        >>> import hvpade
        >>> estimate = hvpade.Estimate(6987.0, 6953.0, 7033.0)
        >>> print(estimate)
        6987.0 +46.0 −34.0
        >>> estimate.errors, estimate.holds(7132)
        ((34.0, 46.0), False)
    """

    value: float | None
    low: float | None = None
    high: float | None = None
    findings: tuple[Finding, ...] = ()

    @property
    def note(self) -> str:
        """The findings as one text."""
        return sentences(self.findings)

    @property
    def level(self) -> str:
        """`ok`, `note`, or `warning` if the number should not be used as it is."""
        return level_of(self.findings)

    def noting(self, *findings: Finding) -> "Estimate":
        """Add to what is known about these numbers.

        Args:
            findings: further findings.

        Returns:
            The same numbers, with each finding once.
        """
        return replace(self, findings=tuple(dict.fromkeys((*self.findings, *findings))))

    @property
    def errors(self) -> tuple[float, float] | None:
        """The distances from the value down to `low` and up to `high`."""
        if self.value is None or self.low is None or self.high is None:
            return None
        return self.value - self.low, self.high - self.value

    def holds(self, value: float) -> bool:
        """Test a value against the interval.

        Args:
            value: in the observable's unit.

        Returns:
            Whether it lies between the ends. It never does if there is no interval.
        """
        return self.low is not None and self.high is not None and self.low <= value <= self.high

    def with_tail(self, value: float, error: float) -> "Estimate":
        """Complete a_μ(x_max) with the part beyond x_max, whose error adds in quadrature.

        Args:
            value: that part of a_μ, in units of 1e-11.
            error: its error, in the same units.

        Returns:
            The whole a_μ, with the same findings.
        """
        value = check_number("The tail", value, at_least=0)
        error = check_number("The tail's error", error, at_least=0)
        if self.value is None:
            return self
        total = self.value + value
        if self.errors is None:
            return replace(self, value=total)
        down, up = (math.hypot(max(side, 0), error) for side in self.errors)
        return replace(self, value=total, low=total - down, high=total + up)

    def __str__(self) -> str:
        return str(Printed(self))


@dataclass(frozen=True)
class Printed:
    """An estimate as it is printed, with any systematic error.

    It has at least `digits` decimals, and enough for two digits of the larger error. With no
    `digits` it has one, or, where no error says how many matter, four significant digits.
    """

    estimate: Estimate
    systematic: float | None = None
    digits: int | None = None

    @property
    def parts(self) -> tuple[str, str]:
        """The value and its errors, as plain text."""
        estimate, layout = self.estimate, f"z.{self.decimals}f"
        value, errors = number_text(estimate.value, layout), ""
        if estimate.errors:
            down, up = (number_text(side, layout) for side in estimate.errors)
            errors = f"+{up} −{down}"
            if "−" in down + up:  # the value lies outside its interval
                errors = f"({self.ends})"
        return value, f"{errors} ± {self._systematic}".strip() if self._systematic else errors

    @property
    def ends(self) -> str:
        """The interval, as in `6917.2 to 7160.0`."""
        ends = (self.estimate.low, self.estimate.high)
        return " to ".join(number_text(end, f"z.{self.decimals}f") for end in ends)

    def __str__(self) -> str:
        return " ".join(self.parts).strip()

    def html(self) -> Html:
        """The errors one above the other."""
        stacked = rf'<span style="{_STACK}">\1<br>\2</span>'
        return Html(re.sub(r" (\+\S+) (−\S+)", stacked, str(self)))

    def latex(self) -> Latex:
        """The errors as a superscript and a subscript."""
        value, errors, n = self.estimate.value, self.estimate.errors, self.decimals
        if value is None:
            return Latex("--")
        text = f"{value:.{n}f}"
        if errors:
            text += f"^{{{errors[1]:+.{n}f}}}_{{{-errors[0]:+.{n}f}}}"
        if self._systematic:
            text += rf"\pm{self._systematic}_{{\mathrm{{sys}}}}"
        return Latex(f"${text}$".replace("inf", r"\infty"))

    @property
    def decimals(self) -> int:
        least = 1 if self.digits is None else self.digits
        sizes = [abs(side) for side in self.estimate.errors or () if 0 < abs(side) < math.inf]
        if not sizes and self.digits is None and 0 < abs(self.estimate.value or 0) < math.inf:
            sizes = [abs(self.estimate.value or 0) / 100]
        needed = 1 - math.floor(math.log10(max(sizes))) if sizes else least
        # A user's kernel may give a value such as 7e-8, whose leading zeros do not count.
        size = abs(self.estimate.value or 1) if self.digits is None else 1
        zeros = -math.floor(math.log10(size)) if size < 1 else 0
        return max(needed, least) if needed <= _MOST_DECIMALS + zeros else least

    @property
    def _systematic(self) -> str:
        """Never rounded to a zero, which would claim that there is none."""
        size, n = self.systematic, 1 if self.digits is None else self.digits
        if size is None:
            return ""
        return f"{size:.{n}f}" if size >= 0.95 * 10**-n else f"{size:.1g}"


def number_text(value: float | None, layout: str = ".1f") -> str:
    """A number in a format's `layout`, with a true minus sign, ∞, and `none` for None or NaN."""
    if value is None or math.isnan(value):
        return "none"
    return format(value, layout).replace("-", "−").replace("inf", "∞")


def raised(digits: str) -> str:
    """A whole number as a superscript."""
    return digits.translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def numbers(values: Iterable[complex]) -> str:
    """A short list of real or complex numbers."""
    texts = [f"{v:.5g}".replace("j", "i") if v.imag else f"{v.real:.5g}" for v in values]
    return ", ".join(texts).replace("inf", "∞") or "none"
