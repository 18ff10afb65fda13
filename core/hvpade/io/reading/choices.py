"""What a user can say about a file, and the questions that the reader puts when it cannot tell."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, NoReturn

from ..._base import BadInputError, Finding, check_choice, check_number
from ...data import QUANTITIES
from ...physics import Beam
from .cells import number

VARIABLES = {
    "x": "x",
    "t": "t, negative",
    "Q2": "Q² = −t, positive",
    "Q": "Q, not squared",
    "E_e": "the electron's energy",
    "theta_e": "the electron's angle θ_e",
    "theta_mu": "the muon's angle θ_μ",
}
ENERGIES = {"sqrt_s": "√s", "s": "s"}
UNITS = {"GeV2": "GeV²", "MeV2": "MeV²", "GeV": "GeV", "MeV": "MeV"}
UNITS |= {"mrad": "mrad", "rad": "rad", "urad": "μrad", "deg": "degrees"}
BRANCHES = {"low": "low Q², before θ_μ peaks", "high": "high Q², after θ_μ peaks"}
R_QUANTITIES = {"R": "the ratio R", "nb": "a cross section in nb", "pb": "a cross section in pb"}
BY_RATE = "rate"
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
    "permille": "thousandths of the value",
    "ppm": "millionths of the value",
    "variance": "a variance, σ²",
    "interval": "the wider interval that its name states",
    "edges": "the edges of a band",
}
COV_KINDS = {
    "total": "the total covariance",
    "extra": "a covariance to add to the errors",
    "correlation": "the correlations of the errors",
}

RELATIVE_COV = {"relative": "relative to the values", "percent": "relative, in %²"}

_WORDS = {
    "variable": VARIABLES | ENERGIES,
    "unit": UNITS,
    "branch": BRANCHES,
    "quantity": QUANTITIES | R_QUANTITIES,
    "cov_kind": COV_KINDS,
}
# The largest size of each systematic: relative, in GeV, and relative.
SYSTEMATICS = {"normalisation": 0.01, "beam_energy_error": 10, "angle_scale_error": 0.01}
_PER_COLUMN = {"errors": ERROR_KINDS, "error_units": ERROR_UNITS}
_TITLES = {
    "table": "Table",
    "abscissa": "Abscissa column",
    "variable": "The abscissa is",
    "unit": "Unit of the abscissa",
    "beam_energy": "Beam energy (GeV)",
    "branch": "Branch of θ_μ",
    "denominator": "Divide by",
    "value": "Value column",
    "quantity": "The quantity is",
    "scale": "The values are",
    "errors": "Column {} is",
    "error_units": "Column {} is in",
    "averaged": "Each value is",
    "cov_table": "Matrix table",
    "cov_kind": "The matrix is",
    "cov_unit": "The matrix's unit",
}
_FOLLOW = {
    "abscissa": ("variable", "unit", "branch"),
    "variable": ("unit", "branch"),
    "cov_table": ("cov_kind", "cov_unit"),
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
        suggested: the answer that the header or the sizes point to, while it is open.
    """

    choice: str
    options: tuple[tuple[str, Answer], ...]
    answer: Answer | None
    cause: str = ""
    column: str | None = None
    suggested: Answer | None = None

    @property
    def title(self) -> str:
        """A caption for its control."""
        return _TITLES[self.choice].format(quoted(self.column))

    @property
    def takes_any_number(self) -> bool:
        """Whether its options are only examples."""
        return self.choice in ("beam_energy", "scale")

    @property
    def answers(self) -> str:
        """The possible answers as they are typed."""
        return listed(_typed(value) for _, value in self.options)

    def cure(self, setting: str) -> str:
        """How to answer it, where `setting` has … in the place of the answer."""
        if self.suggested is None:
            some = "a number, such as" if self.takes_any_number else "one of"
            return f"Give {setting} with {some}: {self.answers}."
        others = listed(_typed(value) for _, value in self.options if value != self.suggested)
        answer = _typed(self.suggested)
        if setting.startswith("-") and " " not in answer:
            answer = answer.strip("'")
        before, _, after = setting.rpartition("…")
        return f"Give {before}{answer}{after} if that is so." + (
            f" Other answers: {others}." if others else ""
        )


def _typed(answer: Answer) -> str:
    return f"{answer:g}" if isinstance(answer, float) else quoted(answer)


