"""The two panels of the Toys tab that play its experiment again and again."""

import math
from functools import lru_cache
from typing import NamedTuple

from hvpade import DataSet, Experiment, Truth
from hvpade._base import Estimate, Finding, Progress
from hvpade.inference import Envelope, envelope
from hvpade.physics import Bounds, Quantity

from ..figures.pile import extent_about, pile_figure, toy_figure
from ..figures.style import Figure
from ..settings import Settings
from ..settings.inputs import bounds_of, experiment_of, quantity_of, template_of, truth_of
from ..settings.tabs import MOST_PLAYED
from ..text.notation import notation
from ..widgets.basics import box, markup
from ..widgets.panels import PlotPanel, note
from ..widgets.player import Player
from .base import View

_SEEDS = 2**53
_PILE = (
    "Each bar is the envelope that one run of the experiment would publish, under the chosen "
    "bounds. The truth never moves; the noise moves the bars. An honest 68% interval holds the "
    "truth in at least two of every three toys, and no single toy can tell whether it did."
)
_TOY = (
    "Its data and the band of all allowed curves that fit them, divided by the truth. The measured "
    "window is shaded. Give the Fit tab this seed to analyse the same toy in full."
)


class _Game(NamedTuple):
    """All that a toy's interval depends on, but for its seed."""

    experiment: Experiment
    outside: DataSet | None
    truth: Truth
    bounds: Bounds
    delta_chi2: float
    quantity: Quantity

    def envelope(self, seed: int | None) -> Envelope:
        """That of a toy, or with no seed that of the exact data."""
        run, truth = self.experiment, self.truth
        data = run.exact(truth) if seed is None else run.toy(seed % _SEEDS, truth)
        if self.outside is not None:
            data = data.with_outside(self.outside)
        return envelope(data, delta_chi2=self.delta_chi2, bounds=self.bounds)


class _Round(NamedTuple):
    intervals: list[Estimate]
    pile: Figure
    toy: Figure
    findings: tuple[Finding, ...]


@lru_cache(maxsize=2 * MOST_PLAYED)
def _interval(game: _Game, seed: int | None) -> Estimate:
    return game.envelope(seed).of(game.quantity)


def _play(game: _Game, seed: int, count: int, progress: Progress | None) -> _Round:
    intervals = []
    for done in range(count):
        if progress:
            progress(done, count)
        intervals.append(_interval(game, seed + done))
    loosest = game._replace(bounds=Bounds(game.bounds.threshold))
    true = game.truth.of(game.quantity)
    extent = extent_about(true, _interval(game, None), _interval(loosest, None))
    return _Round(
        intervals,
        pile_figure(intervals, true, game.quantity, extent),
        toy_figure(game.envelope(seed + count - 1), game.truth),
        game.bounds.findings_on(game.truth),
    )


class Playing:
    """The panels `play` and `toy` of a view. Toy n is the Fit tab's toy with the seed + n − 1."""

    def __init__(self, view: View) -> None:
        self._view = view
        self._shown: tuple[_Game, int] | None = None
        self.intervals: list[Estimate] = []
        self.player, self.tally = Player(view.state), markup("hvpade-tally")
        self.remarks = markup("hvpade-text")
        self.pile, self.toy = PlotPanel("Play toys one by one", _PILE), PlotPanel("The toy", _TOY)
        bar = box("hvpade-row", self.player, self.tally)
        self.pile.append(bar)
        self.toy.append(self.remarks)
        self.panels = {"play": self.pile, "toy": self.toy}

    def refresh(self, settings: Settings) -> None:
        """Play as many toys as the settings ask for."""
        template_of(settings)  # says so if a file of outside points is missing
        game = _Game(
            experiment_of(settings),
            settings.outside_data if settings.outside == "file" else None,
            truth_of(settings),
            bounds_of(settings),
            settings.delta_chi2,
            quantity_of(settings),
        )
        same = self._shown == (game, settings.seed)
        self._view.later(
            _play,
            game,
            settings.seed,
            settings.played,
            then=lambda played: self._show(game, settings.seed, played),
            stale=list(self.panels.values()),
            message="Playing the toys…",
            # One more toy must not wait for the study behind the other panels.
            at_once=same and settings.played <= len(self.intervals) + 1,
        )

    def _show(self, game: _Game, seed: int, played: _Round) -> None:
        count, true = len(played.intervals), game.truth.of(game.quantity)
        held = sum(each.holds(true) for each in played.intervals)
        self.pile.show(played.pile)
        self.toy.show(played.toy)
        self.toy.entitle(f"Toy {count}, with the seed {(seed + count - 1) % _SEEDS}", _TOY)
        self.tally.value = f"<b>{held} of {count}</b> held the truth{_share(held, count)}"
        self.remarks.value = f'<p class="hvpade-note">{notation(game.bounds.assumption)}</p>'
        self.remarks.value += "".join(note(text, "warning") for text in played.findings)
        self._shown, self.intervals, self.player.value = (game, seed), played.intervals, count


def _share(held: int, count: int) -> str:
    """With its binomial error, once that means something."""
    if not 0 < held < count or count < 10:
        return ""
    share = held / count
    return f": {100 * share:.0f} ± {100 * math.sqrt(share * (1 - share) / count):.0f}%"
