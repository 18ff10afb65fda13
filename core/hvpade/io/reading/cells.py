"""Numbers as people and programs spell them, alone or with their errors."""

import re
import unicodedata
from typing import NamedTuple

_DASHES = str.maketrans(dict.fromkeys("−–‐‑‒", "-"))
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_POWER = r"(?: [edq] | \*\^ | \s? [*x×·] \s? 10 (?: \^ | \*\* ) ) [({]? (?P<power> [+-]?\d+ ) [)}]?"
_NUMBER = re.compile(
    rf"""
    (?P<digits> [+-]? (?: \d+ \.? \d* | \.\d+ ) )
    (?: `[\d.]* )?                                                # Mathematica's precision mark
    (?: {_POWER} )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
# Fortran drops the E where the exponent needs the room.
_FORTRAN = re.compile(r"([+-]?\d?\.\d+)([+-](?:\d{3}|0\d))")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([,.])\d{3}")
_LONGEST = 120

_DIGITS = r"(?:\d+[.,]?\d*|[.,]\d+)"
_SIZE = rf"{_DIGITS}(?:[eEdD][+-]?\d+|\s?[*x×·]\s?10\^\{{?[+-]?\d+\}}?)?"
_LABEL = r"(?:\s*_?[({]?\s*(?P<label>[a-zA-Z][a-zA-Z. ]{1,20})[)}]?)?"
_COMMON_POWER = re.compile(rf"(?: \( (?P<a> .* ) \) | (?P<b> .* \) ) ) \s? {_POWER}", re.X | re.I)
_VALUE = re.compile(rf"[+-]?{_SIZE}")
_ERRORS = (
    re.compile(rf"\s*\((?P<last>{_DIGITS})\){_LABEL}"),
    re.compile(rf"\s*±\s*(?P<both>{_SIZE}\s?%?){_LABEL}"),
    re.compile(rf"[\s^{{(]*\+(?P<up>{_SIZE})[\s}}_{{/,]*-(?P<down>{_SIZE})[}})]?{_LABEL}"),
    re.compile(rf"[\s_{{(]*-(?P<down>{_SIZE})[\s}}^{{/,]*\+(?P<up>{_SIZE})[}})]?{_LABEL}"),
)
_RANGE = re.compile(
    rf"[\[(]?\s*([+-]?{_SIZE})\s*(?:-{{1,2}}?|to|TO|\.\.|÷|[,;]\s|(?<=\d),(?=-?\d*\.))\s*"
    rf"([+-]?{_SIZE})\s*[\])]?"
)

# An entry that an array masks, and a formula that a workbook holds no value for.
MASKED, UNSAVED = "(masked)", "(formula)"
MISSING = ("-", "--", "---", "–", "—", "−", MASKED)


def raised(text: str) -> str:
    """The text with ^ before what its superscripts say."""
    return re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), text)


def _plain(cell: str) -> str:
    return unicodedata.normalize("NFKC", raised(cell)).translate(_DASHES)


def number(cell: str) -> float | None:
    """The number in `cell`, or None. A lone comma is a decimal mark; a final % is dropped."""
    if len(cell) > _LONGEST or "_" in cell:
        return None
    try:
        return float(cell)
    except ValueError:
        if cell[:1].isalpha():
            return None
    text = _plain(cell).removeprefix("'").removeprefix("±").removesuffix("%").strip()
    grouped = _GROUPED.fullmatch(text)
    if grouped:
        text = text.replace(grouped[1], "")
    text = text.replace(",", ".")
    fortran = _FORTRAN.fullmatch(text)
    if fortran:
        return float("e".join(fortran.groups()))
    match = _NUMBER.fullmatch(text)
    return float(f"{match['digits']}e{match['power'] or 0}") if match else None


def doubtful_mark(cell: str) -> str | None:
    """The comma or point of a cell such as 1,234, which may mark decimals or thousands."""
    match = _THOUSANDS.fullmatch(cell)
    return match[1] if match else None


class Compound(NamedTuple):
    """A cell of several numbers, as cells of one each.

    Args:
        errors: a label, an upward and a downward size for each error of `value`.
        edges: the two ends, if the cell is a range.
    """

    value: str = ""
    errors: tuple[tuple[str, str, str], ...] = ()
    edges: tuple[str, ...] = ()


def compound(cell: str) -> Compound | None:
    """The parts of 1.23(4), 1.23 ± 0.04, (1.23 +0.05 −0.03)e-4 or 0.2–0.3; otherwise None."""
    if len(cell) > _LONGEST or cell[:1].isalpha() or number(cell) is not None:
        return None
    text = re.sub(r"\+/?-", "±", _plain(cell))
    edges = _RANGE.fullmatch(text)
    if edges:
        return Compound(edges=edges.groups())
    common, power = _COMMON_POWER.fullmatch(text), 0
    if common:
        text, power = (common["a"] or common["b"] or "").strip(), int(common["power"][:5])
    value = _VALUE.match(text)
    if value is None:
        return None
    errors, at = [], value.end()
    while at < len(text):
        match = next(filter(None, (pattern.match(text, at) for pattern in _ERRORS)), None)
        if match is None:
            return None
        found, at = match.groupdict(), match.end()
        both = _in_last_digits(value[0], found["last"]) if "last" in found else found.get("both")
        up, down = (_shifted(both or found[side], power) for side in ("up", "down"))
        errors.append(((found["label"] or "").strip(" ."), up, down))
    return Compound(_shifted(value[0], power), tuple(errors)) if errors else None


def _in_last_digits(value: str, error: str) -> str:
    """The 4 of 1.23(4) as 4e-2. The 1.3 of 12.4(1.3) is what it says."""
    parts = _NUMBER.fullmatch(value.replace(",", "."))
    decimals = len(parts["digits"].partition(".")[2]) if parts and error.isdigit() else 0
    return _shifted(error, int(parts["power"] or 0) - decimals if parts else 0)


def _shifted(cell: str, power: int) -> str:
    parts = _NUMBER.fullmatch(cell.replace(",", "."))
    if not power or parts is None:
        return cell
    return f"{parts['digits']}e{int(parts['power'] or 0) + power}"


def holds_numbers(cell: str) -> bool:
    """Whether the cell belongs in a row of data."""
    return number(cell) is not None or cell == UNSAVED or compound(cell) is not None
