"""How far the result can be trusted: its assumption, the published values, and its coverage."""

from hvpade._base import Progress, Table
from hvpade.inference import Envelope

from ...figures.fit_scene import Scene
from ...settings import Settings
from ...text.notation import notation
from ...widgets.panels import TextPanel, note
from ..base import View


def _table_html(table: Table) -> str:
    notes = [note(text, "warning") for text in table.warnings] + [*map(note, table.lines)]
    return f"<h4>{notation(table.title)}</h4>{table.html(notation)}{''.join(notes)}"


def _tests(allowed: Envelope, seed: int, progress: Progress) -> str:
    words = allowed.bounds.assumption
    if allowed.bounds.ranges:
        words += f" {allowed.conflict(seed=seed, progress=progress)}"
    return f"<p>{notation(words)}</p>{_table_html(allowed.exclusions())}"


class Checks:
    """Fills a view's panel from the worker."""

    def __init__(self, view: View, panel: TextPanel) -> None:
        self._view, self._panel = view, panel

    def follow(self, settings: Settings, scene: Scene) -> None:
        """Ask for all that the panel shows of a scene."""
        self._view.later(
            _tests,
            scene.envelope,
            settings.seed,
            then=self._panel.show,
            stale=[self._panel],
            message="Testing the bounds…",
        )
