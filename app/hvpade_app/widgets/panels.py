"""The cards that a view is made of."""

from collections.abc import Iterable, Sequence

import ipywidgets as ipw

from hvpade._base import Html, Table

from ..figures.style import Figure
from ..text.notation import notation
from .basics import markup, styled
from .plot import Plot

_MARKS = ("hvpade-stale", "hvpade-bands-only")


class Panel(ipw.Box):
    """A card with a title, an explanation behind its ⓘ, and any widgets as its body.

    The title and the explanation are HTML. A panel takes half a row, or all of it if `wide`.
    """

    def __init__(self, title: str, explanation: str, *body: ipw.Widget, wide: bool = False) -> None:
        self._marks: tuple[str, ...] = ()
        self._in_sight = True
        self._heading = markup("hvpade-panel-head")
        self.entitle(title, explanation)
        classes = ["hvpade-panel", "hvpade-wide"] if wide else ["hvpade-panel"]
        super().__init__([self._heading, *body], _dom_classes=classes)

    def append(self, *body: ipw.Widget) -> None:
        """Put more widgets at the end of its body."""
        self.children: Sequence[ipw.Widget] = [*self.children, *body]

    def entitle(self, title: str, explanation: str) -> None:
        """Give it another title and explanation."""
        self._heading.value = (
            f'<h3>{title}</h3><span class="hvpade-about" tabindex="0" role="note">'
            '<span aria-hidden="true">i</span>'
            f'<span class="hvpade-tip">{explanation}</span></span>'
        )

    @property
    def stale(self) -> bool:
        """Whether it is marked as lagging behind the controls."""
        return bool(self._marks)

    def mark(self, *, stale: bool, bands_only: bool = False) -> None:
        """Say whether it lags behind the controls, as a whole or in its bands alone."""
        self._marks = _MARKS[: stale + (stale and bands_only)]
        self.seen(self._in_sight)

    def seen(self, in_sight: bool) -> None:
        """A mark waits until its panel is in sight, since each message delays the next repaint."""
        self._in_sight = in_sight
        if in_sight or not self._marks:
            kept = [name for name in self._dom_classes if name not in _MARKS]
            self._dom_classes: Sequence[str] = [*kept, *self._marks]


class PlotPanel(Panel):
    """A panel with one figure, which the user can zoom and save as SVG, PDF or PNG."""

    def __init__(self, title: str, explanation: str, *, wide: bool = False) -> None:
        self.plot: Plot = styled(Plot)
        super().__init__(title, explanation, self.plot, wide=wide)
        self.add_class("hvpade-plotted")

    def show(self, figure: Figure) -> None:
        """Draw a figure made with `figures.style`."""
        self.plot.show(figure)


class TextPanel(Panel):
    """A panel of HTML, with any `footer` widgets, such as download buttons, in a row below."""

    def __init__(
        self, title: str, explanation: str, *footer: ipw.Widget, wide: bool = False
    ) -> None:
        self.text = markup("hvpade-text")
        row = [styled(ipw.Box, "hvpade-row", children=footer)] if footer else []
        super().__init__(title, explanation, self.text, *row, wide=wide)

    def show(self, content: str) -> None:
        """Show HTML, such as `table`, `note` and `figure_tile` make."""
        self.text.value = content


def table(header: Sequence[str], rows: Iterable[Sequence[str]], words: Sequence[int] = ()) -> str:
    """A table of HTML cells. Columns are numbers, set right, but for the first and `words`."""
    return Table("", header, [list(map(Html, row)) for row in rows], words=words).html(str)


def note(text: str, level: str = "note") -> str:
    """Plain text as a paragraph, marked `ok`, `note` or `warning`."""
    return f'<p class="hvpade-{level}">{notation(text)}</p>'


def figure_tile(title: str, value: str, remark: str = "", classes: str = "") -> str:
    """One large number between two small lines, all HTML. Tiles side by side share a row."""
    return (
        f'<div class="hvpade-tile {classes}"><div class="hvpade-tile-title">{title}</div>'
        f'<div class="hvpade-tile-value">{value}</div>'
        f'<div class="hvpade-tile-remark">{remark}</div></div>'
    )
