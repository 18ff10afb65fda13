"""Fit chosen forms to a data set, or to many that share its points and errors."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._base import MAX_FIT_PARAMETERS, MAX_FREE_FIT_ROWS, Floats, InputError
from ...data import DataSet, Projection, Weighting
from ...forms import FAMILIES, Constraints, Effort, Form, Terms, make_problem
from ...physics import Y_SCALE
from ...solver import CONSTANT, CUT, EDGE, FIRST_ATOM, SPARES, STATE, Problem, Work, load_kernels

_WIDEST_LOG_F = 200


@dataclass(frozen=True, eq=False)
class Fitter:
    """Everything that fits need, prepared once. It is small, and can be sent to a worker."""

    forms: tuple[Form, ...]
    problems: dict[str, Problem]
    basis: Floats
    unit: float  # the g that the problems count in
    white: Floats  # the data themselves, whitened

    @staticmethod
    def prepare(
        data: DataSet,
        weighting: Weighting,
        forms: Sequence[Form],
        constraints: Constraints,
        effort: Effort,
    ) -> tuple["Fitter", dict[Form, Terms]]:
        """The fitter for `data`, and its fits to the data themselves."""
        _check_request(data, forms, constraints)
        effort = effort.under(constraints)
        white = weighting.whiten(Y_SCALE * data.dalpha_had)
        u, weights = weighting.best_pole_sum(data)
        if not weights.any():
            u, weights = np.zeros(1), np.array([Y_SCALE * np.min(data.err / data.q2)])

        def attempt(projection: Projection) -> tuple[Fitter, dict[Form, Terms]]:
            reference = 1 / (1 + np.outer(projection.nodes, u)) @ weights
            problems = {
                name: make_problem(data, projection, reference, family, levels, constraints, effort)
                for name, family in FAMILIES.items()
                if (levels := _levels(forms, name))
            }
            fitter = Fitter(tuple(forms), problems, projection.basis, reference.max(), white)
            return fitter, fitter.solve(white[None, :])

        if constraints.name != "free":
            accuracy = max(10 * effort.tolerance / max(float(np.linalg.norm(white)), 1), 1e-14)
            fitter, fits = attempt(
                Projection.smooth(data, weighting, 1 / constraints.threshold, accuracy)
            )
            # Data unlike any Δα_had can drive β beyond the curves that the projection holds.
            if all(_agrees(terms, data, weighting, white) for terms in fits.values()):
                return fitter, fits
        return attempt(Projection.whole(data, weighting))

    @property
    def cost(self) -> int:
        """A rough count of the arithmetic in fitting one data set."""
        return sum(
            (1 + len(p.scatter))
            * _levels(self.forms, name) ** 2
            * int(np.diff(p.spans).sum() + 8 * p.nodes.size)
            for name, p in self.problems.items()
        )

    def solve(self, white: Floats) -> dict[Form, Terms]:
        """Fit every form to each row of whitened data."""
        fits = {}
        for name, problem in self.problems.items():
            states = np.zeros((len(white), _levels(self.forms, name)), STATE)
            spare, rest = np.zeros(SPARES, STATE), np.empty(white.shape[1])
            problem = Problem._make(map(_writable, problem))
            basis, white = _writable(self.basis), np.ascontiguousarray(white)
            load_kernels().fit_rows(problem, Work.of(problem), white, basis, rest, spare, states)
            for form in self.forms:
                if form.family == name:
                    fits[form] = self._terms(form, states[:, FAMILIES[name].level(form)])
        return {form: fits[form] for form in self.forms}

    def _terms(self, form: Form, states: np.ndarray) -> Terms:
        problem, level = self.problems[form.family], FAMILIES[form.family].level(form)
        atoms = slice(FIRST_ATOM, FIRST_ATOM + level // 2)
        amplitude, u = states["amplitude"][:, atoms], states["u"][:, atoms]
        if problem.signed:
            amplitude, u = _unfold_pairs(amplitude, u, states["pairs"])
        unit = 1.0 if problem.shape == CUT else self.unit
        # On data with no signal a D-Log can run off to f = 0 or ∞, and has no minimum.
        log_f = np.clip(states["amplitude"][:, CONSTANT], -_WIDEST_LOG_F, _WIDEST_LOG_F)
        finite = np.isfinite(states["chi2"]) & (np.abs(log_f) < _WIDEST_LOG_F)
        return Terms.tidied(
            form,
            f=self.unit * np.exp(log_f),
            edge=unit * states["amplitude"][:, EDGE],
            amplitude=unit * amplitude,
            u=u,
            chi2=states["chi2"].copy(),
            converged=(states["converged"] != 0) & finite,
        )


def _writable(value: Any) -> Any:
    """Arrays can reach a worker read-only, which is another type to the compiled code."""
    return value.copy() if isinstance(value, np.ndarray) and not value.flags.writeable else value


def _levels(forms: Sequence[Form], family: str) -> int:
    return max((FAMILIES[family].level(f) + 1 for f in forms if f.family == family), default=0)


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


def _agrees(terms: Terms, data: DataSet, weighting: Weighting, white: Floats) -> bool:
    q2, weights = data._sampling
    y = (weights * terms.evaluate(q2.ravel()).reshape(q2.shape)).sum(axis=1)
    chi2 = np.sum((white - weighting.whiten(y)) ** 2)
    return bool(abs(chi2 - terms.chi2[0]) <= 1e-4 + 1e-6 * chi2)


def _check_request(data: DataSet, forms: Sequence[Form], constraints: Constraints) -> None:
    for form in forms:
        if form.family != "qed" and (form.sequence is None or form.n < 1):
            raise InputError(
                f"{form.name} cannot be fitted. Choose a Padé with N = M or N = M+1, or a D-Log "
                "with N = M or M = N+1, and N ≥ 1."
            )
        if form.parameters > MAX_FIT_PARAMETERS:
            raise InputError(
                f"{form.name} has {form.parameters} parameters; the limit for a fit is "
                f"{MAX_FIT_PARAMETERS}. Choose a lower order."
            )
        if form.parameters > len(data):
            raise InputError(
                f"{form.name} has {form.parameters} parameters but the data have only "
                f"{len(data)} point{'s' * (len(data) > 1)}. "
                f"Give more points{', or choose a lower order' * (len(data) > 1)}."
            )
    if constraints.name == "free" and len(data) > MAX_FREE_FIT_ROWS:
        raise InputError(
            f"Free fits take at most {MAX_FREE_FIT_ROWS:,} points, and these data have "
            f"{len(data):,}. Narrow the x range, or use the physical constraints."
        )
