"""What a data set joins, counts, corrects and refuses."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from hvpade import BadInputError, DataSet, Experiment
from hvpade.data import as_measured
from hvpade.data.sizes import known_size, misfit, scatter
from hvpade.physics import Beam

DATA = Experiment(bins=4).exact("nsk")
COV = np.outer(DATA.err, DATA.err) * (0.3 * np.arange(1, 5)[:, None] * np.arange(1, 5) / 16)
COV += np.diag(DATA.err**2)


def test_a_matrix_is_joined_by_x_only_if_its_labels_are_the_points():
    by_x = pd.DataFrame(COV, DATA.x, DATA.x).iloc[::-1, ::-1]
    numbered = pd.DataFrame(COV, *[np.arange(4.0)] * 2)
    for matrix in (by_x, by_x.iloc[:, [1, 0, 3, 2]], numbered):
        assert DataSet(DATA.x, DATA.dalpha_had, cov=matrix).cov == pytest.approx(
            COV, rel=1e-12, abs=0
        )


def test_a_series_is_joined_by_its_labels_or_refused():
    x = pd.Series(DATA.x, list("abcd"))
    assert np.array_equal(
        DataSet(x, pd.Series(DATA.dalpha_had), DATA.err).dalpha_had, DATA.dalpha_had
    )
    with pytest.raises(BadInputError, match="index of dalpha_had"):
        DataSet(x, pd.Series(DATA.dalpha_had, list("abce")), DATA.err)


@pytest.mark.parametrize("bins", [(-0.1, 0.6), (0.55, 0.6), (0.4, 0.45), (0.4, 1)])
def test_a_bin_must_hold_its_point(bins):
    with pytest.raises(BadInputError, match="bin edge"):
        DataSet([0.5], [5e-5], 1e-6, bins=[bins])


def test_errors_must_be_those_of_the_covariance_to_a_thousandth():
    errors = np.sqrt(np.diag(COV))
    assert len(DataSet(DATA.x, DATA.dalpha_had, 1.0005 * errors, cov=COV)) == 4
    with pytest.raises(BadInputError, match="root of the covariance"):
        DataSet(DATA.x, DATA.dalpha_had, 1.0015 * errors, cov=COV)


@pytest.mark.parametrize("x", [1e-4, 0.5, 0.999])
def test_points_are_distinct_by_their_relative_distance(x):
    def count(step):
        points = np.array([x, x * (1 - step * (1 - x))])
        return DataSet(points, known_size(points), 1e-6).distinct_points

    assert (count(1e-13), count(1e-2)) == (1, 2)


def test_a_known_systematic_is_taken_off_the_values():
    shift = np.array([1, 2, -1, 3]) * 1e-6
    known = DATA.with_systematic("mine", shift).without_systematic("mine", pull=0.5)
    assert known.dalpha_had == pytest.approx(DATA.dalpha_had - 0.5 * shift, rel=1e-12, abs=0)
    assert known.err == pytest.approx(DATA.err, rel=1e-9, abs=0)


def test_arrays_without_noise_get_no_warning():
    exact = Experiment().exact("nsk")
    assert DataSet(exact.x, exact.dalpha_had, exact.err).notes == ()


def test_one_impossible_point_spoils_a_match_with_the_known_size():
    x = np.linspace(0.3, 0.9, 12)
    assert misfit(x, 1.05 * known_size(x)) == pytest.approx(0.05)
    assert misfit(x, np.append(np.inf, known_size(x[1:]))) == np.inf
    assert misfit(np.append(-1, x[1:]), known_size(x)) == np.inf


def test_a_straight_line_through_uneven_points_has_no_scatter():
    x = np.sort(np.random.default_rng(0).uniform(0.5, 0.99, 15))
    line = 1 + np.log1p(2 * (0.1056583745 * x) ** 2 / (1 - x))
    assert scatter(x, line * known_size(x), 1e-3 * known_size(x))[0] < 1e-9


def test_values_of_no_known_shape_are_told_their_size():
    x = np.linspace(0.3, 0.9, 12)
    (note,) = DataSet(x, 2.6 * known_size(x), 1e-7).notes
    assert "2.6 times" in note


def test_right_errors_give_a_scatter_of_one():
    toy = Experiment(bins=2000).toy(seed=1, truth="nsk")
    assert scatter(toy.x, toy.dalpha_had, toy.err)[0] == pytest.approx(1, abs=0.1)


def test_no_running_is_above_three_tenths():
    assert len(DataSet([1 - 1e-9], [0.29], 0.1)) == 1
    with pytest.raises(BadInputError, match="dalpha_had"):
        DataSet([1 - 1e-9], [0.31], 0.1)


def test_a_shift_of_the_beam_moves_r_had_as_it_moves_the_rate():
    data = Experiment(beam_energy_error=0.005).exact("nsk")
    moved = replace(data, dalpha_had=data.dalpha_had + data.systematics["beam energy"])
    change = as_measured(moved).r_had / as_measured(data).r_had - 1
    assert change == pytest.approx(0.005 * Beam(150).rate_per_energy("theta_e", data.q2), rel=1e-4)


def test_a_gap_in_a_matrix_is_named_by_its_place():
    matrix = COV.copy()
    matrix[2, 1] = np.nan
    with pytest.raises(BadInputError, match="row 3, column 2"):
        DataSet(DATA.x, DATA.dalpha_had, cov=matrix)


def test_a_second_cause_is_named_only_if_it_fits_about_as_well():
    x = np.linspace(0.3, 0.9, 12)
    clear, unclear = (DataSet(x, k * known_size(x), 1e-7).notes[0] for k in (10.9, 10.43))
    assert "look like Π" in clear
    assert ("or like" in clear, "or like" in unclear) == (False, True)
