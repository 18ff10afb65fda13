"""The Design tab: how precise an experiment would be, and what would make it more so."""

import html
from dataclasses import replace
from typing import NamedTuple

from hvpade._base import BadInputError, Estimate, Progress, csv_table
from hvpade.physics import PUBLISHED
from hvpade.studies import CHOICES, Design, Needs, Plan, Scan, design, percent

from ..figures.budget import budget_figure
from ..figures.design import error_figure, interval_figure
from ..figures.style import a_mu_symbol
from ..settings import Settings
from ..settings.inputs import experiment_of, template_of, truth_of
from ..text.notation import notation
from ..text.scripts import design_script
from ..widgets.files import DownloadButton
from ..widgets.panels import Panel, PlotPanel, TextPanel, figure_tile, note
from ..widgets.python_panel import PythonPanel
from ..widgets.sidebar import Section
from . import sections
from .base import View

_SOURCES = "; ".join(f"{p.label}, {p.value} ± {p.error}, {p.source}" for p in PUBLISHED)


class _Overview(NamedTuple):
    estimate: Estimate
    error: float
    relative_error: float
    budget: dict[str, float]
    separation: dict[str, float]


def _overview(plan: Design, x_max: float, progress: Progress) -> _Overview:
    error = plan.error(x_max)
    relative = error / plan.truth.a_mu(x_max)
    return _Overview(plan.a_mu(x_max), error, relative, plan.budget(x_max), plan.separation(x_max))


def _scan(plan: Design, parameter: str, x_max: float, progress: Progress) -> tuple[Scan, float]:
    scan = plan.scan(parameter, x_max=x_max, progress=progress)
    return scan, plan.error(x_max) / plan.truth.a_mu(x_max)


def _needs(plan: Design, target: float, x_max: float, progress: Progress) -> Needs:
    return plan.needs(target, x_max=x_max, progress=progress)


