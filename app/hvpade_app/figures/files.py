"""The figures of a result as files."""

import os
from contextlib import suppress
from pathlib import Path

from hvpade import Truth
from hvpade._base import Draws, NumericalError
from hvpade.inference import Fits, SeriesApproximants
from hvpade.io import Export, write_folder
from hvpade.physics import Quantity
from hvpade.studies import Study

from .catalogue import Makers, figures_of, figures_of_fits
from .mpl.render import to_files


def save_figures(
    result: Draws,
    folder: str | os.PathLike[str],
    *,
    x_max: Quantity = 1.0,
    truth: Truth | str | None = None,
) -> Path:
    """Write every figure of a result as SVG, PDF and PNG, under the names that `.plot` takes.

    Args:
        result: anything that has a `.plot`, such as what `fit`, `study` or `compare` returns.
        folder: where the files go. It is made if it is missing.
        x_max: that of a_μ, or any observable. A result that holds one observable shows that.
        truth: a truth or its name, to draw beside fits. A study and a series know their own.

    Returns:
        The folder.

    Examples:
        >>> import tempfile, hvpade, hvpade_app
        >>> rungs = hvpade.ladder(hvpade.Experiment().exact("knt18"))
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sorted(file.name for file in hvpade_app.save_figures(rungs, folder).glob("*.pdf"))
        ['profile.pdf', 'result.pdf']
    """
    if isinstance(result, Study | SeriesApproximants) and result.truth is not None:
        truth = None
    return write_folder(folder, files_of(figures_of(result, None if x_max == 1 else x_max, truth)))


def figure_files(export: Export, truth: Truth | None) -> dict[str, str | bytes]:
    """The files of the figures that go with an export, by name."""
    if isinstance(export.result, Fits):
        assert export.envelope is not None
        return files_of(figures_of_fits(export.result, export.envelope, export.x_max, truth))
    makers = figures_of(export.result, export.x_max)
    # One band for each form is enough here.
    return files_of({name: make for name, make in makers.items() if "relative-" not in name})


def files_of(makers: Makers) -> dict[str, str | bytes]:
    """The three files of each figure. One that has nothing to show for this result is left out."""
    files: dict[str, str | bytes] = {}
    for name, make in makers.items():
        with suppress(NumericalError):
            files |= {f"{name}.{kind}": content for kind, content in to_files(make()).items()}
    return files
