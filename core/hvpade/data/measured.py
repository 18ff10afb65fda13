"""A data set as MUonE measures it: R_had against an angle, and the systematics of that."""

from typing import NamedTuple

import numpy as np

from .._base import BadInputError, Floats, check_choice, check_number
from ..physics import ANGLES, VARIABLES, Beam, dalpha_per_ratio, q2_from_x, ratio_from_dalpha
from .dataset import DataSet

NORMALISATION, BEAM_ENERGY, ANGULAR_SCALE = "normalisation", "beam energy", "angular scale"


class Measured(NamedTuple):
    """R_had with its errors at `points` of a variable, in the order of the data set's rows.

    `bins` holds the variable at each bin's low and high x, so for θ_e the first is the larger.
    """

    variable: str
    beam_energy: float
    points: Floats
    bins: Floats | None
    r_had: Floats
    err: Floats
    cov: Floats | None


def as_measured(
    data: DataSet, variable: str | None = None, beam_energy: float | None = None
) -> Measured:
    """The experiment's own points as R_had. The variable and the beam default to the data's."""
    beam, variable = _beam_and_variable(data, variable, beam_energy)
    own = data._rows(np.flatnonzero(~data.outside)) if data.outside.any() else data
    r_had = ratio_from_dalpha(own.dalpha_had, own.q2)
    slope = dalpha_per_ratio(r_had, own.q2)
    return Measured(
        variable,
        beam.energy,
        beam.variable_at(variable, own.q2),
        None if own.bins is None else beam.variable_at(variable, q2_from_x(own.bins)),
        r_had,
        own.err / slope,
        None if own.cov is None else own.cov / np.outer(slope, slope),
    )


def with_beam_systematics(
    data: DataSet, *, beam_energy_error: float = 0.0, angle_scale_error: float = 0.0
) -> DataSet:
    """The data with the errors of the beam's energy (GeV) and of the angle's scale (relative).

    Either changes the number of events at a fixed measured value of the data's `variable`, which
    an analysis takes for a change of R_had.
    """
    energy = check_number("The beam energy's error", beam_energy_error, at_least=0, at_most=10)
    scale = check_number("The angular scale's error", angle_scale_error, at_least=0, at_most=0.01)
    if not (energy or scale):
        return data
    beam, variable = _beam_and_variable(data, None, None)
    if scale and variable not in ANGLES:
        raise BadInputError(
            f"An angular scale does not enter data against {variable}. Leave out its error."
        )
    q2 = data.q2[~data.outside]
    r_had = ratio_from_dalpha(data.dalpha_had[~data.outside], q2)
    sources = {
        BEAM_ENERGY: (energy, beam.rate_per_energy),
        ANGULAR_SCALE: (scale, beam.rate_per_scale),
    }
    for name, (size, rate) in sources.items():
        if size:
            shift = np.zeros(len(data))
            shift[~data.outside] = size * rate(variable, q2) * r_had * dalpha_per_ratio(r_had, q2)
            data = data.with_systematic(name, shift)
    return data


def _beam_and_variable(
    data: DataSet, variable: str | None, beam_energy: float | None
) -> tuple[Beam, str]:
    energy = data.beam_energy if beam_energy is None else beam_energy
    if energy is None:
        raise BadInputError("These data have no beam energy. Give the one they were taken at.")
    beam = Beam(energy)
    if data.window[1] > beam.reach * (1 + 1e-9):
        raise BadInputError(
            f"A {energy:g} GeV beam reaches only x = {beam.reach:.4f}, and these data go on to "
            f"{data.window[1]:.4f}. Check the beam energy, or narrow the x range."
        )
    return beam, check_choice("The variable", variable or data.variable or "theta_e", VARIABLES)
