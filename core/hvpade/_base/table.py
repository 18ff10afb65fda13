"""The one table: as text for a terminal, and as HTML, CSV and LaTeX."""

import re
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from html import escape

from .escaping import Html, Latex, csv_table, latex_text, one_line
from .estimate import Estimate, Printed

_WIDTH = 100
_ROWS_ON_A_PAGE = 36
# The text width of LaTeX's article, in cm.
_LINE = 12.1
# In print, a column with a longer text than this is set as paragraphs.
_LONG_TEXT = 40
# Unlike \raggedright, this leaves \\ to end the row.
_RAGGED = r"\rightskip=0pt plus 1fil\relax "
_ORDERS = re.compile(r"\b([A-Z])(\d+)/(\d+)\b")
# The colours are legible on light and on dark backgrounds; the words say the same without them.
_NOTEBOOK_STYLE = """<style>
.hvpade-summary table { margin-left: 0; table-layout: auto }
.hvpade-summary table :is(th, td) { padding: 2px 10px; vertical-align: top }
.hvpade-summary table :is(th, td) { text-align: left !important }
.hvpade-summary td:not(:last-child, .hvpade-words + .hvpade-words) { white-space: nowrap }
.hvpade-summary .hvpade-ok { color: #009e73 }
.hvpade-summary .hvpade-note { color: #b8860b }
.hvpade-summary .hvpade-warning { color: #d55e00 }
</style>"""


@dataclass(frozen=True)
class Share:
    """A cell with a fraction and any error of it, shown in percent."""

    value: float
    error: float | None = None

    def __str__(self) -> str:
        if self.error is not None:
            return f"{100 * self.value:.1f} ± {self.error:.1%}"
        return f"{self.value:.1%}"


Cell = str | Estimate | Printed | Share | None


