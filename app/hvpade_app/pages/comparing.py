"""The panel of the Coverage tab that gives every method the toys of every truth."""

from hvpade import Constraints, DataSet, Experiment
from hvpade._base import BadInputError, Progress
from hvpade.physics import Bounds, Quantity
from hvpade.studies import Comparison, compare

from ..figures.comparison import comparison_figure
from ..settings import Settings
from ..settings.inputs import compared_constraints, ladder_of, quantity_of, template_of
from ..settings.tabs import COMPARED_REPLICAS
from ..widgets.basics import box, button, markup, set_class
from ..widgets.files import DownloadButton
from ..widgets.panels import PlotPanel, note
from .base import View

_EXPLANATION = (
    "Each row is a method, and each marker one built-in truth. Bias and width are medians over the "
    "toys. A good method has no bias, stays out of the red, and is then as narrow as it can be: "
    "a narrow interval in the red is only wrong more precisely. A hollow marker is a truth that "
    "breaks that envelope's bounds. The forms are always these, whatever is chosen under “Fits”."
)
_INVITATION = (
    "Padé, D-Log, QED, conformal polynomials and the envelope under each of the bounds, on toys of "
    "this experiment for every built-in truth. It takes about ten seconds."
)


def _run(
    template: Experiment | DataSet,
    rungs: tuple[Bounds, ...],
    quantity: Quantity,
    limits: Constraints,
    toys: int,
    seed: int,
    delta_chi2: float,
    progress: Progress,
) -> Comparison:
    return compare(
        template,
        bounds=rungs,
        observable=quantity,
        toys=toys,
        replicas=COMPARED_REPLICAS,
        seed=seed,
        constraints=limits,
        delta_chi2=delta_chi2,
        progress=progress,
    )


class ComparisonPanel(PlotPanel):
    """A button until the setting `compare` is on; then the figure, and which method it favours."""

    def __init__(self, view: View) -> None:
        super().__init__("Which method? Bias, width and coverage", _EXPLANATION, wide=True)
        self._view, state = view, view.state
        self.result: Comparison | None = None
        self.text = markup("hvpade-text")
        toggle = state.guarded(lambda: state.change(compare=not state.settings.compare))
        self.switch = button("", "Start or stop the comparison", toggle)
        self._downloads = [
            DownloadButton(state, "↓ CSV", "hvpade-comparison.csv", self.csv),
            DownloadButton(
                state, "↓ LaTeX", "hvpade-comparison.tex", lambda: self._shown().summary().latex()
            ),
        ]
        row = box("hvpade-row", self.switch, *self._downloads)
        self.append(self.text, row)
        self._clear()

    def refresh(self, settings: Settings) -> None:
        """Compare, if the settings ask for it."""
        self.switch.description = "Stop comparing" if settings.compare else "Compare the methods"
        set_class(self.switch, "hvpade-play", not settings.compare)
        if not settings.compare:
            self._clear()
            return
        self._view.later(
            _run,
            template_of(settings),
            tuple(ladder_of(settings).values()),
            quantity_of(settings),
            compared_constraints(settings),
            settings.compare_toys,
            settings.seed,
            settings.delta_chi2,
            then=self._show_result,
            stale=[self],
            message="Comparing the methods…",
        )

    def csv(self) -> str:
        """Every number of the figure."""
        return self._shown().table().csv()

    def _shown(self) -> Comparison:
        if self.result is None:
            raise BadInputError("The comparison is not ready. Download it once it has come.")
        return self.result

    def _clear(self) -> None:
        self.result, self.text.value, self.plot.figure = None, note(_INVITATION), {}
        self._reveal(False)

    def _show_result(self, result: Comparison) -> None:
        summary = result.summary()
        self.show(comparison_figure(result))
        doubts = [note(each, "warning") for each in result.warnings]
        self.text.value = "".join([note(summary.conclusion, "ok"), note(summary.title), *doubts])
        self.result = result
        self._reveal(True)

    def _reveal(self, shown: bool) -> None:
        for widget in (self.plot, *self._downloads):
            set_class(widget, "hvpade-hidden", not shown)
