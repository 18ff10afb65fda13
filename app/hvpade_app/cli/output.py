"""A command's result: on standard output as text or JSON, and in a folder."""

from collections.abc import Iterable
from pathlib import Path

import click

from hvpade._base import BadInputError
from hvpade.io import FILE_NAMES, ComparisonExport, Export, Formats, check_tail, write_folder
from hvpade.physics import check_x_max

from .terminal import show


def check_request(
    x_max: float,
    tail: tuple[float, float] | None,
    out: Path | None,
    inputs: Iterable[Path | None] = (),
    save: Path | None = None,
) -> None:
    """Refuse now what would otherwise fail after the fits, or would overwrite an input."""
    check_tail(tail, check_x_max(x_max))
    written = {(out / name).resolve(): "--out" for name in FILE_NAMES} if out else {}
    written |= {save.resolve(): "--save"} if save else {}
    for file in filter(None, inputs):
        if flag := written.get(file.resolve()):
            raise BadInputError(f"{flag} would overwrite the input {file}. Choose another place.")
    if out is not None:
        write_folder(out, {})


def deliver(export: Formats, as_json: bool, out: Path | None) -> None:
    """Print the result, and write its files if there is a folder for them."""
    if out is not None:
        files = {**export.files(), **_figures(export)}
        write_folder(out, files)
    if as_json:
        click.echo(export.json(), nl=False)
        for warning in export.record["warnings"]:
            click.echo(f"Warning: {warning}", err=True)
    else:
        show(export.text().rstrip())
    if out is not None:
        click.echo(f"Wrote {len(files)} files to {out}.", err=True)


def _figures(export: Formats) -> dict[str, str | bytes]:
    from ..figures.catalogue import figures_of
    from ..figures.files import figure_files, files_of

    if isinstance(export, Export):
        return figure_files(export, export.truth)
    drawn = export.comparison if isinstance(export, ComparisonExport) else export
    return files_of(figures_of(drawn))