@dataclass(frozen=True, repr=False)
class Table:
    """Rows under a title, and what must be said with them. It prints, and shows in a notebook.

    Attributes:
        title: what the table holds.
        header: the heading of each column; empty for a list of labels and values.
        rows: cells of plain text, or of numbers, which keep every digit in CSV.
        levels: for each row `ok`, `note`, `warning` or nothing, which colours its last cell.
        lines: the notes below the rows.
        warnings: what casts doubt on all of it.
        conclusion: the last line.
        words: the columns of text, which are set left, besides the first and one with `levels`.
    """

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    levels: Sequence[str] = ()
    lines: Sequence[str] = ()
    warnings: Sequence[str] = ()
    conclusion: str = ""
    _: KW_ONLY
    words: Sequence[int] = ()

    def __repr__(self) -> str:
        table = [[str(cell or "") for cell in row] for row in (self.header, *self.rows) if row]
        widths = [max(map(_length, column)) + 2 for column in zip(*table, strict=True)]
        body = []
        for *cells, last in table:
            start = "".join(c + " " * (w - _length(c)) for c, w in zip(cells, widths, strict=False))
            wrapped = textwrap.wrap(last, max(_WIDTH - _length(start), 26))
            body.append((start + ("\n" + " " * _length(start)).join(wrapped)).rstrip())
        parts = [_filled([self.title, *self._warned]), "\n".join(body), _filled(self.lines)]
        return "\n\n".join(filter(None, [*parts, _filled([self.conclusion])]))

    def _repr_html_(self) -> str:
        warning = '<p class="hvpade-warning">{}</p>'
        return (
            # Two of the classes keep MathJax from reading a data set's name as LaTeX.
            f'<div class="hvpade-summary tex2jax_ignore mathjax_ignore">{_NOTEBOOK_STYLE}'
            f"<p><b>{escape(self.title)}</b></p>"
            + "".join(warning.format(escape(text)) for text in self._warned)
            + self.html()
            + "".join(f"<p>{escape(line)}</p>" for line in self.lines)
            + f"<p><b>{escape(self.conclusion)}</b></p></div>"
        )

    def html(self, mark: Callable[[str], str] = escape) -> str:
        """The header and the rows. `mark` makes HTML of plain text; `Html` is left as it is."""

        def content(cell: Cell) -> str:
            if printed := _printed(cell):
                return printed.html()
            return cell if isinstance(cell, Html) else mark(str(cell or ""))

        count = len(self.header or next(iter(self.rows), ()))
        usual = ["hvpade-words" if i and self._has_words(i) else "" for i in range(count)]

        def row(tag: str, cells: Sequence[Cell], level: str = "") -> str:
            classes = list(usual)
            if level:
                classes[-1] += f" hvpade-{level}"
            starts = (f'{tag} class="{each}"' if each else tag for each in classes)
            pairs = zip(starts, map(content, cells), strict=True)
            return "<tr>" + "".join(f"<{start}>{text}</{tag}>" for start, text in pairs) + "</tr>"

        levels = self.levels or [""] * len(self.rows)
        rows = [row("td", cells, level) for cells, level in zip(self.rows, levels, strict=True)]
        header = row("th", self.header) if self.header else ""
        return f'<div class="hvpade-table"><table>{header}{"".join(rows)}</table></div>'

    def csv(self, comments: Iterable[str] = ()) -> str:
        """The `columns`, under the title, `comments` and notes."""
        columns = self.columns()
        rows = zip(*columns.values(), strict=True)
        return csv_table(list(columns), rows, [self.title, *comments, *self._remarks])

    def columns(self) -> dict[str, list[object]]:
        """Every digit, with columns for the ends of each interval and for each systematic error."""
        columns: dict[str, list[object]] = {}
        for title, *cells in zip(self.header or ("name", "value"), *self.rows, strict=True):
            printed = list(map(_printed, cells))
            pairs = zip(cells, printed, strict=True)
            columns[title] = [m.estimate.value if m else _plain(cell) for cell, m in pairs]
            further: dict[str, list[object]] = {
                "low": [m and m.estimate.low for m in printed],
                "high": [m and m.estimate.high for m in printed],
                "systematic": [m and m.systematic for m in printed],
            }
            columns |= {f"{title} {name}": parts for name, parts in further.items() if any(parts)}
        return columns

    def latex(self, comments: Iterable[str] = ()) -> str:
        """`table` environments of a page at most, which need no package."""
        columns = list(zip(*self.rows, strict=True))
        used = [i for i, column in enumerate(columns) if any(column)]
        is_small = len(used) > 4
        long = [i for i in used if _is_long(columns[i])]
        others = [(*self.header[i : i + 1], *columns[i]) for i in used if i not in long]
        paragraph = f"p{{{_room_beside(others, is_small) / max(len(long), 1):.1f}cm}}"
        align = "".join(
            paragraph if i in long else "l" if self._has_words(i) else "r" for i in used
        )

        def cell(row: Sequence[Cell], column: int) -> str:
            return (_RAGGED if column in long else "") + _latex(row[column])

        def ruled(rows: Sequence[Sequence[Cell]]) -> list[str]:
            cells = (" & ".join(cell(row, i) for i in used) for row in rows)
            return [*(rf"    {line} \\" for line in cells), r"    \hline"]

        lines = [f"% {one_line(comment)}" for comment in comments]
        caption = " ".join([f"{self.title}.", *self._remarks])
        for first in range(0, len(self.rows), _ROWS_ON_A_PAGE):
            lines += [r"\begin{table}", r"  \centering", rf"  \caption{{{latex_text(caption)}}}"]
            lines.append(r"  \smallskip")
            if is_small:
                lines.append(r"  \footnotesize\setlength{\tabcolsep}{3pt}")
            lines.append(r"  \renewcommand{\arraystretch}{1.3}")
            lines += [rf"  \begin{{tabular}}{{{align}}}", r"    \hline"]
            lines += ruled([self.header]) if self.header else []
            lines += ruled(self.rows[first : first + _ROWS_ON_A_PAGE])
            lines += [r"  \end{tabular}", r"\end{table}"]
            caption = f"{self.title}, continued."
        return "\n".join(lines) + "\n"

    @property
    def _warned(self) -> list[str]:
        return [f"Warning: {warning}" for warning in self.warnings]

    @property
    def _remarks(self) -> list[str]:
        return list(filter(None, [*self.lines, *self._warned, self.conclusion]))

    def _has_words(self, column: int) -> bool:
        is_status = bool(self.levels) and column == len(self.rows[0]) - 1
        is_listed = column == 0 or column in self.words or is_status or not self.header
        return is_listed or _is_long(row[column] for row in self.rows)


# What a result's `summary` returns.
Summary = Table


def _length(text: str) -> int:
    return sum(not unicodedata.combining(character) for character in text)


def _filled(lines: Iterable[str]) -> str:
    return "\n".join(textwrap.fill(line, _WIDTH, subsequent_indent="  ") for line in lines)


def _printed(cell: object) -> Printed | None:
    if isinstance(cell, Estimate):
        return Printed(cell)
    return cell if isinstance(cell, Printed) else None


def _plain(cell: object) -> object:
    if isinstance(cell, Share):
        return cell.value
    # A spreadsheet reads a number only with an ASCII minus.
    return cell.replace("−", "-") if isinstance(cell, str) else cell


def _is_long(column: Iterable[Cell]) -> bool:
    texts = (cell for cell in column if isinstance(cell, str) and not isinstance(cell, Html))
    return any(len(text) > _LONG_TEXT for text in texts)


def _room_beside(columns: Iterable[Iterable[Cell]], is_small: bool) -> float:
    """About how many cm of an article's line these columns leave, with errors stacked."""
    letter, gap = (0.145, 0.21) if is_small else (0.175, 0.42)
    lengths = (
        max(len(str(cell or "")) * (0.7 if _printed(cell) else 1) for cell in column)
        for column in columns
    )
    return max(_LINE - gap - sum(letter * length + gap for length in lengths), 2.2)


def _latex(cell: Cell) -> str:
    if printed := _printed(cell):
        return printed.latex()
    if isinstance(cell, Latex):
        return cell
    return _ORDERS.sub(r"$\1^{\2}_{\3}$", latex_text(str(cell or "")))
