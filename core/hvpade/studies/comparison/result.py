"""What a comparison measured, and which methods it lets one trust."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ..._base import Cell, Draws, Estimate, Finding, Printed, Share, Table, number_text
from ...inference import LEAST_COVERAGE
from ...physics import Observable
from ..intervals import Intervals
from .methods import Method

# With fewer toys, a coverage of 68% is known to no better than 5%.
_FEW_TOYS = 100
_OUTSIDE = "outside its bounds"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Draws):
    """Each method's intervals on the toys of each truth.

    `comparison[method, truth]` has the `bias`, `width`, `held`, `held_error` and `missing` of one
    pair, by their names, and each toy's `value`, `low` and `high`.

    Attributes:
        methods: each has a `name`, a `label` and a `group`.
        truths: their names.
        observable: what the intervals are on.
        toys: how many of each truth.
        replicas: how many of each toy.
        seed: that of the toys and their replicas.
        constraints: the name of those of the fits.
        delta_chi2: that of the envelopes.

    Examples:
        >>> import hvpade
        >>> found = hvpade.compare(None, "C2", truths="knt18", bounds="none", toys=100)
        >>> found["C2", "knt18"].held < 0.2 < 0.8 < found["envelope none", "knt18"].held
        True
    """

    methods: tuple[Method, ...]
    truths: tuple[str, ...]
    observable: Observable
    toys: int
    replicas: int
    seed: int
    constraints: str
    delta_chi2: float
    _intervals: dict[tuple[str, str], Intervals]
    _outside: frozenset[tuple[str, str]]
    _doubts: tuple[Finding, ...]

    def __getitem__(self, pair: tuple[str, str]) -> Intervals:
        if pair not in self._intervals:
            raise KeyError(
                f"{pair!r} was not compared. Give a method and a truth: one of "
                f"{', '.join(each.name for each in self.methods)}, and of {', '.join(self.truths)}."
            )
        return self._intervals[pair]

    def outside(self, method: str, truth: str) -> bool:
        """Whether a truth breaks what a method assumes of R(s), so that it need not hold it.

        Args:
            method: its name.
            truth: its name.

        Returns:
            True only for an envelope whose bounds exclude that truth.
        """
        self[method, truth]
        return (method, truth) in self._outside

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """What casts doubt on the comparison itself. That a method fails is a result, not one."""
        if self.toys >= _FEW_TOYS:
            return self._doubts
        text = f"{self.toys} toys are too few to rank methods by coverage. Use {_FEW_TOYS} or more."
        return (*self._doubts, Finding.warning("few-toys", text))

    def summary(self) -> Table:
        """One row for each method, with its range over the truths and a verdict.

        Returns:
            Text for a terminal and a table for a notebook.
        """
        digits, rows = self.observable.decimals, []
        for method in self.methods:
            own = self._of(method).values()
            rows.append(
                (
                    method.label,
                    _span((each.bias for each in own), f"+z.{digits}f"),
                    _span([np.max([*map(_bias_error, own)])], f".{digits}f"),
                    _span((each.width for each in own), f".{digits}f"),
                    _span((each.held for each in own), ".0%"),
                    self._verdict(method),
                )
            )
        error = math.sqrt(0.68 * 0.32 / self.toys)
        rule = (
            f"Ranges are over the truths {', '.join(self.truths)}. A method holds if it held each "
            f"in at least {LEAST_COVERAGE:.0%} of the toys; “narrowly” is within twice the "
            f"binomial error, which is {error:.1%} at 68%."
        )
        return Table(
            self._title,
            ("method", "bias", "±", "width", "held the truth", "verdict"),
            rows,
            levels=["warning" if self._failed(each) else "ok" for each in self.methods],
            lines=(rule, *self._lines),
            warnings=self.warnings,
            conclusion=self._conclusion,
        )

    def table(self) -> Table:
        """One row for each method and truth.

        Returns:
            A table, whose `csv()` has every digit.
        """

        def number(value: float) -> Printed:
            known = None if math.isnan(value) else value
            return Printed(Estimate(known), digits=self.observable.decimals)

        rows: list[tuple[Cell, ...]] = [
            (
                str(method.name),
                truth,
                *map(number, (each.true_a_mu, each.bias, _bias_error(each), each.width)),
                *map(Share, (each.held, each.held_error)),
                str(each.missing),
                _OUTSIDE if self.outside(method.name, truth) else "",
            )
            for method in self.methods
            for truth, each in self._of(method).items()
        ]
        numbers = ("true value", "bias", "bias error", "width", "held", "held error", "missing")
        header = ("method", "truth", *numbers, "note")
        return Table(self._title, header, rows, (), self._lines, self.warnings, words=(1, 9))

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()

    def _of(self, method: Method) -> dict[str, Intervals]:
        return {truth: self[method.name, truth] for truth in self.truths}

    def _failed(self, method: Method) -> list[str]:
        return [truth for truth, each in self._of(method).items() if each.held < LEAST_COVERAGE]

    def _verdict(self, method: Method) -> str:
        own, failed = self._of(method), self._failed(method)
        worst = min(own.values(), key=lambda each: each.held)
        close = " narrowly" if abs(worst.held - LEAST_COVERAGE) < 2 * worst.held_error else ""
        if not failed:
            words = "holds, with no end" if math.isinf(self._widest(method)) else f"holds{close}"
        elif len(failed) == len(own) > 1:
            words = f"fails{close} on all"
        else:
            named = (f"{t} ({_OUTSIDE})" if self.outside(method.name, t) else t for t in failed)
            words = f"fails{close} on {', '.join(named)}"
        missing = max(each.missing for each in own.values()) / self.toys
        if missing == 1:
            return f"gives no {self.observable.symbol}"
        return f"{words}; no interval in up to {missing:.0%}" if missing >= 0.01 else words

    def _widest(self, method: Method) -> float:
        return float(np.max([each.width for each in self._of(method).values()]))

    @property
    def _conclusion(self) -> str:
        held = [m for m in self.methods if not self._failed(m) and self._widest(m) < math.inf]
        if not held:
            return "No method held every truth with a finite interval."
        ranked = sorted(held, key=self._widest)
        text = f"Narrowest that held every truth: {ranked[0].label}."
        unbounded = [each for each in ranked if not (each.bounds and each.bounds.ranges)]
        if unbounded and unbounded[0] != ranked[0]:
            text += f" With no bounds on R(s): {unbounded[0].label}."
        return text

    @property
    def _title(self) -> str:
        fitted = ""
        if any(each.form for each in self.methods):
            fitted = f", {self.replicas:,} replicas each, {self.constraints} constraints"
        return (
            f"Methods compared on {self.observable.label}: {self.toys:,} toys of each truth, "
            f"seed {self.seed}{fitted}"
        )

    @property
    def _lines(self) -> list[str]:
        lines = [
            "Bias and full width are medians. A form's interval is the central 68% of its "
            "replicas, and a missing interval counts as a miss. All truths get the same noise."
        ]
        if any(each.form for each in self.methods):
            # The chance that a new draw falls between those two interpolated order statistics.
            ideal = 0.68 * (self.replicas - 1) / (self.replicas + 1)
            lines.append(f"With this many replicas, a faultless form would hold {ideal:.1%}.")
        for method in self.methods:
            if method.bounds:
                text = f"{method.label}: Δχ² = {self.delta_chi2:g}, assuming {method.bounds.title}."
                beyond = [truth for truth in self.truths if self.outside(method.name, truth)]
                lines.append(f"{text} Outside that: {', '.join(beyond)}." if beyond else text)
        return lines


def _bias_error(intervals: Intervals) -> float:
    """The error of a median, from the values whose ranks lie one binomial error from it."""
    values = intervals.value[np.isfinite(intervals.value)]
    if values.size < 2:
        return math.nan
    low, high = np.quantile(values, 0.5 + np.array([-0.5, 0.5]) / math.sqrt(values.size))
    return float(high - low) / 2


def _span(values: Iterable[float], layout: str) -> str:
    known = [value for value in values if not math.isnan(value)] or [math.nan]
    return " to ".join(dict.fromkeys(number_text(end(known), layout) for end in (min, max)))
