"""The result of `fit`, `study` or `from_series` in every format."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from ..._base import (
    BadInputError,
    Progress,
    Table,
    check_array,
    csv_table,
    quietly,
    warnings_in,
)
from ...inference import (
    BoundsLadder,
    Budget,
    Correlations,
    Envelope,
    Fits,
    SeriesApproximants,
    check_delta_chi2,
    correlations,
    envelope,
    ladder,
)
from ...physics import (
    BOUNDS_NAMES,
    Bounds,
    Observable,
    Quantity,
    Truth,
    as_observable,
    check_x_max,
)
from ...studies import Calibration, OwnCoverage, Study, calibrate, own_coverage
from . import envelope_records as parts
from .curves import curves_csv
from .data_sets import data_csv, measured_csv
from .entries import Record
from .formats import FORMATS, Formats
from .options import check_tail, check_toys, named_observables
from .records import add_tail, fits_record, series_record, study_record
from .result_tables import doubts_on_forms, general_warnings, results_table
from .side_tables import closing_table, hybrid_table, observable_tables, tail_table

FILE_NAMES = (
    *(f"results{suffix}" for suffix in FORMATS),
    *("curves.csv", "data.csv", "measured.csv", "toys.csv"),
)
_ONLY_FOR_FITS = ("exclude", "exclusion_toys", "budget", "coverage", "calibrate")


@dataclass(frozen=True, eq=False)
class Export(Formats):
    """A result at one x_max, with all that was asked of it; `write` describes the arguments.

    An observable in place of `x_max` is one more of the `observables`.
    `envelopes` solves a study's envelopes though it has no bounds, and `truth` is shown beside
    fits. `progress` is called for the toys of each part.
    """

    result: Fits | Study | SeriesApproximants
    x_max: float = 1.0
    _: KW_ONLY
    delta_chi2: float = 1.0
    threshold: float | None = None
    tail: tuple[float, float] | None = None
    observables: Quantity | Iterable[Quantity] = ()
    exclude: float | Sequence[float] = ()
    exclusion_toys: int = 0
    budget: bool | None = None
    coverage: int = 0
    calibrate: int = 0
    envelopes: bool = False
    truth: Truth | None = None
    progress: Progress | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.result, Fits | Study | SeriesApproximants):
            raise BadInputError(
                f"This {type(self.result).__name__} cannot be written. "
                "Give what fit, study, from_series or read returns."
            )
        x_max, observables = self.x_max, named_observables(self.observables)
        if isinstance(x_max, str | Observable):
            x_max, observables = 1.0, named_observables(x_max) | observables
        self.__dict__.update(
            x_max=check_x_max(x_max),
            observables=observables,
        )
        check_tail(self.tail, self.x_max)
        toys = self.exclusion_toys, self.coverage, self.calibrate
        self.__dict__.update(exclude=check_toys(self.exclude, self.tail, *toys))
        for name in () if isinstance(self.result, Fits) else _ONLY_FOR_FITS:
            if getattr(self, name):
                raise BadInputError(f"{name} applies to what fit returns. Leave it out.")

    @cached_property
    def envelope(self) -> Envelope | None:
        """The envelope of the fitted data; None for a study or a series."""
        if not isinstance(self.result, Fits):
            return None
        fits, bounds = self.result, self.result.bounds
        if self.threshold not in (None, bounds.threshold):
            bounds = _with_threshold(bounds, self.threshold)
        if (bounds, check_delta_chi2(self.delta_chi2)) == (fits.bounds, fits._envelope.delta_chi2):
            return fits._envelope
        with quietly():
            return envelope(fits.data, delta_chi2=self.delta_chi2, bounds=bounds)

    @cached_property
    def ladder(self) -> BoundsLadder:
        """The fitted data under each preset, and under the chosen bounds."""
        own = self._allowed
        with quietly():
            rungs = ladder(own.data, delta_chi2=own.delta_chi2, bounds=own.bounds)
        # The chosen one may have run its toys already.
        shared = {name: own if rung.bounds == own.bounds else rung for name, rung in rungs.items()}
        return replace(rungs, _results=shared)

    def computed(self) -> "Export":
        """The same, with all of its toys run."""
        assert self._content
        return self

    def curves(self) -> str:
        """Curves and bands as CSV."""
        doubts = [f"Warning: {doubt}" for doubt in doubts_on_forms(self._content)]
        return curves_csv(self.result, self.envelope, [*self._provenance(), *doubts])

    def toys(self) -> str:
        """A study's distributions as CSV, one row for each toy."""
        assert isinstance(self.result, Study)
        study = self.result
        columns: dict[str, Iterable[float]] = {"toy": range(study.toys)}
        for name, fits in study.items():
            columns |= {f"{name} a_mu": fits.values(self.x_max), f"{name} chi2": fits.chi2}
            columns |= {f"{name} {key}": fits.values(each) for key, each in self._named.items()}
        if "envelope" in self._content:
            for key, quantity in ({"a_mu": self.x_max} | self._named).items():
                found = study.envelope(quantity, delta_chi2=self.delta_chi2)
                name = f"envelope {key}"
                columns |= {name: found.value, f"{name} low": found.low, f"{name} high": found.high}
        units = {"a_mu": "1e-11"} | {key: each.unit for key, each in self._named.items()}
        said = " ".join(f"{key} is in units of {unit or 1}." for key, unit in units.items())
        rows = zip(*columns.values(), strict=True)
        return csv_table(list(columns), rows, [*self._provenance(), said])

    def files(self) -> dict[str, str]:
        """Every format, the curves and the data set, by the name of their file."""
        files = super().files() | {"curves.csv": self.curves()}
        if isinstance(self.result, Fits | Study):
            data = self.result.data if isinstance(self.result, Fits) else self.result.exact
            files["data.csv"] = data_csv(data)
            if data.beam_energy and not data.outside.all():
                # Not every set of bins can be told by the measured variable.
                with suppress(BadInputError):
                    files["measured.csv"] = measured_csv(data)
        if isinstance(self.result, Study):
            files["toys.csv"] = self.toys()
        return files

    @property
    def _named(self) -> dict[str, Observable]:
        assert isinstance(self.observables, dict)
        return self.observables

    @property
    def _allowed(self) -> Envelope:
        assert self.envelope is not None
        return self.envelope

    @cached_property
    def _content(self) -> Record:
        with quietly():
            if isinstance(self.result, Fits):
                record = self._of_fits(self.result)
            elif isinstance(self.result, Study):
                record = self._of_study(self.result)
            else:
                record = series_record(self.result, self.x_max)
                record["observables"] = {
                    key: parts.beside_truth(self.result, each) for key, each in self._named.items()
                }
        if self.tail is not None:
            add_tail(record, *self.tail)
        return record

    def _of_fits(self, fits: Fits) -> Record:
        record, allowed, rungs = fits_record(fits, self.x_max), self._allowed, self.ladder
        chosen = next(name for name, rung in rungs.items() if rung is allowed)
        record["ladder"] = {name: parts.rung_entry(rungs, name, self.x_max) for name in rungs}
        record["envelope"] = dict(record["ladder"][chosen])
        record["conflict"] = parts.conflict_record(allowed)
        record["exclusions"] = parts.published_exclusions(allowed) if self.x_max == 1 else []
        record["exclusions"] += map(self._exclusion, check_array("exclude", self.exclude).tolist())
        record["observables"] = parts.fitted_observables(fits, rungs, chosen, self._named)
        warnings = [*fits.data.notes, *fits.warnings, *allowed.warnings]
        if self._correlations:
            record["correlations"] = parts.correlations_record(self._correlations)
        if self._budget:
            record["budget"] = parts.budget_record(self._budget, self.x_max)
            warnings += self._budget.warnings
        if self.coverage:
            record["own_coverage"] = parts.coverage_record(self._coverage)
        if self.calibrate:
            record["calibrated"] = parts.calibrated_record(self._calibration)
            warnings += self._calibration.warnings
        return record | {"warnings": warnings_in(warnings)}

    def _of_study(self, study: Study) -> Record:
        def envelopes(quantity: Quantity, key: str) -> Record:
            found = study.envelope(quantity, delta_chi2=self.delta_chi2, progress=self.progress)
            return parts.toy_envelopes(study, found, self.delta_chi2, key)

        record = study_record(study, self.x_max)
        if self.envelopes or self._named or study.bounds.ranges:
            record["envelope"] = envelopes(self.x_max, "a_mu")
        record["observables"] = {
            name: envelopes(each, "value") | parts.beside_truth(study, each)
            for name, each in self._named.items()
        }
        return record

    def _exclusion(self, value: float) -> Record:
        """A value of a_μ as the result gives it: with the tail, if there is one."""
        assert isinstance(self.result, Fits)
        tail, error = self.tail or (0.0, 0.0)
        found = self._allowed.exclusion(
            value - tail,
            self.x_max,
            error=error,
            toys=self.exclusion_toys,
            seed=self.result.seed,
            progress=self.progress,
        )
        return parts.exclusion_entry(self._allowed, replace(found, value=value))

    @cached_property
    def _correlations(self) -> Correlations | None:
        listed = dict.fromkeys([as_observable(self.x_max), *self._named.values()])
        return correlations(self._allowed, listed) if len(listed) > 1 else None

    @cached_property
    def _budget(self) -> Budget | None:
        data = self._allowed.data
        has_sources = bool(data.systematics or data.normalisation.size)
        wanted = has_sources if self.budget is None else self.budget
        return Budget(self._allowed) if wanted else None

    @cached_property
    def _coverage(self) -> OwnCoverage:
        assert isinstance(self.result, Fits)
        toys, seed = self.coverage, self.result.seed
        return own_coverage(self._allowed, self.x_max, toys=toys, seed=seed, progress=self.progress)

    @cached_property
    def _calibration(self) -> Calibration:
        assert isinstance(self.result, Fits)
        toys, seed = self.calibrate, self.result.seed
        return calibrate(self._allowed, self.x_max, toys=toys, seed=seed, progress=self.progress)

    def _side_tables(self) -> list[Table]:
        tables = list(observable_tables(self._content))
        if not isinstance(self.result, Fits):
            return tables
        tables.insert(0, self.ladder.summary(self.x_max))
        if self.x_max == 1:
            tables.insert(1, self._allowed.exclusions())
        if self._correlations:
            tables.append(self._correlations.summary())
        if self._budget:
            tables.append(self._budget.summary(self.x_max))
        if self.coverage:
            tables.append(self._coverage.summary())
        if self.calibrate:
            tables.append(self._calibration.summary())
        return tables

    def _printed(self) -> list[Table]:
        return [results_table(self._content), *self._side_tables()]

    def _shown(self) -> list[Table]:
        record = self._content
        # The closing table says more than the summary's own conclusion.
        first = replace(self.result.summary(self.x_max), conclusion="")
        # Warnings on the inputs go to the top, with those on the result.
        doubts = tuple(dict.fromkeys([*first.warnings, *general_warnings(record)]))
        lines = [line for line in first.lines if line not in doubts]
        tables = [replace(first, lines=lines, warnings=doubts)]
        if isinstance(self.result, Study):
            tables.append(hybrid_table(record))
        if self.tail:
            tables.append(tail_table(record))
        tables += self._side_tables()
        if "envelope" in record:
            tables.append(closing_table(record, self.truth))
        return tables


def _with_threshold(bounds: Bounds, threshold: float) -> Bounds:
    """A preset is made again, as the threshold decides which of its ranges apply."""
    name = bounds.name
    if name in BOUNDS_NAMES and bounds == Bounds.named(name, threshold=bounds.threshold):
        return Bounds.named(name, threshold=threshold)
    return replace(bounds, threshold=threshold)
