"""The paper's figures, redrawn, and those of the scans."""

import numpy as np

from hvpade.forms import sequence_names
from hvpade.physics import Y_SCALE, Curve
from hvpade.studies.paper import (
    HIGHEST_FITTED,
    HIGHEST_QUOTED,
    TABLE_1,
    Reproduction,
    top_pair_result,
)

from ..figures import series, style
from ..figures.style import Figure, Part, axis, figure
from ..text.notation import notation, symbol
from .paper_tables import SCAN_TITLES

_TAIL = (0.9, 1.0)


def model_figure(paper: Reproduction) -> Figure:
    """Figure 1: the model's integrand and the measured window."""
    study = paper.studies["paper"]
    return series.integrand_figure({}, study.truth, window=study.exact.window)


def sequence_figures(paper: Reproduction, family: str) -> list[Figure]:
    """Figures 2 and 4: the first five members of a family, as functions and as integrands."""
    members = [paper.series[name] for name in sequence_names(family, 6)]
    curves: dict[str, Curve] = {m.name: m.approximant for m in members if m.approximant}
    truth = paper.series.truth
    return [series.curves_figure(curves, truth), series.integrand_figure(curves, truth, _TAIL)]


def series_convergence_figures(paper: Reproduction) -> list[Figure]:
    """Figure 3, and the same on a log scale."""
    values, truth = series.a_mu_values(paper.series, 1.0), paper.studies["paper"].truth.a_mu()
    return [
        series.bracket_figure(values, truth, HIGHEST_QUOTED),
        series.distance_figure(values, truth, HIGHEST_QUOTED),
    ]


def exact_figure(paper: Reproduction, family: str) -> Figure:
    """Figure 5: a_μ of the fits to exact data, with the final result and the QED template's."""
    names = sequence_names(family, HIGHEST_FITTED)
    values = {name: paper.exact[name].a_mu().value for name in names}
    drawn = series.bracket_figure(values, paper.studies["paper"].truth.a_mu(), HIGHEST_FITTED)
    mean, half = top_pair_result(paper.exact, family)
    across = [0, HIGHEST_FITTED + 1]
    drawn["data"] = [
        style.band(across, mean - half, mean + half, style.REFERENCE, "final result", opacity=0.3),
        *(trace for trace in drawn["data"] if "fill" not in trace),
        style.points(
            [2], [paper.exact["QED"].approximant.a_mu()], style.style_of("QED"), "QED", size=11
        ),
    ]
    return drawn


def toy_figure(paper: Reproduction, x_range: tuple[float, float]) -> Figure:
    """Figure 6: one toy and its four Padé fits."""
    data = paper.example.data
    curves: dict[str, Curve] = {name: fit.approximant for name, fit in paper.example.items()}
    drawn = series.integrand_figure(curves, paper.series.truth, x_range, data.window)
    y, err = Y_SCALE * (1 - data.x) * np.array([data.dalpha_had, data.err])
    drawn["data"].append(style.points(data.x, y, style.DATA, "toy", errors=(err, err), size=4))
    return drawn


def scan_figure(paper: Reproduction, name: str) -> Figure:
    """Each form's 68% width over the published one, under each choice of a scan."""
    scan = paper.scans[name]
    places = list(range(len(scan)))
    traces = []
    for form in next(iter(scan.values())):
        widths = [sum(found[form].a_mu.errors or [np.nan]) for found in scan.values()]
        ratios = np.array(widths) / sum(TABLE_1[form][0].estimate.errors or [np.nan])
        # D1/2 shares the style of its sequence with D2/3.
        options: Part = {"joined": True, "hollow": form == "D1/2"}
        traces.append(style.points(places, ratios, style.style_of(form), symbol(form), **options))
    title = notation(SCAN_TITLES[name])
    return figure(
        traces,
        axis(title, (-0.3, len(scan) - 0.7), tickvals=places, ticktext=list(scan)),
        axis("68% width ÷ published width", (0, 2.6)),
        shapes=[style.horizontal_line(1)],
        showlegend=True,
    )
