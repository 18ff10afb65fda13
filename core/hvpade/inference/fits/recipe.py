"""The paper's final result for a family, from its highest lower and upper approximants."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from ..._base import Estimate, Finding, check_choice, sentences
from ...forms import Form, bracketing_families, family_named
from ...physics import Quantity, as_observable
from .reach import SET_BY_FORM


def same_curve(quantity: Quantity) -> float:
    """Closer than this, two values of `quantity` come from one curve: 0.05 for a_μ."""
    return 0.5 / 10 ** as_observable(quantity).decimals


@dataclass(frozen=True)
class FinalResult:
    """The paper's result for a family (arXiv:2405.13638), from its top lower and upper forms.

    Attributes:
        family: `pade` or `dlog`.
        pair: the names of the lower and the upper form.
        estimate: their mean, with the smaller of their statistical errors, in the observable's
            unit.
        systematic: half their distance. It is None where that measures nothing, and `note` says
            why.
        findings: what there is to know about the bracket.

    Examples:
        >>> import hvpade
        >>> data = hvpade.Experiment().exact().unweighted()
        >>> final = hvpade.fit(data, "P2/2 P3/2", replicas=0).final("pade")
        >>> round(final.estimate.value, 1), round(final.systematic, 1)
        (6993.0, 13.6)
    """

    family: str
    pair: tuple[str, str]
    estimate: Estimate
    systematic: float | None
    findings: tuple[Finding, ...] = ()

    @property
    def note(self) -> str:
        """The findings on the bracket, as one text."""
        return sentences(self.findings)

    @property
    def remarks(self) -> str:
        """The note on the bracket, and any on the fits behind it."""
        return sentences(self.findings + self.estimate.findings)

    def __str__(self) -> str:
        lower, upper = self.pair
        text = f"{family_named(self.family).title} ({lower}, {upper}): {self.estimate}"
        text += " (stat)" if self.estimate.errors else ""
        if self.systematic is not None:
            text += f" ± {self.systematic:{'.1f' if self.systematic > 0.095 else '.2g'}} (sys)"
        return f"{text}. {self.remarks}" if self.remarks else text


def top_pair(forms: Iterable[Form], family: str) -> tuple[Form, Form] | None:
    """The highest of `forms` in the family's lower sequence, and in its upper one."""
    check_choice("The family", family, bracketing_families())
    ordered = sorted(forms, key=lambda form: form.parameters)
    top = {form.sequence: form for form in ordered if form.family.name == family}
    return (top["lower"], top["upper"]) if {"lower", "upper"} <= top.keys() else None


def final_result(
    pair: tuple[Form, Form],
    a_mu: Callable[[Form], Estimate],
    closed: str = "",
    quantity: Quantity = 1.0,
) -> FinalResult:
    """Apply the paper's recipe. `closed` says why, if the bracket is known to have closed."""
    family, names = pair[0].family.name, (pair[0].name, pair[1].name)
    symbol = as_observable(quantity).symbol
    lower, upper = map(a_mu, pair)
    if lower.value is None or upper.value is None:
        name = names[0] if lower.value is None else names[1]
        text = f"There is no final result, as {name} gives no {symbol}."
        why = (Finding.warning("no-value", text),)
        return FinalResult(family, names, Estimate(None, findings=why), None, why)

    mean, half = (lower.value + upper.value) / 2, (upper.value - lower.value) / 2
    sides = zip(names, (lower, upper), strict=True)
    found = ((f, name) for name, side in sides for f in side.findings)
    estimate = Estimate(mean).noting(
        *(f if f.code == SET_BY_FORM else f.about(n) for f, n in found)
    )
    if candidates := [side for side in (lower, upper) if side.errors]:
        narrower = min(candidates, key=lambda side: sum(side.errors or ()))
        down, up = narrower.errors or (0, 0)
        estimate = replace(estimate, low=mean - down, high=mean + up)
    if not closed and abs(half) < same_curve(quantity):
        closed = f"the two give the same {symbol}"
    if closed:
        text = f"The bracket has closed ({closed}), so it gives no systematic error."
        return FinalResult(family, names, estimate, None, (Finding.note("bracket-closed", text),))
    if half >= 0:
        return FinalResult(family, names, estimate, half)
    text = f"{names[0]} lies above {names[1]}, so they are no bracket."
    return FinalResult(family, names, estimate, -half, (Finding.note("no-bracket", text),))


def recipe_lines(final: Callable[[str], FinalResult | None]) -> list[str]:
    """A line for each family that has a `final` result."""
    return [f"The paper's recipe, {each}" for each in map(final, bracketing_families()) if each]
