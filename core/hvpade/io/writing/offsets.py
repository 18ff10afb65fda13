"""The hidden offsets that a phrase stands for, and the record that is left once they are added.

The method is the hidden offset of Klein and Roodman, Annu. Rev. Nucl. Part. Sci. 55 (2005) 141.
A blinded record is built from a list of what may stay, so a new key is withheld until it is listed.
"""

import hashlib
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from statistics import NormalDist

from ..._base import BadInputError, Finding, level_of, sentences
from ...physics import TRUTH_NAMES, AMu, Observable, Truth
from .entries import Record, estimate_of, remarks_of

NOTICE = (
    "Blinded: every value holds a hidden offset, and every error is true. Curves, parameters, the "
    "data and comparisons with other values are withheld."
)

# An offset is a Gaussian share of the observable's size. It has no edge to rule a value out by.
_REFERENCE = "knt18"
# What the data fix moves together, so that no average of such values sheds the offset.
_SHARED_SPREAD, _MEASURED_Q2 = 0.05, 0.3
# Anything else may be known from the bounds, so its offset must say nothing of the shared one. It
# is larger since the windows add up to a_μ.
_OWN_SPREAD = 0.15
# An end counts as the bounds' own within this share of the interval's width.
_AT_THE_LIMIT = 0.1

_ASSUMED = ("delta_chi2", "threshold", "bounds", "assumption", "assumes")
_OF_A_FORM = ("chi2", "ndof", "p_value", "converged", "effective_form", "shares")
_OPENING = ("hvpade", "kind", "a_mu_unit", "x_max", "constraints", "seed", "replicas", "bounds")
_OF_THE_DATA = (
    *("points", "window", "outside_points", "averaged", "covariance", "normalisations"),
    *("systematics", "beam_energy", "variable", "fingerprint"),
)
# The findings whose numbers are counts, χ² or pulls. Those of any other are struck out.
_HARMLESS = {"bad-fit", "no-stieltjes-fit", "undetermined", "fits-lost", "replicas-lost"}
_HARMLESS |= {"large-pull", "calibration-failed", "outside", "window-narrowed"}
_NUMBER = re.compile(r"(?<![A-Za-z\d/])\d+(?:[.,]\d+)*(?:e[-+]?\d+)?(?![\d/])")
_TRUTH = re.compile(rf"(?<=[(“])(?:{'|'.join(TRUTH_NAMES)})(?=[)”])")
_WITHHELD = Finding.note(
    "withheld", "Withheld: an assumption sets these numbers, which would give the offset away."
)


def check_phrase(phrase: object) -> str:
    """The phrase, spelled one way on every system. No message repeats it."""
    if not isinstance(phrase, str) or not phrase.strip():
        raise BadInputError("The phrase for blinding is empty, or is no text. Give a few words.")
    return unicodedata.normalize("NFC", " ".join(phrase.split()))


def offset_of(phrase: str, observable: Observable) -> float:
    """What a phrase adds to an observable, whatever the data and the method."""
    is_whole = isinstance(observable, AMu) and not observable.x_min
    is_shared = is_whole or observable.name == "a_e" or observable.reach <= _MEASURED_Q2
    stream = "" if is_shared else observable.name
    text = f"hvpade blinding\n{stream}\n{phrase}".encode(errors="surrogatepass")
    uniform = (int.from_bytes(hashlib.sha256(text).digest()[:6], "big") + 0.5) / 2**48
    spread = _SHARED_SPREAD if is_shared else _OWN_SPREAD
    return NormalDist(0, spread).inv_cdf(uniform) * _size_of(observable)


def _size_of(observable: Observable) -> float:
    size = Truth.named(_REFERENCE).estimate(observable).value
    if not size:
        raise BadInputError(f"{observable.name} has no usual size to blind it by. Leave it out.")
    return size


