from pathlib import Path

import hvpade


def test_a_version_1_data_file_opens_whole_for_good():
    bins = hvpade.DataSet(
        [0.5, 0.9],
        [5.1e-5, 7.1e-4],
        cov=[[4e-12, 1e-12], [1e-12, 36e-12]],
        normalisation=0.01,
        bins=[[0.45, 0.55], [0.89, 0.91]],
        averaged=True,
    )
    expected = bins.with_outside(hvpade.DataSet([0.99], [3.7e-3], 4e-5))
    assert hvpade.read(Path(__file__).with_name("data_version_1.csv")) == expected
