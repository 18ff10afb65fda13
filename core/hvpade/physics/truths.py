"""Known Δα_had functions to simulate data from, each held as a positive sum of poles."""

import csv
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base import (
    BadInputError,
    Finding,
    Floats,
    check_array,
    check_choice,
    check_number,
    warns_of,
)
from .curve import Curve, check_t
from .kinematics import ALPHA, TWO_PION_THRESHOLD, Y_SCALE
from .observables.names import Quantity, as_observable
from .quadrature import adaptive_rule, gauss_panels
from .r_tables import r_table_doubts
from .spectral_model import SpectralModel

PUBLISHED_TRUTHS = ("paper", "nsk", "knt18", "alphaqed19")
# Our own constructions, which disagree about the ρ: a pole (GeV²) and a weight added to `knt18`.
_ADDED_POLES = {"lattice-like": (0.58, 15.508), "kloe-like": (0.62, -0.959)}
TRUTH_NAMES = (*PUBLISHED_TRUTHS, *_ADDED_POLES)

# y = _Y_PER_R ∫ R(s) Q²/(s + Q²) d ln s
_Y_PER_R = Y_SCALE * ALPHA / (3 * np.pi)
_HIGHEST_S = 1e16
_VALUES_AT_ONCE = 2_000_000

# A truth has thousands of poles, and pages and scans keep asking for the same few integrals.
_remembered = lru_cache(maxsize=64)(Curve.of)


def _log_s_panels(threshold: float, features: Sequence[float] = ()) -> Floats:
    """Panel ends in ln s, close together near the threshold where high moments are decided."""
    first, last = np.log(threshold), np.log(_HIGHEST_S)
    steps = np.concatenate([np.arange(0, 3, 0.25), np.arange(3, last - first, 2.0)])
    ends = np.concatenate([first + steps, np.log(np.asarray(features, dtype=float)), [last]])
    return np.unique(ends[(ends >= first) & (ends <= last)])


