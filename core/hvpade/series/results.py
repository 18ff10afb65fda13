"""What `from_series` returns."""

import html
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..approximants.base import Approximant
from ..arrays import Floats
from ..errors import InputError, check_choice
from ..estimate import Estimate
from ..forms import Form
from ..quadrature import check_x_max
from ..truths import Truth
from .coefficients import Series
from .hankel import HankelTest, hankel_test

_NOT_DALPHA = (
    "No a_μ: Δα_had vanishes at t = 0, but this series has a₀ ≠ 0. "
    "If its first coefficient is that of t, put a 0 before it."
)


@dataclass(frozen=True, eq=False, repr=False)
class Listing:
    """A titled table with notes under it, which displays as text and as HTML."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def __repr__(self) -> str:
        table = [row for row in (self.header, *self.rows) if row]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in table]
        return "\n".join([self.title, *lines, *self.notes])

    def _repr_html_(self) -> str:
        def cells(tag: str, row: Sequence[str]) -> str:
            parts = (f'<{tag} style="text-align:left">{html.escape(c)}</{tag}>' for c in row)
            return f"<tr>{''.join(parts)}</tr>"

        body = cells("th", self.header) + "".join(cells("td", row) for row in self.rows)
        notes = "".join(f"<div>{html.escape(note)}</div>" for note in self.notes)
        return f"<div><b>{html.escape(self.title)}</b><table>{body}</table>{notes}</div>"


@dataclass(frozen=True, eq=False, repr=False)
class SeriesApproximant:
    """One form matched to a series. If it cannot be built, `approximant` is None.

    `effective_form` is the lowest form that is the same function, and `status` says in words
    whether it matches, reduces or cannot be built.
    """

    form: Form
    approximant: Approximant | None
    effective_form: Form | None
    status: str

    @property
    def name(self) -> str:
        """The form's name, such as P3/2."""
        return self.form.name

    @property
    def level(self) -> str:
        """`ok`, `note` if it reduces, or `warning` if it cannot be built."""
        if self.approximant is None:
            return "warning"
        return "ok" if self.effective_form == self.form else "note"

    def a_mu(self, x_max: float = 1.0) -> Estimate:
        """a_μ up to `x_max` in units of 1e-11, or no value and a note of why there is none."""
        check_x_max(x_max)
        if self.approximant is None:
            return Estimate(None, note=self.status)
        if self.approximant(0.0):
            return Estimate(None, note=_NOT_DALPHA)
        try:
            with np.errstate(all="ignore"):
                return Estimate(self.approximant.a_mu(x_max))
        except InputError as error:
            return Estimate(None, note=str(error))

    def _listing(self) -> Listing:
        if (curve := self.approximant) is None:
            return Listing(self.status, (), ())
        a_mu = self.a_mu()
        cuts = [f"{_number(t)} (exponent {_number(gamma)})" for t, gamma in curve.cuts]
        rows = [
            ("a_μ × 10¹¹", a_mu.note or f"{a_mu.value:.2f}"),
            ("poles in t", ", ".join(map(_number, curve.poles))),
            ("zeros in t", ", ".join(map(_number, curve.zeros))),
            ("branch points", ", ".join(cuts)),
        ]
        return Listing(f"{self.name}: {self.status}", (), [row for row in rows if row[1]])

    def __repr__(self) -> str:
        return repr(self._listing())

    def _repr_html_(self) -> str:
        return self._listing()._repr_html_()


@dataclass(frozen=True, eq=False, repr=False)
class SeriesApproximants(Mapping[str, SeriesApproximant]):
    """The approximants to one series, by name. `truth` is None for the user's coefficients."""

    _members: Mapping[str, SeriesApproximant]
    _series: Series
    truth: Truth | None = None

    def __getitem__(self, name: str) -> SeriesApproximant:
        return self._members[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._members)

    def __len__(self) -> int:
        return len(self._members)

    @property
    def coefficients(self) -> Floats:
        """a₀, a₁, … rounded to floats."""
        return np.array([float(value) for value in self._series.values])

    @cached_property
    def hankel(self) -> HankelTest:
        """The Hankel test of the function: of its coefficients over the first that is not zero."""
        return hankel_test(self._series.normalised)

    @cached_property
    def log_hankel(self) -> HankelTest:
        """The Hankel test of d/dt ln(y/t), on which a theorem for the D-Logs would rest."""
        return hankel_test(self._series.log_derivative)

    def bracket(self, family: str, x_max: float = 1.0) -> Estimate:
        """The a_μ of the family's highest lower and upper members that have one, and their mean.

        For `pade` and a Stieltjes function the truth lies between them. For `dlog` that is an
        observation, and the note says so.
        """
        check_choice("The family", family, ("pade", "dlog"))
        members = [member for member in self.values() if member.form.family == family]
        members.sort(key=lambda member: -member.form.parameters)
        ends = []
        for side in ("lower", "upper"):
            values = ((m.name, m.a_mu(x_max).value) for m in members if m.form.sequence == side)
            name, value = next((pair for pair in values if pair[1] is not None), ("", None))
            if value is None:
                return Estimate(None, note=f"No member of the {side} sequence has an a_μ.")
            ends.append((value, name))
        (low, first), (high, second) = sorted(ends)
        note = f"Between {first} and {second}."
        if family == "dlog" or self._series.power != 1 or not self.hankel.ok:
            note += " No theorem puts the function between them."
        return Estimate((low + high) / 2, low, high, note)

    def summary(self, x_max: float = 1.0) -> Listing:
        """Each form's a_μ(x_max) and status, the brackets, and the Hankel tests."""
        estimates = {name: member.a_mu(x_max) for name, member in self.items()}
        exact = None if self.truth is None else self.truth.a_mu(x_max)
        rows, notes = [], []
        for name, estimate in estimates.items():
            member, value = self[name], estimate.value
            row = [name, "none" if value is None else f"{value:.2f}"]
            if exact is not None:
                row.append("" if value is None else f"{value - exact:+z.2f}".replace("-", "−"))
            extra = "" if estimate.note in (member.status, _NOT_DALPHA) else estimate.note
            rows.append([*row, _nearest(member), f"{member.status} {extra}".strip()])
        if any(estimate.note == _NOT_DALPHA for estimate in estimates.values()):
            notes.append(_NOT_DALPHA)
        for family, title in (("pade", "Padé"), ("dlog", "D-Log")):
            if (pair := self.bracket(family, x_max)).value is not None:
                notes.append(f"{title} bracket: {pair.low:.2f} to {pair.high:.2f}. {pair.note}")
        notes.append(f"The Hankel test of the function {self.hankel}.")
        notes.append(f"The Hankel test of its logarithmic derivative {self.log_hankel}.")
        title = f"From the Taylor series, x_max = {x_max:g}"
        header = ["form", "a_μ × 10¹¹", "nearest singularity", "status"]
        if self.truth is not None:
            title += f"; the truth ({self.truth.name}) has a_μ = {exact:.2f}"
            header.insert(2, "− truth")
        return Listing(title, header, rows, notes)

    def __repr__(self) -> str:
        return repr(self.summary())

    def _repr_html_(self) -> str:
        return self.summary()._repr_html_()


def _number(value: complex) -> str:
    text = f"{value.real:z.4g}" + (f"{value.imag:+.4g}i" if value.imag else "")
    return text.replace("-", "−")


def _nearest(member: SeriesApproximant) -> str:
    if (curve := member.approximant) is None:
        return ""
    points = [*curve.poles, *(cut.point for cut in curve.cuts)]
    return f"t = {_number(points[0])}" if points else ""
