"""The fitted parameters of one form, for any number of data sets."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Floats, Mask
from ..forms import Form
from ..solver.cache import kernels
from .base import Family
from .registry import FAMILIES


@dataclass(frozen=True, eq=False)
class Terms:
    """One row for each data set, and in `amplitude` and `u` one column for each atom.

    Those two are complex for free fits. `f` is a D-Log's factor, and `edge` is c or β.
    """

    form: Form
    f: Floats
    edge: Floats
    amplitude: np.ndarray
    u: np.ndarray
    chi2: Floats
    converged: Mask

    @staticmethod
    def tidied(form: Form, amplitude: np.ndarray, u: np.ndarray, **others: np.ndarray) -> "Terms":
        """Terms with the nearest singularity first, and unused atoms last at u = 0."""
        u = np.where(amplitude == 0, 0, u)
        order = np.argsort(np.where(amplitude == 0, 1, -np.abs(u)), axis=1, kind="stable")
        rows = np.arange(len(u))[:, None]
        return Terms(form, amplitude=amplitude[rows, order], u=u[rows, order], **others)

    @staticmethod
    def joined(parts: Sequence["Terms"]) -> "Terms":
        """The rows of all parts, in order."""
        names = [field.name for field in fields(Terms)[1:]]
        return Terms(
            parts[0].form, *(np.concatenate([getattr(p, n) for p in parts]) for n in names)
        )

    def __len__(self) -> int:
        return self.chi2.size

    @property
    def family(self) -> Family:
        return FAMILIES[self.form.family]

    @property
    def has_edge(self) -> bool:
        """Whether the form has the term c or β at all."""
        return self.family.level(self.form) % 2 == 1

    @property
    def is_free(self) -> bool:
        return np.iscomplexobj(self.u)

    @property
    def singular(self) -> Mask:
        """Which atoms are a singularity of their own: in use, at a finite t, and not a repeat."""
        used = (self.amplitude != 0) & (self.u != 0)
        used[:, 1:] &= self.u[:, 1:] != self.u[:, :-1]
        return used

    def evaluate(self, q2: Floats, rows: slice = slice(None)) -> Floats:
        """y for each fit (rows) at each Q² (columns)."""
        if self.is_free:
            return np.array([self.family.approximant(self, i)(-q2) for i in range(len(self))[rows]])
        arrays = [np.array(a[rows]) for a in (self.f, self.edge, self.amplitude, self.u)]
        y = np.empty((len(arrays[0]), q2.size))
        kernels().evaluate_rows(self.family.shape, *arrays, np.array(q2), y)
        return y
