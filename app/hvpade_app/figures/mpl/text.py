"""Plotly's text, with its <sub>, <sup> and <br>, as matplotlib's."""

import html
import re

_SCRIPT = re.compile(r"<(sub|sup)>(.*?)</\1>", re.IGNORECASE)
_TAG = re.compile(r"</?(?:a|b|em|i|span|strong|sub|sup)\b[^>]*>", re.IGNORECASE)
_NOT_IN_XML = re.compile(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_IN_MATH = str.maketrans(
    {" ": r"\ ", "\\": r"\backslash ", "^": "ˆ", "~": "∼", '"': "”", "'": "’", "`": "‘"}
    | {sign: "\\" + sign for sign in "#$%_{}"}
)


def matplotlib_text(text: object) -> str:
    """Text in which only the scripts are mathtext, so that a user's `$` or `\\` stays as typed."""
    return "\n".join(map(_line, re.split(r"(?i)<br\s*/?>", str(text or ""))))


def _plain(text: str) -> str:
    return _NOT_IN_XML.sub(" ", html.unescape(_TAG.sub("", text)))


def _line(text: str) -> str:
    before, *rest = _SCRIPT.split(text)
    line, open_script = _plain(before).replace("$", r"\$"), None
    for tag, script, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        sign = "_" if tag.lower() == "sub" else "^"
        math = f"{sign}{{{_plain(script).translate(_IN_MATH) or ' '}}}$"
        if open_script and open_script != sign:  # a subscript goes under its superscript
            line, open_script = line[:-1] + math, None
        else:
            # A backslash just before the opening `$` would escape it.
            line += (" $" if line.endswith("\\") else "$") + math
            open_script = sign
        if words := _plain(after):
            line, open_script = line + words.replace("$", r"\$"), None
    return line
