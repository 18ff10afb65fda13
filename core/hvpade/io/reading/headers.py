"""What a column's header says about it."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

from .cells import SUPERSCRIPTS

_SPELLED = str.maketrans(
    {"δ": "delta ", "∆": "delta ", "α": "alpha", "σ": " sigma ", "√": "sqrt ", "−": "-", "–": "-"}
)
_LATEX = re.compile(r"\\(?:mathrm|text|textrm|rm|left|right|times|cdot|[,;! ])|[$\\{}]")
_POWER = re.compile(
    r"(?:(?<![a-z])x\s*)?(?:10\s*(?:\^|\*\*)\s*\(?([+-]?\d{1,2})\)?|(?<!\d)1(?:\.0*)?e([+-]?\d{1,2})"
    r"|(?<![\d.])1(0{3,9})(?!\d))"
)
_UNIT = re.compile(r"(?:\bin )?([gm])ev(?:\s*/\s*c)?\)?\s*(?:\^|\*\*)?\s*2?(?:\s*/\s*c\^?2)?")
_LOW, _HIGH = "low|lower|lo|min|left|from|start", "high|higher|hi|upper|up|max|right|to|end"
_ABSCISSA = re.compile(
    rf"(?:bin)?(?P<before>{_LOW}|{_HIGH})?(?P<name>x|t|q2|qsq|qsquared|minust|abst|sqrts|ecm|s)"
    rf"(?:bin)?(?:(?P<after>{_LOW}|{_HIGH})|centre|center|mid|mean|values?)?(?:edge)?"
)
_BARE_EDGE = re.compile(rf"(?:bin)?({_LOW}|{_HIGH})(?:edge)?")
_VARIABLES = {"x": "x", "t": "t", "sqrts": "sqrt_s", "ecm": "sqrt_s", "s": "s"}
_VALUE = re.compile(r"(?:d|del|delta)alpha(?!lep)|^da(?:had|h)|^deltaa(?:had|h)")
_ERROR_WORD = re.compile(
    r"\w*err(?:ors?|s)?|err\w*|unc|uncert\w*|uncorr\w*|sigma|stats?|statistical|syst?|systematics?"
    r"|std|stdd?ev|sd|dy|ey|norm|normali[sz]ation|lumi|corr|correlated"
)
_SIDE = re.compile(
    r"^(?P<sign>[+-])\s*(?=\w)|(?:[\s_]*(?P<mark>[+-])"
    r"|[\s_]+(?P<word>plus|minus|up|down|upper|lower|high|low|hi|lo|pos|neg|dn))"
    r"(?=\s*(?:[\[(][^\[(]*[\])]|%)?$)",
    re.IGNORECASE,
)
_LEVEL = re.compile(r"(?<![\d.])(68|9[059])(?:\.\d+)?\s*%")
_NOT_ONE_SIGMA = re.compile(r"(?:\^|\*\*)\s*2(?!\d)|variance|squared|(?<![\w.])[2-5]\s*sigma")
_ARITHMETIC = re.compile(r"1\s*-\s*x|(?<![\w.])[\d.]+\s*[*×]|[*×/]\s*[\d.(a-z]")
_UPWARD = ("+", "plus", "up", "upper", "high", "hi", "pos")
_PERCENT = {"percent", "pct", "perc"}
_RELATIVE = {"rel", "relative", "relerr", "frac", "fraction", "fractional"}
_MARKS = ("outside", "averaged")


@dataclass(frozen=True)
class Header:
    """A header's meaning.

    Args:
        role: `abscissa`, `value`, `error`, `cov` (a column of a covariance), `matrix` (the
            entries of one in long form), `outside`, `averaged`, or empty where it is not known.
        variable: for an abscissa, `x`, `t`, `Q2`, `s` or `sqrt_s`.
        side: −1 for a low edge or downward error, +1 for a high edge or upward error.
        stem: for one side of an error, the header without the side.
        power: the power of ten that it names.
        unit: `MeV2` or `GeV2` for an abscissa; `percent` or `relative` for an error.
        kind: for an error, what it says of its correlation, or `plain` or `total`.
        one_sigma: false for an error that says it is something else, such as a variance.
    """

    role: str = ""
    variable: str | None = None
    side: int = 0
    stem: str = ""
    power: int | None = None
    unit: str | None = None
    kind: str | None = None
    one_sigma: bool = True


@lru_cache(maxsize=4096)
def understand(header: str) -> Header:
    """The meaning of a header, in any letter case, as plain text, Unicode or LaTeX."""
    header = header[:200]
    text = _plain(header)
    if re.fullmatch(r"cov[\s_]?\d+", text):
        return Header("cov")
    power = None
    if found := _POWER.search(text):
        power = len(found[3]) if found[3] else int(found[1] or found[2])
        text = text.replace(found[0], " ")
    unit = None
    if found := _UNIT.search(text):
        unit = "MeV2" if found[1] == "m" else "GeV2"
        text = text.replace(found[0], " ")
    letters = re.sub(r"[\W_]", "", re.sub(r"^\s*-\s*t|\|t\|", "minust", text))
    if found := _ABSCISSA.fullmatch(letters):
        variable = _VARIABLES.get(found["name"], "Q2")
        edge = found["before"] or found["after"]
        return Header("abscissa", variable, _edge(edge), power=power, unit=unit)
    if found := _BARE_EDGE.fullmatch(letters):
        return Header("abscissa", None, _edge(found[1]), power=power, unit=unit)
    if letters in _MARKS:
        return Header(letters)
    level = _LEVEL.search(text)
    if error := _error(header, _LEVEL.sub(" ", text), power):
        other = _NOT_ONE_SIGMA.search(text) or (level and level[1] != "68")
        return replace(error, one_sigma=not other)
    if re.search("^cov|covariance|correlation|^rho$", letters):
        return Header("matrix", power=power)
    # (1−x)·Δα_had and the like name the value, but hold something else.
    is_value = _VALUE.search(letters) and not _ARITHMETIC.search(text)
    return Header("value" if is_value else "", power=power)


def without_unit(header: str) -> list[str]:
    """The words and numbers of an error's header, but for those that say its unit."""
    words = re.findall(r"[a-z]+|\d+", _plain(header))
    return [word for word in words if word not in {*_PERCENT, *_RELATIVE, "abs", "absolute"}]


