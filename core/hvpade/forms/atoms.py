"""The fitted parameters of one form, for any number of data sets."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from .._base import Floats, Mask
from ..solver import POLE
from .base import Family
from .names import Form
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
        """y for each fit (rows) at each Q² (columns); NaN beyond a branch point."""
        atoms = np.zeros((len(self.chi2[rows]), q2.size))
        with np.errstate(all="ignore"):
            for amplitude, u in zip(self.amplitude[rows].T, self.u[rows].T, strict=True):
                used = np.flatnonzero(amplitude)
                z = np.outer(u[used], q2)
                term = (amplitude[used, None] * self.family.atom(z)).real
                if self.is_free and self.family.shape != POLE:
                    term[(z.imag == 0) & (z.real < -1)] = np.nan
                atoms[used] += term
            return self.family.curve(q2, self.f[rows, None], self.edge[rows, None], atoms)
