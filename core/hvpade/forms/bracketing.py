"""What the paper's two families share: orders N/M, and a lower and an upper sequence."""

import re
from abc import abstractmethod
from functools import cached_property
from typing import ClassVar

from .._base import MAX_FIT_PARAMETERS, BadInputError, Floats, Mask
from .atoms import AtomFamily, AtomTerms
from .base import Form, Look
from .constraints import Constraints
from .problems import PAPER_LEAST_SLOPE


class BracketingFamily(AtomFamily):
    """Forms named like P3/2. Those with N = M are the lower sequence."""

    brackets = True
    letter: str
    looks: ClassVar[dict[str, Look]]
    # The orders that can be fitted, in words.
    fittable: str

    @cached_property
    def forms(self) -> tuple[Form, ...]:
        return tuple(map(self.member, range(2, MAX_FIT_PARAMETERS + 1)))

    def name_of(self, form: Form) -> str:
        return f"{self.letter}{form.n}/{form.m}"

    def parse(self, text: str) -> Form | None:
        """Any orders have a name, since a series can give them."""
        match = re.fullmatch(self.letter + r"([0-9]{1,4})/([0-9]{1,4})", text)
        return Form(self, int(match[1]), int(match[2])) if match else None

    def printed(self, form: Form) -> tuple[str, str, str]:
        return self.letter, str(form.n), str(form.m)

    def sequence(self, form: Form) -> str | None:
        if form != self.member(form.parameters):
            return None
        return "lower" if form.n == form.m else "upper"

    def look(self, form: Form) -> Look:
        return self.looks[form.sequence or ("upper" if form.n > form.m else "lower")]

    def check_fittable(self, form: Form) -> None:
        if form.sequence is None or form.n < 1:
            raise BadInputError(
                f"{form.name} cannot be fitted. Choose a {self.title} with {self.fittable}, "
                "and N ≥ 1."
            )

    @abstractmethod
    def slope(self, terms: AtomTerms) -> Floats:
        """a₂/a₁ in GeV⁻²."""

    def own_limits(self, terms: AtomTerms, constraints: Constraints) -> dict[str, Mask]:
        if constraints.name != "paper":
            return {}
        return {"a₂/a₁ = 1 GeV⁻²": self.slope(terms) < PAPER_LEAST_SLOPE + 1e-7}
