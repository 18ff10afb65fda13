"""What `hvpade fit` is asked for: from flags and a data file, or from a saved analysis."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from hvpade import Bounds, Constraints, DataSet, InputError, Observable, Truth
from hvpade._base import BadInputError, Finding
from hvpade.forms import DEFAULT_FORMS, forms_for
from hvpade.inference import check_delta_chi2
from hvpade.io import named_observables, read
from hvpade.physics import BOUNDS_NAMES, DalphaAt

from ..settings import Settings
from ..settings.analysis import FORMAT, open_analysis
from ..settings.fit import MAX_FREE_REPLICAS
from ..settings.inputs import (
    bounds_of,
    constraints_of,
    data_of,
    known_truth,
    quantity_of,
    replicas_of,
    tail_of,
)
from .options import chosen_bounds, chosen_constraints
from .parsing import typed_flags
from .reading import CHOICE_FLAGS, choices_in, naming_flags

_ABOUT_FILES = {*CHOICE_FLAGS, "by_rate", "cov", "x_range", "outside", "outside_cov"}
_NOT_SETTINGS = {"observables", "exclude", "exclusion_toys", "budget", "coverage", "calibrate"}
_ABOUT_BOUNDS = {"bounds", "bounds_tolerance", "bounds_free"}


@dataclass(frozen=True)
class FitRequest:
    """The arguments of a fit and of its export. `saved` is the analysis that they came from."""

    data: DataSet
    approximants: tuple[str, ...]
    constraints: Constraints
    replicas: int
    seed: int
    x_max: float
    delta_chi2: float
    threshold: float | None
    tail: tuple[float, float] | None
    bounds: Bounds
    observables: dict[str, Observable]
    saved: Settings | None = None

    @staticmethod
    def from_flags(file: Path, flags: dict[str, Any]) -> "FitRequest":
        if _is_analysis(file):
            return _reopened(file, flags)
        named = DEFAULT_FORMS if flags["approximants"] is None else flags["approximants"]
        forms, data = forms_for(named, _read_data(file, flags))
        limits = chosen_constraints(flags)
        usual = MAX_FREE_REPLICAS if limits.name == "free" else Settings.replicas
        return FitRequest(
            data,
            tuple(form.name for form in forms),
            limits,
            usual if flags["replicas"] is None else flags["replicas"],
            flags["seed"],
            flags["x_max"],
            check_delta_chi2(flags["delta_chi2"]),
            flags["threshold"],
            flags["tail"],
            chosen_bounds(flags, limits.bounds.threshold),
            named_observables(flags["observables"] or ()),
        )

    @staticmethod
    def from_settings(settings: Settings) -> "FitRequest":
        """What the dashboard computes for `settings`."""
        limits, is_a_mu = constraints_of(settings), settings.observable == "a_mu"
        return FitRequest(
            data_of(settings),
            settings.approximants,
            limits,
            replicas_of(settings),
            settings.seed,
            settings.x_max,
            settings.delta_chi2,
            settings.threshold,
            tail_of(settings),
            bounds_of(settings.changed(threshold=limits.bounds.threshold)),
            named_observables(() if is_a_mu else quantity_of(settings)),
            settings,
        )

    @property
    def truth(self) -> Truth | None:
        """The truth behind the data, where an analysis knows it."""
        return None if self.saved is None else known_truth(self.saved)

    def as_settings(self, flags: dict[str, Any]) -> Settings:
        """The analysis that opens with the same numbers."""
        if self.saved:
            return self.saved
        values = {
            name: getattr(self, name) for name in ("approximants", "replicas", "seed", "x_max")
        }
        values |= {"delta_chi2": self.delta_chi2, "p22_floor": self.constraints.p22_floor}
        values |= {} if self.threshold is None else {"threshold": self.threshold}
        values |= dict(zip(("tail", "tail_error"), self.tail or (), strict=False))
        values |= _bounds_settings(self.bounds, flags)
        try:
            settings = Settings(
                source="file", data=self.data, constraints=self.constraints.name, **values
            )
        except InputError as error:
            raise BadInputError(f"An analysis cannot hold this. {error}") from None
        settings = _with_observable(settings, self.observables)
        if replicas_of(settings) != self.replicas:
            raise BadInputError(
                f"An analysis has {MAX_FREE_REPLICAS} replicas under free. Leave out --replicas."
            )
        if constraints_of(settings) != self.constraints:
            raise BadInputError("An analysis has no threshold under paper. Leave out --threshold.")
        return settings


def _bounds_settings(bounds: Bounds, flags: dict[str, Any]) -> dict[str, Any]:
    """A preset by its name where the page's controls reach it, and any other bounds whole."""
    values = {name: flags[name] for name in _ABOUT_BOUNDS}
    values["bounds"] = bounds.name
    if flags["bounds"].lower() in BOUNDS_NAMES:
        with suppress(InputError):
            if bounds_of(Settings(threshold=bounds.threshold, **values)) == bounds:
                return values
    return dict.fromkeys(_ABOUT_BOUNDS) | {"bounds": "file", "bounds_table": bounds}


