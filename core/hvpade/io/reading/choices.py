"""What a user can say about a file, and the questions that the reader puts when it cannot tell."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any

from ..._base import BadInputError, check_choice, check_number

VARIABLES = {"x": "x", "t": "t, negative", "Q2": "Q² = −t, positive"}
UNITS = {"GeV2": "GeV²", "MeV2": "MeV²"}
ERROR_KINDS = {
    "independent": "independent error",
    "correlated": "fully correlated error",
    "normalisation": "normalisation error",
    "ignore": "not used",
}
ERROR_UNITS = {
    "absolute": "the values' units",
    "percent": "percent of the value",
    "relative": "fraction of the value",
}
COV_KINDS = {
    "total": "the total covariance",
    "extra": "a covariance to add to the errors",
    "correlation": "the correlations of the errors",
}

_WORDS = {"variable": VARIABLES, "unit": UNITS, "cov_kind": COV_KINDS}
_PER_COLUMN = {"errors": ERROR_KINDS, "error_units": ERROR_UNITS}
_TITLES = {
    "table": "Table",
    "abscissa": "Abscissa column",
    "variable": "The abscissa is",
    "unit": "Unit of the abscissa",
    "value": "Value column",
    "scale": "The values are",
    "errors": "Column {} is",
    "error_units": "Column {} is in",
    "averaged": "Each value is",
    "cov_table": "Matrix table",
    "cov_kind": "The matrix is",
}

Answer = str | float | bool


def quoted(text: object) -> str:
    """Text from a file, made safe and short enough for a one-line message."""
    clean = printable(text)
    return f"'{clean}'" if len(clean) <= 60 else f"'{clean[:57]}…'"


def printable(text: object) -> str:
    """The text on one line, with no control characters."""
    return " ".join("".join(c if c.isprintable() else " " for c in str(text)[:500]).split())


def listed(items: Iterable[str], most: int = 12) -> str:
    """The first few items, joined by commas."""
    names = list(items)
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")


@dataclass(frozen=True)
class Question:
    """One thing that the reader must know, with its answer if the file or the user gave one.

    Args:
        choice: the keyword of `read` that answers it.
        options: (label, answer) pairs.
        answer: the answer in force, or None while the question is open.
        cause: why it is open.
        column: the column that it is about, for `errors` and `error_units`.
    """

    choice: str
    options: tuple[tuple[str, Answer], ...]
    answer: Answer | None
    cause: str = ""
    column: str | None = None

    @property
    def title(self) -> str:
        """A caption for its control."""
        return _TITLES[self.choice].format(quoted(self.column))

    @property
    def answers(self) -> str:
        """The possible answers as they are typed."""
        return listed(
            f"{value:g}" if isinstance(value, float) else quoted(value) for _, value in self.options
        )


class ChoiceNeeded(BadInputError):
    """The file can be read in several ways, and `question` asks which."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.question = question

    def __str__(self) -> str:
        asked = self.question
        slot = "…" if asked.column is None else f"{{{quoted(asked.column)}: …}}"
        return f"{asked.cause} Give {asked.choice}={slot} with one of: {asked.answers}."


@dataclass(frozen=True, kw_only=True)
class Choices:
    """What the user says about a file; `read` describes each field. None leaves it to the file."""

    table: str | None = None
    columns: tuple[str, ...] = ()
    abscissa: str | None = None
    variable: str | None = None
    unit: str | None = None
    value: str | None = None
    scale: float | None = None
    errors: tuple[tuple[str, str], ...] = ()
    error_units: tuple[tuple[str, str], ...] = ()
    averaged: bool | None = None
    cov_table: str | None = None
    cov_kind: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        tidy: dict[str, Any] = {}
        for name in ("table", "abscissa", "value", "cov_table", "encoding"):
            if getattr(self, name) is not None:
                tidy[name] = str(getattr(self, name))
        for name, words in _WORDS.items():
            if getattr(self, name) is not None:
                tidy[name] = _word(name, getattr(self, name), words)
        for name, words in _PER_COLUMN.items():
            try:
                pairs = dict(getattr(self, name) or ()).items()
            except (TypeError, ValueError):
                raise BadInputError(f"Give {name} as a dict from column names to words.") from None
            tidy[name] = tuple((str(key), _word(name, word, words)) for key, word in pairs)
        names = self.columns.split(",") if isinstance(self.columns, str) else self.columns or ()
        if not isinstance(names, Iterable):
            raise BadInputError("Give columns as a list of names, such as x, dalpha_had, err.")
        tidy["columns"] = tuple(str(name).strip() for name in names)
        if self.scale is not None:
            tidy["scale"] = check_number("The scale", self.scale)
            check_number("The size of the scale", abs(self.scale), at_least=1e-20, at_most=1e20)
        if self.averaged not in (None, True, False):
            raise BadInputError(f"averaged is {quoted(self.averaged)}. Give True or False.")
        self.__dict__.update(tidy)

    @staticmethod
    def of(keywords: Mapping[str, Any]) -> "Choices":
        """The choices that `given` wrote, or that a user typed."""
        for name in keywords:
            check_choice("The keyword", name, [known.name for known in fields(Choices)])
        return Choices(**keywords)

    def given(self) -> dict[str, Any]:
        """The choices made, as keywords for `read` and `preview` that JSON can hold."""
        made = {name: value for name, value in vars(self).items() if value not in (None, ())}
        return {name: dict(value) if name in _PER_COLUMN else value for name, value in made.items()}

    def answer(self, question: Question, answer: Answer) -> "Choices":
        """These choices with `question` answered. A new table drops those made for the last."""
        if question.choice == "table":
            return Choices(table=str(answer), encoding=self.encoding)
        value: Any = answer
        if question.column is not None:
            value = {**dict(getattr(self, question.choice)), question.column: answer}
        return replace(self, **{question.choice: value})


def _word(name: str, value: object, words: Mapping[str, str]) -> str:
    spelled = {word.lower(): word for word in words} | {"normalization": "normalisation"}
    return check_choice(name, spelled.get(str(value).lower(), value), words)


@dataclass
class Interview:
    """The record of one reading: every question put, and what the user should be told."""

    choices: Choices
    questions: list[Question] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def settle(
        self,
        choice: str,
        options: Mapping[Any, str] | Sequence[str],
        answer: Any,
        cause: str = "",
        column: str | None = None,
    ) -> Any:
        """Record `answer` among `options` (answers to labels); stop and ask if it is None."""
        labels = options if isinstance(options, Mapping) else {name: name for name in options}
        pairs = tuple((label, value) for value, label in labels.items())
        question = Question(choice, pairs, answer, cause if answer is None else "", column)
        self.questions.append(question)
        if answer is None:
            raise ChoiceNeeded(question)
        return answer


def find_name(wanted: str, names: Sequence[str]) -> str | None:
    """The one of `names` that `wanted` means: itself, in any letter case, or by number from 1."""
    if wanted in names:
        return wanted
    alike = [name for name in names if name.casefold() == wanted.strip().casefold()]
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    return alike[0] if len(alike) == 1 else numbered.get(wanted.strip())
