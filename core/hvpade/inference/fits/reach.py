"""Whether an observable is fixed by the data, or by the form that was fitted to them."""

from functools import lru_cache

from ..._base import Estimate, Finding, NumericalError, Printed, quietly, warns_of
from ...data import DataSet
from ...forms import Constraints
from ...physics import AMu, Observable
from ..envelopes.result import Envelope, envelope

SET_BY_FORM = "set-by-form"
# The data fix an observable if their envelope's half-width is at most this share of it.
_FIXED = 0.05
# Replicas tell the whole story if the envelope is at most this many times as wide.
_WIDER = 1.5

# An estimate prints as numbers alone, so one that looks better than it is must also warn.
warns_if_set_by_form = warns_of(
    lambda estimate: (each for each in estimate.findings if each.code == SET_BY_FORM)
)


def set_by_form(
    estimate: Estimate, observable: Observable, data: DataSet, constraints: Constraints
) -> tuple[Finding, ...]:
    """What to say of a form's estimate that the envelope of the same data does not back.

    For a_μ there is nothing to add: the coverage of its intervals is measured, and shown with them.
    """
    if (isinstance(observable, AMu) and not observable.x_min) or estimate.value is None:
        return ()
    try:
        allowed = _allowed(data, constraints.bounds.threshold, observable)
    except NumericalError:
        text = f"Whether these data fix {observable.symbol} is not known: their envelope failed."
        return (Finding.warning(SET_BY_FORM, text),)
    if allowed.errors is None or allowed.value is None:
        return ()
    width, own = sum(allowed.errors), sum(estimate.errors or (0,))
    loose = width > 2 * _FIXED * abs(allowed.value)
    ends = Printed(allowed).ends
    if loose and width <= _WIDER * own:
        text = f"These data do not fix {observable.symbol}: spectra that fit as well give {ends}."
        return (Finding.note(SET_BY_FORM, text),)
    if not loose and (not own or width <= _WIDER * own):
        return ()
    if loose:
        text = (
            f"These data do not fix {observable.symbol}: its value and error come from the form. "
            f"Other spectra that fit as well give {ends}. Quote the envelope, under bounds on R(s)."
        )
        return (Finding.warning(SET_BY_FORM, text),)
    text = f"The error leaves out the choice of form: spectra that fit as well give {ends}."
    return (Finding.note(SET_BY_FORM, text),)


@lru_cache(maxsize=32)
def _allowed(data: DataSet, threshold: float, observable: Observable) -> Estimate:
    return _envelope(data, threshold).of(observable)


@lru_cache(maxsize=2)
def _envelope(data: DataSet, threshold: float) -> Envelope:
    with quietly():
        return envelope(data, threshold=threshold)
