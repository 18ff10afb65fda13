"""Numbers as people and programs spell them."""

import re
import unicodedata

_DASHES = str.maketrans(dict.fromkeys("−–‐‑‒", "-"))
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_NUMBER = re.compile(
    r"""
    (?P<digits> [+-]? (?: \d+ \.? \d* | \.\d+ ) )
    (?: `[\d.]* )?                                                # Mathematica's precision mark
    (?: (?: [ed] | \*\^ | \s? [*x×·] \s? 10 (?: \^ | \*\* ) ) [({]? (?P<power> [+-]?\d+ ) [)}]? )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([,.])\d{3}")
_LONGEST = 120


def number(cell: str) -> float | None:
    """The number in `cell`, or None. A lone comma is a decimal mark; a final % is dropped."""
    if len(cell) > _LONGEST or "_" in cell:
        return None
    try:
        return float(cell)
    except ValueError:
        if cell[:1].isalpha():
            return None
    text = re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda power: "^" + power[0].translate(SUPERSCRIPTS), cell)
    text = unicodedata.normalize("NFKC", text).translate(_DASHES)
    text = text.removeprefix("'").removeprefix("±").removesuffix("%").strip()
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    match = _NUMBER.fullmatch(text.replace(",", "."))
    return float(f"{match['digits']}e{match['power'] or 0}") if match else None


def doubtful_mark(cell: str) -> str | None:
    """The comma or point of a cell such as 1,234, which may mark decimals or thousands."""
    match = _THOUSANDS.fullmatch(cell)
    return match[1] if match else None
