"""From a header's words to its meaning.

Each role takes the words that it can apply. Of those left over, any that could change the numbers
become `doubts`, which the reader asks about, and the rest become `labels`, which it notes.
"""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import log10
from statistics import NormalDist
from typing import Any

from .words import Word, words_of

# What a number in each of these units is, as a fraction.
SHARES = {"relative": 1.0, "percent": 1e-2, "permille": 1e-3, "ppm": 1e-6}
_CHANGES_NUMBERS = ("power", "exponent", "operator", "function", "share", "unit", "level")
_LEVELS = (68, 90, 95, 99)
_SIGMAS = ("sigma", "sigmas", "sig", "sd", "std", "s", "standard deviation", "standard deviations")


@dataclass(frozen=True)
class Header:
    """A header's meaning.

    Args:
        role: `abscissa`, `spread` (an error on it), `value`, `other` (a part of the running that is
            not fitted), `error`, `cov` (a column of a covariance), `matrix` (the entries of one in
            long form), `outside`, `averaged`, `branch`, or empty where it is not known.
        variable: what an abscissa is.
        quantity: what a value is, or what an error says it is the error of.
        side: −1 for a low edge or downward error, +1 for a high edge or upward error.
        stem: the words but for the side and the unit, which the two sides of one error share.
        power: the power of ten that it names; `as_unit` if that stands as a unit does, in
            brackets; `sure` unless it may only be part of a label.
        unit: one of energy, angle or cross section, or `absolute`, or one of `SHARES`.
        of_value: whether a percentage or the like says that it is one of the value.
        size: the number in a label such as `lumi (3%)`.
        kind: for an error, what it says of its correlation, or `plain`, `stat` or `total`.
        sigmas: how many standard deviations an error says that it is.
        squared: whether an error says that it is a variance; None for `err2`, which may be.
        doubts: words and signs that could change the numbers, and were not understood.
        labels: all other words that were not understood.
    """

    role: str = ""
    variable: str | None = None
    quantity: str | None = None
    side: int = 0
    stem: tuple[str, ...] = ()
    power: int | None = None
    as_unit: bool = False
    sure: bool = True
    unit: str | None = None
    of_value: bool = False
    size: float | None = None
    kind: str | None = None
    sigmas: float = 1.0
    squared: bool | None = False
    doubts: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()


class _Words(list[Word]):
    """The words of a header that are still to be accounted for."""

    def at(self, index: int) -> Word:
        return self[index] if 0 <= index < len(self) else Word("", None, "")

    def meanings(self, sense: str) -> list[Any]:
        return [word.meaning for word in self if word.sense == sense]

    def take(self, sense: str, *meanings: Any) -> list[Any]:
        """Remove the words of a sense, or those of it with these meanings."""
        taken = [w for w in self if w.sense == sense and (not meanings or w.meaning in meanings)]
        self[:] = [word for word in self if word not in taken]
        return [word.meaning for word in taken]

    def take_run(self, *pattern: str) -> list[Word]:
        """Remove the first run of words that have these senses or texts, with | for either."""
        for start in range(len(self) - len(pattern) + 1):
            run = self[start : start + len(pattern)]
            pairs = zip(run, pattern, strict=True)
            if all(
                {word.sense, f"'{word.text}"} & set(any_of.split("|")) for word, any_of in pairs
            ):
                del self[start : start + len(pattern)]
                return run
        return []

    def rest(self, header: Header) -> Header:
        """The header with all that no rule took."""
        doubts, labels = list(header.doubts), list(header.labels)
        for at, word in enumerate(self):
            numbers = {self.at(at - 1).sense, self.at(at + 1).sense} & {"number", "quantity"}
            arithmetic = word.sense == "sign" and numbers and self.at(at - 1).sense != "label"
            if word.sense in _CHANGES_NUMBERS or arithmetic:
                doubts.append(word.text)
            elif word.sense not in ("filler", "bracket", "sign", "value"):
                labels.append(word.text)
        return replace(header, doubts=tuple(doubts), labels=tuple(labels))


@lru_cache(maxsize=8192)
def understand(header: str) -> Header:
    """The meaning of a header, in any letter case, as plain text, Unicode or LaTeX."""
    words = _Words(words_of(header[:200]))
    _drop_arguments(words)
    numbered = [w.sense for w in words[:2]] == ["matrix", "number"] and words[0].text == "cov"
    if numbered:
        del words[:2]
    # HEPData ends the two columns of any error with + and −.
    signed = len(words) > 1 and words[-1].sense == "sign"
    found = _take_power(words)
    words.take("bracket")
    if numbered:
        return _matrix(words, replace(found, role="cov"))
    if len(words) == 1 and words[0].sense == "mark":
        return Header(words[0].meaning)
    _mark_differences(words)
    is_error = signed or words.meanings("error") or "±" in words.meanings("sign")
    names_matrix = words.meanings("matrix") and "shift" not in words.meanings("error")
    if names_matrix and not (words.meanings("matrix") == ["corr"] and is_error):
        return _matrix(words, replace(found, role="matrix"))
    if is_error:
        return _error(words, found)
    return _abscissa(_Words(words), found) or _value(words, found)


