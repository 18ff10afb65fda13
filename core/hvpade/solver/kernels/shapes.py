"""The shape h(z) of each family's atom, with its derivatives, at z = uQ²."""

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
def complex_shape_at(shape: int, real: float, imag: float) -> tuple[complex, complex]:
    """h and h′ of a pole or a cut at a complex z."""
    excess = real * (2 + real) + imag * imag
    inverse = complex((1 + real) / (1 + excess), -imag / (1 + excess))
    if shape == POLE:
        return inverse, -inverse * inverse
    return complex(-math.log1p(excess) / 2, -math.atan2(imag, 1 + real)), -inverse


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
