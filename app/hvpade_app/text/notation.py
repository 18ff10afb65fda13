"""The library's plain words as HTML, with real notation."""

import html
import re

from hvpade.forms import Form, parse_form

_FORM = re.compile(r"\b[PD]\d{1,4}/\d{1,4}\b")
_SUBSCRIPTED = re.compile(r"(?:(?<=\b[axmθER])|(?<=α))_(μ|τ|e\b|max|π|had)(?![a-z_.]\w)")


def notation(text: str) -> str:
    """Plain text as HTML, with forms and subscripts as they are printed."""
    marked = _SUBSCRIPTED.sub(r"<sub>\1</sub>", html.escape(text, quote=False))
    return _FORM.sub(lambda form: symbol(form[0]), marked)


def symbol(form: Form | str) -> str:
    """A form's name as it is printed, P<sup>3</sup><sub>2</sub>, for plots and for HTML."""
    letters, upper, lower = map(html.escape, parse_form(form).printed)
    return (
        letters
        + (f"<sup>{upper}</sup>" if upper else "")
        + (f"<sub>{lower}</sub>" if lower else "")
    )
