"""The dashboard's figures of a result, as SVG and PNG."""

import os
from pathlib import Path

from hvpade import Truth
from hvpade.inference import Envelope, Fits, SeriesApproximants
from hvpade.io import Export, write_folder
from hvpade.physics import as_truth
from hvpade.studies import Study

from . import fit, series, toys
from .convergence import convergence_figure
from .fit_plane import plane_figure
from .fit_scene import Bands, Scene
from .mpl.render import to_png, to_svg
from .style import Figure


def save_figures(
    result: Fits | Study | SeriesApproximants,
    folder: str | os.PathLike[str],
    *,
    x_max: float = 1.0,
    truth: Truth | str | None = None,
) -> Path:
    """Write the figures of what `fit`, `study` or `from_series` returns, as SVG and PNG.

    `truth` is drawn beside fits; the other two know their own.
    """
    known = None if truth is None else as_truth(truth)
    return write_folder(folder, figure_files(Export(result, x_max), known))


def figure_files(export: Export, truth: Truth | None) -> dict[str, str | bytes]:
    """The content of each figure's two files, by name."""
    if isinstance(export.result, Fits):
        assert export.envelope is not None
        figures = _of_fits(export.result, export.envelope, export.x_max, truth)
    elif isinstance(export.result, Study):
        figures = _of_study(export.result, export.x_max)
    else:
        figures = _of_series(export.result, export.x_max)
    files: dict[str, str | bytes] = {}
    for name, figure in figures.items():
        files |= {f"{name}.svg": to_svg(figure), f"{name}.png": to_png(figure)}
    return files


def _of_fits(
    fits: Fits, envelope: Envelope, x_max: float, truth: Truth | None
) -> dict[str, Figure]:
    scene = Scene(fits, envelope, x_max, truth, bands=Bands.of(fits, envelope))
    return {
        "data": fit.data_figure(scene),
        "integrand": fit.integrand_figure(scene),
        "poles": plane_figure(scene),
        "convergence": convergence_figure(scene),
    }


def _of_study(study: Study, x_max: float) -> dict[str, Figure]:
    figures = {"histograms": toys.histograms_figure(study, x_max, published=False)}
    for family in {fits.form.family.name for fits in study.values() if fits.form.family.brackets}:
        figures[f"convergence-{family}"] = toys.convergence_figure(
            study, family, x_max, published=False
        )
    for name in study:
        figures[f"integrand-{name.replace('/', '-')}"] = toys.band_figure(study, name, "integrand")
    return figures


def _of_series(result: SeriesApproximants, x_max: float) -> dict[str, Figure]:
    curves = {name: member.approximant for name, member in result.items() if member.approximant}
    truth, highest = result.truth, max(2, *(m.form.parameters for m in result.values()))
    values = series.a_mu_values(result, x_max)
    return {
        "curves": series.curves_figure(curves, truth),
        "integrand": series.integrand_figure(curves, truth),
        "poles": series.singularities_figure(
            list(result.values()), truth.threshold if truth else None, highest
        ),
        "convergence": series.bracket_figure(
            values, truth.a_mu(x_max) if truth else None, highest, x_max
        ),
    }