class DesignView(View):
    """Its three parts are computed apart, so a change redoes only those that it touches."""

    introduction = (
        "How well would an experiment measure a<sub>μ</sub>, and what would improve it? The error "
        "here is half the width of the envelope on exact data, so it includes the extrapolation."
    )
    sections = (
        Section("", ("design_scan", "design_target", "x_max")),
        replace(sections.ERRORS, title=""),
        sections.BINS,
        replace(sections.OUTSIDE, folded=False),
        sections.TRUTH_AND_MODEL,
        Section("Envelope", ("delta_chi2", "threshold"), folded=True),
    )
    needs_solver = False

    def build(self) -> dict[str, Panel]:
        self._scan: Scan | None = None
        self._budget: dict[str, float] = {}
        self.summary = TextPanel(
            "This design",
            "All in units of 10⁻¹¹. To tell the white papers apart, the truth is rescaled to one's "
            "central value, and the other's is excluded by √Δχ² standard deviations. The envelope "
            "reaches further up than down, so the two cases differ.",
            wide=True,
        )
        self.error = PlotPanel(
            "The error, as one choice varies",
            "Half the envelope's width, as a share of a<sub>μ</sub>. A weaker beam caps the "
            "window, and a stronger one stretches it. Luminosity helps slowly where most of the "
            "error comes from the x that no event reaches.",
        )
        self.interval = PlotPanel(
            "Beside the published values",
            "Where the envelope leaves out a published value, the experiment would disfavour it. "
            "The upright line is this design. If x<sub>max</sub> is below 1, the true rest is "
            f"added. The values are: {html.escape(_SOURCES)}.",
        )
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
        self.python = PythonPanel(
            self.state,
            "design",
            DownloadButton(self.state, "↓ Scan as CSV", "hvpade-scan.csv", self.scan_csv),
            DownloadButton(self.state, "↓ Budget as CSV", "hvpade-budget.csv", self.budget_csv),
        )
        names = "summary", "error", "interval", "needs", "budget", "python"
        return {name: getattr(self, name) for name in names}

    def refresh(self, settings: Settings) -> None:
        template_of(settings)  # says so if a file of outside points is missing
        plan = design(
            experiment_of(settings),
            truth=truth_of(settings),
            delta_chi2=settings.delta_chi2,
            threshold=settings.threshold,
            outside=settings.outside_data if settings.outside == "file" else None,
        )
        x_max = settings.x_max
        if self.shows("summary", "budget", "python"):
            self.later(
                _overview,
                plan,
                x_max,
                then=lambda overview: self._show_overview(settings, overview),
                stale=[self.summary, self.budget],
            )
        if self.shows("error", "interval"):
            self.later(
                _scan,
                plan,
                settings.design_scan,
                x_max,
                then=lambda found: self._show_scan(settings, plan, *found),
                stale=[self.error, self.interval],
                message="Scanning…",
            )
        if self.shows("needs"):
            self.later(
                _needs,
                plan,
                settings.design_target,
                x_max,
                then=lambda needs: self.needs.show(_needs_html(needs)),
                stale=[self.needs],
                message="Searching…",
            )

    def _show_overview(self, settings: Settings, overview: _Overview) -> None:
        self._budget = overview.budget
        self.summary.show(_summary_html(overview, settings))
        self.budget.show(budget_figure(overview.budget, settings.x_max))
        self.python.show(design_script(settings))

    def _show_scan(self, settings: Settings, plan: Design, scan: Scan, error: float) -> None:
        current: float | None = CHOICES[scan.parameter].current(
            Plan(plan.experiment, settings.x_max)
        )
        if scan.parameter.startswith("outside") and not plan.experiment.outside:
            current = None
        self._scan = scan
        self.error.show(error_figure(scan, current, error, settings.design_target))
        self.interval.show(interval_figure(scan, current, plan.truth.a_mu()))

    def scan_csv(self) -> str:
        """The scan that is shown."""
        if (scan := self._scan) is None:
            raise BadInputError("The scan is not ready. Download it once it has come.")
        names = "low", "high", "true_a_mu", "error", "relative_error"
        rows = zip(scan.values, *(getattr(scan, name) for name in names), strict=True)
        return csv_table([scan.parameter, *names], rows, ["a_mu is in units of 1e-11."])

    def budget_csv(self) -> str:
        """The budget that is shown."""
        if not self._budget:
            raise BadInputError("The budget is not ready. Download it once it has come.")
        return csv_table(["source", "adds"], self._budget.items(), ["In units of 1e-11."])


def _summary_html(overview: _Overview, settings: Settings) -> str:
    estimate, x_max = overview.estimate, settings.x_max
    tiles = [
        figure_tile(
            f"Error on {a_mu_symbol(x_max)}",
            f"± {overview.error:.1f} <small>({percent(overview.relative_error)})</small>",
            f"from {estimate.low:.0f} to {estimate.high:.0f}; the truth is {estimate.value:.0f}",
            "hvpade-design-error",
        )
    ]
    labels = list(overview.separation)
    for (label, sigma), other in zip(overview.separation.items(), labels[::-1], strict=True):
        verdict = "told apart" if sigma >= 3 else "not told apart"
        size = f"{sigma:.1f}" if sigma < 100 else "over 100"
        tiles.append(
            figure_tile(
                f"If the {label[-4:]} white paper is right",
                f"{size} σ <small>from the {other[-4:]} value</small>",
                f"{verdict} at 3 σ",
            )
        )
    if x_max < 1:
        tiles.append(note("Both σ take the part of a_μ above x_max as exactly known.", "warning"))
    return "".join(tiles) + (note(estimate.note, "warning") if estimate.note else "")


def _needs_html(needs: Needs) -> str:
    routes = [
        note(f"✓ {route.text}", "ok") if route.reaches else note(f"✗ {route.text}")
        for route in needs.routes.values()
    ]
    return f"<p><b>{notation(needs.verdict)}</b></p>{''.join(routes)}"
