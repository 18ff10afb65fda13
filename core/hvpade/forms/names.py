"""The names of approximants: P3/2 is the paper's P³₂, D2/3 its D²₃, and QED its template."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from .._base import InputError

PAPER_FORMS = ("P1/1", "P2/1", "P2/2", "P3/2", "D1/2", "D2/2", "D2/3", "D3/3")
DEFAULT_FORMS = (*PAPER_FORMS, "QED")
FAMILY_TITLES = {"pade": "Padé", "dlog": "D-Log", "qed": "QED template"}

_LETTERS = {"pade": "P", "dlog": "D"}
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Form:
    """A family (`pade`, `dlog` or `qed`) with the orders N and M."""

    family: str
    n: int = 1
    m: int = 1

    @staticmethod
    def parse(name: str) -> "Form":
        """The form called `name`, in any letter case."""
        text = str(name).strip().upper()
        if text == "QED":
            return Form("qed")
        if not (match := re.fullmatch(r"([PD])([0-9]{1,4})/([0-9]{1,4})", text)):
            raise InputError(
                f"{name!r:.40} is not an approximant. Write one like P2/2, D2/3 or QED."
            )
        return Form("pade" if match[1] == "P" else "dlog", int(match[2]), int(match[3]))

    @staticmethod
    def with_parameters(family: str, count: int) -> "Form":
        """The member of the family's two bracketing sequences that has `count` parameters."""
        low, high = count // 2, count - count // 2
        return Form(family, low, high) if family == "dlog" else Form(family, high, low)

    @property
    def name(self) -> str:
        """As it is typed: P3/2."""
        return "QED" if self.family == "qed" else f"{_LETTERS[self.family]}{self.n}/{self.m}"

    @property
    def symbol(self) -> str:
        """As it is printed: P³₂."""
        if self.family == "qed":
            return "QED"
        upper, lower = str(self.n).translate(_SUPERSCRIPTS), str(self.m).translate(_SUBSCRIPTS)
        return _LETTERS[self.family] + upper + lower

    @property
    def parameters(self) -> int:
        """How many parameters it has as a form for Δα_had."""
        return self.n + self.m

    @property
    def sequence(self) -> str | None:
        """`lower` or `upper`: the side from which its sequence nears a Stieltjes function."""
        if self.family == "qed" or self != Form.with_parameters(self.family, self.parameters):
            return None
        return "lower" if self.n == self.m else "upper"


def sequence_names(family: str, highest: int) -> tuple[str, ...]:
    """The members of a family's two bracketing sequences, from 2 to `highest` parameters."""
    return tuple(Form.with_parameters(family, count).name for count in range(2, highest + 1))


def parse_forms(names: str | Iterable[str]) -> tuple[Form, ...]:
    """The forms named, in order and each once. One string may hold several names."""
    listed = names.replace(",", " ").split() if isinstance(names, str) else list(names)
    if not listed:
        raise InputError("No approximant was chosen. Name at least one, such as P2/2.")
    return tuple(dict.fromkeys(map(Form.parse, listed)))
