"""Taylor coefficients of products of powers."""

import numpy as np

from .._base import Complexes, Floats


def product_series(
    points: Complexes, powers: Complexes, count: int, exponent: tuple[float, ...] = ()
) -> Complexes:
    """The first `count` coefficients of Π (1 − t/point)^power · exp(Σₖ exponent[k−1]·tᵏ)."""
    orders = np.arange(1, count + 1)
    log_derivative = -(powers * (1 / points) ** orders[:, None]).sum(axis=1).astype(complex)
    polynomial = np.array(exponent[:count])
    log_derivative[: polynomial.size] += orders[: polynomial.size] * polynomial
    series = np.ones(count, dtype=complex)
    for n in range(1, count):
        series[n] = log_derivative[:n] @ series[n - 1 :: -1] / n
    return series


def shifted_taylor(series: Complexes, scale: float, power: int, count: int) -> Floats:
    """a₁ … a_count of scale · t^power · series."""
    return np.append(np.zeros(power), scale * series.real)[1 : count + 1]