def blinded_record(record: Record, phrase: str, observables: Mapping[str, Observable]) -> Record:
    """What may be shown of the record of some fits, with the offsets added."""
    a_mu, envelope = AMu(record["x_max"]), record["envelope"]
    offset, alone = offset_of(phrase, a_mu), envelope["without_data"]
    if alone["high"] - alone["low"] < 4 * _SHARED_SPREAD * _size_of(a_mu):
        raise BadInputError(
            "These bounds fix a_μ without any data, so a blinded value would give its offset away. "
            "Leave a region free, or allow a tolerance of 10% or more."
        )

    def like_envelope(key: str, *kept: str) -> Record:
        return _shifted(record[key] | {"without_data": alone}, offset, *_ASSUMED, *kept)

    data = record["data"]
    words = {"name": _TRUTH.sub("hidden", data["name"]), "notes": _struck(data["notes"])}
    blinded: Record = _only(record, *_OPENING, "tail") | {
        "blinded": NOTICE,
        "data": _only(data, *_OF_THE_DATA) | words,
        "headline": like_envelope("headline", "title", "coverage"),
        "envelope": like_envelope("envelope"),
        "fits": {name: _form(entry, offset) for name, entry in record["fits"].items()},
        "final": {n: _shifted(e, offset, "systematic", "pair") for n, e in record["final"].items()},
        "ladder": {name: _shifted(e, offset, *_ASSUMED) for name, e in record["ladder"].items()},
        "conflict": _conflict(record["conflict"]),
        # Three values of one form with two parameters would be enough to solve for the offset.
        "observables": {
            name: _shifted(entry, offset_of(phrase, observables[name]), *_ASSUMED)
            | _only(entry, "unit", "symbol", "label")
            | {"fits": {}}
            for name, entry in record["observables"].items()
        },
        "warnings": _struck(record["warnings"]),
    }
    if found := record.get("correlations"):
        blinded["correlations"] = _only(found, "names", "symbols", "matrix") | _remarks(found)
    if budget := record.get("budget"):
        # The impact of a relative error is that share of the true value.
        sources = [_only(source, "name", "adds", "pull") for source in budget["sources"]]
        blinded["budget"] = {"total": budget["total"], "sources": sources, **_remarks(budget)}
    if held := record.get("own_coverage"):
        truths = [_only(truth, "name", "held", "held_error") for truth in held["truths"]]
        blinded["own_coverage"] = _only(held, "toys", "sentence") | {"truths": truths}
    if "calibrated" in record:
        blinded["calibrated"] = like_envelope("calibrated", "toys", "sentence")
    return blinded


def _only(entry: Record, *keys: str) -> Record:
    return {key: entry[key] for key in keys if key in entry}


def _shifted(entry: Record, offset: float, *kept: str) -> Record:
    is_known = _is_known(entry)

    def moved(numbers: Record) -> Record:
        values = _only(numbers, "a_mu", "value", "low", "high")
        return {k: None if v is None or is_known else v + offset for k, v in values.items()}

    shifted = moved(entry) | _only(entry, *kept) | _remarks(entry, [_WITHHELD] if is_known else [])
    return shifted | ({"with_tail": moved(entry["with_tail"])} if "with_tail" in entry else {})


def _is_known(entry: Record) -> bool:
    """Whether a reader could know one of its true numbers: a zero, or a limit of the bounds."""
    estimate = estimate_of(entry)
    if 0 in (estimate.value, estimate.low, estimate.high):
        return True
    if any(finding.code == "bounds-conflict" for finding in estimate.findings):
        return True
    if "without_data" not in entry:
        return False
    width = entry["high"] - entry["low"]
    near = _AT_THE_LIMIT * width if math.isfinite(width) else 0
    gaps = (abs(entry[side] - limit) for side, limit in entry["without_data"].items() if limit)
    return any(gap <= near for gap in gaps)


def _form(entry: Record, offset: float) -> Record:
    shifted = _shifted(entry, offset, *_OF_A_FORM)
    findings = estimate_of(shifted).findings
    return shifted | {"status": sentences(findings) or "Converged.", "level": level_of(findings)}


def _conflict(test: Record | None) -> Record | None:
    """The verdict stays. The χ² that bounds cost is a distance from them."""
    if test is None:
        return None
    verb = "disagree with" if test["disagree"] else "show no conflict with"
    return _only(test, "toys", "disagree") | {"sentence": f"The data {verb} the bounds."}


def _remarks(entry: Record, more: Iterable[Finding] = ()) -> Record:
    return remarks_of([*_struck(estimate_of(entry).findings), *more])


def _struck(findings: Iterable[Finding]) -> list[Finding]:
    texts = ((each, _TRUTH.sub("hidden", each)) for each in findings)
    return [
        Finding(text if each.code in _HARMLESS else _NUMBER.sub("…", text), each.code, each.level)
        for each, text in texts
    ]
