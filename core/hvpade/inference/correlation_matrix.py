"""How observables move together when the data scatter."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._base import BadInputError, Draws, Finding, Floats, Mask, Table, number_text, warns_of
from ..physics import OBSERVABLE_NAMES, Observable, Quantity, as_observable
from .envelopes.result import Envelope

_FEWEST = 30
# Where the two kinds of correlation differ by more than this, a few samples set Pearson's.
_APART = 0.15


@dataclass(frozen=True, eq=False, repr=False)
class Correlations(Draws):
    """The correlations between observables, over replicas, over toys or across an envelope.

    Attributes:
        observables: those of the rows and columns.
        matrix: Pearson's coefficients. They are NaN for an observable that was left out.
        ranks: Spearman's coefficients, which a long tail does not sway. None for an envelope.
        count: how many samples they are taken over. None for an envelope.
        source: what they are taken over.
        warnings: what casts doubt on them.

    Examples:
        >>> import hvpade
        >>> fit = hvpade.fit(hvpade.Experiment().exact(), "C2")["C2"]
        >>> print(hvpade.correlations(fit, ["a_mu", "slope"]).matrix[0, 1] > 0.5)
        True
    """

    observables: tuple[Observable, ...]
    matrix: Floats
    ranks: Floats | None
    count: int | None
    source: str
    warnings: tuple[Finding, ...]

    @staticmethod
    def among(
        observables: Iterable[Quantity],
        values: Floats,
        source: str = "samples",
        findings: Iterable[Finding] = (),
    ) -> "Correlations":
        """The correlations of any samples.

        An observable that over 1% of the samples lack is left out, since the rest are a selection.

        Args:
            observables: what each row of `values` is.
            values: one column for each sample, not finite where it has no value.
            source: the samples in a few words.
            findings: what is already known against them.

        Returns:
            The correlations.
        """
        listed, found = tuple(map(as_observable, observables)), list(findings)
        known = np.isfinite(values)
        values, known = (each[:, known.any(axis=0)] for each in (values, known))
        usable = known.sum(axis=1) >= max(0.99 * known.shape[1], 2)
        samples = values[:, known[usable].all(axis=0)]
        usable[usable] = [row.size > 1 and np.ptp(row) > 0 for row in samples[usable]]
        found += _left_out(listed, usable, f"diverging or not varying in the {source}")
        matrix, ranks = np.full((2, len(listed), len(listed)), np.nan)
        if usable.any():
            block, rows = np.ix_(usable, usable), samples[usable]
            matrix[block], ranks[block] = np.corrcoef(rows), np.corrcoef(list(map(_ranks, rows)))
        if samples.shape[1] < _FEWEST:
            text = (
                f"{samples.shape[1]} samples are too few for a correlation. Use {_FEWEST} or more."
            )
            found.append(Finding.warning("few-samples", text))
        elif (np.abs(matrix - ranks) > _APART).any():
            text = "The spread is far from Gaussian: compare `matrix` with the rank correlations."
            found.append(Finding.warning("not-gaussian", text))
        count = samples.shape[1]
        return Correlations(listed, matrix, ranks, count, f"{count:,} {source}", tuple(found))

    def summary(self) -> Table:
        """The coefficients, for a terminal, a notebook, CSV or LaTeX.

        Returns:
            A table of Pearson's coefficients.
        """
        symbols = [each.symbol for each in self.observables]
        rows = [
            (symbol, *(number_text(value, "z.3f") for value in row))
            for symbol, row in zip(symbols, self.matrix.tolist(), strict=True)
        ]
        title = f"Correlations over {self.source}"
        return Table(title, ("observable", *symbols), rows, warnings=self.warnings)

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


@warns_of(lambda found: found.warnings)
def correlations(result: Any, observables: Iterable[Quantity] = OBSERVABLE_NAMES) -> Correlations:
    """The correlations between observables, as the data of one result scatter.

    Those of a form with few parameters are near ±1, since the form ties the observables together.
    An envelope's assume no form, and come from the widths of sums: see `Envelope.correlations`.

    Args:
        result: a `Fit` with replicas, an `Ensemble`, or an `Envelope`. `Fits` stand for their
            envelope.
        observables: two or more observables or their names.

    Returns:
        The `Correlations`.

    Examples:
        >>> import hvpade
        >>> fit = hvpade.fit(hvpade.Experiment().exact(), "CL3")["CL3"]
        >>> hvpade.correlations(fit, ["a_mu", "a_e", "slope"]).matrix.shape
        (3, 3)
    """
    if isinstance(observables, str):
        observables = observables.replace(",", " ").split()
    listed = list(map(as_observable, observables)) if isinstance(observables, Iterable) else []
    if len(listed) < 2:
        raise BadInputError("A correlation needs two observables. Give a list of two or more.")
    result = getattr(result, "_envelope", result)
    if isinstance(result, Envelope):
        return _across(result, listed)
    if not hasattr(result, "correlations"):
        raise BadInputError(
            f"A {type(result).__name__} has no correlations. Give an envelope, or one form's "
            'result, such as fits["P2/2"] or study["P2/2"].'
        )
    return result.correlations(listed)


def _across(allowed: Envelope, observables: list[Observable]) -> Correlations:
    matrix = allowed.correlations(observables)
    lost = _left_out(observables, ~np.isnan(np.diag(matrix)), "an end that is infinite")
    source = f"the envelope of {allowed.data.name}, assuming {allowed.bounds.title}"
    return Correlations(tuple(observables), matrix, None, None, source, (*allowed.warnings, *lost))


def _left_out(observables: Iterable[Observable], usable: Mask, reason: str) -> list[Finding]:
    symbols = [each.symbol for each, ok in zip(observables, usable, strict=True) if not ok]
    if not symbols:
        return []
    return [Finding.warning("no-value", f"Left out, for {reason}: {', '.join(symbols)}.")]


def _ranks(values: Floats) -> Floats:
    """Equal values share the mean of their ranks."""
    ordered = np.sort(values)
    return (ordered.searchsorted(values, "left") + ordered.searchsorted(values, "right")) / 2
