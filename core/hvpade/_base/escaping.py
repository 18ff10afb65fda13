"""Any text in CSV or LaTeX, such that it stays text and is never run."""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Integral, Real

_FORMULA = re.compile(r"""(^|[,;\t])([\s"]*[=+\-@])""")
_NUMBER = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?%?", re.IGNORECASE)

_GREEK = "alpha beta gamma delta epsilon mu nu pi rho sigma tau theta phi chi omega Delta Pi Sigma"
_MATH = dict(zip("αβγδεμνπρστθφχωΔΠΣ", ("\\" + name for name in _GREEK.split()), strict=True))
_MATH |= {"≤": r"\le", "≥": r"\ge", "±": r"\pm", "×": r"\times", "∞": r"\infty", "−": "-"}
_MATH |= {
    "≈": r"\approx",
    "→": r"\to",
    "√": r"\surd",
    "·": r"\cdot",
    "ₙ": "_n",
    "𝒬": r"\mathcal{Q}",
}
_MATH |= {"µ": r"\mu", "<": "<", ">": ">", "|": "|", "ᵢ": "_i"}
_TEXT = {mark: "\\" + mark for mark in "&%$#_{}"} | {"[": "{[}", "]": "{]}", "*": "{*}"}
_TEXT |= {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_TEXT |= {"–": "--", "—": "---", "…": r"\ldots{}", "’": "'", "‘": "`", "“": "``", "”": "''"}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308", "`'^~\"", strict=True))
_SYMBOLS = {"a_μ": r"a_\mu", "x_max": r"x_{\max}", "Δα_had": r"\Delta\alpha_{\mathrm{had}}"}
_SYMBOLS |= {"a_τ": r"a_\tau", "a_e": "a_e", "θ_e": r"\theta_e", "θ_μ": r"\theta_\mu"}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "₀₁₂₃₄₅₆₇₈₉"
_PIECES = re.compile("|".join([*_SYMBOLS, f"[{_RAISED}]+[{_LOWERED}]*", f"[{_LOWERED}]+", "."]))


class Latex(str):
    """LaTeX of hvpade's own, to be written as it is. Never make one from a user's text."""


class Html(str):
    """The same for HTML."""


def one_line(text: str) -> str:
    """`text` with a space for each line break and control character."""
    return "".join(c if c.isprintable() else " " for c in text)


def _defused(text: str) -> str:
    """Put ' before whatever a spreadsheet could run, whichever separator it splits the line at."""
    text = one_line(text)
    return text if _NUMBER.fullmatch(text) else _FORMULA.sub(r"\1'\2", text)


def _csv_cell(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return "" if math.isnan(value) else repr(float(value))
    return _defused(str(value))


def csv_table(
    header: Sequence[str], rows: Iterable[Iterable[object]], comments: Iterable[str] = ()
) -> str:
    """CSV under `#` comment lines. Floats keep every digit; None and NaN are empty cells."""
    out = io.StringIO()
    for comment in comments:
        # A stray double quote would make a spreadsheet swallow the lines that follow.
        out.write(f"# {_defused(comment.replace(chr(34), chr(39)))}\n")
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_csv_cell, header))
    writer.writerows(map(_csv_cell, row) for row in rows)
    return out.getvalue()


def latex_text(text: str) -> str:
    """`text` as ASCII that LaTeX prints and never runs. What it cannot print becomes ?."""
    if isinstance(text, Latex):
        return text
    plain = unicodedata.normalize("NFC", one_line(text))
    return _PIECES.sub(lambda piece: _latex_piece(piece[0]), plain)


def _latex_piece(piece: str) -> str:
    if formula := _SYMBOLS.get(piece) or _MATH.get(piece):
        return f"${formula}$"
    if piece[0] in _RAISED + _LOWERED:
        raised = piece.rstrip(_LOWERED)
        parts = zip("^_", (raised, piece[len(raised) :]), strict=True)
        scripts = "".join(f"{mark}{{{part}}}" for mark, part in parts if part)
        return f"${unicodedata.normalize('NFKC', scripts).replace('−', '-')}$"
    if piece in _TEXT or piece.isascii():
        return _TEXT.get(piece, piece)
    letter, *accents = list(unicodedata.normalize("NFKD", piece))
    if not (letter.isascii() and letter.isalnum()):
        return "?"
    accent = _ACCENTS.get("".join(accents))
    return f"\\{accent}{{{letter}}}" if accent else letter
