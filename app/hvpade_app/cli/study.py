"""`hvpade study`."""

from pathlib import Path
from typing import Any

import click

from . import options
from .experiment import chosen_experiment, experiment_options
from .parsing import Command, typed_flags


@click.command(cls=Command)
@options.truth_options
@options.method("--toys", type=int, default=1000, show_default=True, metavar="N", help="How many.")
@options.approximants_option("the paper's eight and QED")
@options.x_max_option
@options.fitting_options
@options.delta_chi2_option
@options.observables_option
@options.tail_option
@options.bounds_options
@experiment_options
@options.output_options
@options.progress_option
def study(*, as_json: bool, out: Path | None, progress: bool | None, **flags: Any) -> None:
    """Fit many simulated experiments, and give the spread of a_μ."""
    from hvpade import study as run_study
    from hvpade.forms import DEFAULT_FORMS
    from hvpade.inference import check_delta_chi2
    from hvpade.io import Export, named_observables

    from .output import check_request, deliver
    from .terminal import solving

    check_request(flags["x_max"], flags["tail"], out, [flags["like"], *options.named_files(flags)])
    limits = options.chosen_constraints(flags)
    truth = options.truth_named(flags["truth"], flags)
    bounds = options.chosen_bounds(flags, limits.bounds.threshold)
    observables = named_observables(flags["observables"] or ())
    delta_chi2 = check_delta_chi2(flags["delta_chi2"])
    experiment, toys, seed = chosen_experiment(flags), flags["toys"], flags["seed"]
    forms = DEFAULT_FORMS if flags["approximants"] is None else flags["approximants"]
    with solving("toy", progress) as report:
        result = run_study(
            experiment,
            forms,
            truth=truth,
            toys=toys,
            seed=seed,
            constraints=limits,
            progress=report,
            bounds=bounds,
        )
        export = Export(
            result,
            flags["x_max"],
            delta_chi2=delta_chi2,
            tail=flags["tail"],
            observables=observables,
            envelopes=bool(typed_flags().keys() & {"bounds", "delta_chi2"}),
            progress=report,
        ).computed()
    deliver(export, as_json, out)
