"""A simulated experiment: its bins, its error profile, and the data sets it gives."""

from dataclasses import dataclass, replace

import numpy as np

from .._base import (
    MAX_CORRELATED_ROWS,
    BadInputError,
    Finding,
    Floats,
    check_array,
    check_choice,
    check_count,
    check_number,
    check_seed,
)
from ..physics import (
    VARIABLES,
    Y_SCALE,
    Beam,
    Truth,
    as_truth,
    q2_from_x,
    x_from_q2,
)
from .covariance import Covariance
from .dataset import DataSet
from .measured import NORMALISATION, with_beam_systematics
from .noise import white_noise

PROFILES = ("counting", "linear", "geometric", "constant", "custom")
# The fields that only some profiles use.
PROFILES_OF = {
    "luminosity": ("counting",),
    "beam_energy": ("counting",),
    "variable": ("counting",),
    "theta_e_max": ("counting",),
    "theta_mu_min": ("counting",),
    "beam_energy_error": ("counting",),
    "angle_scale_error": ("counting",),
    "first_error": ("linear", "geometric"),
    "last_error": ("linear", "geometric"),
    "relative_error": ("constant",),
    "custom_errors": ("custom",),
}


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """Equal bins in x and their errors. The defaults reconstruct the paper's MUonE set-up.

    The `counting` profile is hvpade's reconstruction from the leading-order μe cross section,
    not the collaboration's error estimate.

    Args:
        profile: how errors change from bin to bin: `counting`, `linear`, `geometric`, `constant`
            or `custom`. An argument that the profile does not use is refused.
        window: the range of x. Under `counting` the beam and the cuts may narrow it.
        bins: the number of bins.
        luminosity: for `counting`, in nb⁻¹.
        beam_energy: for `counting`, in GeV.
        first_error: for `linear` and `geometric`, the relative error of the first bin.
        last_error: the same of the last bin.
        relative_error: for `constant`, that of every bin.
        custom_errors: for `custom`, one relative error for each bin.
        error_scale: multiplies every bin's independent error.
        normalisation: the relative error ε of the cross section's normalisation (1e-5 is
            10 ppm), which shifts Δα_had in all bins together by ε/2.
        averaged: whether the values are bin averages rather than values at the centres.
        outside: points from another source, each as (Q² in GeV², relative error).
        variable: for `counting`, what events are binned in: `theta_e`, `theta_mu`, `E_e`, `t`,
            `Q2` or `x`. It decides how the next two errors act; the bins stay equal in x.
        beam_energy_error: for `counting`, the error of the beam's mean energy, in GeV.
        angle_scale_error: for `counting`, the relative error of the angle's scale.
        theta_e_max: for `counting`, keep only electrons within this angle, in mrad; 0 for no cut.
        theta_mu_min: for `counting`, keep only muons beyond this angle, in mrad.

    Examples:
        >>> len(Experiment(luminosity=1.5e8, outside=[(1.0, 0.01)]).toy(seed=1))
        31
        >>> round(Experiment(theta_e_max=32).accepted[0], 3)
        0.259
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
    variable: str = "theta_e"
    beam_energy_error: float = 0.0
    angle_scale_error: float = 0.0
    theta_e_max: float = 0.0
    theta_mu_min: float = 0.0

    def __post_init__(self) -> None:
        check_choice("The error profile", self.profile, PROFILES)
        check_count("The number of bins", self.bins, 1, MAX_CORRELATED_ROWS)
        check_number("The luminosity", self.luminosity, at_least=1e3, at_most=1e16)
        check_number("The beam energy", self.beam_energy, at_least=1, at_most=1e5)
        check_number("The error scale", self.error_scale, at_least=1e-6, at_most=1e3)
        check_number("The normalisation error", self.normalisation, at_least=0, at_most=0.01)
        check_choice("The variable", self.variable, VARIABLES)
        check_number("The beam energy's error", self.beam_energy_error, at_least=0, at_most=10)
        check_number("The angular scale's error", self.angle_scale_error, at_least=0, at_most=0.01)
        check_number("The cut on θ_e", self.theta_e_max, at_least=0, at_most=1500)
        check_number("The cut on θ_μ", self.theta_mu_min, at_least=0, at_most=4.8)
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
        if self.accepted[0] >= self.accepted[1]:
            raise BadInputError("The angular cuts leave nothing of the window. Loosen them.")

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
        return Beam(self.beam_energy).reach

    @property
    def accepted(self) -> tuple[float, float]:
        """The range of x that the beam and the angular cuts leave of the window."""
        if self.profile != "counting":
            return self.window
        beam, (low, high) = Beam(self.beam_energy), self.window
        if self.theta_e_max:
            low = max(low, float(x_from_q2(beam.q2_at("theta_e", self.theta_e_max))))
        if self.theta_mu_min:
            ends = x_from_q2(beam.q2_at("theta_mu", self.theta_mu_min, [False, True])).tolist()
            low, high = max(low, ends[0]), min(high, ends[1])
        return low, min(high, beam.reach)

    def exact(self, truth: Truth | str = "paper") -> DataSet:
        """The truth's own values, with this experiment's errors and no noise.

        Args:
            truth: a `Truth`, or the name of one.

        Returns:
            The bins, and then any outside points.
        """
        truth, counting = as_truth(truth), self.profile == "counting"
        low, high = self.accepted
        edges = np.linspace(low, high, self.bins + 1)
        blank = DataSet(
            (edges[:-1] + edges[1:]) / 2,
            np.zeros(self.bins),
            1.0,
            bins=np.column_stack([edges[:-1], edges[1:]]),
            averaged=self.averaged,
            name=f"exact data ({truth.name})",
            notes=self._notes(),
            beam_energy=self.beam_energy if counting else None,
            variable=self.variable if counting else None,
            checked=True,
        )
        values = blank.predict(truth)
        errors = self.error_scale * self._errors(edges, values)
        data = replace(blank, dalpha_had=values, err=errors)
        if self.normalisation:
            data = data.with_systematic(NORMALISATION, self.normalisation / 2)
        data = with_beam_systematics(
            data, beam_energy_error=self.beam_energy_error, angle_scale_error=self.angle_scale_error
        )
        if self.outside:
            q2, relative = np.array(self.outside).T
            x = x_from_q2(q2)
            data = data.with_outside(
                DataSet(x, truth.dalpha_had(x), relative * truth.dalpha_had(x), checked=True)
            )
        return data

    def toy(self, seed: int, truth: Truth | str = "paper") -> DataSet:
        """The exact data plus Gaussian noise: the first toy of a study with the same seed.

        Args:
            seed: fixes the noise.
            truth: a `Truth`, or the name of one.

        Returns:
            One simulated result, with its systematics drawn too.
        """
        exact = self.exact(truth)
        noise = Covariance.of(exact).colour(white_noise(check_seed(seed), 0, 1, len(exact))[0])
        name = f"toy {seed} ({as_truth(truth).name})"
        return replace(exact, dalpha_had=exact.dalpha_had + noise / Y_SCALE, name=name)

    def _notes(self) -> list[Finding]:
        low, high = self.accepted
        if (low, high) == self.window:
            return []
        text = f"The angular cuts leave {low:.4f} ≤ x ≤ {high:.4f} of the window."
        if (low, high) == (self.window[0], self.reach):
            text = f"The {self.beam_energy:g} GeV beam ends the window at x = {high:.4f}."
        return [Finding.note("window-narrowed", text)]

    def _errors(self, edges: Floats, values: Floats) -> Floats:
        match self.profile:
            case "counting":
                cross_sections = Beam(self.beam_energy).cross_sections(q2_from_x(edges))
                return 0.5 / np.sqrt(self.luminosity * cross_sections)
            case "linear":
                return values * np.linspace(self.first_error, self.last_error, self.bins)
            case "geometric":
                return values * np.geomspace(self.first_error, self.last_error, self.bins)
            case "constant":
                return values * self.relative_error
        return values * np.array(self.custom_errors)


def _check_relative(name: str, value: object) -> float:
    return check_number(name, value, at_least=1e-8, at_most=1)
