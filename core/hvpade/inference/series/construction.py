"""Padé and D-Log approximants that match a Taylor series."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from ..._base import MAX_SERIES_PARAMETERS, BadInputError, Finding, warns_of
from ...forms import DLOG, PADE, PAPER_FORMS, Cut, DLog, Form, Pade, parse_forms
from ...physics import Truth, as_truth
from .coefficients import Series, truth_series, user_series
from .matching import match
from .precision import EXACT_DIGITS, Shaken, constant
from .results import SeriesApproximant, SeriesApproximants
from .roots import evaluate, find_roots


class _Missing(Exception):
    """The form has no approximant for this series. The message says why."""


def _all_findings(series: SeriesApproximants) -> list[Finding]:
    return [*series.warnings, *(member.status for member in series.values())]


@warns_of(_all_findings)
def from_series(
    source: Truth | str | Iterable[object] = "paper",
    approximants: str | Iterable[str] = PAPER_FORMS,
) -> SeriesApproximants:
    """Match approximants to the Taylor series y = a₀ + a₁t + a₂t² + … (the paper's section 5).

    PN/M is the ratio of polynomials that matches a₀ … a_(N+M), for any N, M ≥ 0; PN/0 is the
    Taylor polynomial. For a series that starts at tᵖ, DN/M integrates the [N−1/M−1] Padé
    approximant of d/dt ln(y/tᵖ). A form that reduces or does not exist says so in its `status`.

    Args:
        source: a truth or its name, or the coefficients **starting with a₀**. For a_μ they are
            those of y = 10⁵ Δα_had(t) with t in GeV², so a₀ is 0. Floats count as good to 16
            digits, and decimal strings to as many as the longest has, if that is more.
            Integers, Fractions and strings like "1/3" are exact.
        approximants: names such as P3/2 and D2/3.

    Returns:
        The `SeriesApproximants`, by name.

    Examples:
        >>> import hvpade
        >>> print(hvpade.from_series("paper")["P2/2"].a_mu())
        6965.7
        >>> geometric = hvpade.from_series([0.3**n for n in range(7)], "P3/3")
        >>> geometric["P3/3"].approximant.poles.round(4)
        array([3.3333])
    """
    forms = parse_forms(approximants)
    for form in forms:
        _check_form(form)
    truth = as_truth(source) if isinstance(source, Truth | str) else None
    series = user_series(source) if truth is None else truth_series(truth)  # type: ignore[arg-type]
    return SeriesApproximants({form.name: _build(series, form) for form in forms}, series, truth)


def _check_form(form: Form) -> None:
    if form.family not in (PADE, DLOG):
        raise BadInputError(
            f"{form.name} is a template for fits. From a series, name forms like P2/2 or D2/3."
        )
    if form.family == DLOG and min(form.n, form.m) < 1:
        raise BadInputError(f"{form.name} is not a D-Log. Give orders of 1 or more, as in D1/2.")
    if form.parameters > MAX_SERIES_PARAMETERS:
        raise BadInputError(
            f"{form.name} has {form.parameters} parameters. "
            f"From a series, N + M can be at most {MAX_SERIES_PARAMETERS}."
        )


@lru_cache(maxsize=1024)
def _build(series: Series, form: Form) -> SeriesApproximant:
    try:
        approximant, effective = (_pade if form.family == PADE else _dlog)(series, form)
    except _Missing as reason:
        text = f"{form.name} cannot be built: {reason}"
        return SeriesApproximant(form, None, None, Finding.warning("not-built", text))
    except ArithmeticError:
        text = f"The roots of {form.name} are beyond floating point. Rescale t."
        return SeriesApproximant(form, None, None, Finding.warning("not-built", text))
    code, level, text = "matched", "ok", "Matches the series."
    if effective != form:
        code, level = "reduced", "note"
        text = f"Reduces to {effective.name}, which already matches these terms{_caveat(series)}."
    if series.power is None or not approximant.scale:
        text = "It is zero everywhere, as all the coefficients that it matches are."
    return SeriesApproximant(form, approximant, effective, Finding(text, code, level))


def _caveat(series: Series) -> str:
    exact = series.digits == EXACT_DIGITS
    return "" if exact else f", to the {series.digits} digits that the coefficients hold"


def _require(series: Series, count: int) -> None:
    if len(series.values) < count:
        raise _Missing(
            f"it needs {count} coefficients, from t⁰ to t^{count - 1}, and there are "
            f"{len(series.values)}. Give more, or lower the order."
        )


def _matched(series: Series, terms: Shaken, n: int, m: int, what: str) -> tuple[Shaken, Shaken]:
    if (ratio := match(terms, n, m)) is None:
        raise _Missing(
            f"no ratio of polynomials of degrees {n} and {m} matches {what} through t^{n + m}"
            f"{_caveat(series)}. Try a neighbouring order."
        )
    return ratio


def _pade(series: Series, form: Form) -> tuple[Pade, Form]:
    _require(series, form.parameters + 1)
    numerator, denominator = _matched(series, series.shaken, form.n, form.m, "the series")
    if series.power is None or not len(numerator):
        return Pade(0.0, 0, (), ()), Form(PADE, 0, 0)
    zeros, poles = find_roots(numerator[series.power :]), find_roots(denominator)
    pade = Pade(float(series.values[series.power]), series.power, tuple(zeros), tuple(poles))
    return pade, Form(PADE, len(numerator) - 1, len(denominator) - 1)


def _dlog(series: Series, form: Form) -> tuple[DLog, Form]:
    if series.power is None:
        raise _Missing("every coefficient is zero, and zero has no logarithm.")
    _require(series, series.power + form.parameters)
    numerator, denominator = _matched(
        series, series.log_derivative, form.n - 1, form.m - 1, "the logarithmic derivative"
    )
    points = find_roots(denominator)
    if len(set(points)) < len(points):
        raise _Missing(
            "the logarithmic derivative has a multiple pole, which is an essential singularity "
            "and not a cut. Try a neighbouring order."
        )
    cuts = tuple(Cut(t, _exponent(numerator, denominator, t)) for t in points)
    quotient = _quotient(numerator, denominator)
    exponential = tuple(float(c) / order for order, c in enumerate(quotient[:, 0], start=1))
    if not np.isfinite([*exponential, *(cut.exponent for cut in cuts)]).all():
        raise ArithmeticError
    dlog = DLog(float(series.values[series.power]), series.power, cuts, exponential)
    return dlog, Form(DLOG, max(len(numerator), 1), len(denominator))


def _exponent(numerator: Shaken, denominator: Shaken, point: complex) -> complex:
    """Minus the residue; a whole number where it is one, which makes the point a pole or a zero."""
    value, _ = evaluate(list(numerator[:, 0]), point)
    _, slope = evaluate(list(denominator[:, 0]), point)
    exponent = complex(-value / slope)
    whole = round(exponent.real)
    return whole if abs(exponent - whole) <= 1e-12 * abs(whole) else exponent


def _quotient(numerator: Shaken, denominator: Shaken) -> Shaken:
    """The polynomial part of their ratio."""
    rest = numerator.copy()
    quotient = constant(0, max(len(numerator) - len(denominator) + 1, 0))
    for k in reversed(range(len(quotient))):
        quotient[k] = rest[k + len(denominator) - 1] / denominator[-1]
        rest[k : k + len(denominator)] -= denominator * quotient[k]
    return quotient
