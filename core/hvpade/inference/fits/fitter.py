"""Fit chosen forms to a data set, or to many that share its points and errors."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..._base import MAX_FIT_PARAMETERS, MAX_FREE_FIT_ROWS, BadInputError, Floats
from ...data import Covariance, DataSet
from ...forms import Constraints, Effort, Form, Setup, Solver, Terms


@dataclass(frozen=True, eq=False)
class Fitter:
    """Each family's solver, prepared once. It is small, and can be sent to a worker."""

    forms: tuple[Form, ...]
    solvers: tuple[Solver, ...]
    white: Floats  # the data themselves, whitened

    @staticmethod
    def prepare(
        data: DataSet,
        covariance: Covariance,
        forms: Sequence[Form],
        constraints: Constraints,
        effort: Effort,
    ) -> tuple["Fitter", dict[Form, Terms]]:
        """The fitter for `data`, and its fits to the data themselves."""
        _check_request(data, forms, constraints)
        setup = Setup(data, covariance, constraints, effort.under(constraints))
        solvers, fits = [], dict[Form, Terms]()
        for family in dict.fromkeys(form.family for form in forms):
            solver, own = family.prepare([form for form in forms if form.family == family], setup)
            solvers.append(solver)
            fits |= own
        return Fitter(tuple(forms), tuple(solvers), setup.white), fits

    @property
    def cost(self) -> int:
        """A rough count of the arithmetic in fitting one data set."""
        return sum(solver.cost for solver in self.solvers)

    def solve(self, white: Floats) -> dict[Form, Terms]:
        """Fit every form to each row of whitened data."""
        return {form: terms for each in self.solvers for form, terms in each.solve(white).items()}


def _check_request(data: DataSet, forms: Sequence[Form], constraints: Constraints) -> None:
    for form in forms:
        form.family.check_fittable(form)
        if form.parameters > MAX_FIT_PARAMETERS:
            raise BadInputError(
                f"{form.name} has {form.parameters} parameters; the limit for a fit is "
                f"{MAX_FIT_PARAMETERS}. Choose a lower order."
            )
        if form.parameters > len(data):
            raise BadInputError(
                f"{form.name} has {form.parameters} parameters but the data have only "
                f"{len(data)} point{'s' * (len(data) > 1)}. "
                f"Give more points{', or choose a lower order' * (len(data) > 1)}."
            )
    if constraints.name == "free" and len(data) > MAX_FREE_FIT_ROWS:
        raise BadInputError(
            f"Free fits take at most {MAX_FREE_FIT_ROWS:,} points, and these data have "
            f"{len(data):,}. Narrow the x range, or use the physical constraints."
        )
