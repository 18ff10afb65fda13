"""Families that the compiled solver fits: y = Q²·g, where g or ln g is a sum of like atoms."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import Finding, Floats, Integers, Mask
from ..data import DataSet, Projection
from ..solver import (
    CONSTANT,
    CUT,
    EDGE,
    FIRST_ATOM,
    POLE,
    SPARES,
    STATE,
    Problem,
    Work,
    load_kernels,
)
from .base import Family, Form, Solver, Terms
from .constraints import Constraints
from .problems import make_problem, position_limits
from .setup import Setup

_WIDEST_LOG_F = 200


@dataclass(frozen=True, eq=False)
class AtomTerms(Terms):
    """In `amplitude` and `u` one column for each atom, the nearest singularity first.

    Those two are complex for free fits, and unused atoms come last, at u = 0. `f` is a D-Log's
    factor, and `edge` is the linear term: c or β.
    """

    f: Floats
    edge: Floats
    amplitude: np.ndarray
    u: np.ndarray

    @property
    def family(self) -> "AtomFamily":
        assert isinstance(self.form.family, AtomFamily)
        return self.form.family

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

    def doubts(self) -> tuple[Finding, ...]:
        if not self.u[0].imag.any():
            return ()
        text = "With complex singularities χ² has many minima. This is the lowest that was found."
        return (Finding.note("unproven-minimum", text),)

    def has_atom_at(self, position: float) -> Mask:
        """The fits with an atom in use at u = `position`."""
        return ((self.amplitude != 0) & (self.u == position)).any(axis=1)

    def evaluate(self, q2: Floats, rows: slice = slice(None)) -> Floats:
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

    def evaluate_each(self, rows: Integers, q2: Floats) -> Floats:
        """y of the fits `rows`, each at its own row of `q2` and short of any branch point."""
        atoms = np.zeros(q2.shape)
        for amplitude, u in zip(self.amplitude[rows].T, self.u[rows].T, strict=True):
            real = np.flatnonzero((amplitude != 0) & (u.imag == 0))
            atoms[real] += amplitude[real, None].real * self.family.atom(
                u[real, None].real * q2[real]
            )
            # The other atom of a pair gives the conjugate.
            pair = np.flatnonzero(u.imag > 0)
            atoms[pair] += (
                2 * (amplitude[pair, None] * self.family.atom(u[pair, None] * q2[pair])).real
            )
        return self.family.curve(q2, self.f[rows, None], self.edge[rows, None], atoms)

    def is_singular_before(self, q2: float) -> Mask:
        """The fits with a pole or a branch point at space-like t, up to this Q²."""
        return (self.singular & (self.u.imag == 0) & (self.u.real < -1 / q2)).any(axis=1)


class AtomFamily(Family[AtomTerms]):
    """A family whose atom has one of the kernels' shapes. Its kind of `singularity` is named."""

    shape: int
    singularity: str
    # Parameters that every form has besides its atoms and its linear term.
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

    def prepare(self, forms: Sequence[Form], setup: Setup) -> tuple[Solver, dict[Form, Terms]]:
        levels = 1 + max(map(self.level, forms))
        u, weights = setup.reference

        def attempt(projection: Projection) -> tuple[Solver, dict[Form, Terms]]:
            reference = 1 / (1 + np.outer(projection.nodes, u)) @ weights
            problem = make_problem(setup, projection, reference, self.shape, self.atom, levels)
            pole = None
            if self.shape == CUT and levels > 2:
                pole = make_problem(setup, projection, reference, POLE, pole_atom, 3)
            basis, unit = projection.basis, reference.max()
            solver = Ladder(self, tuple(forms), levels, problem, pole, basis, unit)
            return solver, solver.solve(setup.white[None, :])

        if setup.constraints.name != "free":
            solver, fits = attempt(setup.smooth)
            # Data unlike any Δα_had can drive β beyond the curves that the projection holds.
            if all(_agrees(terms, setup) for terms in fits.values()):
                return solver, fits
        return attempt(setup.whole)

    def limits(self, terms: AtomTerms, data: DataSet, constraints: Constraints) -> dict[str, Mask]:
        low, high = position_limits(data, self.shape, constraints)
        name = self.singularity
        if constraints.name == "free":
            where = "at the last point" if low != -high else "at t = 0"
            return {
                f"a {name} runs into t = 0": terms.has_atom_at(high),
                f"a {name} stops {where}": terms.has_atom_at(low),
            }
        nearest = "the least t allowed" if constraints.name == "paper" else "the threshold"
        at_threshold = {f"a {name} at {nearest}": terms.has_atom_at(high)}
        return at_threshold | self.own_limits(terms, constraints)

    @abstractmethod
    def own_limits(self, terms: AtomTerms, constraints: Constraints) -> dict[str, Mask]:
        """The limits besides the threshold, under constraints that are not `free`."""


