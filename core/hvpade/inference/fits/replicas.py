"""The replicas of a fit. While the solver is being compiled, they are fitted when first read."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..._base import Finding, Progress, warns_of
from ...data import REPLICAS, Covariance, DataSet
from ...forms import MANY_FITS, Constraints, Form, Terms
from ...solver import is_compiling
from .batches import fit_noisy_copies
from .ensemble import Ensemble, undetermined
from .fitter import Fitter

REPLICAS_LOST = "replicas-lost"
INTERVALS_FOLLOW = (
    "Each form's own interval follows from its replicas, once the solver is compiled."
)


@dataclass(frozen=True, eq=False)
class _Request:
    data: DataSet
    covariance: Covariance
    forms: Sequence[Form]
    constraints: Constraints
    count: int
    seed: int

    def refit(self, progress: Progress | None = None) -> dict[Form, Ensemble]:
        data, constraints = self.data, self.constraints
        fitter, _ = Fitter.prepare(data, self.covariance, self.forms, constraints, MANY_FITS)
        terms = fit_noisy_copies(fitter, self.count, self.seed, REPLICAS, progress=progress)
        return {f: Ensemble(terms[f], data, constraints, resampled=True) for f in self.forms}

    @cached_property
    def ensembles(self) -> dict[Form, Ensemble]:
        """This raises the warnings that `fit` could not yet know of."""
        return warns_of(lambda found: losses_of(list(found.values())))(self.refit)()


class _Awaited(Ensemble):
    _request: _Request
    _form: Form

    def __init__(self, request: _Request, form: Form) -> None:
        unknown: Any = None
        super().__init__(unknown, request.data, request.constraints, resampled=True)
        del self.__dict__["terms"]
        self.__dict__.update(_request=request, _form=form)

    def __len__(self) -> int:
        return self._request.count

    @cached_property
    def terms(self) -> Terms:
        return self._request.ensembles[self._form].terms


def replica_ensembles(
    data: DataSet,
    covariance: Covariance,
    forms: Sequence[Form],
    constraints: Constraints,
    count: int,
    seed: int,
    progress: Progress | None,
) -> dict[Form, Ensemble]:
    """Each form's refits of `count` replicas. A caller who follows the progress gets them now."""
    request = _Request(data, covariance, forms, constraints, count, seed)
    if not count:
        return {}
    if progress is None and is_compiling():
        return {form: _Awaited(request, form) for form in forms}
    return request.refit(progress)


def is_awaited(replicas: Ensemble | None) -> bool:
    """Whether these are yet to be fitted, which reading any of their numbers will do."""
    return isinstance(replicas, _Awaited) and "ensembles" not in vars(replicas._request)


def losses_of(ensembles: Sequence[Ensemble | None]) -> list[Finding]:
    """A warning for each form that lost too many replicas."""
    return [
        Finding.warning(REPLICAS_LOST, f"Replicas of {each.warning}")
        for each in ensembles
        if each and each.warning and not undetermined(each.form, each.design)
    ]


def answer_first(replicas: Ensemble | None, answer: Callable[[], str]) -> None:
    """Log what is known already, if reading these replicas is about to wait for the compiler."""
    if is_awaited(replicas) and is_compiling():
        logging.getLogger("hvpade").warning("%s\n%s", answer(), INTERVALS_FOLLOW)
