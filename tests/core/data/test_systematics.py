"""Named systematics, angular cuts, and data as they are measured."""

import numpy as np
import pytest

from hvpade import BadInputError, DataSet, Experiment
from hvpade.data.measured import as_measured, with_beam_systematics
from hvpade.physics.scattering import Beam, dalpha_from_ratio

SYSTEMATIC = Experiment(normalisation=1e-5, beam_energy_error=0.005, angle_scale_error=1e-5)


def test_named_shifts_make_up_the_covariance():
    data, plain = SYSTEMATIC.exact(), Experiment().exact()
    shifts = np.array(list(data.systematics.values()))
    assert list(data.systematics) == ["normalisation", "beam energy", "angular scale"]
    assert data.cov == pytest.approx(np.diag(plain.err**2) + shifts.T @ shifts, rel=1e-12, abs=0)
    # At low x, dσ/dθ_e rises as θ_e, so a scale ε takes 2ε off the rate and ε off Δα_had.
    assert data.systematics["angular scale"][0] == pytest.approx(-1e-5, rel=0.02)
    for name in data.systematics:
        data = data.without_systematic(name)
    assert data.err == pytest.approx(plain.err, rel=1e-9)


def test_shifts_follow_their_rows():
    data = SYSTEMATIC.exact()
    point = DataSet([0.99], [3.7e-3], 4e-5, name="lattice").with_systematic("normalisation", 1e-5)
    joined = data.with_outside(point).between(0.5, 0.8)
    kept = data.systematics["beam energy"][(data.x >= 0.5) & (data.x <= 0.8)]
    assert joined.systematics["beam energy"].tolist() == [*kept, 0]
    assert joined.systematics["normalisation (lattice)"].tolist() == [*0 * kept, 1e-5]
    assert not data.unweighted().systematics


def test_cuts_narrow_the_window_to_their_angles():
    data = Experiment(theta_e_max=32, theta_mu_min=2, window=(0.1, 0.95)).exact()
    assert as_measured(data, "theta_mu").bins[[0, -1], [0, 1]] == pytest.approx([2, 2])
    wide = as_measured(Experiment(theta_e_max=32, window=(0.1, 0.95)).exact())
    assert (wide.bins[0, 0], wide.bins[-1, 1]) == pytest.approx((32, 0))
    assert [note.code for note in data.notes] == ["window-narrowed"]


def test_measured_values_convert_back_and_leave_out_other_sources():
    data = Experiment(normalisation=1e-5, outside=[(1, 0.01)]).toy(seed=2)
    measured = as_measured(data)
    q2 = Beam(150).q2_at("theta_e", measured.points)
    assert dalpha_from_ratio(measured.r_had, q2) == pytest.approx(data.dalpha_had[:30], rel=1e-8)
    assert measured.err == pytest.approx(2 * data.err[:30], rel=0.015)
    assert np.diag(measured.cov) == pytest.approx(measured.err**2)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: as_measured(Experiment(profile="constant").exact()), "no beam energy"),
        (lambda: as_measured(Experiment().exact(), beam_energy=100), "reaches only"),
        (lambda: Experiment(variable="t", angle_scale_error=1e-5).exact(), "does not enter"),
        (lambda: Experiment(theta_e_max=1, window=(0.2, 0.5)), "leave nothing"),
        (lambda: Experiment(profile="constant", theta_e_max=32), "no effect"),
        (lambda: with_beam_systematics(SYSTEMATIC.exact(), beam_energy_error=0.1), "another name"),
        (lambda: SYSTEMATIC.exact().without_systematic("alignment"), "normalisation, beam"),
    ],
)
def test_bad_requests_name_the_cause(call, words):
    with pytest.raises(BadInputError, match=words):
        call()
