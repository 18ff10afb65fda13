"""The shape h(z) of each family's atom, with its derivatives, at z = uQ².

The loop is the one-loop vacuum polarisation over z, the template of arXiv:2405.13638.
"""

import math

from ..layout import CUT, LOOP_SERIES, POLE, SERIES_RADIUS
from .jit import kernel


@kernel
def shape_at(shape: int, z: float) -> tuple[float, float, float]:
    """h, h′ and h″. The last only speeds convergence, so the loop goes without."""
    inverse = 1 / (1 + z)
    if shape == POLE:
        return inverse, -inverse * inverse, 2 * inverse * inverse * inverse
    if shape == CUT:
        # log is the quicker of the two, and as accurate once z is not small.
        logarithm = math.log1p(z) if abs(z) < 1e-3 else math.log(1 + z)
        return -logarithm, -inverse, inverse * inverse
    value, slope = _loop(z)
    return value, slope, 0.0


@kernel
def complex_shape_at(shape: int, real: float, imag: float) -> tuple[complex, complex, complex]:
    """h, h′ and h″ of a pole or a cut at a complex z."""
    excess = real * (2 + real) + imag * imag
    norm2 = (1 + real) * (1 + real) + imag * imag
    scale = 1 / norm2
    inverse = complex((1 + real) * scale, -imag * scale)
    square = inverse * inverse
    if shape == POLE:
        return inverse, -square, (square + square) * inverse
    logarithm = math.log1p(excess) if abs(excess) < 1e-3 else math.log(norm2)
    return complex(-logarithm / 2, -math.atan2(imag, 1 + real)), -inverse, square


@kernel
def _loop(z: float) -> tuple[float, float]:
    if abs(z) < SERIES_RADIUS:
        value = slope = 0.0
        for n in range(LOOP_SERIES.size - 1, -1, -1):
            slope = -value - z * slope
            value = LOOP_SERIES[n] - z * value
        return value, slope
    root, rise = math.sqrt(abs(z)), math.sqrt(1 + z)
    bubble = rise * (math.log(root + rise) if z > 0 else math.asin(root)) / root
    bubble_slope = (1 - bubble / (1 + z)) / (2 * z)
    loop = -5 / 9 + (1 / z + (2 - 1 / z) * bubble) / 3
    loop_slope = ((bubble - 1) / (z * z) + (2 - 1 / z) * bubble_slope) / 3
    return 3.75 * loop / z, 3.75 * (loop_slope - loop / z) / z
