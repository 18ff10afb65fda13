"""What a family must say about its fits."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from .._base import Floats, Integers, Mask
from .approximant import Approximant
from .names import Form

if TYPE_CHECKING:
    from .atoms import Terms

Parameters = dict[str, np.ndarray]


class Family(ABC):
    """Turns the solver's terms into physics. Arrays have one entry for each fit."""

    shape: int
    singularity: str
    # Parameters that every form has besides its atoms and its edge.
    fixed_parameters = 0

    def level(self, form: Form) -> int:
        """The solver's name for a form: 2·atoms + edge."""
        return form.parameters - self.fixed_parameters

    @abstractmethod
    def atom(self, z: np.ndarray) -> np.ndarray:
        """The shape h(z) of one atom, at z = uQ²."""

    def curve(self, q2: Floats, f: Floats, edge: Floats, atoms: Floats) -> Floats:
        """y from the sum of the atoms."""
        return q2 * (edge + atoms)

    @abstractmethod
    def approximant(self, terms: "Terms", index: int) -> Approximant:
        """One of the fits as a curve."""

    @abstractmethod
    def parameters(self, terms: "Terms") -> Parameters:
        """The parameters that were fitted."""

    @abstractmethod
    def paper_parameters(self, terms: "Terms") -> Parameters:
        """The same functions in the parameters of the paper."""

    @abstractmethod
    def effective_parameters(self, terms: "Terms") -> Integers:
        """The number of parameters of the lowest form that gives the same curve."""

    @abstractmethod
    def slope(self, terms: "Terms") -> Floats:
        """a₂/a₁ in GeV⁻²."""

    def defects(self, terms: "Terms", tolerance: float) -> dict[str, Mask]:
        """Each of the paper's defect tests in words, and the fits that show the defect."""
        return {}

    def limits(self, terms: "Terms") -> dict[str, Mask]:
        """The family's own limits in words, and the fits that sit on each."""
        return {}


def numbered(letter: str, columns: np.ndarray) -> Parameters:
    """The columns under the names letter1, letter2, …"""
    return {f"{letter}{i + 1}": column for i, column in enumerate(columns.T)}
