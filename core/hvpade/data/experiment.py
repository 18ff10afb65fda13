"""A simulated experiment: its bins, its error profile, and the data sets it gives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from .._base import (
    MAX_CORRELATED_ROWS,
    BadInputError,
    Floats,
    check_array,
    check_choice,
    check_count,
    check_number,
    check_seed,
)
from ..physics import (
    ALPHA,
    ELECTRON_MASS,
    MUON_MASS,
    Y_SCALE,
    Truth,
    as_truth,
    q2_from_x,
    x_from_q2,
)
from .covariance import Covariance
from .dataset import DataSet
from .noise import white_noise

PROFILES = ("counting", "linear", "geometric", "constant", "custom")
# The fields that only some profiles use.
PROFILES_OF = {
    "luminosity": ("counting",),
    "beam_energy": ("counting",),
    "first_error": ("linear", "geometric"),
    "last_error": ("linear", "geometric"),
    "relative_error": ("constant",),
    "custom_errors": ("custom",),
}

_NANOBARN_GEV2 = 389379.3721


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """Equal bins in x and their errors. The defaults reconstruct the paper's MUonE set-up.

    The `counting` profile is hvpade's reconstruction from the leading-order μe cross section,
    not the collaboration's error estimate.

    Args:
        profile: `counting` (from `luminosity` in nb⁻¹ and `beam_energy` in GeV), `linear` or
            `geometric` (from `first_error` to `last_error`), `constant` (`relative_error`) or
            `custom` (`custom_errors`, one per bin). All but `counting` are relative errors.
        window: the range of x. Under `counting` it ends at the beam's `reach` at the latest.
        error_scale: multiplies every bin's independent error.
        normalisation: the relative error ε of the cross section's normalisation (1e-5 is
            10 ppm), which shifts Δα_had in all bins together by ε/2.
        averaged: whether the values are bin averages rather than values at the centres.
        outside: points from another source, each as (Q² in GeV², relative error).

    >>> len(Experiment(luminosity=1.5e8, outside=[(1.0, 0.01)]).toy(seed=1))
    31
    """

    profile: str = "counting"
    window: tuple[float, float] = (0.2, 0.93)
    bins: int = 30
    luminosity: float = 1.5e7
    beam_energy: float = 150.0
    first_error: float = 0.067
    last_error: float = 0.007
    relative_error: float = 0.01
    custom_errors: tuple[float, ...] = ()
    error_scale: float = 1.0
    normalisation: float = 0.0
    averaged: bool = False
    outside: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        check_choice("The error profile", self.profile, PROFILES)
        check_count("The number of bins", self.bins, 1, MAX_CORRELATED_ROWS)
        check_number("The luminosity", self.luminosity, at_least=1e3, at_most=1e16)
        check_number("The beam energy", self.beam_energy, at_least=1, at_most=1e5)
        check_number("The error scale", self.error_scale, at_least=1e-6, at_most=1e3)
        check_number("The normalisation error", self.normalisation, at_least=0, at_most=0.01)
        for name in ("first_error", "last_error", "relative_error"):
            _check_relative(name, getattr(self, name))
        custom = check_array("custom_errors", self.custom_errors).ravel()
        if self.profile == "custom" and custom.size != self.bins:
            raise BadInputError(
                f"There are {custom.size} custom errors for {self.bins} bins. "
                "Give one relative error per bin."
            )
        self.__dict__.update(
            window=self._checked_window(),
            custom_errors=tuple(_check_relative("A custom error", error) for error in custom),
            outside=self._checked_outside(),
        )
        for name, profiles in PROFILES_OF.items():
            if self.profile not in profiles and getattr(self, name) != getattr(Experiment, name):
                raise BadInputError(
                    f"{name} has no effect on the {self.profile} profile. "
                    f"Leave it out, or give profile={profiles[0]!r}."
                )

    def _checked_window(self) -> tuple[float, float]:
        ends = check_array("The window", self.window)
        if ends.shape != (2,) or not 1e-3 <= ends[0] < ends[1] <= 0.9999:
            raise BadInputError(
                f"The window is {self.window}. Give (low, high) with 0.001 ≤ low < high ≤ 0.9999."
            )
        if self.profile == "counting" and ends[0] >= self.reach:
            raise BadInputError(
                f"A {self.beam_energy:g} GeV beam reaches only x = {self.reach:.3f}, below the "
                "window. Raise the beam energy or lower the window."
            )
        return float(ends[0]), float(ends[1])

    def _checked_outside(self) -> tuple[tuple[float, float], ...]:
        points = check_array("outside", self.outside)
        if points.size and points.shape[1:] != (2,):
            raise BadInputError("Give outside points as a list of (Q² in GeV², relative error).")
        return tuple(
            (
                check_number("An outside point's Q²", q2, at_least=1e-6, at_most=1e6),
                _check_relative("An outside point's relative error", error),
            )
            for q2, error in points
        )

    @property
    def reach(self) -> float:
        """The largest x that the beam can transfer to an electron at rest."""
        s, _, kallen = self._invariants()
        return float(x_from_q2(kallen / s))

    def exact(self, truth: Truth | str = "paper") -> DataSet:
        """The truth's own values, with this experiment's errors and no noise."""
        truth = as_truth(truth)
        low, high = self.window
        notes: tuple[str, ...] = ()
        if self.profile == "counting" and high > self.reach:
            high = self.reach
            notes = (f"The {self.beam_energy:g} GeV beam ends the window at x = {high:.4f}.",)
        edges = np.linspace(low, high, self.bins + 1)
        blank = DataSet(
            (edges[:-1] + edges[1:]) / 2,
            np.zeros(self.bins),
            1.0,
            bins=np.column_stack([edges[:-1], edges[1:]]),
            averaged=self.averaged,
            name=f"exact data ({truth.name})",
            notes=notes,
        )
        values = blank.predict(truth)
        errors = self.error_scale * self._errors(edges, values)
        data = replace(blank, dalpha_had=values, err=errors)
        if self.normalisation:
            data = replace(data, err=None, cov=np.diag(errors**2) + (self.normalisation / 2) ** 2)  # type: ignore[arg-type]
        if self.outside:
            q2, relative = np.array(self.outside).T
            x = x_from_q2(q2)
            data = data.with_outside(
                DataSet(x, truth.dalpha_had(x), relative * truth.dalpha_had(x))
            )
        return data

    def toy(self, seed: int, truth: Truth | str = "paper") -> DataSet:
        """The exact data plus Gaussian noise: the first toy of a study with the same seed."""
        exact = self.exact(truth)
        noise = Covariance.of(exact).colour(white_noise(check_seed(seed), 0, 1, len(exact))[0])
        name = f"toy {seed} ({as_truth(truth).name})"
        return replace(exact, dalpha_had=exact.dalpha_had + noise / Y_SCALE, name=name)

    def _errors(self, edges: Floats, values: Floats) -> Floats:
        match self.profile:
            case "counting":
                return 0.5 / np.sqrt(self.luminosity * self._cross_sections(q2_from_x(edges)))
            case "linear":
                return values * np.linspace(self.first_error, self.last_error, self.bins)
            case "geometric":
                return values * np.geomspace(self.first_error, self.last_error, self.bins)
            case "constant":
                return values * self.relative_error
        return values * np.array(self.custom_errors)

    def _invariants(self) -> tuple[float, float, float]:
        """s, k = s − m_e² − m_μ², and the Källén function λ."""
        k = 2 * ELECTRON_MASS * self.beam_energy
        s = ELECTRON_MASS**2 + MUON_MASS**2 + k
        return s, k, k**2 - (2 * ELECTRON_MASS * MUON_MASS) ** 2

    def _cross_sections(self, q2: Floats) -> Floats:
        """∫ dσ between successive Q², in nb, for dσ/dQ² = 4πα² (k² − sQ² + Q⁴/2)/(λQ⁴)."""
        s, k, kallen = self._invariants()
        primitive = -(k**2) / q2 - s * np.log(q2) + q2 / 2
        return _NANOBARN_GEV2 * 4 * math.pi * ALPHA**2 / kallen * np.diff(primitive)


def _check_relative(name: str, value: object) -> float:
    return check_number(name, value, at_least=1e-8, at_most=1)
