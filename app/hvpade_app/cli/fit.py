"""`hvpade fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import options
from .parsing import FILE, Command
from .reading import choice_options, data_options

if TYPE_CHECKING:
    from .fit_request import FitRequest


@click.command(cls=Command)
@click.argument("file", type=FILE)
@data_options
@options.approximants_option("the paper's eight and QED, if there are points enough")
@options.x_max_option
@options.fitting_options
@options.method(
    "--replicas",
    type=int,
    metavar="N",
    help="Refit N replicas for each form's interval; 0 for none.  [default: 1000; 100 under free]",
)
@options.method(
    "--delta-chi2",
    type=float,
    default=1.0,
    show_default=True,
    metavar="D",
    help="The envelope holds the functions within D of the best χ².",
)
@options.tail_option
@choice_options
@options.output_options
@options.output(
    "--save",
    type=FILE,
    metavar="FILE",
    help="Save the data and settings as an analysis, which the dashboard opens too.",
)
@options.progress_option
def fit(
    *,
    file: Path,
    as_json: bool,
    out: Path | None,
    save: Path | None,
    progress: bool | None,
    **flags: Any,
) -> None:
    """Fit a table of Δα_had, and give a_μ.

    FILE has the columns x (or t, or Q2), dalpha_had and err, as CSV, TSV, spaced columns, xlsx or
    HEPData. It may also be a saved analysis, whose settings hold unless a flag changes them.
    """
    from hvpade import fit as fit_forms
    from hvpade.io import Export

    from ..settings.analysis import save_analysis
    from .fit_request import FitRequest
    from .output import check_request, deliver
    from .terminal import answer_first, solving

    asked = FitRequest.from_flags(file, flags)
    analysis = asked.as_settings() if save else None
    inputs = [flags["cov"], *flags["outside"], *flags["outside_cov"], None if asked.saved else file]
    check_request(asked.x_max, asked.tail, out, inputs, save)
    with solving("replica", progress) as report:
        if asked.replicas:
            answer_first(lambda: _envelope_text(asked))
        fits = fit_forms(
            asked.data,
            asked.approximants,
            constraints=asked.constraints,
            replicas=asked.replicas,
            seed=asked.seed,
            progress=report,
        )
    export = Export(
        fits, asked.x_max, delta_chi2=asked.delta_chi2, threshold=asked.threshold, tail=asked.tail
    )
    if save and analysis:
        save_analysis(analysis, save)
        click.echo(f"Saved the analysis as {save}.", err=True)
    deliver(export, as_json, out, asked.truth)


def _envelope_text(asked: "FitRequest") -> str:
    from hvpade import envelope

    usual = asked.constraints.bounds.threshold
    threshold = usual if asked.threshold is None else asked.threshold
    allowed = envelope(asked.data, delta_chi2=asked.delta_chi2, threshold=threshold)
    return str(allowed.summary(asked.x_max))
