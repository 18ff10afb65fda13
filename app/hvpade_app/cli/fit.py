"""`hvpade fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hvpade._base import BadInputError

from . import options
from .parsing import FILE, Command, section, together, typed_flags
from .reading import choice_options, data_options

if TYPE_CHECKING:
    from .fit_request import FitRequest

_NO_FIRST_ANSWER = "The solver is being compiled, which happens once."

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
@options.output(
    "--blind",
    "phrase",
    envvar="HVPADE_BLIND",
    show_envvar=True,
    metavar="PHRASE",
    help="Add the hidden offset of this phrase to every value, and withhold what would give it "
    "away. With - the phrase is asked for, and stays out of the shell's history.",
)
@options.progress_option
def fit(
    *,
    file: Path,
    as_json: bool,
    out: Path | None,
    save: Path | None,
    phrase: str | None,
    progress: bool | None,
    **flags: Any,
) -> None:
    """Fit a table of Δα_had, and give a_μ.

    FILE has the columns x (or t, or Q2), dalpha_had and err; or, with --beam-energy,
    theta_e [mrad], R_had and err. It is a text table, xlsx, JSON, HEPData or ROOT. It may
    also be a saved analysis, whose settings hold unless a flag changes them.
    """
    from hvpade import fit as fit_forms
    from hvpade.io import Export, Formats, blind, check_toys

    from ..settings.analysis import save_analysis
    from .fit_request import FitRequest
    from .output import check_request, deliver
    from .terminal import answer_first, solving

    if phrase is not None:
        phrase = _checked_phrase(phrase, out)
    asked = FitRequest.from_flags(file, flags)
    analysis = asked.as_settings(flags) if save else None
    inputs = [flags["cov"], *flags["outside"], *flags["outside_cov"], None if asked.saved else file]
    check_request(asked.x_max, asked.tail, out, [*inputs, *options.named_files(flags)], save)
    exclude, toys = flags["exclude"] or (), flags["exclusion_toys"]
    exclude = check_toys(exclude, asked.tail, toys, flags["coverage"], flags["calibrate"])
    with solving("replica", progress) as report:
        first = (lambda: _envelope_text(asked)) if phrase is None else lambda: _NO_FIRST_ANSWER
        answer_first(first, has_replicas=bool(asked.replicas))
        fits = fit_forms(
            asked.data,
            asked.approximants,
            constraints=asked.constraints,
            replicas=asked.replicas,
            seed=asked.seed,
            progress=report,
            bounds=asked.bounds,
        )
    shared = {name: flags[name] for name in ("budget", "coverage", "calibrate")}
    for name in ("x_max", "delta_chi2", "threshold", "tail", "observables"):
        shared[name] = getattr(asked, name)
    with solving("toy", progress) as report:
        shared["progress"] = report
        if phrase is None:
            whole = Export(fits, exclude=exclude, exclusion_toys=toys, truth=asked.truth, **shared)
            export: Formats = whole.computed()
        else:
            export = blind(fits, phrase, **shared)
    if save and analysis:
        save_analysis(analysis, save)
        click.echo(f"Saved the analysis as {save}.", err=True)
        if FitRequest.from_settings(analysis).observables != asked.observables:
            click.echo("It does not hold these observables: give --observable again.", err=True)
    deliver(export, as_json, out)


def _checked_phrase(phrase: str, out: Path | None) -> str:
    from hvpade.io import check_folder, check_phrase

    for name, flag in typed_flags().items():
        if name in ("exclude", "exclusion_toys", "save"):
            raise BadInputError(f"{flag} would give a blinded result away. Leave it out.")
    if out is not None:
        check_folder(out)
    if phrase == "-":
        # A slip of the finger would give another offset, and nothing would show it.
        phrase = click.prompt("Phrase", hide_input=True, confirmation_prompt=True, err=True)
    return check_phrase(phrase)


def _envelope_text(asked: "FitRequest") -> str:
    from hvpade import envelope

    allowed = envelope(asked.data, delta_chi2=asked.delta_chi2, bounds=asked.bounds)
    return str(allowed.summary(asked.x_max))
