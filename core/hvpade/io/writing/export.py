"""One result in every format."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property

from ..._base import BadInputError, Estimate, check_array, csv_table
from ...inference import Envelope, Fits, SeriesApproximants, envelope
from ...physics import check_x_max
from ...studies import Study
from .curves import curves_csv
from .data_sets import data_csv
from .records import Record, add_tail, fits_record, series_record, study_record
from .result_tables import provenance, results_csv, results_latex
from .strict_json import json_text, plain

FILE_NAMES = ("results.json", "results.csv", "results.tex", "curves.csv", "data.csv", "toys.csv")


@dataclass(frozen=True, eq=False)
class Export:
    """The result of `fit`, `study` or `from_series` at one x_max, as text; see `write`."""

    result: Fits | Study | SeriesApproximants
    x_max: float = 1.0
    _: KW_ONLY
    delta_chi2: float = 1.0
    threshold: float | None = None
    tail: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.result, Fits | Study | SeriesApproximants):
            raise BadInputError(
                f"This {type(self.result).__name__} cannot be written. "
                "Give what fit, study, from_series or read returns."
            )
        self.__dict__.update(x_max=check_x_max(self.x_max))
        check_tail(self.tail, self.x_max)

    @cached_property
    def envelope(self) -> Envelope | None:
        """The envelope of the fitted data; None for a study or a series."""
        if not isinstance(self.result, Fits):
            return None
        usual = self.result.constraints.bounds.threshold
        threshold = usual if self.threshold is None else self.threshold
        return envelope(self.result.data, delta_chi2=self.delta_chi2, threshold=threshold)

    @cached_property
    def record(self) -> Record:
        """Every number and word, in JSON's own types."""
        if isinstance(self.result, Fits):
            assert self.envelope is not None
            record = fits_record(self.result, self.envelope, self.x_max)
        elif isinstance(self.result, Study):
            record = study_record(self.result, self.x_max)
        else:
            record = series_record(self.result, self.x_max)
        if self.tail is not None:
            add_tail(record, *self.tail)
        return plain(record)

    def json(self) -> str:
        """The record, as `--json` prints it."""
        return json_text(self.record)

    def csv(self) -> str:
        """One row for each result."""
        return results_csv(self.record)

    def latex(self) -> str:
        """A table for print."""
        return results_latex(self.record)

    def curves(self) -> str:
        """Curves and bands as CSV."""
        return curves_csv(self.result, self.envelope, provenance(self.record))

    def toys(self) -> str:
        """A study's distributions as CSV, one row for each toy."""
        assert isinstance(self.result, Study)
        columns: dict[str, Iterable[float]] = {"toy": range(self.result.toys)}
        for name, fits in self.result.items():
            columns |= {f"{name} a_mu": fits.values(self.x_max), f"{name} chi2": fits.chi2}
        comments = [*provenance(self.record), "a_mu is in units of 1e-11."]
        return csv_table(list(columns), zip(*columns.values(), strict=True), comments)

    def files(self) -> dict[str, str]:
        """All of these and the data set, by the name of their file."""
        texts = [self.json(), self.csv(), self.latex(), self.curves()]
        if isinstance(self.result, Fits | Study):
            data = self.result.data if isinstance(self.result, Fits) else self.result.exact
            texts.append(data_csv(data))
        if isinstance(self.result, Study):
            texts.append(self.toys())
        return dict(zip(FILE_NAMES, texts, strict=False))


def check_tail(tail: tuple[float, float] | None, x_max: float) -> None:
    """Refuse a tail that is not a value and an error, or that would be counted twice."""
    if tail is None:
        return
    if check_array("The tail", tail).shape != (2,):
        raise BadInputError("The tail is not two numbers. Give its value and its error.")
    Estimate(None).with_tail(*tail)
    if x_max == 1:
        raise BadInputError("At x_max = 1 there is no tail to add. Give the x_max where it starts.")