def _drop_arguments(words: _Words) -> None:
    """The Q² of Δα(−Q²), and the Π(0) of Π(Q²) − Π(0), say nothing of the numbers."""
    at = 0
    while at < len(words):
        named = words[at].sense in ("quantity", "part", "value") or words[at].text in ("r", "h")
        inner = at + 2 + (words.at(at + 2).text == "-")
        variable = words.at(inner).sense == "variable"
        if named and words.at(at + 1).text == "(" and variable and words.at(inner + 1).text == ")":
            del words[at + 1 : inner + 2]
        at += 1
    words.take_run("'-", "quantity", "'(", "'0", "')")


def _take_power(words: _Words) -> Header:
    """The power of ten, with the sign that multiplies or divides by it."""
    for at, word in enumerate(words):
        whole = word.sense == "number" and word.text.rstrip("0") == "1" and word.meaning > 1
        small = word.sense == "number" and word.text.lstrip("0.") == "1" and word.meaning < 1
        if not (whole or small or word.sense == "power"):
            continue
        before, after = words.at(at - 1), words.at(at + 1)
        leads = before.sense == "operator" or (before.text == "x" and _is_times(words, at - 1))
        trails = after.meaning == "*" or (after.text == "x" and _is_times(words, at + 1))
        power = word.meaning if word.sense == "power" else round(log10(word.meaning))
        if not (leads or trails):
            counts = "count" in (before.sense, after.sense) or after.sense == "share"
            alone = before.meaning == "(" and after.meaning == ")"
            # Q² [0.01 GeV²]
            alone = alone or (small and after.sense == "unit" and not words.meanings("error"))
            if counts or (word.sense == "number" and power < 3 and not alone):
                words[at] = Word("number", 10.0**power, word.text)
                continue
        beside_label = after.sense == "label" or (before.sense == "label" and whole)
        as_unit = before.meaning == "(" or before.text in ("in", "of") or before.meaning == "/"
        del words[at - leads : at + 1 + trails]
        return Header(power=power, as_unit=as_unit, sure=leads or trails or not beside_label)
    return Header()


def _is_times(words: _Words, at: int) -> bool:
    """Whether an x beside a power of ten multiplies: something else is there to be multiplied."""
    others = [word for index, word in enumerate(words) if index != at]
    return any(
        w.sense in ("variable", "quantity", "error", "value", "matrix", "label") for w in others
    )


def _mark_differences(words: _Words) -> None:
    """The d of dy, the e of ex and the δ of δΔα make errors of them."""
    first, second = words.at(0), words.at(1)
    of_known = second.sense in ("variable", "quantity", "value") or second.text == "r"
    if first.text in ("d", "e", "delta") and of_known:
        words[0] = Word("error", "any", first.text)


def _take_side(words: _Words) -> int:
    sides = set(words.take("side"))
    return sides.pop() if len(sides) == 1 else 0


def _take_unit(words: _Words) -> str | None:
    """The unit, with an energy's square."""
    # Q²/GeV² is Q² in GeV².
    words[:] = [
        w for at, w in enumerate(words) if (w.text, words.at(at + 1).sense) != ("/", "unit")
    ]
    squared = words.take_run("unit", "'2|'^2|'squared|'sq")
    unit = squared or words.take_run("unit")
    if unit and unit[0].meaning == "other":
        words += unit
        return None
    return unit[0].meaning + ("2" if squared else "") if unit else None


def _abscissa(words: _Words, found: Header) -> Header | None:
    if len(words) == 1 and len(words[0].text) == 1 and words[0].sense == "side":
        return None
    variables, side = words.take("variable"), _take_side(words)
    unit = _take_unit(words)
    if "percent" in words.take("share", "percent") and found.power is None:
        found = replace(found, power=-2, as_unit=True)
    words.take("filler")
    words.take("value", "")
    if len(variables) > 1 or not (variables or side):
        return None
    if any(word.sense in ("quantity", "part", "count") for word in words):
        return None
    found = words.rest(replace(found, variable=next(iter(variables), None), side=side, unit=unit))
    # x_true and log(x) are not x until the user says so, but their unit is then known.
    return replace(found, role="" if words else "abscissa") if variables or not words else None


def _value(words: _Words, found: Header) -> Header:
    if words.take_run("'1", "'-", "'x"):
        words.take("operator", "*")
        words[:] = [w._replace(meaning="integrand") if w.sense == "quantity" else w for w in words]
    if words.meanings("quantity") in ([], ["ratio"]) and words.take_run(
        "'r|quantity", "'-|'minus", "'1"
    ):
        words.append(Word("quantity", "ratio-1", ""))
    quantities, parts = words.take("quantity"), set(words.take("part"))
    share = words.take_run("'%|'‰|'ppm|'percent|'pct|'permille")
    if share:
        power = abs(found.power or 0) - round(log10(SHARES[share[0].meaning]))
        found = replace(found, power=power, unit=share[0].meaning)
    found = replace(found, unit=found.unit or _take_unit(words))
    if len(quantities) != 1:
        return words.rest(found)
    role, quantity = "value", quantities[0]
    if quantity == "dalpha_had" and (
        len(parts) == 2 or (not parts and words.take("kind", "total"))
    ):
        quantity = "total"
    elif parts == {"leptons"}:
        role = "other"
    if words.at(0).text == "-":
        found = replace(found, doubts=("-",))
    return words.rest(replace(found, role=role, quantity=quantity, side=_take_side(words)))


