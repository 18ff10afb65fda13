"""The Coverage tab: how often each error bar holds the truth."""

from dataclasses import replace

from hvpade import Constraints, DataSet, Experiment, Truth
from hvpade._base import BadInputError, Progress, csv_table
from hvpade.forms import parse_form
from hvpade.inference import ENVELOPE, Cell, envelope_name, table_text
from hvpade.physics import Bounds, label_of
from hvpade.studies import Coverage, Intervals, coverage

from ..figures.coverage import held_figure, toys_figure
from ..settings import Settings
from ..settings.inputs import (
    bounds_of,
    constraints_of,
    quantity_of,
    study_bounds,
    template_of,
    truth_of,
)
from ..text.scripts import coverage_script
from ..widgets.files import DownloadButton
from ..widgets.panels import Panel, PlotPanel, TextPanel
from ..widgets.python_panel import PythonPanel
from ..widgets.sidebar import Section
from . import sections
from .base import View
from .comparing import ComparisonPanel
from .coverage_text import measured_html, results_html

# One visitor's share, in fitted parameters: toys × replicas × the parameters of all forms.
_MOST_WORK = {"physical": 7_000_000, "paper": 7_000_000, "free": 20_000}
_FEWEST = 10


def sizes_of(settings: Settings) -> tuple[int, int]:
    """The toys and the replicas to run: those asked for, or as many as one visitor may have."""
    parameters = sum(parse_form(name).parameters for name in settings.approximants)
    fits = _MOST_WORK[settings.constraints] // parameters
    replicas = max(min(settings.coverage_replicas, fits // settings.coverage_toys), 20)
    return max(min(settings.coverage_toys, fits // replicas), _FEWEST), replicas


def _run(
    template: Experiment | DataSet,
    names: tuple[str, ...],
    truth: Truth,
    limits: Constraints,
    sizes: tuple[int, int],
    seed: int,
    delta_chi2: float,
    bounds: Bounds | str,
    progress: Progress,
) -> Coverage:
    return coverage(
        template,
        names,
        truth=truth,
        toys=sizes[0],
        replicas=sizes[1],
        seed=seed,
        constraints=limits,
        delta_chi2=delta_chi2,
        bounds=bounds,
        progress=progress,
    )


class CoverageView(View):
    """A study of the visitor's own experiment, above the table that chose the headline."""

    introduction = (
        "A 68% error bar should hold the truth in 68 of 100 experiments. This page simulates them, "
        "and counts."
    )
    sections = (
        Section("", ("coverage_toys", "coverage_interval", *sections.TRUTH.names, "x_max")),
        sections.BOUNDS,
        replace(sections.ERRORS, title=""),
        sections.OBSERVABLE,
        Section("", ("compare_toys",)),
        Section("Fits", ("approximants", "constraints", "p22_floor"), folded=True),
        Section(
            "Envelope, replicas and seed",
            ("delta_chi2", "threshold", "coverage_replicas", "seed"),
            folded=True,
        ),
        sections.BINS,
        sections.OUTSIDE,
        replace(sections.MODEL, when=lambda settings: settings.truth == "paper"),
    )

    def build(self) -> dict[str, Panel]:
        self.intervals: dict[str, Intervals] = {}
        self._shown = self.state.settings
        self.held = PlotPanel(
            "How often each interval held the truth",
            "The share of toys whose interval holds the true value, with its binomial error. "
            "In the red an error bar is too small or off centre; right of the line, cautious. The "
            "best is the narrowest that keeps out of the red. Only the envelope takes the bounds.",
        )
        self.toys = PlotPanel(
            "Toy by toy",
            "Each bar is the result that one simulated experiment would publish. Choose the "
            "interval with the control “Toy by toy”.",
        )
        self.table = TextPanel(
            "This experiment",
            "Width and bias are medians over the toys, in the observable's unit. A form's interval "
            "runs from the 16th to the 84th percentile of its replicas. The paper's recipe adds "
            "its systematic error in quadrature. A toy with no interval counts as a miss.",
            DownloadButton(self.state, "↓ CSV", "hvpade-coverage.csv", self.csv),
            wide=True,
        )
        self.measured = TextPanel(
            "The table that chose the headline",
            "The percentage of toys that held the true a<sub>μ</sub> with only R ≥ 0 assumed, for "
            "the paper's MUonE set-up with four "
            "truths and three luminosities. It is measured once, and does not follow the controls. "
            "Numbers are rounded down; point at one for its error, width and bias. An interval "
            "that misses by less than that error might pass with another seed.",
            DownloadButton(self.state, "↓ CSV", "hvpade-coverage-table.csv", table_text),
            wide=True,
        )
        self.measured.show(measured_html())
        self.python = PythonPanel(self.state, "coverage")
        self.comparison = ComparisonPanel(self)
        names = "held", "toys", "comparison", "table", "measured", "python"
        return {name: getattr(self, name) for name in names}

    def refresh(self, settings: Settings) -> None:
        if self.shows("held", "toys", "table", "python"):
            self._measure(settings)
        if self.shows("comparison"):
            self.comparison.refresh(settings)

    def _measure(self, settings: Settings) -> None:
        stale = [self.held, self.toys, self.table]

        def read(result: Coverage) -> None:
            self.later(
                Coverage.intervals,
                result,
                quantity_of(settings),
                then=lambda intervals: self._draw(settings, result, intervals),
                stale=stale,
                message="Integrating…",
            )

        self.later(
            _run,
            template_of(settings),
            settings.approximants,
            truth_of(settings),
            constraints_of(settings),
            sizes_of(settings),
            settings.seed,
            settings.delta_chi2,
            study_bounds(settings),
            then=read,
            stale=stale,
            message="Analysing each toy…",
        )

    def _draw(self, settings: Settings, result: Coverage, intervals: dict[str, Intervals]) -> None:
        name = settings.coverage_interval
        name = envelope_name(settings.delta_chi2) if name == ENVELOPE else name
        reduced = sizes_of(settings) != (settings.coverage_toys, settings.coverage_replicas)
        self.held.show(held_figure(intervals))
        self.toys.show(toys_figure(name, intervals.get(name), quantity_of(settings)))
        self.table.show(results_html(result, intervals, quantity_of(settings), reduced))
        self.intervals, self._shown = intervals, settings
        self.python.show(coverage_script(settings, *sizes_of(settings)))

    def csv(self) -> str:
        """The table that is shown."""
        if not self.intervals:
            raise BadInputError("The study is not ready. Download it once it has come.")
        rows = (
            [name, *(getattr(each, field) for field in Cell._fields)]
            for name, each in self.intervals.items()
        )
        toys, replicas = sizes_of(self._shown)
        comments = [
            f"{toys} toys of {replicas} replicas.",
            f"Width and bias are of {label_of(quantity_of(self._shown))}.",
            f"The envelope assumes {bounds_of(self._shown).title}.",
        ]
        return csv_table(["interval", *Cell._fields], rows, comments)
