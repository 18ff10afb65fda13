"""What fits and studies show of themselves."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from .._base import Summary
from .coverage_table import SIMULATIONS, UNTABULATED, held_range, pointer, scatters

if TYPE_CHECKING:
    from ..studies import Study
    from .fits.ensemble import Ensemble
    from .fits.result import Fit
    from .fitting import Fits


def quantity(x_max: float) -> str:
    """The heading of a column of a_μ."""
    return "a_μ × 10¹¹" if x_max == 1 else f"a_μ({x_max:g}) × 10¹¹"


def numbers(values: Iterable[complex]) -> str:
    """A short list of real or complex numbers."""
    texts = [f"{v:.5g}".replace("j", "i") if v.imag else f"{v.real:.5g}" for v in values]
    return ", ".join(texts).replace("inf", "∞") or "none"


def fit_summary(fit: "Fit", x_max: float) -> Summary:
    curve, a_mu = fit.approximant, fit.a_mu(x_max)
    coverage = pointer(fit.name) if _is_tabulated(fit) else UNTABULATED
    p_value = "" if fit.p_value is None else f", p = {fit.p_value:.2g}"
    rows = {
        "status": fit.status,
        quantity(x_max): f"{a_mu} {a_mu.note}",
        "χ²/ndof": f"{fit.chi2:.5g} / {fit.ndof}{p_value}",
        "parameters": _named(fit.parameters),
        "as in the paper": _named(fit.paper_parameters),
        "a₁, a₂, …": numbers(fit.taylor),
        "zeros (GeV²)": numbers(curve.zeros),
        "poles (GeV²)": numbers(curve.poles),
        "residues": numbers(curve.residues),
        "cuts (GeV²)": numbers(cut.point for cut in curve.cuts),
        "Hankel test": "passed" if fit.hankel_ok else "failed",
        "hierarchy": "obeyed" if fit.hierarchy_ok else "broken",
        "defects": "; ".join(fit.defects) or "none",
    }
    return Summary(
        title=f"{fit.form.symbol} fitted to {fit.data.name}, {fit.constraints.name} constraints",
        header=(),
        rows=tuple(rows.items()),
        levels=(fit.level, *[""] * (len(rows) - 1)),
        lines=(f"{_replica_line(fit)} {coverage}",) * (fit.replicas is not None),
    )


def fits_summary(fits: "Fits", x_max: float) -> Summary:
    rows, refitted = [], fits.best.replicas is not None
    tabulated = refitted and _is_tabulated(fits.best)
    for name, fit in fits.items():
        a_mu = fit.a_mu(x_max)
        note = "" if a_mu.note in fit.status else a_mu.note
        chi2 = f"{fit.chi2:.4g}/{fit.ndof}"
        rows.append(
            (name, str(a_mu), *[held_range(name)] * tabulated, chi2, f"{fit.status} {note}")
        )
    lines = [*_finals(fits, x_max), *fits.data.notes]
    if refitted and not tabulated:
        lines.append(f"{_replica_line(fits.best)} {UNTABULATED}")
    elif refitted:
        lines.append(
            f"{_replica_line(fits.best)} “Held” is how often they held the truth in {SIMULATIONS}; "
            "hvpade.coverage measures other cases."
        )
    result = fits.headline(x_max)
    return Summary(
        title=f"Fits to {fits.data.name}: {len(fits.data)} points, {fits.constraints.name} "
        "constraints",
        header=("form", quantity(x_max), *["held"] * tabulated, "χ²/ndof", "status"),
        rows=tuple(rows),
        levels=tuple(fit.level for fit in fits.values()),
        lines=tuple(lines),
        warnings=fits.warnings,
        conclusion=f"Result: {quantity(x_max)} = {result}",
    )


def shares(fits: "Ensemble", x_max: float) -> dict[str, float]:
    """What became of a study's fits, by the heading of its column. Only a free one lacks an a_μ."""
    masks = {"reduced": fits.reduced, "failed": fits.failed, "discarded": fits.discarded}
    masks |= {"no a_μ": fits.undefined(x_max)} if fits.constraints.name == "free" else {}
    return {heading: float(mask.mean()) for heading, mask in masks.items()}


def study_summary(study: "Study", x_max: float) -> Summary:
    rows = []
    for name, fits in study.items():
        chi2, fates = fits.chi2_per_dof().value, shares(fits, x_max)
        percents = [f"{share:.1%}" for share in fates.values()]
        rows.append((name, str(fits.a_mu(x_max)), "" if chi2 is None else f"{chi2:.2f}", *percents))
    return Summary(
        title=f"{study.toys:,} toys of the truth “{study.truth.name}”: seed {study.seed}, "
        f"{study.constraints.name} constraints",
        header=("form", quantity(x_max), "χ²/ndof", *fates),
        rows=tuple(rows),
        lines=(
            *_finals(study, x_max),
            f"Data sets, with the truth outside the window: {study.data_sets(x_max)}",
            f"Truth: {study.truth.a_mu(x_max):.1f}",
            *study.exact.notes,
            "Values are medians, and errors reach the 16th and 84th percentiles of the toys.",
        ),
        warnings=study.warnings,
    )


def _is_tabulated(fit: "Fit") -> bool:
    """The coverage table is for physical constraints, and data that scatter as their errors say."""
    sound = fit.level != "warning" and scatters(fit.data, fit.chi2)
    return sound and fit.constraints.name == "physical"


def _named(parameters: dict[str, complex]) -> str:
    return ", ".join(f"{name}={numbers([value])}" for name, value in parameters.items())


def _finals(results: "Fits | Study", x_max: float) -> list[str]:
    finals = (results.final(family, x_max) for family in ("pade", "dlog"))
    return [f"The paper's recipe, {final}" for final in finals if final]


def _replica_line(fit: "Fit") -> str:
    count = len(fit.replicas or ())
    return f"Errors reach the 16th and 84th percentiles of {count:,} refitted replicas."
