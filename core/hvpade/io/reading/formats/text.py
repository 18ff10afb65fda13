"""Text files: their encoding, and the separator that parts their cells."""

import codecs
import csv
import re
from collections.abc import Iterator
from itertools import islice

from ...._base import MAX_COLUMNS, BadInputError, Finding
from ..cells import holds_numbers, number
from ..choices import quoted
from ..lazy_cells import LongRow
from ..table import Table
from .blocks import find_tables
from .extent import check_size
from .markup import without_markup
from .rows import COMMENT, Row, trimmed, within_limits

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1253", "cp1250", "cp1251", "mac_roman", "cp437", "cp932", "gb18030"]
_SEPARATORS = "\t;|,"
_PLUS_MINUS = re.compile(r"(?<=[\d)%])\s*(?:±|\+/?-)\s*(?=[\d.])|(?<=\w) (?:±|\+/?-) (?=[^\W\d])")
_LONGEST_LINE = 50 * MAX_COLUMNS


def decode(raw: bytes, encoding: str | None) -> tuple[str, list[Finding]]:
    """The text of a file with plain line ends, and a note if its encoding had to be guessed."""
    notes = []
    encoding = encoding or _unicode_form(raw)
    if encoding is None:
        encoding = _code_page(raw)
        guess = f"The file is not valid UTF-8, so its encoding was guessed: {encoding}."
        notes.append(Finding.note("encoding", guess))
    try:
        text = raw.decode(encoding, "replace" if notes else "strict")
    except (LookupError, ValueError):
        raise BadInputError(
            f"The file cannot be read as {quoted(encoding)} text. Save it as UTF-8."
        ) from None
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if any(chr(code) in text for code in range(9)):
        raise BadInputError("The file is not text. Give a text table, xlsx, ROOT or YAML.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), notes


def _unicode_form(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    start = raw[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) // 3:
            return encoding
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(raw: bytes) -> str:
    """Digits are the same in every code page, so a wrong guess can only garble a name."""
    from charset_normalizer import from_bytes

    start = raw[:20_000]
    as_utf8 = start.decode("utf-8", "replace")
    if sum(not c.isascii() for c in as_utf8) > 3 * as_utf8.count("\ufffd"):
        return "utf-8"
    for page in _CODE_PAGES:
        if "Δα" in start.decode(page, "replace"):
            return page
    matches = from_bytes(start, cp_isolation=_CODE_PAGES)
    pages = [page for match in matches for page in match.could_be_from_charset]
    for page in ["cp1252"] * ("cp1252" in pages) + pages + ["cp1252"]:
        if "\ufffd" not in raw.decode(page, "replace"):
            return page
    return "latin-1"


def text_tables(text: str) -> list[Table]:
    """The tables in CSV, TSV or spaced columns."""
    check_size(text.count("\n"))
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise BadInputError(
            f"A line is longer than the limit of {_LONGEST_LINE:,} characters. "
            "Give one row on each line."
        )
    lines, separator = without_markup(lines)
    separator = separator or _separator(lines)
    return find_tables(within_limits(_rows(lines, separator)), spaced=separator is None)


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        if "±" in line or "+/-" in line or "+-" in line:
            line = _PLUS_MINUS.sub("±", line)
        if '"' not in line and "'" not in line:
            return line.split()
        return [cell.strip("\"'") for cell in re.findall(r""""[^"]*"|'[^']*'(?!\S)|\S+""", line)]
    if '"' not in line:
        return trimmed(line.split(separator))
    try:
        return trimmed(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
    except csv.Error:
        return [line]


def _separator(lines: list[str]) -> str | None:
    """The first separator that parts most rows into numbers; None stands for blanks."""
    candidates = (line for line in lines if re.search(r"\d", line) and not COMMENT.match(line))
    sample = [line[:600].partition(" #")[0] for line in islice(candidates, 200)]

    def rows_of_numbers(separator: str | None) -> int:
        rows = [_split(line, separator) for line in sample]
        if separator == "\t" and _aligned_by_tabs(sample):
            return 0
        return sum(
            sum(map(holds_numbers, row[:30])) >= 2 and not any(map(_is_several_numbers, row))
            for row in rows
        )

    scores = {separator: rows_of_numbers(separator) for separator in (*_SEPARATORS, None)}
    best = max(scores.values())
    if not best:
        return next((mark for mark in _SEPARATORS if any(mark in line for line in sample)), None)
    return next(separator for separator, score in scores.items() if 2 * score > best)


def _aligned_by_tabs(sample: list[str]) -> bool:
    """Whether runs of tabs only line the columns up, rather than mark empty cells."""
    rows = [line.split("\t") for line in sample if "\t" in line]
    filled = {sum(bool(cell.strip()) for cell in row) for row in rows}
    return len(filled) == 1 and len({len(trimmed(row)) for row in rows}) > 1


def _is_several_numbers(cell: str) -> bool:
    parts = cell.split()
    return len(parts) > 1 and not holds_numbers(cell) and all(map(holds_numbers, parts))


def _rows(lines: list[str], separator: str | None) -> Iterator[Row]:
    at = 0
    while at < len(lines):
        line, at = lines[at], at + 1
        start, length = at, len(line)
        comment = COMMENT.match(line)
        if comment:
            line = re.sub(r"^(?:columns?|fields)\s*:\s*", "", line[comment.end() :], flags=re.I)
        elif separator and line.count('"') % 2 and re.search(f'(^|[{separator}])"', line):
            # A quoted cell may run over a few lines.
            ends = [i for i in range(at, min(at + 5, len(lines))) if lines[i].count('"') % 2]
            if ends and not _starts_with_number(lines[at], separator):
                line, at = " ".join(lines[at - 1 : ends[0] + 1]), ends[0] + 1
        if not comment and _starts_with_number(line, separator):
            if '"' not in line and any(mark in line for mark in "#!/"):
                line = re.split(r"\s(?:#\s|#$|!|//)|(?<=\d) +#", line, maxsplit=1)[0]
            if LongRow.suits(line, separator):
                yield Row(start, LongRow(line.rstrip(separator), separator))
            else:
                yield Row(start, _split(line, separator))
        else:
            yield Row(
                start, _split(line, separator), bool(comment), line, max(length - len(line), 0)
            )


def _starts_with_number(line: str, separator: str | None) -> bool:
    first = line.split(separator, 1)
    return bool(first) and number(first[0].strip(' "')) is not None