def _matrix(words: _Words, found: Header) -> Header:
    kinds = words.take("matrix")
    words += words.take_run("share", "'2|'^2")[:1]
    shares = words.take("share")
    unit = next((share for share in shares if share != "relative"), next(iter(shares), None))
    for sense in ("error", "kind", "quantity", "part", "variable"):
        words.take(sense)
    return words.rest(replace(found, unit=unit, kind=next(iter(kinds), "cov")))


def _error(words: _Words, found: Header) -> Header:
    names = words.meanings("error")
    found = _take_level(words, found)
    # σ/Δα
    relative = bool(words.take_run("'/|'over|'div|'divided by", "quantity|value|'r"))
    sized = words.take_run("number", "share")
    label = words.take_run("number", "unit")
    shares = [*words.take("share"), *(word.meaning for word in sized[1:])]
    # "rel. error [%]" is in percent, and "abs. error [ppm]" in millionths.
    scaled = [share for share in shares if share not in ("relative", "absolute")]
    unit = next(iter(scaled or shares), "relative" if relative else None)
    if "absolute" in shares and scaled:
        found, unit = replace(found, power=-round(log10(SHARES[scaled[0]]))), "absolute"
    elif scaled and (relative or "relative" in shares):
        found = replace(found, of_value=True)
    side = _take_side(words) or _take_sign(words)
    stem = tuple(word.text for word in words if word.sense != "sign")
    found = replace(found, side=side, stem=stem, unit=unit, labels=tuple(w.text for w in label))
    found = replace(found, size=sized[0].meaning if sized else None)
    if _is_on_abscissa(words):
        return replace(found, role="spread", variable=words.meanings("variable")[0])
    squared: bool | None = bool(words.take("exponent", 2) or words.take("function", "square"))
    if "variance" in names:
        squared = True
    elif not squared and words.at(len(words) - 1).text == "2" and len(words) <= 3:
        squared = None if words.at(len(words) - 2).sense == "error" else False
    while words.take_run("error", "'/", "error"):
        pass
    kinds, parts = words.take("kind"), words.take("part")
    for sense in ("error", "quantity", "value"):
        words.take(sense)
    words.take_run("'r")
    found = words.rest(replace(found, role="error", squared=squared))
    quantity = "leptons" if parts == ["leptons"] else None
    return replace(found, kind=_kind(set(names), kinds, found.labels), quantity=quantity)


def _take_level(words: _Words, found: Header) -> Header:
    """2σ, or 95% CL."""
    for at, word in enumerate(words):
        following = words.at(at + 1)
        if word.sense != "number":
            continue
        # Metrologists write the coverage factor as k = 2.
        multiple = following.text in _SIGMAS or words.at(at - 1).text == "k"
        if multiple and 1 <= word.meaning <= 10:
            del words[at : at + 1 + (following.text == "s")]
            words.take("function", "expanded")
            return replace(found, sigmas=word.meaning)
        stated = words.meanings("level") and 50 <= word.meaning < 100
        if stated or (int(word.meaning) in _LEVELS and following.meaning == "percent"):
            del words[at : at + 1 + (following.meaning == "percent")]
            words.take("level")
            sigmas = NormalDist().inv_cdf(0.5 + word.meaning / 200)
            return replace(found, sigmas=1.0 if int(word.meaning) == 68 else sigmas)
        follows = word.meaning in _LEVELS[1:] and words.at(at - 1).sense == "error"
        leads = at == 0 and following.sense == "error" and word.meaning <= 10
        if follows or leads or round(100 * word.meaning, 6) in _LEVELS[1:]:
            return replace(found, doubts=(word.text,))
    return found


def _take_sign(words: _Words) -> int:
    for at in (len(words) - 1, 0):
        if words.at(at).text in ("+", "-"):
            return 1 if words.pop(at).text == "+" else -1
    return 0


def _is_on_abscissa(words: _Words) -> bool:
    """x_err is, but sys_theta is the error that the angle causes in the values."""
    variables, names = words.meanings("variable"), set(words.meanings("error"))
    if len(variables) != 1 or any(w.sense in ("label", "quantity", "value", "part") for w in words):
        return False
    if variables[0] in ("x", "t", "Q2", "Q"):
        return "shift" not in names
    return names <= {"plain", "any"} and variables[0] not in ("s", "sqrt_s")


def _kind(names: set[str], kinds: list[str], labels: tuple[str, ...]) -> str | None:
    if "total" in kinds:
        return "total"
    if "independent" in (*names, *kinds):
        return "independent"
    if "partly" in kinds:
        return None
    if "shift" in names:
        return "correlated"
    for kind in ("normalisation", "correlated"):
        if kind in names:
            return kind
    if "stat" in names and "sys" not in names:
        return "stat"
    return "plain" if names == {"plain"} and not labels else None