class ChoiceNeeded(BadInputError):
    """The file can be read in several ways, and `question` asks which."""

    def __init__(self, question: Question) -> None:
        super().__init__(question)
        self.question = question

    def __str__(self) -> str:
        asked = self.question
        slot = "…" if asked.column is None else f"{{{quoted(asked.column)}: …}}"
        return f"{asked.cause} {asked.cure(f'{asked.choice}={slot}')}"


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
    averaged: bool | str | None = None
    cov_table: str | None = None
    cov_kind: str | None = None
    encoding: str | None = None
    quantity: str | None = None
    beam_energy: float | None = None
    branch: str | None = None
    denominator: str | None = None
    cov_unit: float | str | None = None
    normalisation: float | None = None
    beam_energy_error: float | None = None
    angle_scale_error: float | None = None

    def __post_init__(self) -> None:
        tidy: dict[str, Any] = {}
        for name in ("table", "abscissa", "value", "cov_table", "encoding", "denominator"):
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
        if self.averaged not in (None, True, False, BY_RATE):
            raise BadInputError(f"averaged is {quoted(self.averaged)}. Give True, False or 'rate'.")
        if self.beam_energy is not None:
            tidy["beam_energy"] = float(Beam(self.beam_energy).energy)
        if self.cov_unit is not None and self.cov_unit not in list(RELATIVE_COV):
            factor = number(str(self.cov_unit))
            tidy["cov_unit"] = check_number(
                "The matrix's unit, if not relative or percent,",
                self.cov_unit if factor is None else factor,
                at_least=1e-40,
                at_most=1e40,
            )
        for name, most in SYSTEMATICS.items():
            if getattr(self, name) is not None:
                tidy[name] = check_number(name, getattr(self, name), at_least=0, at_most=most)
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
        """These choices with `question` answered. Those that rested on its old answer go."""
        if question.choice == "table":
            return Choices(table=str(answer), encoding=self.encoding)
        dropped: dict[str, Any] = dict.fromkeys(_FOLLOW.get(question.choice, ()))
        value: Any = answer
        if question.column is not None:
            value = {**dict(getattr(self, question.choice)), question.column: answer}
        return replace(self, **dropped | {question.choice: value})


def _word(name: str, value: object, words: Mapping[str, str]) -> str:
    spelled = {word.lower(): word for word in words} | {"normalization": "normalisation"}
    return check_choice(name, spelled.get(str(value).lower(), value), words)


@dataclass
class Interview:
    """The record of one reading: every question put, and what the user should be told."""

    choices: Choices
    questions: list[Question] = field(default_factory=list)
    notes: list[Finding] = field(default_factory=list)

    def note(self, code: str, text: str) -> None:
        self.notes.append(Finding.note(code, text))

    def warn(self, code: str, text: str) -> None:
        self.notes.append(Finding.warning(code, text))

    def settle(
        self,
        choice: str,
        options: Mapping[Any, str] | Sequence[str],
        answer: Any,
        cause: str = "",
        column: str | None = None,
        suggested: Answer | None = None,
    ) -> Any:
        """Record `answer` among `options` (answers to labels); stop and ask if it is None."""
        labels = options if isinstance(options, Mapping) else {name: name for name in options}
        pairs = tuple((label, value) for value, label in labels.items())
        if answer is None:
            self._ask(Question(choice, pairs, None, cause, column, suggested))
        self.questions.append(Question(choice, pairs, answer, "", column))
        return answer

    def reopen(self, choice: str, cause: str, suggested: Answer | None = None) -> None:
        """Ask after all what the file seemed to settle, unless the user has answered it."""
        for old in self.questions:
            if old.choice == choice and getattr(self.choices, choice) is None:
                self.questions.remove(old)
                options = old.options
                if suggested is not None and suggested not in [answer for _, answer in options]:
                    options = (*options, (f"scaled by {suggested:g}", suggested))
                self._ask(Question(choice, options, None, cause, None, suggested))

    def _ask(self, question: Question) -> NoReturn:
        self.questions.append(question)
        raise ChoiceNeeded(question)

    def unused(self, *applied: str) -> list[str]:
        """The choices that were made, but that no question took, and that are not `applied`."""
        taken = {question.choice for question in self.questions}
        return [name for name in self.choices.given() if name not in {*taken, *applied}]


def find_name(wanted: str, names: Sequence[str]) -> str | None:
    """The one of `names` that `wanted` means: itself, in any letter case, or by number from 1."""
    if wanted in names:
        return wanted
    alike = [name for name in names if name.casefold() == wanted.strip().casefold()]
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    return alike[0] if len(alike) == 1 else numbered.get(wanted.strip())
