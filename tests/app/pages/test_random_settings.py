"""Whatever the controls are set to, a tab draws or says why not. It never fails unexpectedly."""

import numpy as np
import pytest

from dashboard_tools import PATIENCE
from hvpade import InputError
from hvpade_app.pages.base import open_view
from hvpade_app.settings import DECLARATIONS, VIEW_TITLES, Settings
from hvpade_app.settings.kinds import Choice, Flag, Interval, Number, Whole
from hvpade_app.widgets.banner import UNEXPECTED_ERRORS
from hvpade_app.widgets.state import State

SMALL = {"replicas": 100, "toys": 100, "coverage_toys": 20, "coverage_replicas": 20, "played": 3}
LEFT_ALONE = {*SMALL, "view", "compare", "own_toys", "highlight"}
FORMS = ["P1/1", "P2/1", "P2/2", "P3/2", "D1/1", "D1/2", "D2/2", "D2/3", "QED", "C2", "CL3"]


def random_value(rng, kind):
    if isinstance(kind, Interval):
        return sorted(random_value(rng, kind.each) for _ in range(2))
    if isinstance(kind, Number):
        share = rng.choice([0, 1, rng.random(), rng.random()])
        value = kind.low + share * (kind.high - kind.low)
        if kind.log and kind.low > 0:
            value = kind.low * (kind.high / kind.low) ** share
        value = float(np.clip(rng.choice(kind.stops) if kind.stops else value, kind.low, kind.high))
        return round(value) if isinstance(kind, Whole) else value
    if isinstance(kind, Choice):
        return str(rng.choice([name for name in kind.titles if name not in ("file", "table")]))
    return bool(rng.integers(2))


def random_settings(seed):
    rng = np.random.default_rng(seed)
    settings = Settings(**SMALL, approximants=rng.permutation(FORMS)[: rng.integers(1, 4)].tolist())
    kinds = {
        name: declared.kind
        for name, declared in DECLARATIONS.items()
        if isinstance(declared.kind, Number | Interval | Choice | Flag) and name not in LEFT_ALONE
    }
    often = ["bounds", "observable", "truth", "x_max", "luminosity", "source", "bins"]
    for name in [*rng.permutation(often)[:3], *rng.permutation(list(kinds))[:8]]:
        try:
            settings = settings.changed(**{name: random_value(rng, kinds[name])})
        except InputError:
            continue
    return settings


def opened(view, seed):
    UNEXPECTED_ERRORS.clear()
    shown = open_view(view, State(random_settings(seed)))
    assert shown.state.worker.wait(PATIENCE)
    if UNEXPECTED_ERRORS:
        raise UNEXPECTED_ERRORS.pop()
    return shown


@pytest.mark.slow
@pytest.mark.parametrize("view", VIEW_TITLES)
def test_a_tab_draws_or_names_the_cause(view):
    for seed in range(4):
        shown = opened(view, seed)
        plots = [panel.plot.figure for panel in shown.panels.values() if hasattr(panel, "plot")]
        assert any(plots) or shown.state.banner.message
