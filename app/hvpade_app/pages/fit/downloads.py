"""The files that the Fit tab gives of the result that it shows."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from hvpade._base import BadInputError

from ...figures.fit_scene import Scene
from ...text.script_lines import DATA_FILE
from ...widgets.files import DownloadButton
from ...widgets.state import State

if TYPE_CHECKING:
    from hvpade.io import Export


def download_buttons(state: State, shown: Callable[[], Scene | None]) -> list[DownloadButton]:
    """A button for each file. `shown` gives the scene on the page when one is pressed."""

    def export() -> "Export":
        from hvpade.io import Export

        scene = shown()
        if scene is None or scene.stale:
            raise BadInputError("The intervals are not ready. Download once they have come.")
        others = () if scene.observable is None else (scene.observable,)
        return Export(
            scene.fits,
            scene.x_max,
            tail=scene.tail,
            observables=others,
            delta_chi2=scene.envelope.delta_chi2,
            threshold=scene.envelope.threshold,
        )

    def data() -> str:
        from hvpade.io import data_csv

        scene = shown()
        if scene is None:
            raise BadInputError("There is no result yet. Download its data once there is one.")
        return data_csv(scene.fits.data)

    files: dict[str, tuple[str, Callable[[], str]]] = {
        "Results as JSON": ("hvpade-results.json", lambda: export().json()),
        "Results as CSV": ("hvpade-results.csv", lambda: export().csv()),
        "LaTeX table": ("hvpade-results.tex", lambda: export().latex()),
        "Curves and bands": ("hvpade-curves.csv", lambda: export().curves()),
        "The data": (DATA_FILE, data),
    }
    return [DownloadButton(state, f"↓ {label}", *file) for label, file in files.items()]
