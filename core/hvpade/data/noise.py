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


def noise_checksums(seed: int) -> list[float]:
    """A sum over each stream's first draws. NumPy does not promise the same in every version."""
    # Enough draws to reach the tails, which have an algorithm of their own.
    draws = [white_noise(seed, 0, BLOCK_SIZE, 100, stream).ravel() for stream in (TOYS, REPLICAS)]
    return [float(np.sum(each * np.linspace(1, 2, each.size))) for each in draws]
