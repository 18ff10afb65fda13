"""Arrays get the care that files get."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from astropy import units
from scipy.integrate import quad

from hvpade import BadInputError, DataSet, Experiment, ResultWarning, Truth
from hvpade.physics import ALPHA, Beam, dalpha_leptons, q2_from_x

TOY = Experiment().toy(seed=3, truth="knt18")
X, VALUES, ERR = TOY.x, TOY.dalpha_had, TOY.err
RHO = 0.5 ** np.abs(np.subtract.outer(range(30), range(30)))
COV = RHO * np.outer(ERR, ERR)


def test_masked_points_are_left_out_with_their_covariance():
    keep = np.arange(30) != 4
    data = DataSet(X, np.ma.array(np.where(keep, VALUES, 99), mask=~keep), cov=COV)
    assert data == DataSet(X[keep], VALUES[keep], cov=COV[np.ix_(keep, keep)])
    assert "rows 5" in data.notes[0]


def test_pandas_objects_are_joined_by_their_index():
    frame = pd.DataFrame({"x": X, "y": VALUES}).sample(frac=1, random_state=1)
    data = DataSet(frame.x, frame.y.sort_index(), cov=pd.DataFrame(COV))
    order = frame.index.to_numpy()
    assert data == DataSet(X[order], VALUES[order], cov=COV[np.ix_(order, order)])


def test_a_unit_is_not_dropped():
    with pytest.raises(BadInputError, match="unit %"):
        DataSet(X, VALUES, 100 * ERR / VALUES * units.percent)


@pytest.mark.parametrize(
    ("values", "err", "code", "words"),
    [
        (10 * VALUES, 10 * ERR, "wrong-size", "× 10"),
        (2 * VALUES, 2 * ERR, "wrong-size", "R_had − 1"),
        (VALUES / (4 * np.pi * ALPHA), ERR, "wrong-size", "Π"),
        (VALUES * (1 - X), ERR, "wrong-size", "integrand"),
        (VALUES, ERR**2, "errors-too-small", "squared"),
        (VALUES, ERR / VALUES, "errors-too-large", "unit"),
    ],
)
def test_sizes_name_their_cause(values, err, code, words):
    with pytest.warns(ResultWarning, match=words):
        assert [note.code for note in DataSet(X, values, err).notes] == [code]


def test_leptons_are_named():
    with pytest.raises(BadInputError, match="leptons"):
        DataSet(X, VALUES + dalpha_leptons(TOY.q2), ERR)


@pytest.mark.parametrize("truth", ["paper", "knt18", "lattice-like"])
def test_right_data_get_no_warning(truth):
    for seed in range(40):
        experiment = Experiment(bins=3 + seed, luminosity=10 ** (4 + seed % 7))
        toy = experiment.toy(seed, truth)
        assert DataSet(toy.x, toy.dalpha_had, toy.err).notes == ()


def test_an_average_by_rate_is_that_of_the_events():
    truth, beam = Truth.named("knt18"), Beam(150)
    data = replace(Experiment(bins=4).exact(), averaged=True, rate_weighted=True)
    edges = q2_from_x(np.linspace(*data.bins[0], 4001))
    middles = (edges[1:] + edges[:-1]) / 2
    events = beam.cross_sections(edges) / (1 - dalpha_leptons(middles)) ** 2
    mean = np.average(truth(-middles), weights=events) / 1e5
    assert data.predict(truth)[0] == pytest.approx(mean, rel=1e-6)
    flat = quad(truth.dalpha_had, *data.bins[0])[0] / np.ptp(data.bins[0])
    assert mean < 0.9 * flat
