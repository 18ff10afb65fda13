"""A command's result: on standard output as text or JSON, and in a folder."""

import textwrap
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import click

from hvpade import Truth
from hvpade._base import BadInputError
from hvpade.io import FILE_NAMES, Export, Record, check_tail, estimate_of, write_folder
from hvpade.physics import check_x_max, label_of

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


def deliver(export: Export, as_json: bool, out: Path | None, truth: Truth | None = None) -> None:
    """Print the result, and write its files if there is a folder for them."""
    if out is not None:
        from ..figures.files import figure_files

        files = {**export.files(), **figure_files(export, truth)}
        write_folder(out, files)
    if as_json:
        click.echo(export.json(), nl=False)
        for warning in export.record["warnings"]:
            click.echo(f"Warning: {warning}", err=True)
    else:
        show(_text(export, truth))
    if out is not None:
        click.echo(f"Wrote {len(files)} files to {out}.", err=True)


def _text(export: Export, truth: Truth | None) -> str:
    record, summary = export.record, export.result.summary(export.x_max)
    # The verdict below says more than the summary's own conclusion.
    parts = [repr(replace(summary, conclusion=""))]
    if record["kind"] == "study":
        parts.append(_variants(record))
    if "tail" in record:
        parts.append(_completed(record))
    if "headline" in record:
        parts.append(_verdict(record, truth))
    return "\n\n".join(parts)


def _line(label: str, text: str) -> str:
    return textwrap.fill(text, 100, initial_indent=f"{label:<13}", subsequent_indent=" " * 13)


def _variants(record: Record) -> str:
    fits = record["fits"]
    lines = ["With the data inside the window, and the approximant only outside it"]
    lines += [_line(name, str(estimate_of(fit["hybrid"]))) for name, fit in fits.items()]
    template = []
    for name, spread in fits.get("QED", {}).get("parameters", {}).items():
        if spread["median"] is not None:
            text = "{median:.5g} ({low:.5g} to {high:.5g})".format(**spread)
            template.append(_line(f"QED's {name}", text))
    return "\n\n".join("\n".join(block) for block in (lines, template) if block)


def _completed(record: Record) -> str:
    tail = record["tail"]
    lines = [f"{label_of(1)} with the tail of {tail['a_mu']:g} ± {tail['error']:g}"]
    lines += [
        _line(name, str(estimate_of(fit["with_tail"]))) for name, fit in record["fits"].items()
    ]
    return "\n".join(lines)


def _verdict(record: Record, truth: Truth | None) -> str:
    """The closing lines, which stay in view when the table has scrolled by."""
    headline, envelope = record["headline"], record["envelope"]
    best, allowed = (estimate_of(e.get("with_tail", e)) for e in (headline, envelope))
    x_max, completed = (1.0, ", with the tail") if "tail" in record else (record["x_max"], "")
    notes = [n for n in dict.fromkeys((headline["note"], envelope["note"])) if n]
    title = headline["title"]
    if headline["threshold"] != envelope["threshold"]:
        title += f", threshold {headline['threshold']:.3g} GeV²"
    lines = [
        _line("Result", f"{label_of(x_max)} = {best}{completed}  ({title})"),
        _line("", headline["coverage"]),
        _line(
            "Envelope",
            f"{allowed.low:.1f} to {allowed.high:.1f}: all Stieltjes functions with χ² ≤ "
            f"{envelope['chi2']:.2f} + {envelope['delta_chi2']:g} and a threshold of "
            f"{envelope['threshold']:.3g} GeV²",
        ),
        *(_line("Caution", note) for note in notes),
    ]
    if truth is not None:
        lines.append(_line("Truth", f"{truth.a_mu(x_max):.1f} ({truth.name})"))
    return "\n".join(lines)
