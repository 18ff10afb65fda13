"""Text for an output that lacks Greek, such as a pipe on Windows."""

import codecs
import io
import re
import unicodedata
from typing import Any

_HANDLER = "hvpade-spell-out"
_PHRASES = {"χ²": "chi2", "Δα": "dalpha", "10⁻¹¹": "1e-11", "10¹¹": "1e11", "Δ": "delta "}
_SIGNS = {
    **{"≤": "<=", "≥": ">=", "≈": "~", "∼": "~", "±": "+-", "×": "x", "·": "*"},
    **{"−": "-", "–": "-", "—": "-", "→": "->", "√": "sqrt ", "∞": "inf", "∫": "int "},
    **{"“": '"', "”": '"', "‘": "'", "’": "'", "′": "'", "°": " deg", "⁄": "/"},
}


def in_ascii(text: str) -> str:
    """The nearest spelling in ASCII.

    >>> in_ascii("Padé: a_μ × 10¹¹ ≥ 0 at √s ≈ m_ρ")
    'Pade: a_mu x 1e11 >= 0 at sqrt s ~ m_rho'
    """
    for phrase, spelling in _PHRASES.items():
        text = text.replace(phrase, spelling)
    return "".join(map(_spelled, unicodedata.normalize("NFKD", text.replace("≠", "!="))))


def _spelled(character: str) -> str:
    if character.isascii() or character in _SIGNS:
        return _SIGNS.get(character, character)
    if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
        name = greek[2].replace("LAMDA", "LAMBDA")
        return name.lower() if greek[1] == "SMALL" else name.title()
    if unicodedata.combining(character):
        return ""
    return character.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return in_ascii(error.object[error.start : error.end]), error.end


def spell_out_on(*streams: Any) -> None:
    """Have these streams write a spelling in ASCII of whatever their encoding lacks."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in streams:
        if isinstance(stream, io.TextIOWrapper) and not stream.closed:
            stream.reconfigure(errors=_HANDLER)


def spare_print(stream: Any) -> None:
    """Do that only where printing a result would otherwise raise."""
    is_unicode = str(getattr(stream, "encoding", "")).lower().startswith("utf")
    if not is_unicode and getattr(stream, "errors", None) in ("strict", "surrogateescape"):
        spell_out_on(stream)
