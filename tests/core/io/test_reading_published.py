"""Other people's files. The HEPData samples are of other observables, so they are given a Q²."""

import numpy as np
import pytest
import yaml

from hvpade import Truth
from hvpade.io.reading import read
from hvpade.io.reading.choices import ChoiceNeeded
from hvpade.io.reading.previews import preview


def test_compilation_tables(outside_data):
    path = outside_data / "tables/dalpha_had_NSK_v2.9.csv"
    data = read(path, x_range=(0.2, 0.93))
    assert len(data) == 115
    assert read(path, x_range=(0.2, 0.93), abscissa="t_GeV2").x == pytest.approx(data.x, abs=1e-7)
    assert len(read(outside_data / "tables/dalpha_had_KNT18.csv")) == 251
    with pytest.raises(ChoiceNeeded, match="err_sys"):
        read(outside_data / "tables/dalpha_had_alphaQED19.csv")


@pytest.mark.parametrize(("column", "a_mu"), [("R_alphaQED19", 6898), ("R_KNT18", 6957)])
def test_r_table(outside_data, column, a_mu):
    truth = Truth.read(outside_data / "tables/R_s_alphaQED19_KNT18.csv", value=column)
    assert truth.a_mu() == pytest.approx(a_mu, abs=1)


def test_belle_block_of_a_matrix_that_spans_four_tables(outside_data):
    path = outside_data / "hepdata/belle_1512299.yaml"
    assert preview(path).open_question.choice == "table"
    data = read(path, table=4, abscissa="1..2", variable="Q2", scale=1e3, cov_table="Table 5")
    matrix = list(yaml.load_all(path.read_text(), yaml.CSafeLoader))[-1]
    variables = matrix["independent_variables"] + matrix["dependent_variables"]
    columns = [[float(point["value"]) for point in variable["values"]] for variable in variables]
    published = {(i, j): rho for i, j, rho in zip(*columns, strict=True)}
    expected = [[published[i, j] for j in range(31, 41)] for i in range(31, 41)]
    assert data.cov / np.outer(data.err, data.err) == pytest.approx(np.array(expected), abs=1e-5)


def test_percent_and_asymmetric_errors(outside_data):
    as_q2 = {"abscissa": 1, "variable": "Q2", "scale": 1e3}
    pion = read(outside_data / "hepdata/pion_percent.yaml", **as_q2, errors={"sys": "correlated"})
    assert (len(pion), pion.dalpha_had[0], pion.err[0]) == pytest.approx((50, 2.427e-3, 8.2e-5))
    assert pion.normalisation == pytest.approx(0.08)
    kinds = {"sys": "independent", "sys,lumi": "ignore"}
    uneven = read(outside_data / "hepdata/asymerror.yaml", **as_q2, errors=kinds)
    assert uneven.err[0] == pytest.approx(np.hypot(3.15, 1.1) / 1e3)


def test_hepdata_csv(outside_data):
    kinds = {"sys,detector": "independent", "sys,background": "ignore"}
    as_q2 = {"abscissa": 1, "variable": "Q2"}
    binned = read(outside_data / "hepdata/binned.csv", **as_q2, scale=1e8, errors=kinds)
    assert binned.err[0] == pytest.approx(np.hypot(69000, 6600) / 1e8)
    assert binned.bins.shape == (4, 2)
    # The first row has errors of zero, and the x range leaves it out.
    as_q2 |= {"scale": 1e2, "x_range": (0.99995, 1)}
    blocks = read(outside_data / "hepdata/multiblock.csv", table=2, **as_q2)
    packed = read(outside_data / "hepdata/packed.csv", value="Expected Background", **as_q2)
    assert blocks == packed
    assert packed.err[0] == pytest.approx(0.46e-2)