@dataclass(frozen=True, eq=False)
class Ladder:
    """The kernels' fit of all of a family's forms up to `levels`, each from those below it."""

    family: AtomFamily
    forms: tuple[Form, ...]
    levels: int
    problem: Problem
    pole: Problem | None  # that of P1/1, for the D-Logs, which contain it
    basis: Floats
    unit: float  # the g that the problem counts in

    @property
    def cost(self) -> int:
        p = self.problem
        return (
            (1 + p.routine_starts) * self.levels**2 * int(np.diff(p.spans).sum() + 8 * p.nodes.size)
        )

    def solve(self, white: Floats) -> dict[Form, Terms]:
        states = np.zeros((len(white), self.levels), STATE)
        if self.pole is not None:
            poles = np.zeros((len(white), 3), STATE)
            self._climb(self.pole, white, poles)
            states[:, 2] = _as_cut(poles[:, 2], self.problem)
        self._climb(self.problem, white, states)
        return {form: self._terms(form, states[:, self.family.level(form)]) for form in self.forms}

    def _climb(self, problem: Problem, white: Floats, states: np.ndarray) -> None:
        spare, rest = np.zeros(SPARES, STATE), np.empty(white.shape[1])
        problem = Problem._make(map(_writable, problem))
        basis, white = _writable(self.basis), np.ascontiguousarray(white)
        load_kernels().fit_rows(problem, Work.of(problem), white, basis, rest, spare, states)

    def _terms(self, form: Form, states: np.ndarray) -> AtomTerms:
        atoms = slice(FIRST_ATOM, FIRST_ATOM + self.family.level(form) // 2)
        amplitude, u = states["amplitude"][:, atoms], states["u"][:, atoms]
        if self.problem.signed:
            amplitude, u = _unfold_pairs(amplitude, u, states["pairs"])
        unit = 1.0 if self.problem.shape == CUT else self.unit
        amplitude, u = unit * amplitude, np.where(amplitude == 0, 0, u)
        order = np.argsort(np.where(amplitude == 0, 1, -np.abs(u)), axis=1, kind="stable")
        rows = np.arange(len(u))[:, None]
        # On data with no signal a D-Log can run off to f = 0 or ∞, and has no minimum.
        log_f = np.clip(states["amplitude"][:, CONSTANT], -_WIDEST_LOG_F, _WIDEST_LOG_F)
        finite = np.isfinite(states["chi2"]) & (np.abs(log_f) < _WIDEST_LOG_F)
        return AtomTerms(
            form,
            chi2=states["chi2"].copy(),
            converged=(states["converged"] != 0) & finite,
            f=self.unit * np.exp(log_f),
            edge=unit * states["amplitude"][:, EDGE],
            amplitude=amplitude[rows, order],
            u=u[rows, order],
        )


def pole_atom(z: np.ndarray) -> np.ndarray:
    """A Padé's atom, which a D-Log's search also starts from."""
    return 1 / (1 + z)


def _as_cut(poles: np.ndarray, cut: Problem) -> np.ndarray:
    """Fits of P1/1 as D1/2 with γ = 1. One that is no such D-Log gets an infinite χ²."""
    states, weight = poles.copy(), poles["amplitude"][:, FIRST_ATOM]
    allowed = (weight >= 0) & (poles["u"][:, FIRST_ATOM] >= cut.u_low[2, 0])
    states["chi2"][~allowed] = np.inf
    states["amplitude"][:, CONSTANT] = np.log(np.maximum(weight, np.exp(-_WIDEST_LOG_F / 2)))
    states["amplitude"][:, FIRST_ATOM] = 1
    return states


def _writable(value: Any) -> Any:
    """Arrays can reach a worker read-only, which is another type to the compiled code."""
    return value.copy() if isinstance(value, np.ndarray) and not value.flags.writeable else value


def _unfold_pairs(amplitude: Floats, u: Floats, pairs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """From a·Re h + b·Im h at one complex position to two conjugate atoms."""
    amplitudes, positions = amplitude.astype(complex), u.astype(complex)
    for i in range(0, u.shape[1] - 1, 2):
        rows = pairs > i // 2
        amplitudes[rows, i] = (amplitude[rows, i] - 1j * amplitude[rows, i + 1]) / 2
        positions[rows, i] = u[rows, i] + 1j * u[rows, i + 1]
        amplitudes[rows, i + 1] = amplitudes[rows, i].conj()
        positions[rows, i + 1] = positions[rows, i].conj()
    return amplitudes, positions


def _agrees(terms: Terms, setup: Setup) -> bool:
    chi2 = setup.chi2_of(terms.evaluate)
    return bool(abs(chi2 - terms.chi2[0]) <= 1e-4 + 1e-6 * chi2)