@dataclass(frozen=True, eq=False)
class Truth(Curve):
    """The Stieltjes function y = Σ weight · Q²/(pole + Q²), with poles in GeV².

    A continuous spectrum is held as the nodes and weights of its dispersion integral, so its
    values mean nothing on the cut, at t above the threshold.

    Args:
        poles: in GeV², above zero.
        weights: one for each pole, in the units of y = 10⁵ Δα_had.
        name: a label.
        threshold: the least s of the spectrum in GeV²; the default is the lowest pole.
        notes: warnings that go with it.

    Examples:
        >>> round(Truth.named("paper").a_mu(), 2)
        6992.35
    """

    poles: Floats = field(repr=False)
    weights: Floats = field(repr=False)
    name: str = "pole sum"
    threshold: float | None = None
    notes: tuple[Finding, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        poles, weights = check_array("poles", self.poles), check_array("weights", self.weights)
        valid = poles.ndim == 1 and poles.shape == weights.shape and weights.any()
        if not (valid and np.all((poles > 0) & (weights >= 0) & np.isfinite(poles + weights))):
            raise BadInputError(
                "A truth needs poles > 0 with one weight ≥ 0 each, not all of them zero. "
                "Check that the spectrum is finite and positive."
            )
        object.__setattr__(self, "poles", check_array("poles", poles[weights > 0]))
        object.__setattr__(self, "weights", check_array("weights", weights[weights > 0]))
        # A saved analysis holds the words alone, and a truth has no notes but warnings.
        notes = [n if isinstance(n, Finding) else Finding.warning("r-table", n) for n in self.notes]
        object.__setattr__(self, "notes", tuple(notes))
        if self.threshold is None:
            object.__setattr__(self, "threshold", float(self.poles.min()))

    @staticmethod
    def named(name: str) -> "Truth":
        """The paper's model (`paper`) or a compilation of data: `nsk`, `knt18`, `alphaqed19`.

        `lattice-like` and `kloe-like` are `knt18` with more or less weight on the ρ.

        Args:
            name: one of those six.

        Returns:
            The truth.
        """
        return _named(check_choice("The truth", str(name).lower(), TRUTH_NAMES))

    @staticmethod
    def model(**parameters: float) -> "Truth":
        """The paper's model with any of m_pi, m_k, m_rho, f_pi, s_c, delta, charge_sum changed.

        The model is that of Greynat and de Rafael (arXiv:2202.10810).

        Args:
            **parameters: masses and f_pi in GeV; s_c and delta in GeV².

        Returns:
            The truth.
        """
        for name in parameters:
            check_choice("The model parameter", name, [f.name for f in fields(SpectralModel)])
        model = SpectralModel(**parameters)
        return Truth.from_spectral_function(
            model,
            threshold=4 * model.m_pi**2,
            features=(model.m_rho**2, 4 * model.m_k**2, model.s_c),
            name="paper" if model == SpectralModel() else "adjusted model",
        )

    @staticmethod
    def from_spectral_function(
        r_of_s: Callable[[Floats], ArrayLike],
        *,
        threshold: float = TWO_PION_THRESHOLD,
        features: Sequence[float] = (),
        name: str = "spectral function",
    ) -> "Truth":
        """The dispersion integral of R(s) = 12π Im Π(s), a function of s in GeV².

        List the s of narrow peaks and of steps in `features`, so that none is stepped over.

        Args:
            r_of_s: R as a function of s, or of an array of them.
            threshold: the s in GeV² below which R is zero.
            features: values of s in GeV².
            name: a label.

        Returns:
            The truth.
        """
        threshold = check_number("The threshold", threshold, above=0, at_most=1e6)

        def density(log_s: Floats) -> Floats:
            try:
                r = r_of_s(np.exp(log_s))
            except (TypeError, ValueError):  # it was written for one s at a time
                r = np.vectorize(r_of_s, otypes=[float])(np.exp(log_s))
            return _Y_PER_R * np.broadcast_to(check_array("R(s)", r), log_s.shape)

        peaks = [check_number("A feature", s, above=0) for s in features]
        # Panels shrink towards each feature, so a peak of any width meets one of its own size.
        near = np.outer(peaks, 1 + np.outer([-1, 1], 10.0 ** -np.arange(1, 8, 2)).ravel())
        ends = _log_s_panels(threshold, [*peaks, *near.ravel()])
        log_s, weights = adaptive_rule(density, ends, 1e-15)
        return Truth(np.exp(log_s), weights, name, threshold)

    @staticmethod
    @warns_of(lambda truth: truth.notes)
    def from_r_table(sqrt_s: ArrayLike, r: ArrayLike, *, name: str = "R(s) table") -> "Truth":
        """The dispersion integral of R, linear between rows of √s (GeV), constant past the last.

        Args:
            sqrt_s: the energies in GeV, in any order.
            r: R at each.
            name: a label.

        Returns:
            The truth, with a warning in its `notes` if the table looks wrong.
        """
        if getattr(sqrt_s, "unit", None):
            sqrt_s = _in_gev(sqrt_s)
        energy, ratio = check_array("sqrt_s", sqrt_s), check_array("R", r)
        if energy.ndim != 1 or energy.shape != ratio.shape or energy.size < 2:
            raise BadInputError("An R(s) table needs two or more rows. Give one R for each √s.")
        good = (energy > 0) & (energy**2 < _HIGHEST_S) & (ratio >= 0) & np.isfinite(ratio)
        if not good.all():
            row = int(np.argmin(good))
            raise BadInputError(
                f"Row {row + 1} of the R(s) table has √s = {energy[row]:g} and R = {ratio[row]:g}. "
                "Give √s > 0 in GeV and a finite R ≥ 0."
            )
        order = np.argsort(energy, kind="stable")
        energy, ratio = energy[order], ratio[order]
        threshold = float(energy[max(int(np.argmax(ratio > 0)) - 1, 0)] ** 2)
        ends = _log_s_panels(threshold, list(energy**2))
        log_s, weights = gauss_panels(ends[:-1], ends[1:], 3 if energy.size > 500 else 12)
        weights = _Y_PER_R * weights * np.interp(np.exp(log_s / 2), energy, ratio)
        truth = Truth(np.exp(log_s).ravel(), weights.ravel(), name, threshold)
        return replace(truth, notes=tuple(r_table_doubts(energy, ratio, truth.a_mu())))

    @staticmethod
    def read(source: Any, *, name: str | None = None, **choices: Any) -> "Truth":
        """`from_r_table` for a file with the columns `sqrt_s` or `s`, and R.

        Args:
            source: any that `hvpade.read` takes.
            name: a label; the default is the file's name.
            **choices: those of `hvpade.read` that apply here, such as `value` and `unit`.

        Returns:
            The truth.
        """
        from ..io import read_truth

        return read_truth(source, name=name, **choices)

    def __call__(self, t: ArrayLike) -> Floats:
        q2 = -check_t(t)
        pieces = np.array_split(q2.ravel(), 1 + q2.size * self.poles.size // _VALUES_AT_ONCE)
        sums = [np.einsum("ij,j", 1 / (self.poles + q[:, None]), self.weights) for q in pieces]
        return q2 * np.concatenate(sums).reshape(q2.shape)

    def of(self, observable: Quantity) -> float:
        return _remembered(self, as_observable(observable))

    def taylor(self, count: int) -> Floats:
        return -(self.weights * self.poles ** -np.arange(1.0, count + 1)[:, None]).sum(axis=1)


def _in_gev(energies: Any) -> Floats:
    """An astropy quantity or column, in GeV."""
    try:
        return check_array("sqrt_s", energies) * energies.unit.to("GeV")
    except (AttributeError, TypeError, ValueError):
        raise BadInputError(f"sqrt_s has the unit {energies.unit}. Give energies.") from None


def as_truth(truth: Truth | str) -> Truth:
    """Accept a truth or its name."""
    return truth if isinstance(truth, Truth) else Truth.named(truth)


@cache
def _named(name: str) -> Truth:
    if name == "paper":
        return Truth.model()
    if name in _ADDED_POLES:
        base, (pole, weight) = _named("knt18"), _ADDED_POLES[name]
        weights = dict(zip(base.poles, base.weights, strict=True))
        weights[pole] = weights.get(pole, 0) + weight
        poles, summed = np.array(sorted(weights.items())).T
        return Truth(poles, summed, name)
    text = files("hvpade").joinpath("tables/compilation_pole_sums.csv").read_text("utf-8")
    rows = [row for row in csv.reader(text.splitlines()) if row[0].lower() == name]
    poles, weights = np.array([row[1:] for row in rows], dtype=float).T
    return Truth(poles, weights, name)
