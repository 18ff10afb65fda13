"""A data set's notes as findings, and their codes in the files that store them."""

from collections.abc import Iterable

from .._base import LEVELS, BadInputError, Finding

UNWEIGHTED, TOO_SMOOTH, WRONG_SIZE = "unweighted", "too-smooth", "wrong-size"

# The first release stored words alone. These are how its warnings ended, and never change.
_FIRST_RELEASE = {
    "weight all points alike, so no interval means anything.": UNWEIGHTED,
    "give their covariance, or the interval on a_μ will be too narrow.": TOO_SMOOTH,
    "Check their scale, and the abscissa's unit.": WRONG_SIZE,
    "A negative scale turns them over.": WRONG_SIZE,
}


def as_findings(notes: Iterable[str] | str) -> tuple[Finding, ...]:
    """The notes as findings. Plain text is a remark, unless the first release wrote it."""
    listed = [notes] if isinstance(notes, str) else list(notes)
    if not all(isinstance(note, str) for note in listed):
        raise BadInputError("A note is not text. Give the notes as a list of strings.")
    return tuple(map(_as_finding, listed))


def _as_finding(note: str) -> Finding:
    if isinstance(note, Finding):
        return note
    for ending, code in _FIRST_RELEASE.items():
        if note.endswith(ending):
            return Finding.warning(code, note)
    return Finding(note)


def tag_of(note: Finding) -> str:
    """What a file stores beside a note's words: its level and its code."""
    return f"{note.level} {note.code}"


def tagged(note: str, tag: object) -> Finding:
    """The finding that a file stored as `note` and `tag`."""
    level, _, code = str(tag).partition(" ")
    return Finding(note, code, level) if level in LEVELS and code else _as_finding(note)
