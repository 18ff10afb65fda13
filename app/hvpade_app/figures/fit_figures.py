"""Every figure of a set of fits, under the name of its panel and of its file."""

from collections.abc import Callable

from .convergence import convergence_figure
from .extrapolation import extrapolation_figure
from .fit import data_figure, integrand_figure
from .fit_plane import plane_figure
from .fit_scene import Scene
from .number_line import result_figure
from .spectrum import spectrum_figure
from .style import Figure

FIGURES: dict[str, Callable[[Scene], Figure]] = {
    "result": result_figure,
    "extrapolation": extrapolation_figure,
    "spectrum": spectrum_figure,
    "data": data_figure,
    "integrand": integrand_figure,
    "poles": plane_figure,
    "convergence": convergence_figure,
}
