"""What every export has: a record and its tables, as JSON, CSV, LaTeX, text and HTML."""

from abc import ABC, abstractmethod
from functools import cached_property
from html import escape

from ..._base import Table, __version__
from .entries import Record
from .result_rows import results_csv
from .result_tables import provenance, statuses
from .strict_json import json_text, plain

# The method that writes each suffix.
FORMATS = {".json": "json", ".csv": "csv", ".tex": "latex", ".txt": "text", ".html": "html"}

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title>
<style>
body {{ font: 15px/1.45 system-ui, sans-serif; max-width: 62em; margin: 2em auto; padding: 0 1em }}
.hvpade-summary {{ margin-bottom: 2.2em; overflow-x: auto }}
.hvpade-summary p {{ margin: .4em 0 }}
table {{ border-collapse: collapse }}
th {{ border-bottom: 1px solid #888 }}
footer {{ color: #666; font-size: 13px }}
</style>
{body}
<footer>{footer}</footer></html>
"""


class Formats(ABC):
    """A result that can be written in each of the `FORMATS`."""

    @property
    @abstractmethod
    def _content(self) -> Record:
        """Every number and word. An end that nothing bounds is still infinite here."""

    @abstractmethod
    def _printed(self) -> list[Table]:
        """The tables for a paper."""

    @abstractmethod
    def _shown(self) -> list[Table]:
        """The tables for a screen."""

    @cached_property
    def record(self) -> Record:
        """Every number and word, in JSON's own types."""
        return plain(self._content)

    def json(self) -> str:
        """The record as strict JSON.

        Returns:
            The text that `--json` prints.
        """
        return json_text(self.record)

    def csv(self) -> str:
        """The record as one table.

        Returns:
            CSV with a row for each result, under comments that say where they came from.
        """
        return results_csv(self._content)

    def latex(self) -> str:
        """The tables for print.

        Returns:
            `table` environments that need no package, with assumptions and warnings as captions.
        """
        first, *others = self._printed()
        return "\n".join([first.latex(self._comments()), *(table.latex() for table in others)])

    def text(self) -> str:
        """The tables for a terminal.

        Returns:
            The text that the command prints.
        """
        return "\n\n".join(map(repr, self._shown())) + "\n"

    def html(self) -> str:
        """The tables for a browser.

        Returns:
            A whole page, which needs no other file.
        """
        tables = self._shown()
        title = escape(tables[0].title)
        # A terminal shows the end of a long text, and a browser its start.
        if not tables[-1].title:
            tables.insert(0, tables.pop())
        return _PAGE.format(
            title=title,
            body="\n".join(table._repr_html_() for table in tables),
            footer="<br>".join(map(escape, self._provenance())),
        )

    def files(self) -> dict[str, str]:
        """Every format.

        Returns:
            Each text by the name of its file.
        """
        return {f"results{suffix}": getattr(self, name)() for suffix, name in FORMATS.items()}

    def _provenance(self) -> list[str]:
        return provenance(self._content)

    def _comments(self) -> list[str]:
        return [*self._provenance(), *statuses(self._content)]


class OneTable(Formats):
    """Any other result, as its own summary has it."""

    def __init__(self, table: Table) -> None:
        self.table = table

    @property
    def _content(self) -> Record:
        table = self.table
        columns = table.columns()
        return {
            "hvpade": __version__,
            "kind": "table",
            "title": table.title,
            "rows": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values())],  # noqa: B905
            "notes": list(filter(None, [*table.lines, table.conclusion])),
            "warnings": list(table.warnings),
        }

    def csv(self) -> str:
        return self.table.csv(self._provenance())

    def _printed(self) -> list[Table]:
        return [self.table]

    _shown = _printed

    def _provenance(self) -> list[str]:
        return [f"hvpade {__version__}"]

    _comments = _provenance
