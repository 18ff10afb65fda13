"""One table as HTML, CSV and LaTeX."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from hvpade._base import Estimate, decimals
from hvpade.io import Latex, csv_table, latex_form, latex_table, latex_text, latex_value

from .notation import notation

_ROWS_ON_A_PAGE = 36
_FORM = re.compile(r"\b([PD]\d+/\d+)\b")
_STACK = (
    "display:inline-block;vertical-align:middle;margin-left:2px;font-size:.75em;line-height:1.05"
)


@dataclass(frozen=True)
class Measured:
    """A cell with a value, its interval and any systematic error, to `digits` decimals or more."""

    estimate: Estimate
    systematic: float | None = None
    digits: int = 0

    def html(self) -> str:
        if self.estimate.value is None:
            return "none"
        digits = decimals(self.estimate.errors, self.digits)
        text = f"{self.estimate.value:.{digits}f}"
        if errors := self.estimate.errors:
            down, up = (f"{side:.{digits}f}" for side in errors)
            text += f'<span style="{_STACK};text-align:left">+{up}<br>−{down}</span>'
        return text + (f" ± {self._systematic}" if self.systematic is not None else "")

    def latex(self) -> Latex:
        text = latex_value(self.estimate.value, self.estimate.errors, self.digits)
        return text if self.systematic is None else Latex(rf"{text} $\pm {self._systematic}$")

    @property
    def _systematic(self) -> str:
        """Never rounded to a zero, which would claim that there is none."""
        size = self.systematic or 0
        return f"{size:.0f}" if size >= 0.95 else f"{size:.1g}"


@dataclass(frozen=True)
class Share:
    """A cell with a fraction, shown in percent."""

    value: float

    def __str__(self) -> str:
        return f"{self.value:.1%}"


Cell = str | Measured | Share | None


@dataclass(frozen=True)
class Table:
    """`name` is that of its files. Columns in `words` hold text and are set left."""

    name: str
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    words: Sequence[int] = (0,)

    def html_cells(self) -> tuple[list[str], list[list[str]]]:
        """The header and the rows as HTML."""
        rows = [
            [c.html() if isinstance(c, Measured) else notation(str(c or "")) for c in row]
            for row in self.rows
        ]
        return [*map(notation, self.header)], rows

    def csv(self, comments: Sequence[str] = ()) -> str:
        """Every digit, with columns for the ends of each interval and for each systematic error."""
        columns: dict[str, list[object]] = {}
        for title, *cells in zip(self.header, *self.rows, strict=True):
            measured = [c if isinstance(c, Measured) else Measured(Estimate(None)) for c in cells]
            if not any(isinstance(cell, Measured) for cell in cells):
                columns[title] = [_plain(cell) for cell in cells]
                continue
            columns[title] = [cell.estimate.value for cell in measured]
            for suffix in ("low", "high", "systematic"):
                owners = measured if suffix == "systematic" else [c.estimate for c in measured]
                if any(parts := [getattr(owner, suffix) for owner in owners]):
                    columns[f"{title} {suffix}"] = parts
        rows = zip(*columns.values(), strict=True)
        return csv_table(list(columns), rows, [self.title, *comments, *self.notes])

    def latex(self, comments: Sequence[str] = ()) -> str:
        """`table` environments of a page at most, with the notes in the first caption."""
        used = [i for i in range(len(self.header)) if any(row[i] for row in self.rows)]
        header = [_latex(self.header[i]) for i in used]
        align = "".join(
            "p{3.5cm}" if self.header[i] == "note" else "l" if i in self.words else "r"
            for i in used
        )
        caption, text = " ".join([f"{self.title}.", *self.notes]), ""
        for first in range(0, len(self.rows), _ROWS_ON_A_PAGE):
            page = self.rows[first : first + _ROWS_ON_A_PAGE]
            rows = [[_latex(row[i]) for i in used] for row in page]
            text += latex_table(header, rows, caption, comments, align, compact=True)
            caption, comments = f"{self.title}, continued.", ()
        return text


def _plain(cell: object) -> object:
    if isinstance(cell, Share):
        return cell.value
    # A spreadsheet reads a number only with an ASCII minus.
    return cell.replace("−", "-") if isinstance(cell, str) else cell


def _latex(cell: Cell) -> Latex:
    if isinstance(cell, Measured):
        return cell.latex()
    pieces = _FORM.split(str(cell or ""))
    return Latex("".join(latex_form(p) if i % 2 else latex_text(p) for i, p in enumerate(pieces)))
