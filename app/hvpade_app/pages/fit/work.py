"""What the Fit tab computes. Each function with a `progress` can be handed to `View.later`."""

from dataclasses import replace
from functools import lru_cache

from hvpade import Constraints, DataSet, Truth
from hvpade._base import Progress
from hvpade.inference import Envelope, Fits, envelope, fit
from hvpade.physics import Bounds

from ...figures.fit_scene import Bands, Pinned, completed, edges_of
from ...settings import Settings
from ...settings.inputs import (
    bounds_of,
    constraints_of,
    data_of,
    is_simulated,
    quantity_of,
    study_bounds,
    tail_of,
)


def labels_of(data: DataSet) -> object:
    """What tells apart data sets whose numbers are equal."""
    return data.name, data.notes, tuple(data.systematics), data.beam_energy, data.variable


@lru_cache(maxsize=12)
def envelope_of(data: DataSet, delta_chi2: float, bounds: Bounds) -> Envelope:
    """The same object for the same arguments, so that it remembers what it has solved."""
    return envelope(data, delta_chi2=delta_chi2, bounds=bounds)


def central_fits(
    data: DataSet,
    _labels: object,
    names: tuple[str, ...],
    limits: Constraints,
    bounds: Bounds | str,
    progress: Progress,
) -> Fits:
    """The fits, with no replicas."""
    return fit(data, names, constraints=limits, bounds=bounds, replicas=0, progress=progress)


def bands(
    fits: Fits,
    allowed: Envelope,
    rungs: dict[str, Envelope],
    truth: Truth | None,
    progress: Progress,
) -> Bands:
    """The envelopes point by point."""
    return Bands.of(fits, allowed, rungs, truth)


def with_replicas(fits: Fits, replicas: int, seed: int, progress: Progress) -> Fits:
    """The same fits again, with their replicas."""
    return fit(
        fits.data,
        list(fits),
        constraints=fits.constraints,
        bounds=fits.bounds,
        replicas=replicas,
        seed=seed,
        progress=progress,
    )


def pause(_turn: object, progress: Progress) -> None:
    """No work: its result comes once the controls have come to rest."""


def twin_data(settings: Settings, data: DataSet, truth: Truth) -> DataSet:
    """The same points and errors without noise, or with noise if they have none."""
    if settings.source == "exact":
        return data_of(settings.changed(source="toy"))
    if is_simulated(settings):
        return data_of(settings.changed(source="exact"))
    return replace(data, dalpha_had=data.predict(truth))


def twin_fits(
    data: DataSet, names: tuple[str, ...], limits: Constraints, progress: Progress
) -> Fits:
    """The fits of `twin_data`."""
    return fit(data, names, constraints=limits, replicas=0, progress=progress)


def pinned_result(settings: Settings, progress: Progress) -> Pinned:
    """The result of other settings. It is an envelope's, so one form serves as well as all."""
    data, quantity = data_of(settings), quantity_of(settings)
    bounds, limits = study_bounds(settings), constraints_of(settings)
    fits = central_fits(data, None, settings.approximants[:1], limits, bounds, progress)
    edges = edges_of(envelope_of(data, settings.delta_chi2, bounds_of(settings)))
    return Pinned(completed(fits.of(quantity), tail_of(settings)), quantity, edges)