def _plain(header: str) -> str:
    text = re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda power: "^" + power[0].translate(SUPERSCRIPTS), header)
    text = _LATEX.sub("", unicodedata.normalize("NFKC", text))
    return text.casefold().translate(_SPELLED)


def _edge(word: str | None) -> int:
    return 0 if not word else -1 if word in _LOW.split("|") else 1


def _error(header: str, text: str, power: int | None) -> Header | None:
    camel_case = _plain(re.sub("(?<=[a-z])(?=[A-Z])", " ", header))
    words = set(re.findall("[a-z]+", text))
    named = {word for word in words if _ERROR_WORD.fullmatch(word)}
    if not named:
        words = set(re.findall("[a-z]+", camel_case))
        named = {word for word in words if _ERROR_WORD.fullmatch(word)}
    both_ways = re.search(r"±|\+/?-", header)
    side = None if both_ways else _SIDE.search(header.replace("−", "-"))
    if not (named or both_ways or (side and side["mark"] and side.start())):
        return None
    on_abscissa = words - named in ({"x"}, {"t"}, {"q"}) or bool(named & {"xerr", "errx"})
    if on_abscissa and power is None:
        return None
    unit = None
    if "%" in text or words & _PERCENT:
        unit = "percent"
    elif words & _RELATIVE:
        unit = "relative"
    if side is None:
        return Header("error", power=power, unit=unit, kind=_kind(words))
    upward = (side["sign"] or side["mark"] or side["word"]).lower() in _UPWARD
    stem = (header[: side.start()] + header[side.end() :]).strip()
    kind = _kind(words - {(side["word"] or "").lower()})
    return Header("error", None, 1 if upward else -1, stem, power, unit, kind)


def _kind(words: set[str]) -> str | None:
    if words & {"tot", "total"}:
        return "total"
    if words & {"uncorr", "uncorrelated", "independent"}:
        return "independent"
    if "correlated" in words and words & {"not", "non", "un"}:
        return "independent"
    if words & {"partial", "partially", "partly", "anti"}:
        return None
    if words & {"normalisation", "normalization"}:
        return "normalisation"
    if "correlated" in words:
        return "correlated"
    if words & {"stat", "stats", "statistical"} and not words & {"sys", "syst", "corr"}:
        return "independent"
    return "plain" if words - {"percent", "pct"} in ({"err"}, {"error"}, {"errors"}) else None
