"""Python's tables get the care that files do."""

import numpy as np
import pandas as pd
import pytest
from astropy import units
from astropy.table import MaskedColumn, QTable, Table

import hvpade

CLEAN = hvpade.Experiment(bins=8).toy(seed=2, truth="nsk")
COLUMNS = {"x": CLEAN.x, "dalpha_had": CLEAN.dalpha_had, "err": CLEAN.err}
CORRELATION = 0.6 ** np.abs(np.subtract.outer(range(8), range(8))) * np.outer(
    *[[1, -1, 1, 1] * 2] * 2
)
COVARIANCE = CORRELATION * np.outer(CLEAN.err, CLEAN.err)


def assert_rows(data, rows=slice(None)):
    for name, column in COLUMNS.items():
        assert getattr(data, name) == pytest.approx(column[rows], rel=1e-12, abs=0)


@pytest.mark.parametrize("kind", [Table, QTable])
def test_an_astropy_table_keeps_its_units(kind):
    percent = 100 * CLEAN.err / CLEAN.dalpha_had * units.percent
    q2 = (CLEAN.q2 * units.GeV**2).to(units.MeV**2)
    assert_rows(hvpade.read(kind({"Q2": q2, "dalpha_had": CLEAN.dalpha_had, "err": percent})))


def test_a_unit_that_is_not_known_is_asked_about():
    q2 = (CLEAN.q2 * units.GeV**2).to(units.keV**2)
    with pytest.raises(hvpade.BadInputError, match="Q2"):
        hvpade.read(QTable({"Q2": q2, "dalpha_had": CLEAN.dalpha_had, "err": CLEAN.err}))


@pytest.mark.parametrize("column", ["dalpha_had", "err"])
@pytest.mark.parametrize(("kind", "masked"), [(Table, MaskedColumn), (dict, np.ma.array)])
def test_a_masked_entry_takes_its_row_out_with_a_note(kind, masked, column):
    mask = np.arange(8) == 3
    data = hvpade.read(kind(COLUMNS | {column: masked(COLUMNS[column], mask=mask)}))
    assert_rows(data, ~mask)
    assert "rows-left-out" in [note.code for note in data.notes]


@pytest.mark.parametrize("index", [list(range(8)), list("abcdefgh")])
@pytest.mark.parametrize("seed", range(4))
def test_frames_are_joined_by_their_labels_in_any_order(index, seed):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(COLUMNS, index=index).iloc[rng.permutation(8)]
    matrix = pd.DataFrame(CORRELATION, index=index, columns=index)
    matrix = matrix.iloc[rng.permutation(8), rng.permutation(8)] if seed else matrix
    assert hvpade.read(frame, cov=matrix).cov == pytest.approx(COVARIANCE, rel=1e-12, abs=0)


def test_a_matrix_file_labelled_by_x_is_joined_by_x():
    order = np.random.default_rng(0).permutation(8)
    labels = CLEAN.x[order].round(4)
    text = pd.DataFrame(COVARIANCE[np.ix_(order, order)], labels, labels).to_csv()
    found = hvpade.read(COLUMNS, cov=text.encode()).cov
    assert found == pytest.approx(COVARIANCE, rel=1e-12, abs=0)


def test_a_table_of_r_applies_its_choices_or_refuses_them():
    sqrt_s, ratio = np.array([0.3, 0.6, 0.77, 1.2, 5]), np.array([0.02, 1.5, 9, 1, 3.5])
    expected = hvpade.Truth.from_r_table(sqrt_s, ratio).a_mu()
    scaled = {"sqrt_s": 1e3 * sqrt_s, "R": 100 * ratio}
    assert hvpade.Truth.read(scaled, unit="MeV", scale=100).a_mu() == pytest.approx(expected)
    with pytest.raises(hvpade.BadInputError, match="averaged does not apply"):
        hvpade.Truth.read(scaled, averaged=True)


def test_a_choice_that_did_nothing_is_a_warning():
    with pytest.warns(hvpade.ResultWarning, match="did nothing: cov_kind"):
        hvpade.read(COLUMNS, cov_kind="extra")
