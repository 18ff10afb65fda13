"""A result with a hidden offset, which holds nothing else to tell the offset by."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..._base import BadInputError, Draws, Estimate, Finding, Progress, Table, number_text
from ...inference import Fits
from ...physics import Quantity, check_x_max, label_of
from .entries import Record, by_text, completed, estimate_of
from .export import Export
from .formats import Formats
from .offsets import blinded_record, check_phrase
from .result_tables import results_table
from .side_tables import closing_table, observable_tables


class Blinded(Formats, Draws):
    """The results of some fits, each with a hidden offset. `hvpade.blind` makes it.

    It holds neither the fits, nor the data, nor the phrase, so nothing that it prints, draws,
    writes or pickles has a true value. `hvpade.write` takes it.

    Attributes:
        x_max: that of its a_μ; 1 if a tail completes it.
        result: the recommended estimate of a_μ, in units of 1e-11.
        fits: each form's estimate, by name.
        ladder: the envelope's estimate under each rung of assumptions, by name.
        observables: the envelope's estimate of each other observable, by name.
        warnings: what casts doubt on all of them.

    Examples:
        >>> import hvpade
        >>> fits = hvpade.fit(hvpade.Experiment().toy(1), "P2/2", replicas=0)
        >>> list(hvpade.blind(fits, "a few words").ladder)
        ['none', 'high-energy', 'rho-free', 'measured']
    """

    def __init__(self, record: Record) -> None:
        self._record = record
        self.x_max: float = 1.0 if "tail" in record else record["x_max"]
        self.result: Estimate = completed(record["headline"])
        self.fits, self.ladder, self.observables = (
            {name: completed(entry) for name, entry in record[key].items()}
            for key in ("fits", "ladder", "observables")
        )
        self.warnings: tuple[Finding, ...] = tuple(record["warnings"])

    def summary(self) -> Table:
        """Each form's a_μ and the recommended one.

        Returns:
            A table for a terminal and a notebook, with its own `.latex()` and `.csv()`.
        """
        return results_table(self._record)

    def __repr__(self) -> str:
        return self.text().rstrip()

    def _repr_html_(self) -> str:
        return "".join(table._repr_html_() for table in self._shown())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    @property
    def _content(self) -> Record:
        return self._record

    def _printed(self) -> list[Table]:
        record = self._record
        tables = [self.summary(), self._ladder(), *observable_tables(record)]
        if "correlations" in record:
            tables.append(_correlations(record["correlations"]))
        if "budget" in record:
            tables.append(_budget(record))
        return tables

    def _shown(self) -> list[Table]:
        return [*self._printed(), closing_table(self._record)]

    def _ladder(self) -> Table:
        entries = self._record["ladder"]
        rows = [(name, found, entries[name]["assumes"]) for name, found in self.ladder.items()]
        notes = ((name, each) for name, found in self.ladder.items() for each in found.findings)
        return Table(
            "Ladder of assumptions, blinded: envelopes at Δχ² = {delta_chi2:g}, with no spectrum "
            "below {threshold:.4g} GeV²".format(**entries["none"]),
            ("bounds", label_of(self.x_max), "assumes"),
            rows,
            [found.level for found in self.ladder.values()],
            by_text(notes),
        )


def _correlations(found: Record) -> Table:
    pairs = zip(found["symbols"], found["matrix"], strict=True)
    rows = [(name, *(number_text(value, "z.3f") for value in row)) for name, row in pairs]
    warnings = estimate_of(found).findings
    return Table("Correlations over the envelope", ("", *found["symbols"]), rows, warnings=warnings)


def _budget(record: Record) -> Table:
    budget = record["budget"]
    rows = [
        (each["name"], number_text(each["adds"]), each["pull"] and estimate_of(each["pull"]))
        for each in [*budget["sources"], {"name": "total", "adds": budget["total"], "pull": None}]
    ]
    return Table(
        f"Error budget of {label_of(record['x_max'])}",
        ("source", "adds to the half-width", "pull in σ"),
        rows,
        lines=[record["envelope"]["assumption"]],
        warnings=estimate_of(budget).findings,
    )


def blind(
    fits: Fits,
    phrase: str,
    *,
    x_max: float = 1.0,
    delta_chi2: float = 1.0,
    threshold: float | None = None,
    tail: tuple[float, float] | None = None,
    observables: Quantity | Iterable[Quantity] = (),
    budget: bool | None = None,
    coverage: int = 0,
    calibrate: int = 0,
    progress: Progress | None = None,
) -> Blinded:
    """Hide the values of a result behind an offset, until the analysis is frozen.

    The offset of a_μ is Gaussian, with a width of 5% of a_μ. It depends on the phrase alone, so
    forms, bounds, cuts and data sets can be compared with their true differences and errors. To
    unblind, show `fits` itself. This is the hidden offset of Klein and Roodman (2005).

    Args:
        fits: what `fit` returns. Pass the call itself, so that no name holds the true values.
        phrase: a few words. The same ones always give the same offset.
        x_max: the upper end of the integral.
        delta_chi2: that of the envelope.
        threshold: that of the envelope, in GeV²; the default is that of the fits' bounds.
        tail: the value and error of the part of a_μ above `x_max`, in units of 1e-11.
        observables: others to give beside a_μ, or their names. Each is blinded too.
        budget: whether to give the error budget. By default, if there are systematics.
        coverage: how many toys of each truth `own_coverage` is measured on; 0 for none.
        calibrate: how many toys of each spectrum `calibrate` gets; 0 for none.
        progress: called with (toys done, toys) for each of those two.

    Returns:
        The `Blinded` result, to print, plot and write.

    Raises:
        BadInputError: if the bounds are so tight that they would give the offset away.

    Examples:
        >>> import hvpade
        >>> fits = hvpade.fit(hvpade.Experiment().toy(1), "P2/2", replicas=0, bounds="rho-free")
        >>> hidden, true = hvpade.blind(fits, "a few words").result, fits.headline().estimate
        >>> round(hidden.high - hidden.low) == round(true.high - true.low), hidden == true
        (True, False)
    """
    phrase = check_phrase(phrase)
    if not isinstance(fits, Fits):
        raise BadInputError(
            f"A {type(fits).__name__} cannot be blinded. Give what hvpade.fit returns, which has "
            "the envelope, the ladder and the budget too."
        )
    export = Export(
        fits,
        check_x_max(x_max),
        delta_chi2=delta_chi2,
        threshold=threshold,
        tail=tail,
        observables=observables,
        budget=budget,
        coverage=coverage,
        calibrate=calibrate,
        progress=progress,
    )
    return Blinded(blinded_record(export._content, phrase, export._named))


def check_folder(folder: str | os.PathLike[str]) -> None:
    """Refuse to put blinded files beside those of the same result unblinded."""
    if (Path(folder).expanduser() / "curves.csv").exists():
        raise BadInputError(f"{folder} holds results that are not blinded. Choose another folder.")
