"""`hvpade taylor`."""

from pathlib import Path
from typing import Any

import click

from hvpade._base import BadInputError

from . import options
from .parsing import Command, typed_flags


@click.command(cls=Command)
@options.truth_options
@options.method(
    "--coefficients",
    like=options.NUMBER,
    metavar="A0 A1...",
    help="Your own series in t (GeV²), from the constant term on. For a_μ it is that of "
    "10⁵ Δα_had, so A0 is 0. Fractions such as 1/3 are exact.",
)
@options.approximants_option("the paper's eight")
@options.x_max_option
@options.observables_option
@options.output_options
def taylor(*, x_max: float, as_json: bool, out: Path | None, **flags: Any) -> None:
    """Build approximants from a Taylor series."""
    from hvpade.forms import PAPER_FORMS
    from hvpade.inference import from_series
    from hvpade.io import Export

    from .output import check_request, deliver

    check_request(x_max, None, out, options.named_files(flags))
    coefficients, approximants = flags["coefficients"], flags["approximants"]
    if coefficients is not None and typed_flags().keys() & {
        "truth",
        *options.TRUTH_CHOICES.values(),
    }:
        raise BadInputError("--coefficients and --truth each give a series. Choose one.")
    source = coefficients
    if source is None:
        source = options.truth_named(flags["truth"], flags)
    series = from_series(source, PAPER_FORMS if approximants is None else approximants)
    if all(member.approximant is None for member in series.values()):
        raise BadInputError(next(iter(series.values())).status)
    deliver(Export(series, x_max, observables=flags["observables"] or ()), as_json, out)
