"""`hvpade fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from . import options
from .parsing import FILE, Command, section, together
from .reading import choice_options, data_options

if TYPE_CHECKING:
    from .fit_request import FitRequest

_test = section("Tests of the result")
_test_options = together(
    _test(
        "--exclude",
        like=options.NUMBER,
        metavar="VALUE...",
        help="Say how strongly the data exclude these values of a_μ, in units of 1e-11.",
    ),
    _test(
        "--exclusion-toys",
        type=int,
        default=0,
        metavar="N",
        help="Check those significances on N toys.  [default: they are nominal]",
    ),
    _test(
        "--budget/--no-budget",
        default=None,
        help="Give the error budget, with pulls.  [default: if the data have systematics]",
    ),
    _test(
        "--coverage",
        type=int,
        default=0,
        metavar="N",
        help="Measure how often the envelope holds the truth for these points and errors, on N "
        "toys of each spectrum. Try 1000.",
    ),
    _test(
        "--calibrate",
        type=int,
        default=0,
        metavar="N",
        help="Also give the interval with the least Δχ² that holds 68% of N toys on the worst "
        "spectrum found. Try 2000.",
    ),
)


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
@options.delta_chi2_option
@options.observables_option
@options.tail_option
@options.bounds_options
@_test_options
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
    from hvpade.io import Export, check_toys

    from ..settings.analysis import save_analysis
    from .fit_request import FitRequest
    from .output import check_request, deliver
    from .terminal import answer_first, solving

    asked = FitRequest.from_flags(file, flags)
    analysis = asked.as_settings(flags) if save else None
    inputs = [flags["cov"], *flags["outside"], *flags["outside_cov"], None if asked.saved else file]
    check_request(asked.x_max, asked.tail, out, [*inputs, *options.named_files(flags)], save)
    tests = {name: flags[name] for name in ("exclusion_toys", "coverage", "calibrate")}
    tests["exclude"] = check_toys(flags["exclude"] or (), asked.tail, **tests)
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
            bounds=asked.bounds,
        )
    with solving("toy", progress) as report:
        export = Export(
            fits,
            asked.x_max,
            delta_chi2=asked.delta_chi2,
            threshold=asked.threshold,
            tail=asked.tail,
            observables=asked.observables,
            budget=flags["budget"],
            truth=asked.truth,
            progress=report,
            **tests,
        ).computed()
    if save and analysis:
        save_analysis(analysis, save)
        click.echo(f"Saved the analysis as {save}.", err=True)
        if FitRequest.from_settings(analysis).observables != asked.observables:
            click.echo("It does not hold these observables: give --observable again.", err=True)
    deliver(export, as_json, out)


def _envelope_text(asked: "FitRequest") -> str:
    from hvpade import envelope

    allowed = envelope(asked.data, delta_chi2=asked.delta_chi2, bounds=asked.bounds)
    return str(allowed.summary(asked.x_max))