def _with_observable(settings: Settings, observables: dict[str, Observable]) -> Settings:
    """The page shows one observable, and completes none but a_μ with a tail."""
    if len(observables) == 1 and not tail_of(settings):
        (only,) = observables.values()
        with suppress(InputError):
            if isinstance(only, DalphaAt):
                return settings.changed(observable="dalpha", observable_q2=only.q2)
            return settings.changed(observable=only.name)
    return settings


def _is_analysis(file: Path) -> bool:
    # A pipe can be read only once, so that is left to the reader.
    if not file.is_file():
        return False
    with file.open("rb") as opened:
        start = opened.read(2000).replace(b"\0", b"")
    return f'"{FORMAT}"'.encode() in start


def _reopened(file: Path, flags: dict[str, Any]) -> FitRequest:
    typed = {name: flag for name, flag in typed_flags().items() if name in flags}
    if misplaced := sorted(typed.keys() & _ABOUT_FILES):
        raise BadInputError(
            f"{file} is an analysis, which holds its own data. Leave out {typed[misplaced[0]]}."
        )
    if typed.keys() & _ABOUT_BOUNDS and "bounds" not in typed:
        raise BadInputError(f"{typed[min(typed.keys() & _ABOUT_BOUNDS)]} needs --bounds. Add it.")
    changes = {name: flags[name] for name in typed.keys() - _ABOUT_BOUNDS - _NOT_SETTINGS}
    if "tail" in changes:
        changes["tail"], changes["tail_error"] = changes["tail"]
    with naming_flags(file, {}):
        settings = open_analysis(file).changed(**changes)
    if "bounds" in typed:
        bounds = chosen_bounds(flags, constraints_of(settings).bounds.threshold)
        settings = settings.changed(**_bounds_settings(bounds, flags))
    with naming_flags(file, {}):
        request = FitRequest.from_settings(settings)
    if "observables" in typed:
        observables = named_observables(flags["observables"])
        saved = _with_observable(settings, observables)
        request = replace(request, observables=observables, saved=saved)
    # A tail that was typed is refused at x_max = 1, not passed over.
    return replace(request, tail=flags["tail"] or request.tail)


def _read_data(file: Path, flags: dict[str, Any]) -> DataSet:
    choices = choices_in(flags)
    with naming_flags(file, CHOICE_FLAGS):
        data = read(file, cov=flags["cov"], x_range=flags["x_range"], **choices)
    files, matrices = flags["outside"], flags["outside_cov"]
    if matrices and len(matrices) != len(files):
        raise BadInputError("Give one --outside FILE for each --outside-cov, in the same order.")
    for outside, cov in zip_longest(files, matrices):
        with naming_flags(outside, {}):
            points = read(outside, cov=cov)
        notes = [Finding.note("outside", f"Outside points: {len(points)} from {points.name}.")]
        notes += [note.about(points.name) for note in points.notes]
        data = data.with_outside(replace(points, notes=tuple(notes)))
    return data
