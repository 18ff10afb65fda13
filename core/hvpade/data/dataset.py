"""A data set: values of Δα_had with their errors."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import (
    MAX_ROWS,
    BadInputError,
    Draws,
    Finding,
    Floats,
    Integers,
    Mask,
    check_array,
    check_choice,
    warns_of,
)
from ..physics import VARIABLES, Y_SCALE, Beam, Curve, gauss_panels, q2_from_x
from .arrays import array_cause, array_doubts, plain_arguments
from .checks import (
    checked_bins,
    checked_column,
    checked_covariance,
    checked_systematics,
    refuse_rows,
    rows_in_range,
)
from .notes import UNWEIGHTED, as_findings

_NODES_PER_BIN = 12
# Points whose Q² differ by less than this share tell no more of a curve's shape than one does.
_SAME_Q2 = 1e-4
# The fields that change no fit.
_DESCRIPTIONS = ("name", "notes", "systematics", "beam_energy", "variable", "checked")


@dataclass(frozen=True, eq=False, init=False, repr=False)
class DataSet(Draws):
    """Immutable values of the conventional Δα_had at points x, kept in the order given.

    Args:
        x: the points, or bin centres, in (0, 1).
        dalpha_had: the values, dimensionless and unscaled (about 1e-3 at x = 0.92).
        err: independent absolute errors. With `cov` it is the root of the diagonal.
        cov: the full covariance of the values, in place of `err`.
        normalisation: fully correlated relative errors, which scale with the model: one
            number, one per point, or a row of those for each source.
        bins: the low and high x of each point's bin, one row per point.
        averaged: whether each value is the average over its bin, flat in x.
        rate_weighted: weights that average by the μe cross section instead, as a ratio of event
            counts does. It needs the `beam_energy`.
        outside: marks points that come from outside the experiment, such as the lattice.
        systematics: by name, the shift of each value for 1σ of a source that `cov` includes.
            `with_systematic` adds one to both.
        beam_energy: that of the experiment in GeV, where it is known.
        variable: what the experiment measured R_had against, such as `theta_e`.
        name: a label.
        notes: what the user should know of how the data were made or read.
        checked: skips the checks of size, for numbers that are simulated or were checked before.

    Masked points are left out, and pandas objects are joined by their index. Values or errors
    of a size that physics rules out raise a `ResultWarning`, which stays in the `notes`.

    Examples:
        >>> DataSet([0.5, 0.9], [5.1e-5, 7.1e-4], [2e-6, 6e-6], name="two points")
        DataSet('two points': 2 points, 0.5 ≤ x ≤ 0.9)
    """

    x: Floats
    dalpha_had: Floats
    err: Floats
    cov: Floats | None
    normalisation: Floats
    bins: Floats | None
    averaged: bool
    outside: Mask
    name: str
    notes: tuple[Finding, ...]
    systematics: dict[str, Floats]
    beam_energy: float | None
    variable: str | None
    rate_weighted: bool
    checked: bool

    def __init__(
        self,
        x: ArrayLike,
        dalpha_had: ArrayLike,
        err: ArrayLike | None = None,
        *,
        cov: ArrayLike | None = None,
        normalisation: ArrayLike = (),
        bins: ArrayLike | None = None,
        averaged: bool = False,
        outside: ArrayLike = False,
        name: str = "data",
        notes: Iterable[str] = (),
        systematics: Mapping[str, ArrayLike] | None = None,
        beam_energy: float | None = None,
        variable: str | None = None,
        rate_weighted: bool = False,
        checked: bool = False,
    ) -> None:
        if rate_weighted and not (averaged and beam_energy):
            raise BadInputError("Averages by rate need averaged=True and the beam's energy.")
        given: dict[str, Any] = {
            "x": x,
            "dalpha_had": dalpha_had,
            "err": err,
            "cov": cov,
            "bins": bins,
        }
        given |= {"normalisation": normalisation, "outside": outside, "systematics": systematics}
        given, found = plain_arguments(given)
        self.__dict__.update(
            _checked_columns(**given, averaged=averaged),
            averaged=bool(averaged),
            name=str(name),
            beam_energy=None if beam_energy is None else float(Beam(beam_energy).energy),
            variable=variable and check_choice("The variable", variable, VARIABLES),
            rate_weighted=bool(rate_weighted),
            checked=True,
        )
        notes = as_findings(notes)
        if not checked:
            doubts = array_doubts(self.x, self.dalpha_had, self.err, self.cov, self.normalisation)
            found += [doubt for doubt in doubts if doubt.code not in {note.code for note in notes}]
            _announce(found)
        self.__dict__["notes"] = (*notes, *found)

    def __len__(self) -> int:
        return self.x.size

    def __repr__(self) -> str:
        return (
            f"DataSet({self.name!r}: {len(self)} points, {self.x.min():.4g} ≤ x ≤ "
            f"{self.x.max():.4g})" + "".join(f"\n  {note}" for note in self.notes)
        )

    def __eq__(self, other: object) -> bool:
        """Equal numbers make equal data sets, however they are described."""
        return isinstance(other, DataSet) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    @cached_property
    def _digest(self) -> bytes:
        digest = hashlib.sha256()
        if self.rate_weighted:
            digest.update(repr(self.beam_energy).encode())
        for field in fields(self):
            value = getattr(self, field.name)
            if value is not None and field.name not in _DESCRIPTIONS:
                digest.update(field.name.encode() + (np.asarray(value, float) + 0.0).tobytes())
        return digest.digest()

    @property
    def q2(self) -> Floats:
        """Q² = −t of each point, in GeV²."""
        return q2_from_x(self.x)

    @cached_property
    def distinct_points(self) -> int:
        """How many different Q², or bins, the rows stand for. No more numbers can be fixed."""
        extent = self.bins if self.averaged and self.bins is not None else self.x[:, None]
        ordered = q2_from_x(np.unique(extent, axis=0))
        apart = np.abs(np.diff(ordered, axis=0)) > _SAME_Q2 * ordered[1:]
        return 1 + int(apart.any(axis=1).sum())

    @property
    def window(self) -> tuple[float, float]:
        """The range of x that the experiment covers, outside points apart."""
        extent = self.x if self.bins is None else self.bins
        covered = extent if self.outside.all() else extent[~self.outside]
        return float(covered.min()), float(covered.max())

    @cached_property
    def _sampling(self) -> tuple[Floats, Floats]:
        """Q² nodes, one row per point, and the weights that average a curve over each row."""
        if not self.averaged or self.bins is None:
            return self.q2[:, None], np.ones((len(self), 1))
        # Nodes even in ln(1−x) follow the steep rise of a bin that ends near x = 1.
        low, high = -np.log1p(-self.bins.T)
        v, _ = gauss_panels(low, high, _NODES_PER_BIN)
        weights = gauss_panels(np.zeros(1), np.ones(1), _NODES_PER_BIN)[1] * np.exp(-v)
        x = -np.expm1(-v)
        if self.rate_weighted and self.beam_energy:
            weights[~self.outside] *= Beam(self.beam_energy).rate_per_x(x[~self.outside])
        return q2_from_x(x), weights / weights.sum(axis=1, keepdims=True)

    def predict(self, curve: Curve) -> Floats:
        """The Δα_had that `curve` gives for each point, averaged over bins where the data are.

        Args:
            curve: a truth or an approximant.

        Returns:
            One value for each point, to compare with `dalpha_had`.
        """
        q2, weights = self._sampling
        return (weights * curve(-q2)).sum(axis=1) / Y_SCALE

    def between(self, low: float, high: float) -> "DataSet":
        """The points with low ≤ x ≤ high, and all outside points. A note counts those left out.

        Args:
            low: the least x to keep.
            high: the greatest.

        Returns:
            A new data set.
        """
        inside, note = rows_in_range(self.x, low, high)
        keep = inside | self.outside
        if keep.all():
            return self
        return replace(self._rows(np.flatnonzero(keep)), notes=(*self.notes, note))

    def _rows(self, index: Integers) -> "DataSet":
        """The points at `index`, in that order."""
        return replace(
            self,
            x=self.x[index],
            dalpha_had=self.dalpha_had[index],
            err=self.err[index],
            cov=None if self.cov is None else self.cov[np.ix_(index, index)],
            normalisation=self.normalisation[:, index],
            bins=None if self.bins is None else self.bins[index],
            outside=self.outside[index],
            systematics={name: shift[index] for name, shift in self.systematics.items()},
        )

    def with_outside(self, points: "DataSet") -> "DataSet":
        """These data and `points` from another source, uncorrelated with them.

        Args:
            points: such as a lattice's values of Δα_had, with their own covariance.

        Returns:
            A new data set, in which those are marked `outside`.
        """
        from scipy.linalg import block_diag

        parts = (self, points)
        averaged = self.averaged or points.averaged
        changes: dict[str, Any] = {
            name: np.concatenate([getattr(part, name) for part in parts])
            for name in ("x", "dalpha_had", "err")
        }
        if self.cov is not None or points.cov is not None:
            blocks = [np.diag(part.err**2) if part.cov is None else part.cov for part in parts]
            changes["cov"] = block_diag(*blocks)
        theirs = {
            f"{name} ({points.name})" if name in self.systematics else name: shift
            for name, shift in points.systematics.items()
        }
        changes["systematics"] = {
            n: np.pad(s, (0, len(points))) for n, s in self.systematics.items()
        }
        changes["systematics"] |= {n: np.pad(s, (len(self), 0)) for n, s in theirs.items()}
        if averaged or self.bins is not None:
            # A value at a point is the average over a bin of no width.
            changes["bins"] = np.vstack(
                [
                    part.bins
                    if part.bins is not None and part.averaged == averaged
                    else np.column_stack([part.x, part.x])
                    for part in parts
                ]
            )
        return replace(
            self,
            **changes,
            normalisation=block_diag(self.normalisation, points.normalisation),
            averaged=averaged,
            outside=np.append(self.outside, np.ones(len(points), bool)),
            notes=self.notes + points.notes,
        )

    def with_systematic(self, name: str, shift: ArrayLike) -> "DataSet":
        """These data with one more source of error, fully correlated between the points.

        Args:
            name: what the error budget calls it.
            shift: how far 1σ of it moves each value of Δα_had, with its sign.

        Returns:
            A data set whose covariance includes it.
        """
        if name in self.systematics:
            raise BadInputError(f"These data have a systematic called {name!r}. Give another name.")
        moved = checked_column(name, shift, len(self), broadcast=True)
        return self._with_covariance(np.outer(moved, moved), self.systematics | {name: moved})

    def without_systematic(self, name: str, pull: float = 0.0) -> "DataSet":
        """These data as if one of their `systematics` were known exactly.

        Args:
            name: which one.
            pull: its known size in σ, which is taken off the values.

        Returns:
            A data set whose covariance leaves it out.
        """
        others = dict(self.systematics)
        shift = others.pop(check_choice("The systematic", name, others))
        corrected = replace(self, dalpha_had=self.dalpha_had - pull * shift)
        return corrected._with_covariance(-np.outer(shift, shift), others)

    def _with_covariance(self, added: Floats, systematics: dict[str, Floats]) -> "DataSet":
        cov = (np.diag(self.err**2) if self.cov is None else self.cov) + added
        changes: dict[str, Any] = {"err": None, "cov": cov, "systematics": systematics}
        return replace(self, **changes)

    def unweighted(self) -> "DataSet":
        """The same values with unit errors on y, so that χ² is the plain sum of squares."""
        unit = np.full(len(self), 1 / Y_SCALE)
        warning = Finding.warning(
            UNWEIGHTED,
            "The errors are placeholders that weight all points alike, so no interval means "
            "anything.",
        )
        notes = (*self.notes, warning)
        return replace(
            self, err=unit, cov=None, normalisation=np.empty(0), systematics={}, notes=notes
        )


@warns_of(lambda found: found)
def _announce(found: list[Finding]) -> list[Finding]:
    return found


def _checked_columns(x: Any, dalpha_had: Any, averaged: bool, **given: Any) -> dict[str, Any]:
    """The fields that hold a number for each point."""
    x = check_array("x", x)
    if x.ndim != 1 or not 1 <= x.size <= MAX_ROWS:
        raise BadInputError(f"x has shape {x.shape}. Give a list of 1 to {MAX_ROWS:,} points.")
    refuse_rows("x", x, ~((x > 0) & (x < 1)), "Give x between 0 and 1, ends excluded.")
    values = checked_column("dalpha_had", dalpha_had, x.size)
    too_large = np.abs(values) > np.minimum(0.3, 1e-3 + q2_from_x(x))
    if too_large.any():
        cure = "That is far too large for Δα_had there."
        if too_large.mean() > 0.2:
            cure += f" The values {array_cause(x, values).text}"
        refuse_rows("dalpha_had", values, too_large, cure)
    err, cov = checked_covariance(given["err"], given["cov"], x.size)
    sources = check_array("normalisation", given["normalisation"])
    rows = sources if sources.ndim == 2 else [sources] if sources.size else []
    relative = [checked_column("normalisation", row, x.size, broadcast=True) for row in rows]
    relative = [row for row in relative if row.any()]
    outside = checked_column("outside", given["outside"], x.size, broadcast=True) != 0
    outside.flags.writeable = False
    return {
        "x": x,
        "dalpha_had": values,
        "err": err,
        "cov": cov,
        "normalisation": check_array("normalisation", relative).reshape(-1, x.size),
        "bins": checked_bins(given["bins"], x, averaged),
        "outside": outside,
        "systematics": checked_systematics(given["systematics"], err),
    }
