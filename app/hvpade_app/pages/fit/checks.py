"""How far the result can be trusted: its profile, its error budget, its coverage."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from hvpade import InputError
from hvpade._base import NumericalError, Progress, Table
from hvpade.inference import Budget, Envelope
from hvpade.physics import AMu, Quantity, Truth, as_observable
from hvpade.studies import Calibration, OwnCoverage, calibrate, own_coverage

from ...figures import style
from ...figures.budget import budget_figure
from ...figures.fit_scene import Scene, completed
from ...figures.profile import profile_figure
from ...figures.style import Figure
from ...settings import Settings
from ...settings.result import CALIBRATION_TOYS
from ...text.notation import notation
from ...widgets.basics import markup, set_class
from ...widgets.controls import make_control
from ...widgets.panels import PlotPanel, figure_tile, note
from ..base import View
from .text import large

T = TypeVar("T")
Content = tuple[Figure | None, str]


class _Check(PlotPanel):
    """A figure, if there is one, above words and tables."""

    def __init__(self, title: str, explanation: str, *, wide: bool = False) -> None:
        super().__init__(title, explanation, wide=wide)
        self.text = markup("hvpade-text")
        self.append(self.text)
        self.add_class("hvpade-check")

    def fill(self, content: Content | InputError) -> None:
        if isinstance(content, InputError):
            content = None, note(str(content), "warning")
        figure, self.text.value = content
        set_class(self.plot, "hvpade-hidden", figure is None)
        if figure:
            self.show(figure)


def _columns(table: Table, kept: list[int]) -> str:
    rows = [[row[i] for i in kept] for row in table.rows]
    return Table("", [table.header[i] for i in kept], rows).html(notation)


def _or_why_not(work: Callable[..., T]) -> Callable[..., T | InputError]:
    """A check that cannot be made says so in its own panel, and leaves the result alone."""

    def attempt(*arguments: object, progress: Progress) -> T | InputError:
        try:
            return work(*arguments, progress=progress)
        except InputError as error:
            return error

    return attempt


@_or_why_not
def _profile(
    allowed: Envelope,
    loosest: Envelope,
    quantity: Quantity,
    truth: Truth | None,
    seed: int,
    progress: Progress,
) -> Content:
    words = allowed.bounds.assumption
    if allowed.bounds.ranges:
        words += f" {allowed.conflict(seed=seed, progress=progress)}"
    html = note(words)
    if as_observable(quantity) == AMu():
        published = allowed.exclusions()
        sources = "".join(note(f"{row[0]}: {row[-1]}.") for row in published.rows)
        html = (
            f"{_columns(published, [0, 1, 2, 3])}{note(f'{published.lines[0]} {words}')}"
            f"<details><summary>Where these values were read</summary>{sources}</details>"
        )
    html = "".join(note(each, "warning") for each in allowed.warnings) + html
    rungs = {each.bounds.name: each for each in (allowed, loosest)}
    try:
        return profile_figure(rungs, quantity, truth), html
    except NumericalError as error:
        return None, note(str(error), "warning") + html


@_or_why_not
def _budget(allowed: Envelope, quantity: Quantity, progress: Progress) -> Content:
    shares = Budget(allowed)
    html = "".join(note(each, "warning") for each in shares.warnings)
    if shares.pulls:
        table = shares.summary(quantity)
        html += _columns(replace(table, rows=table.rows[-1 - len(shares.pulls) : -1]), [0, 3, 4])
    else:
        html += note(
            "These data name no systematic. Add some under “Beam, bins and systematics”, or as "
            "columns of your file, and each appears here with its pull."
        )
    return budget_figure(shares.sources(quantity), quantity), html


@_or_why_not
def _coverage(allowed: Envelope, quantity: Quantity, seed: int, progress: Progress) -> OwnCoverage:
    return own_coverage(allowed, quantity, seed=seed, progress=progress)


@_or_why_not
def _calibration(
    allowed: Envelope, quantity: Quantity, seed: int, progress: Progress
) -> Calibration:
    return calibrate(allowed, quantity, toys=CALIBRATION_TOYS, seed=seed, progress=progress)


def _toys_content(
    scene: Scene, held: OwnCoverage, tight: Calibration | InputError | None
) -> Content:
    from ...figures.coverage import truths_figure

    html = f"<p>{notation(held.sentence)}</p>"
    if held.left_out:
        html += note(f"Outside the bounds, or without a value: {', '.join(held.left_out)}.")
    if isinstance(tight, InputError):
        html, tight = html + note(str(tight), "warning"), None
    if tight:
        title = f"Calibrated {style.title_of(scene.quantity)}" + (" + tail" if scene.tail else "")
        value = large(completed(tight.estimate, scene.tail))
        remark = notation(f"{tight.sentence} The plot shows those.")
        html += f"<div>{figure_tile(title, value, remark)}</div>"
    html += "".join(note(each, "warning") for each in (tight or held).warnings)
    return truths_figure(tight.checks if tight else held), html


class Checks:
    """Three panels of a view, which its worker fills."""

    def __init__(self, view: View) -> None:
        self._view = view
        self.panels = {
            "profile": _Check(
                "Which values do the data exclude?",
                "For each value, the least χ² of any spectrum within the bounds that gives it, "
                "less the least of all. The result is where this stays below 1. “With its error” "
                "lets a published value move within its own error. What the bounds cost is how "
                "far they raise the least χ²; p is the share of toys in which they cost as much.",
            ),
            "budget": _Check(
                "Where does the error come from?",
                "Each source adds to the half-width of the envelope, in this order. A systematic's "
                "pull is its fitted size in units of its own error: an interval narrower than ±1 "
                "means that the data measure it.",
            ),
            "coverage": _Check(
                "How often does this interval hold the truth?",
                "Toys with your own points and errors are drawn about the best spectrum, those at "
                "the interval's two ends, and the built-in truths within the bounds. Calibrating "
                "finds the least Δχ² that holds the worst spectrum found in 68% of "
                f"{CALIBRATION_TOYS:,} toys, then checks it on other spectra with other noise.",
                wide=True,
            ),
        }
        self._switch = make_control(view.state, "own_toys")
        heading, *body = self.panels["coverage"].children
        self.panels["coverage"].children = [heading, self._switch.widget, *body]

    def follow(self, settings: Settings, scene: Scene) -> None:
        """Ask for the profile and the budget, which take a moment."""
        allowed, quantity = scene.envelope, scene.quantity
        loosest = scene.rungs.get("none", allowed)
        asked: dict[str, tuple[Callable[..., object], *tuple[object, ...]]] = {
            "profile": (_profile, allowed, loosest, quantity, scene.truth, settings.seed),
            "budget": (_budget, allowed, quantity),
        }
        for name, (work, *arguments) in asked.items():
            if self._view.shows(name):
                panel = self.panels[name]
                message = f"Finding the {name}…"
                self._view.later(work, *arguments, then=panel.fill, stale=[panel], message=message)

    def follow_toys(self, settings: Settings, scene: Scene, tell: Callable[[str], None]) -> None:
        """Ask for the toys that are wanted, and `tell` the coverage that they measure."""
        if not self._view.shows("coverage"):
            return
        panel, arguments = self.panels["coverage"], (scene.envelope, scene.quantity, settings.seed)
        self._switch.show(settings)
        if settings.own_toys == "none":
            panel.fill((None, note("It takes a few seconds to measure, and longer to calibrate.")))
            return

        def measured(held: OwnCoverage | InputError) -> None:
            if isinstance(held, InputError):
                panel.fill(held)
                return
            panel.fill(_toys_content(scene, held, None))
            tell("" if held.warnings else held.sentence)
            if settings.own_toys == "calibration":
                self._view.later(
                    _calibration,
                    *arguments,
                    then=lambda tight: panel.fill(_toys_content(scene, held, tight)),
                    stale=[panel],
                    bands_only=True,
                    message="Calibrating the interval on toys…",
                )

        self._view.later(
            _coverage, *arguments, then=measured, stale=[panel], message="Measuring coverage…"
        )
