"""What a family of forms must say of itself. A new family is one file in `families/`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Generic, NamedTuple, Protocol, Self, TypeVar

import numpy as np

from .._base import Finding, Floats, Integers, Mask, raised
from ..data import DataSet
from .approximant import Approximant
from .constraints import Constraints
from .setup import Setup

Parameters = dict[str, np.ndarray]

_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Look(NamedTuple):
    """How a sequence of forms is drawn. Line and marker tell it apart without colour."""

    colour: str
    dash: str
    marker: str
    label: str


@dataclass(frozen=True)
class Form:
    """One member of a family, with its orders N and M."""

    family: "Family[Any]"
    n: int = 1
    m: int = 1

    @property
    def name(self) -> str:
        """As it is typed: P3/2."""
        return self.family.name_of(self)

    @property
    def printed(self) -> tuple[str, str, str]:
        """Its letters, superscript and subscript."""
        return self.family.printed(self)

    @property
    def symbol(self) -> str:
        """As it is printed: P³₂."""
        letters, upper, lower = self.printed
        return letters + raised(upper) + lower.translate(_SUBSCRIPTS)

    @property
    def parameters(self) -> int:
        """How many parameters it has as a form for Δα_had."""
        return self.family.parameter_count(self)

    @property
    def sequence(self) -> str | None:
        """`lower` or `upper`: the side from which its sequence nears a Stieltjes function."""
        return self.family.sequence(self)

    @property
    def look(self) -> Look:
        """How it is drawn."""
        return self.family.look(self)


@dataclass(frozen=True, eq=False)
class Terms(ABC):
    """One form's fitted parameters. Each further field is an array with a row for each data set."""

    form: Form
    chi2: Floats
    converged: Mask

    def __len__(self) -> int:
        return self.chi2.size

    @property
    def family(self) -> "Family[Any]":
        return self.form.family

    @property
    def is_free(self) -> bool:
        """Whether a curve may be singular on the integration path, and so needs a closer look."""
        return False

    def doubts(self) -> tuple[Finding, ...]:
        """What the search leaves open about the first of these fits."""
        return ()

    def followed_by(self, *others: Self) -> Self:
        """These rows, and then those of the others."""
        names = [field.name for field in fields(self)[1:]]
        parts = (self, *others)
        joined: dict[str, Any] = {n: np.concatenate([getattr(p, n) for p in parts]) for n in names}
        return replace(self, **joined)

    @abstractmethod
    def evaluate(self, q2: Floats, rows: slice = slice(None)) -> Floats:
        """y for each fit (rows) at each Q² (columns); NaN beyond a branch point."""


class Solver(Protocol):
    """Fits some forms to data sets that share points and errors. It is sent to workers."""

    @property
    def cost(self) -> int:
        """A rough count of the arithmetic in fitting one data set."""

    def solve(self, white: Floats) -> dict[Form, Terms]:
        """Fit every form to each row of whitened data."""


T = TypeVar("T", bound=Terms)


class Family(ABC, Generic[T]):
    """Forms of one kind: their names, how they are drawn and fitted, and what a fit means.

    Methods that take `terms` give one entry for each fit.

    Attributes:
        name: its key, such as `pade`.
        title: its name in a sentence.
        rank: families are listed by rising rank.
        brackets: whether it has a lower and an upper sequence, as the paper's recipe needs.
    """

    name: str
    title: str
    rank = 100
    brackets = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Family) and self.name == other.name

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return f"<family {self.name}>"

    @property
    @abstractmethod
    def forms(self) -> tuple[Form, ...]:
        """The members that can be fitted, by rising number of parameters."""

    @abstractmethod
    def name_of(self, form: Form) -> str:
        """A member's name as it is typed."""

    def parse(self, text: str) -> Form | None:
        """The member with this name, which comes in capitals."""
        return next((form for form in self.forms if form.name.upper() == text), None)

    def printed(self, form: Form) -> tuple[str, str, str]:
        """A member's letters, superscript and subscript."""
        return form.name, "", ""

    def parameter_count(self, form: Form) -> int:
        """How many parameters a member has."""
        return form.n + form.m

    def member(self, parameters: int) -> Form:
        """The member with so many parameters."""
        return next(form for form in self.forms if form.parameters == parameters)

    def sequence(self, form: Form) -> str | None:
        """`lower` or `upper`, in a family that brackets."""
        return None

    def look(self, form: Form) -> Look:
        """How a member is drawn."""
        return Look("#8c6d31", "longdash", "square", self.title)

    def check_fittable(self, form: Form) -> None:
        """Refuse a member that has a name but is not among `forms`."""
        return

    @abstractmethod
    def prepare(self, forms: Sequence[Form], setup: Setup) -> tuple[Solver, dict[Form, Terms]]:
        """The solver of these members, and its fits to the set-up's own data."""

    @abstractmethod
    def approximant(self, terms: T, index: int) -> Approximant:
        """One of the fits as a curve."""

    @abstractmethod
    def parameters(self, terms: T) -> Parameters:
        """The parameters that were fitted."""

    def paper_parameters(self, terms: T) -> Parameters:
        """The same functions in the parameters of the paper."""
        return self.parameters(terms)

    def growth(self, terms: T) -> Floats:
        """The power of Q² that y follows at large Q², which decides what diverges."""
        return np.array([self.approximant(terms, index).growth for index in range(len(terms))])

    def effective_parameters(self, terms: T) -> Integers:
        """The number of parameters of the lowest member that gives the same curve."""
        return np.full(len(terms), terms.form.parameters)

    def defects(self, terms: T, tolerance: float) -> dict[str, Mask]:
        """Each of the paper's defect tests in words, and the fits that show the defect."""
        return {}

    def limits(self, terms: T, data: DataSet, constraints: Constraints) -> dict[str, Mask]:
        """Each limit in words, and the fits that sit on it."""
        return {}


def numbered(letter: str, columns: np.ndarray) -> Parameters:
    """The columns under the names letter1, letter2, …"""
    return {f"{letter}{i + 1}": column for i, column in enumerate(columns.T)}
