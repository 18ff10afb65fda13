"""`hvpade compare`."""

from pathlib import Path
from typing import Any

import click

from . import options
from .experiment import chosen_experiment, experiment_options
from .parsing import Command

# This command has no argument, so a list runs up to the next flag.
_ANY = r"[^-].*"


@click.command(cls=Command)
@options.approximants_option("the paper's eight, QED, C2 to C4 and CL2 to CL4")
@options.method(
    "--truth",
    "truths",
    like=_ANY,
    metavar="NAME...",
    help="Built-in truths, or files of R(s).  [default: all that are built in]",
)
@options.method(
    "--bounds",
    like=_ANY,
    metavar="NAME...",
    help="Presets or files of bounds, for one envelope each.  [default: the four presets]",
)
@options.method(
    "--observable",
    default="a_mu",
    show_default=True,
    metavar="NAME",
    help="What is compared; a_mu@0.99 ends the integral there.",
)
@options.method(
    "--toys", type=int, default=1000, show_default=True, metavar="N", help="For each truth."
)
@options.method(
    "--replicas", type=int, default=200, show_default=True, metavar="N", help="For each toy."
)
@options.delta_chi2_option
@options.fitting_options
@experiment_options
@options.output_options
@options.progress_option
def compare(*, as_json: bool, out: Path | None, progress: bool | None, **flags: Any) -> None:
    """Compare the bias, width and coverage of every method, on every truth.

    The defaults take some minutes. --toys 100 --replicas 50 gives a first look in seconds.
    """
    from hvpade import compare as run_comparison
    from hvpade.io import ComparisonExport

    from .output import check_request, deliver
    from .terminal import solving

    files = [Path(name) for key in ("truths", "bounds") for name in flags[key] or ()]
    check_request(1.0, None, out, [flags["like"], *files])
    limits = options.chosen_constraints(flags)
    lists: dict[str, Any] = {
        "approximants": flags["approximants"],
        "truths": [options.truth_named(name) for name in flags["truths"] or ()],
        "bounds": [options.bounds_named(n, limits.bounds.threshold) for n in flags["bounds"] or ()],
    }
    names = ("observable", "toys", "replicas", "seed", "delta_chi2")
    with solving("toy", progress) as report:
        result = run_comparison(
            chosen_experiment(flags),
            constraints=limits,
            progress=report,
            **{name: listed for name, listed in lists.items() if listed},
            **{name: flags[name] for name in names},
        )
    deliver(ComparisonExport(result), as_json, out)
