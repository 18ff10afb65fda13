"""`hvpade paper`."""

from pathlib import Path

import click

from . import options


@click.command()
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default="hvpade-paper",
    show_default=True,
    metavar="DIR",
    help="Write report.html into DIR, with its tables as CSV and LaTeX.",
)
@click.option(
    "--toys",
    type=int,
    default=10_000,
    show_default=True,
    metavar="N",
    help="The size of the main studies. The scans shrink and grow with it.",
)
@click.option("--seed", type=int, default=0, show_default=True, metavar="S", help="Fixes the toys.")
@options.progress_option
def paper(out: Path, toys: int, seed: int, progress: bool | None) -> None:
    """Recompute the paper's figures, tables and numbers, as a report."""
    from hvpade.io import write_folder
    from hvpade.studies.paper import check_size, reproduce

    from ..report.document import report_files
    from ..report.paper_tables import GROUP_TITLES, tally_words
    from . import terminal

    check_size(toys, seed)
    write_folder(out, {})
    with terminal.solving("step", progress) as report:
        result = reproduce(toys, seed, report)
    with terminal.solving("section", progress) as report:
        write_folder(out, report_files(result, report))
    for group, title in GROUP_TITLES.items():
        terminal.show(f"{title:46}{tally_words(result, group)}")
    terminal.show(f"\nOpen {out / 'report.html'} in a browser. Its tables are beside it.")
