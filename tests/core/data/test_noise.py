"""Links and saved analyses rely on these streams, which NumPy does not promise to keep."""

import pytest

from hvpade.data import REPLICAS, noise_checksums, white_noise


def test_a_seed_gives_the_numbers_that_it_always_has():
    # Recorded with NumPy 2.4. If this fails, do not record anew: write out the old algorithm.
    assert white_noise(1, 0, 1, 3)[0].tolist() == [
        -0.05422897592095802,
        0.17917801719187315,
        1.2656602760313636,
    ]
    assert white_noise(2**31, 3, 250, 30, REPLICAS)[-1, -1] == 0.8871483773079393
    assert noise_checksums(1) == pytest.approx([-7.744834795933585, -42.926909224472396], abs=1e-9)
