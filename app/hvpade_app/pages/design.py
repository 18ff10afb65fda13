"""The Design tab: how precise an experiment would be, and what would make it more so."""

import html
from dataclasses import replace
from functools import partial

from hvpade._base import BadInputError, csv_table
from hvpade.physics import PUBLISHED, label_of
from hvpade.studies import Design, Scan, design

from ..figures.budget import budget_figure
from ..figures.design import error_figure, interval_figure
from ..figures.style import Figure
from ..settings import Settings
from ..settings.inputs import bounds_of, experiment_of, quantity_of, template_of, truth_of
from ..text.scripts import design_script
from ..widgets.basics import set_class
from ..widgets.files import DownloadButton
from ..widgets.panels import Panel, PlotPanel, TextPanel
from ..widgets.python_panel import PythonPanel
from ..widgets.sidebar import Section
from . import design_answers as answers, sections
from .base import View

_SOURCES = "; ".join(f"{p.label}, {p.value} ± {p.error}, {p.source}" for p in PUBLISHED)
_INTERVAL = (
    "Where the envelope leaves out a value, the experiment would disfavour it. If x<sub>max</sub> "
    f"is below 1, the true rest of a<sub>μ</sub> is added. Its values are: {html.escape(_SOURCES)}."
)


class DesignView(View):
    """Its answers are computed apart, so a change redoes only those that it touches."""

    introduction = (
        "How well would an experiment measure a<sub>μ</sub>, its extrapolation included, and what "
        "would improve it?"
    )
    sections = (
        Section("", ("design_scan", "design_target", "x_max")),
        sections.BOUNDS,
        Section("", (*sections.TRUTH.names, "design_other", "design_sigma")),
        replace(sections.ERRORS, title=""),
        sections.BINS,
        sections.OUTSIDE,
        sections.OBSERVABLE,
        replace(sections.MODEL, when=lambda settings: settings.truth == "paper"),
        Section("Envelope", ("delta_chi2", "threshold"), folded=True),
    )
    needs_solver = False

    def build(self) -> dict[str, Panel]:
        self._scan: Scan | None = None
        self._overview: answers.Overview | None = None
        self.summary = TextPanel(
            "This design",
            "The error is half the width of the envelope on exact data. To tell the white papers "
            "apart, the truth is rescaled to one's "
            "central value, and the other's is excluded by √Δχ² standard deviations. The envelope "
            "reaches further up than down, so the two cases differ.",
            wide=True,
        )
        self.error = PlotPanel(
            "The error, as one choice varies",
            "Half the envelope's width, as a share of the true value. A weaker beam caps the "
            "window, and a stronger one stretches it. Luminosity helps slowly where most of the "
            "error comes from the x that no event reaches.",
        )
        self.interval = PlotPanel("Beside the published values", _INTERVAL)
        self.needs = TextPanel(
            "What it takes to reach the target",
            "Each line changes one thing, and keeps all else as it is set. Where that is not "
            "enough, the last lines change two.",
        )
        self.budget = PlotPanel(
            "Error budget",
            "The sources are switched on from the top down, and each bar is what that adds. They "
            "are not independent, so another order would share out the same total differently.",
        )
        self.apart = PlotPanel(
            "Can it tell two truths apart?",
            "Each curve takes one truth as right, and shows how strongly its exact data would "
            "exclude every other value: √Δχ², unchecked by toys. The dot is at the other truth. "
            "The data limit a<sub>μ</sub> better from below than from above, so the two differ.",
        )
        self.separate = TextPanel(
            "What it takes to tell them apart",
            "The lesser of the two significances must reach the aim, so that the experiment "
            "decides whichever truth is right. Each line changes one thing, or else two.",
        )
        self.tolerances = TextPanel(
            "How well each systematic must be known",
            "The largest size of each that still meets the target, and the size at which it raises "
            "the error by a tenth. Set their sizes under “Beam, bins and systematics”.",
            wide=True,
        )
        self.python = PythonPanel(
            self.state,
            "design",
            DownloadButton(self.state, "↓ Scan as CSV", "hvpade-scan.csv", self.scan_csv),
            DownloadButton(self.state, "↓ Budget as CSV", "hvpade-budget.csv", self.budget_csv),
        )
        names = "summary", "error", "needs", "apart", "separate", "interval", "budget"
        return {name: getattr(self, name) for name in (*names, "tolerances", "python")}

    def refresh(self, settings: Settings) -> None:
        template_of(settings)  # says so if a file of outside points is missing
        plan = design(
            experiment_of(settings),
            truth=truth_of(settings),
            delta_chi2=settings.delta_chi2,
            bounds=bounds_of(settings),
            outside=settings.outside_data if settings.outside == "file" else None,
        )
        quantity, target = quantity_of(settings), settings.design_target
        rival = settings.design_other, settings.design_sigma
        if self.shows("summary", "budget", "python"):
            then, stale = partial(self._show_overview, settings), [self.summary, self.budget]
            self.later(answers.overview, plan, quantity, then=then, stale=stale)
        if self.shows("error", "interval"):
            self.later(
                answers.scans,
                plan,
                settings.design_scan,
                quantity,
                then=partial(self._show_scans, plan, target),
                stale=[self.error, self.interval],
                message="Scanning…",
            )
        if self.shows("apart"):
            show = self._show_apart
            self.later(answers.apart, plan, *rival, quantity, then=show, stale=[self.apart])
        for name, work, aim in (
            ("needs", answers.needs_html, [target]),
            ("separate", answers.separate_html, [*rival]),
            ("tolerances", answers.tolerances_html, [target]),
        ):
            if self.shows(name):
                panel = getattr(self, name)
                self.later(
                    work, plan, *aim, quantity, then=panel.show, stale=[panel], message="Searching…"
                )

    def _show_overview(self, settings: Settings, overview: answers.Overview) -> None:
        self._overview = overview
        self.summary.show(overview.html())
        self.budget.show(budget_figure(overview.budget, overview.quantity))
        self.python.show(design_script(settings))

    def _show_scans(self, plan: Design, target: float, scans: answers.Scans) -> None:
        self._scan = scans.chosen
        is_a_mu = scans.chosen.observable.symbol == "a_μ"
        self.error.show(error_figure(scans.chosen, scans.error, target, scans.loose))
        self.interval.entitle(
            "Beside the published values" if is_a_mu else "The interval", _INTERVAL
        )
        self.interval.show(interval_figure(scans.chosen, plan.truth.a_mu()))

    def _show_apart(self, figure: Figure | None) -> None:
        set_class(self.apart, "hvpade-hidden", figure is None)
        if figure is not None:
            self.apart.show(figure)

    def scan_csv(self) -> str:
        """The scan that is shown."""
        scan = self._scan
        if scan is None:
            raise BadInputError("The scan is not ready. Download it once it has come.")
        names = "low", "high", "true_a_mu", "error", "relative_error"
        rows = zip(scan.values, *(getattr(scan, name) for name in names), strict=True)
        return csv_table([scan.parameter, *names], rows, [f"Of {scan.observable.label}."])

    def budget_csv(self) -> str:
        """The budget that is shown."""
        if self._overview is None:
            raise BadInputError("The budget is not ready. Download it once it has come.")
        comment = f"The error on {label_of(self._overview.quantity)}."
        return csv_table(["source", "adds"], self._overview.budget.items(), [comment])
