"""Tables that were typeset for people: LaTeX, Markdown, and those drawn with lines."""

import re

_BARS = str.maketrans(dict.fromkeys("│┃┆┊║", "|"))
_DRAWN_RULE = re.compile(r"[-=+:| \u2500-\u257f]*[-=\u2500-\u257f]{2}[-=+:| \u2500-\u257f]*")
_ROW_END = re.compile(r"\\\\(?:\s*\[[^\]]*\])?|\\tabularnewline|\\cr\b")
_STRUCTURE = re.compile(
    r"\\begin\{(?:tabular|longtable|array|tblr)[^}]*\}(?:\[\w\])?(?:\{(?:[^{}]|\{[^{}]*\})*\})+"
    r"|\\(?:begin|end|cline|label|hspace|vspace|[hv]?phantom|noalign)\*?\{[^{}]*\}(?:\[\w+!?\])?"
    r"|\\(?:hline|toprule|midrule|bottomrule|centering|addlinespace|endhead|endfirsthead)"
    r"|\\cmidrule(?:\(\w*\))?\{[^}]*\}|\\multicolumn\{1\}\{[^}]*\}"
)
_IN_CELLS = (
    (r"\\(?:num|text\w*|math\w\w|ensuremath|mbox)\{([^{}]*)\}", r"\1"),
    (r"(?<=\d)\\,(?=\d)|\$|\\!|\\left|\\right", ""),
    (r"\\[,; ]|~|\\q?quad", " "),
    (r"\s*\\(?:times|cdot)\s*", "×"),
    (r"\\pm\b|\\pm(?=\d)", "±"),
    (r"\\([%_#])", r"\1"),
    (r"\{([,.])\}", r"\1"),
    (r"(^|&)\s*\{([^&{}]*)\}\s*(?=&|$)", r"\1\2"),
)


def without_markup(lines: list[str]) -> tuple[list[str], str | None]:
    """The same number of lines with only their cells, and what parts those, if it is known."""
    start = [line[:500] for line in lines[:2000]]
    if sum("&" in line and bool(_ROW_END.search(line)) for line in start) > 1:
        return list(map(_latex_line, lines)), "&"
    if sum(bool(re.match(r"\s*[|│┃║]\s*[-+*`$]*\.?\d", line)) for line in start):
        return list(map(_ruled_line, lines)), "|"
    return lines, None


def _latex_line(line: str) -> str:
    line = re.split(r"(?<!\\)%", line)[0]
    line = _ROW_END.sub("", _STRUCTURE.sub("", line)).replace("\\&", "and")
    for spelled, plain in _IN_CELLS:
        line = re.sub(spelled, plain, line)
    return line if "&" in line or not line.strip() else f"# {line}"


def _ruled_line(line: str) -> str:
    if _DRAWN_RULE.fullmatch(line[:2000]):
        return ""
    line = re.sub(r"\\\|\s*t\s*\\\|", "abs(t)", line.translate(_BARS)).strip()
    if "|" not in line:
        return f"# {line}" if line else ""
    line = re.sub(r"(?<![\w)])\*\*([^|*]+)\*\*(?![\w(-])", r"\1", line).replace("`", "")
    for spelled, plain in _IN_CELLS:
        line = re.sub(spelled, plain, line)
    return line.removeprefix("|").removesuffix("|")
