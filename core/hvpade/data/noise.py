"""Seeded noise in blocks, so that a toy is the same however the work is shared out."""

import numpy as np

from .._base import Floats

# Changing either of these changes what every stored seed means.
BLOCK_SIZE = 250
TOYS, REPLICAS = 0, 1


def white_noise(seed: int, block: int, count: int, points: int, stream: int = TOYS) -> Floats:
    """Unit Gaussian noise for the first `count` toys of a block, one row each.

    Replicas have a stream of their own, so they never repeat the noise of the toy they resample.
    """
    sequence = np.random.SeedSequence(seed, spawn_key=(stream, block))
    return np.random.Generator(np.random.PCG64(sequence)).standard_normal((count, points))
