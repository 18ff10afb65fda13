"""What `from_series` returns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..._base import (
    ByName,
    Displays,
    Estimate,
    Finding,
    Floats,
    Summary,
    check_choice,
    number_text,
    numbers,
    sentences,
)
from ...forms import PADE, Approximant, Form, bracketing_families, family_named
from ...physics import AMu, DalphaAt, Lepton, Quantity, Slope, Truth, as_observable, label_of
from .coefficients import Series
from .hankel import HankelTest, hankel_test

_ODD_SLOPE = 30
_NOT_DALPHA = "not-dalpha"


@dataclass(frozen=True, eq=False, repr=False)
class SeriesApproximant(Displays):
    """One form matched to a Taylor series.

    Attributes:
        form: the form that was asked for.
        approximant: its curve; None if it cannot be built.
        effective_form: the lowest form that is the same function.
        status: whether it matches, reduces or cannot be built, in words.

    Examples:
        >>> import hvpade
        >>> matched = hvpade.from_series([0.5**n for n in range(5)], "P2/2")["P2/2"]
        >>> matched.status.code, matched.effective_form.name
        ('reduced', 'P0/1')
    """

    form: Form
    approximant: Approximant | None
    effective_form: Form | None
    status: Finding

    @property
    def name(self) -> str:
        """The form's name, such as P3/2."""
        return self.form.name

    @property
    def level(self) -> str:
        """`ok`, `note` if it reduces, or `warning` if it cannot be built."""
        return self.status.level

    def of(self, observable: Quantity) -> Estimate:
        """An observable of the curve.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            Its value in the observable's unit, or no value and the reason.
        """
        observable = as_observable(observable)
        if self.approximant is None:
            return Estimate(None).noting(self.status)
        if self.approximant(0.0):
            text = (
                f"No {observable.symbol}: Δα_had vanishes at t = 0, but this series has a₀ ≠ 0. "
                "If its first coefficient is that of t, put a 0 before it."
            )
            return Estimate(None).noting(Finding.warning(_NOT_DALPHA, text))
        with np.errstate(all="ignore"):
            return self.approximant.estimate(observable)

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """a_μ, as `of` gives it.

        Args:
            x_max: where the integral ends.

        Returns:
            The estimate in units of 1e-11.
        """
        return self.of(x_max)

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """Its status, value and singularities.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        rows: dict[str, str] = {"status": self.status}
        if (curve := self.approximant) is not None:
            a_mu = self.of(x_max)
            rows |= {
                label_of(x_max): a_mu.note or f"{a_mu.value:.{_decimals(x_max)}f}",
                "zeros (GeV²)": numbers(curve.zeros),
                "poles (GeV²)": numbers(curve.poles),
                "cuts (GeV²)": numbers(cut.point for cut in curve.cuts),
                "exponents": numbers(cut.exponent for cut in curve.cuts),
            }
        levels = (self.level, *[""] * (len(rows) - 1))
        return Summary(f"{self.form.symbol} from the series", (), tuple(rows.items()), levels)


@dataclass(frozen=True, eq=False, repr=False)
class SeriesApproximants(ByName[SeriesApproximant]):
    """The approximants to one series: a `SeriesApproximant` under the name of each.

    Attributes:
        truth: whose series it is; None for your own coefficients.

    Examples:
        >>> import hvpade
        >>> bracket = hvpade.from_series("paper", "P2/2 P3/2").bracket("pade")
        >>> round(bracket.low, 2), round(bracket.high, 2)
        (6965.68, 7020.78)
    """

    _results: dict[str, SeriesApproximant]
    _series: Series
    truth: Truth | None = None

    @property
    def coefficients(self) -> Floats:
        """a₀, a₁, … rounded to floats."""
        return np.array([float(value) for value in self._series.values])

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """Whether a series that starts as Δα_had does seems to be in other units, or in Q²."""
        if self.truth is not None or self._series.power != 1:
            return ()
        slope, usual = float(self._series.values[1]), Truth.named("nsk").taylor(1)[0]
        if 1 / _ODD_SLOPE < slope / usual < _ODD_SLOPE:
            return ()
        text = (
            f"a_μ takes this for the series of 10⁵ Δα_had in t = −Q², whose a₁ is about "
            f"{usual:.0f} GeV⁻², but here a₁ = {slope:.4g}. Check its factor, and the signs of the "
            "odd terms."
        )
        return (Finding.warning("series-units", text),)

    @cached_property
    def hankel(self) -> HankelTest:
        """The Hankel test of the function: of its coefficients over the first that is not zero."""
        return hankel_test(self._series.normalised)

    @cached_property
    def log_hankel(self) -> HankelTest:
        """The Hankel test of d/dt ln(y/t), on which a theorem for the D-Logs would rest."""
        return hankel_test(self._series.log_derivative)

    def bracket(self, family: str, x_max: Quantity = 1.0) -> Estimate:
        """The values of a family's highest lower and upper members that have one.

        For `pade` and a Stieltjes function the truth lies between them. For `dlog`, and for a
        kernel that changes sign, no theorem says so, and the note tells of that.

        Args:
            family: `pade` or `dlog`.
            x_max: that of a_μ, or any observable.

        Returns:
            Their mean, with the two as its ends, in the observable's unit.
        """
        check_choice("The family", family, bracketing_families())
        members = [member for member in self.values() if member.form.family.name == family]
        members.sort(key=lambda member: -member.form.parameters)
        ends = []
        for side in ("lower", "upper"):
            sequence = [member for member in members if member.form.sequence == side]
            values = ((member.name, member.of(x_max).value) for member in sequence)
            name, value = next((pair for pair in values if pair[1] is not None), ("", None))
            if value is None:
                why = sequence[-1].of(x_max).note if sequence else "Ask for more orders."
                text = f"The {side} sequence gives no value. {why}"
                return Estimate(None).noting(Finding.warning("no-value", text))
            ends.append((value, name))
        (low, first), (high, second) = sorted(ends)
        found = [Finding.note("between", f"Between {first} and {second}.")]
        # The theorem orders the curves at each Q², and so only sums with weights of one sign.
        one_sign = isinstance(as_observable(x_max), AMu | Lepton | DalphaAt | Slope)
        if family != PADE.name or self._series.power != 1 or not (self.hankel.ok and one_sign):
            found.append(Finding.note("no-theorem", "No theorem puts the function between them."))
        return Estimate((low + high) / 2, low, high, tuple(found))

    def summary(self, x_max: Quantity = 1.0) -> Summary:
        """Each form's value and status, the brackets, and the Hankel tests.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        estimates = {name: member.of(x_max) for name, member in self.items()}
        exact = None if self.truth is None else self.truth.of(x_max)
        rows, levels, n = [], [], _decimals(x_max)
        for name, estimate in estimates.items():
            member, value = self[name], estimate.value
            row = [name, "none" if value is None else f"{value:.{n}f}"]
            if exact is not None:
                row.append("" if value is None else number_text(value - exact, f"+z.{n}f"))
            obstacle = sentences(each for each in estimate.findings if each.code == "no-value")
            rows.append((*row, _nearest(member), f"{member.status} {obstacle}".strip()))
            levels.append("warning" if obstacle else member.level)
        found = (each for estimate in estimates.values() for each in estimate.findings)
        lines: list[str] = [*{each for each in found if each.code == _NOT_DALPHA}]
        for family in bracketing_families():
            if (pair := self.bracket(family, x_max)).value is not None:
                ends = f"{pair.low:.{n}f} to {pair.high:.{n}f}"
                lines.append(f"{family_named(family).title} bracket: {ends}. {pair.note}")
        lines.append(f"The Hankel test of the function {self.hankel}.")
        lines.append(f"The Hankel test of its logarithmic derivative {self.log_hankel}.")
        title = "From the Taylor series"
        header = ["form", label_of(x_max), "nearest singularity", "status"]
        if self.truth is not None:
            title += f" of the truth “{self.truth.name}”, which gives {exact:.{n}f}"
            header.insert(2, "− truth")
        return Summary(
            title, tuple(header), tuple(rows), tuple(levels), tuple(lines), warnings=self.warnings
        )


def _decimals(quantity: Quantity) -> int:
    return as_observable(quantity).decimals + 1


def _nearest(member: SeriesApproximant) -> str:
    if (curve := member.approximant) is None:
        return ""
    points = [*curve.poles, *(cut.point for cut in curve.cuts)]
    return f"t = {numbers(points[:1])}" if points else ""
