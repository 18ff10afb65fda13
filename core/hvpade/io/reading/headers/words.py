"""A header as a list of words, numbers and signs, each with its sense."""

import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

from ..cells import raised
from .vocabulary import LONGEST_PHRASE, PHRASES, WORDS

_GREEK = {"δ∆Δ": "delta", "α": "alpha", "σ": "sigma", "θϑΘ": "theta", "μ": "mu", "Ππ": "pi"}
_SIGNS = {"√": "sqrt", "−–": "-", "×·⋅∗": "*", "⊕": "+"}
_SPELLED = str.maketrans(
    {sign: f" {word} " for signs, word in _GREEK.items() for sign in signs}
    | {sign: word for signs, word in _SIGNS.items() for sign in signs}
    | {"√": " sqrt "}
)
# LaTeX, and ROOT's dialect of it, which writes # for the backslash.
_MARKUP = re.compile(r"[\\#](?:math\w\w|text\w{0,2}|rm|it|bf|left|right)(?![a-z])|\\[,;! ]|[${}]")
_COMMANDS = {"times": "*", "cdot": "*", "pm": "±", "oplus": "+", "vartheta": " theta "}
_TOKEN = re.compile(
    r"""
      (?<![\d.]) 10 \s* \^ \s* \(? \s* (?P<power> [+-]? \s* \d{1,2} ) (?!\d) (?: \s* \) )?
    | (?<![\d.]) 1 (?: \.0* )? [eE] (?P<exponent> [+-]? \d{1,2} ) (?!\d)
    | (?<![\w.]) [eE] (?P<bare> - \d{1,2} ) (?!\d)
    | (?P<number> \d+ (?: \.\d+ )? (?: [eE] [+-]? \d{1,2} (?!\d) )? )
    | (?P<letters> [^\W\d_]+ )
    | (?P<sign> \^ \s* -? \d+ | [-+*/^±%‰°()\[\]] )
    """,
    re.VERBOSE,
)
_CASE_CHANGE = re.compile("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_ERROR_INSIDE = re.compile("(.*?)(err(?:ors?)?)()|()(err(?:or)?|uncert)(.*)")
# Single letters that may be glued to a known word, as in xlow, dalpha and errp.
_GLUED = set("xytqdrehlmpsu")


class Word(NamedTuple):
    """A piece of a header.

    Args:
        sense: a key of the vocabulary, or `power`, `number`, `exponent`, `sign`, `bracket`,
            or `label` for a word that is not known.
        meaning: which of its sense it is.
        text: as it is quoted to the user.
    """

    sense: str
    meaning: Any
    text: str


def words_of(header: str) -> list[Word]:
    """Split at changes of case and at punctuation; then the longest known phrases are joined."""
    pieces = [piece for match in _TOKEN.finditer(_plain(header)) for piece in _pieces(match)]
    words, at = [], 0
    while at < len(pieces):
        word, length = pieces[at], 1
        for size in range(1, LONGEST_PHRASE + 1):
            phrase = tuple(piece.text for piece in pieces[at : at + size])
            if len(phrase) == size and phrase in PHRASES:
                word, length = Word(*PHRASES[phrase], " ".join(phrase)), size
        words.append(word)
        at += length
    return words


def is_unit(text: str) -> bool:
    """Whether the text is a unit or a power of ten, and nothing else."""
    senses = {word.sense for word in words_of(text[:60]) if word.text not in ("x", "2", "c")}
    around = {"bracket", "operator", "exponent", "filler"}
    return bool(senses - around) and senses - around <= {"unit", "share", "power"}


def _plain(header: str) -> str:
    text = _MARKUP.sub(" ", unicodedata.normalize("NFKC", raised(header)))
    text = re.sub(r"[\\#]([a-zA-Z]+)", lambda m: _COMMANDS.get(m[1], f" {m[1]} "), text)
    text = text.translate(_SPELLED).replace("**", "^")
    for spelled, plain in (
        (r"\+/?-", "±"),
        (r"^\s*-\s*[tT](?![a-zA-Z])|\|\s*[tT]\s*\||(?i:abs)\s*\(\s*[tT]\s*\)", " minus t "),
        (r"(?i)\bsqrt\s*\(\s*s\s*\)", " sqrt s "),
        (r"(?i)\be\s*\(\s*cms?\s*\)", " e cm "),
        # The speed of light is 1, and (5) counts the flavours.
        (r"(?i)(?<=ev)\s*/\s*c(?![a-z])(?:\s*\^?\s*2)?", ""),
        (r"(?i)\(\s*([gm]ev)\s*\)(?=\s*\^?\s*2)", r" \1"),
        (r"\^\s*\(\s*[3-6]\s*\)", " "),
    ):
        text = re.sub(spelled, plain, text)
    return text


def _pieces(match: re.Match[str]) -> list[Word]:
    text = match[0].replace(" ", "")
    power = match["power"] or match["exponent"] or match["bare"]
    if power:
        # The bracket of (10^-4) is not the exponent's own.
        closing = [Word("bracket", ")", ")")] if text.count(")") > text.count("(") else []
        return [Word("power", int(power.replace(" ", "")), text.rstrip(")")), *closing]
    if match["number"]:
        return [Word("number", float(text), text)]
    if match["letters"]:
        whole = text.casefold()
        parts = [whole] if whole in WORDS else _CASE_CHANGE.sub(" ", text).casefold().split()
        return [Word("label", None, word) for part in parts for word in _unglued(part)]
    if text in "()[]":
        return [Word("bracket", "(" if text in "([" else ")", text)]
    if text[0] == "^":
        return [Word("exponent", int(text[1:]), text)] if text[1:] else []
    return [Word("operator" if text in "*/" else "sign", text, text)]


def _unglued(letters: str) -> tuple[str, ...]:
    """The known words that `letters` is made of, as in relstaterr; or else itself."""
    parts = _known_parts(letters) if len(letters) < 40 else None
    if parts and (len(parts) == 1 or _is_compound(parts)):
        return parts
    inside = _ERROR_INSIDE.fullmatch(letters)
    if inside:
        return tuple(filter(None, inside.groups()))
    # dalphaqed, but not a word that merely starts with a letter or two of ours.
    for stem in ("deltaalphahad", "dalphahad", "deltaalpha", "dalpha", "dahad"):
        if letters.startswith(stem):
            return (*_unglued(stem), letters[len(stem) :])
    return (letters,)


def _is_compound(parts: tuple[str, ...]) -> bool:
    """Whether the parts are more than an accident of spelling, as those of "step" would be."""
    if re.fullmatch("[de][xytqr][lh]?|ee|th(?:e|mu)|da(?:h|had)|deltaa(?:h|had)", "".join(parts)):
        return True
    letters = [part for part in parts if len(part) == 1]
    if "".join(parts) in ("rhad", "ecm", "ecms", "xlo", "xhi", "xup", "tlo", "thi", "qsq"):
        return True
    return set(letters) <= _GLUED and len(letters) <= 2 and max(map(len, parts)) > 2 >= len(letters)


@lru_cache(maxsize=4096)
def _known_parts(letters: str) -> tuple[str, ...] | None:
    if letters in WORDS:
        return (letters,)
    splits = []
    for size in range(len(letters) - 1, 0, -1):
        rest = _known_parts(letters[size:]) if letters[:size] in WORDS else None
        if rest:
            splits.append((letters[:size], *rest))
    return min(splits, key=lambda parts: (len(parts), -min(map(len, parts))), default=None)
