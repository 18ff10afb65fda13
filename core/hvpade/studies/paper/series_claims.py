"""The numbers in the paper's sections 4 and 5: the model, and approximants to its series."""

import math
from collections.abc import Iterator

from ...forms import DLOG, PADE, parse_form, sequence_names
from ...inference import SeriesApproximants, from_series
from ...physics import PION_MASS, TWO_PION_THRESHOLD, Truth, q2_from_x
from .comparison import Comparison, number, statement

# D9/9 is the highest form that the paper quotes.
HIGHEST_QUOTED = 18


def model_series() -> SeriesApproximants:
    """Every member of the four sequences for the paper's model, as far as the paper goes."""
    names = [name for family in ("pade", "dlog") for name in sequence_names(family, HIGHEST_QUOTED)]
    return from_series("paper", names)


def first_out_of_order(values: dict[str, float | None], truth: float) -> str | None:
    """The first form that is not between the truth and the previous member of its sequence."""
    previous: dict[str | None, float] = {"lower": -math.inf, "upper": math.inf}
    for name, value in values.items():
        side = parse_form(name).sequence
        low, high = (previous[side], truth) if side == "lower" else (truth, previous[side])
        if value is None or not low <= value <= high:
            return name
        previous[side] = value
    return None


def ordering(quantity: str, values: dict[str, float | None], truth: float) -> Comparison:
    """Whether the two sequences close in on the truth from their own sides."""
    if (name := first_out_of_order(values, truth)) is None:
        return statement(quantity, True)
    found = "has no a_μ" if values[name] is None else f"gives {values[name]:.2f}"
    return statement(quantity, False, f"First broken by {name}, which {found}; truth {truth:.2f}.")


def orderings(claim: str, values: dict[str, float | None], truth: float) -> Iterator[Comparison]:
    """The same for the members of each family among `values`. Its title fills the {} of `claim`."""
    for family in (PADE, DLOG):
        own = {name: value for name, value in values.items() if parse_form(name).family == family}
        yield ordering(claim.format(family.title), own, truth)


def section_4(series: SeriesApproximants) -> list[Comparison]:
    """The model itself."""
    return [
        number("a_μ of the model", "6992.4", Truth.named("paper").a_mu()),
        statement("The model is a Stieltjes function", series.hankel.ok),
        statement(
            "Its logarithmic derivative is one too",
            series.log_hankel.ok,
            f"The Hankel test of d/dt ln(y/t) {series.log_hankel}.",
        ),
    ]


def section_5(series: SeriesApproximants) -> list[Comparison]:
    """Approximants to the Taylor series."""
    truth = Truth.named("paper").a_mu()
    curves = {name: found for name, member in series.items() if (found := member.approximant)}
    values = {name: member.a_mu().value for name, member in series.items()}
    miss = {name: abs(v - truth) if v is not None else math.inf for name, v in values.items()}
    lists = (
        ("Taylor coefficient {}", "-918 -1752 -6066 -31589 -214058", series.coefficients[1:6]),
        ("P6/5: pole {} (GeV²)", "0.089 0.116 0.187 0.426 1.192", curves["P6/5"].poles),
        ("P6/5: zero {} (GeV²)", "0.089 0.118 0.198 0.620 7.951", curves["P6/5"].zeros[1:]),
    )
    onset = curves["D9/9"].cuts[0].point.real
    rho = max(curves["D9/9"].cuts, key=lambda cut: cut.exponent.real * (0 < cut.point.real < 1))
    bracketing = f"The {{}} sequences bracket a_μ, up to {HIGHEST_QUOTED} parameters"
    diagonal = range(1, HIGHEST_QUOTED // 2 + 1)
    dlog_wins_from = next(n for n in diagonal if miss[f"D{n}/{n}"] < miss[f"P{n}/{n}"])
    return [
        *(
            number(label.format(n), published, float(value))
            for label, printed, found in lists
            for n, (published, value) in enumerate(zip(printed.split(), found, strict=True), 1)
        ),
        number("t at x = 0.997 (GeV²)", "-4", -float(q2_from_x(0.997))),
        number("The Taylor series' radius of convergence (GeV²)", "0.1", TWO_PION_THRESHOLD),
        number("The model's branch point (GeV²)", "0.078", TWO_PION_THRESHOLD),
        number("The model's pion mass (GeV)", "0.140", PION_MASS),
        statement("D5/5 has four cuts", len(curves["D5/5"].cuts) == 4),
        number("D3/3: first branch point (GeV²)", "0.095", curves["D3/3"].cuts[0].point.real),
        number("D9/9: first branch point (GeV²)", "0.0798", onset),
        number("D9/9: the pion mass from it (GeV)", "0.141", math.sqrt(onset) / 2),
        number("D9/9: the branch point near the ρ (GeV²)", "0.5", rho.point.real),
        number("D9/9: its exponent, a square root", "0.5", rho.exponent.real),
        *orderings(bracketing, values, truth),
        statement(
            "From above, the D-Log is the closer at every order",
            all(miss[f"D{n}/{n + 1}"] < miss[f"P{n + 1}/{n}"] for n in diagonal[:-1]),
        ),
        statement("From below, Padé is the closer up to 6 parameters", 2 * dlog_wins_from == 8),
    ]
