"""What a result says of itself. Code looks at a finding's code and level, never at its words."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

LEVELS = ("ok", "note", "warning")

_quiet = ContextVar("quiet", default=False)


class Finding(str):
    """A sentence about a result, with a code and a level that outlast any change of its words.

    It is a `str`, so it prints, joins and compares as its text.

    Args:
        text: the sentence.
        code: what kind of thing was found, such as `bad-fit`.
        level: `note`, or `warning` if the number should not be used as it is.

    Examples:
        >>> import hvpade
        >>> fit = hvpade.fit(hvpade.Experiment().toy(seed=1), "P3/2", replicas=0)["P3/2"]
        >>> [(finding.code, finding.level) for finding in fit.findings]
        [('reduced', 'note'), ('on-limit', 'note')]
    """

    code: str
    level: str

    def __new__(cls, text: str, code: str = "remark", level: str = "note") -> "Finding":
        finding = super().__new__(cls, text)
        finding.code, finding.level = code, level
        return finding

    @staticmethod
    def note(code: str, text: str) -> "Finding":
        """Something to know, which leaves the number usable.

        Args:
            code: what kind of thing was found.
            text: the sentence.

        Returns:
            A finding of the level `note`.
        """
        return Finding(text, code, "note")

    @staticmethod
    def warning(code: str, text: str) -> "Finding":
        """A reason not to use the number as it is.

        Args:
            code: what kind of thing was found.
            text: the sentence.

        Returns:
            A finding of the level `warning`.
        """
        return Finding(text, code, "warning")

    def about(self, subject: str) -> "Finding":
        """Say what this finding concerns.

        Args:
            subject: such as the name of a form.

        Returns:
            The same code and level, with a text that opens with the subject.
        """
        return Finding(f"{subject}: {self}", self.code, self.level)


class ResultWarning(UserWarning):
    """Raised for each finding of the level `warning` that a new result carries.

    The message opens with the finding's code in brackets, so one kind can be filtered alone.

    Attributes:
        finding: the `Finding` itself.

    Examples:
        >>> import warnings
        >>> import hvpade
        >>> precise = hvpade.Experiment(luminosity=1e12).toy(seed=1)
        >>> with warnings.catch_warnings(record=True) as caught:
        ...     warnings.simplefilter("always")
        ...     warnings.filterwarnings("ignore", ".too-stiff.", hvpade.ResultWarning)
        ...     fits = hvpade.fit(precise, "P1/1", replicas=0)
        >>> [each.message.finding.code for each in caught]
        ['bad-fit']
    """

    def __init__(self, finding: Finding) -> None:
        super().__init__(finding)
        self.finding = finding

    def __str__(self) -> str:
        return f"[{self.finding.code}] {self.finding}"


def sentences(findings: Iterable[str]) -> str:
    """The findings as one text, with none said twice."""
    return " ".join(dict.fromkeys(findings))


def level_of(findings: Iterable[Finding]) -> str:
    """The gravest of their levels, or `ok` if there are none."""
    return max((finding.level for finding in findings), key=LEVELS.index, default="ok")


def warnings_in(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Those of the level `warning`, each once."""
    return tuple(dict.fromkeys(each for each in findings if each.level == "warning"))


@contextmanager
def quietly() -> Iterator[None]:
    """Raise no `ResultWarning` in this thread: for code that shows the findings itself."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


def warns_of(
    findings: Callable[[Any], Iterable[Finding]],
) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Have a public function raise the warnings among its result's `findings`.

    Those of the functions that it calls on the way are not the caller's concern.
    """

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def warning(*arguments: P.args, **keywords: P.kwargs) -> R:
            if _quiet.get():
                return function(*arguments, **keywords)
            with quietly():
                result = function(*arguments, **keywords)
                found = warnings_in(findings(result))
            for finding in found:
                warnings.warn(ResultWarning(finding), stacklevel=2)
            return result

        return warning

    return decorate
