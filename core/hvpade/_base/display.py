"""Text for a terminal and HTML for a notebook, from one description."""

import textwrap
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Any

_WIDTH = 100
# Legible on light and on dark backgrounds; the words say the same without them.
_COLOURS = {"ok": "#009e73", "note": "#b8860b", "warning": "#d55e00"}


@dataclass(frozen=True, repr=False)
class Summary:
    """A title, a table and closing lines. `levels` colours the last cell of each row."""

    title: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    levels: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    conclusion: str = ""

    def __repr__(self) -> str:
        table = [row for row in (self.header, *self.rows) if row]
        widths = [max(map(_length, column)) + 2 for column in zip(*table, strict=True)]
        body = []
        for *cells, last in table:
            start = "".join(c + " " * (w - _length(c)) for c, w in zip(cells, widths, strict=False))
            wrapped = textwrap.wrap(last, max(_WIDTH - _length(start), 36))
            body.append((start + ("\n" + " " * _length(start)).join(wrapped)).rstrip())
        warnings = [f"Warning: {warning}" for warning in self.warnings]
        parts = [_filled([self.title, *warnings]), "\n".join(body), _filled(list(self.lines))]
        return "\n\n".join(filter(None, [*parts, _filled([self.conclusion])]))

    def _repr_html_(self) -> str:
        def row(tag: str, cells: tuple[str, ...], level: str = "") -> str:
            style = "text-align:left;vertical-align:top;padding:2px 10px"
            colour = f";color:{_COLOURS[level]}" if level else ""
            styles = [style + ";white-space:nowrap"] * (len(cells) - 1) + [style + colour]
            pairs = zip(styles, cells, strict=False)
            return "<tr>" + "".join(f'<{tag} style="{s}">{escape(c)}</{tag}>' for s, c in pairs)

        levels = self.levels or ("",) * len(self.rows)
        rows = [row("td", cells, level) for cells, level in zip(self.rows, levels, strict=True)]
        warning = f'<p style="color:{_COLOURS["warning"]}"><b>Warning:</b> {{}}</p>'
        return (
            # The classes keep MathJax from reading a data set's name as LaTeX.
            f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(self.title)}</b></p>'
            + "".join(warning.format(escape(text)) for text in self.warnings)
            + '<table style="margin-left:0;table-layout:auto">'
            + "".join(f"{line}</tr>" for line in [row("th", self.header), *rows])
            + "</table>"
            + "".join(f'<p style="margin:4px 0">{escape(line)}</p>' for line in self.lines)
            + f"<p><b>{escape(self.conclusion)}</b></p>" * bool(self.conclusion)
            + "</div>"
        )


class Displays(ABC):
    """A result that shows its summary in a terminal and in a notebook."""

    @abstractmethod
    def summary(self, x_max: float = 1.0) -> Summary:
        """The result at one x_max."""

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))


def _length(text: str) -> int:
    return sum(not unicodedata.combining(character) for character in text)


def _filled(lines: list[str]) -> str:
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ") for line in lines)


def numbers(values: Iterable[complex]) -> str:
    """A short list of real or complex numbers."""
    texts = [f"{v:.5g}".replace("j", "i") if v.imag else f"{v.real:.5g}" for v in values]
    return ", ".join(texts).replace("inf", "∞") or "none"
