"""The four plots of a set of fits, with their explanations."""

from ...figures.fit import convergence_figure, data_figure, integrand_figure
from ...figures.fit_plane import plane_figure
from ...widgets.panels import PlotPanel

FIGURES = {
    "data": data_figure,
    "integrand": integrand_figure,
    "poles": plane_figure,
    "convergence": convergence_figure,
}


def plot_panels() -> dict[str, PlotPanel]:
    """Empty panels, under the names of their `FIGURES`."""
    return {
        "data": PlotPanel(
            "The data and the fits",
            "Δα<sub>had</sub> is the hadronic part of the running of α, and x stands for the "
            "momentum transfer Q² = x²m<sub>μ</sub>²/(1−x). Where there are data, all good fits "
            "lie on top of one another. Below are the pulls of the highlighted fit: (data − fit) "
            "over the error. Drag to zoom; double-click to zoom out.",
        ),
        "integrand": PlotPanel(
            "a<sub>μ</sub> is the area under this curve",
            "a<sub>μ</sub> = (α/π) ∫ (1−x) Δα<sub>had</sub> dx, up to x<sub>max</sub>. The grey "
            "window is measured. In the amber strip there are no data, and the fits part company: "
            "zoom in on it to see them, the envelope, and the 16th to 84th percentiles of the "
            "highlighted fit's replicas.",
        ),
        "poles": PlotPanel(
            "Poles, zeros and cuts",
            "Each strip is the t plane of one fit, near the real axis. The true function has a "
            "cut from the threshold upwards and no other singularity: a Padé imitates it with "
            "poles, a D-Log with cuts. A pole on top of a zero is a doublet that fits only noise, "
            "and one at t &lt; 0 spoils the integral. The axis is logarithmic away from 0, and "
            "ends at ±300 GeV², where anything farther is drawn.",
        ),
        "convergence": PlotPanel(
            "Does a<sub>μ</sub> settle as the order rises?",
            "In each family the lower sequence (N = M) and the upper one should close in on the "
            "truth; the area between them is shaded. With noise, higher orders often reduce to a "
            "lower one, and the bracket shuts. Boxes hold the central 68% of each fit's replicas; "
            "the Coverage tab measures how often they hold the truth.",
        ),
    }
