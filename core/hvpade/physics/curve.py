"""What truths and approximants have in common."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .._base import BadInputError, Draws, Estimate, Finding, Floats, NumericalError, check_array
from .kinematics import Y_SCALE, q2_from_x
from .observables.names import Quantity, as_observable


def check_x(x: ArrayLike) -> Floats:
    """Return `x` as an array of points of the integration path."""
    points = check_array("x", x)
    if not np.all((points >= 0) & (points < 1)):
        raise BadInputError("Δα_had(x) needs 0 ≤ x < 1. Leave out the other points.")
    return points


def check_t(t: ArrayLike) -> np.ndarray:
    """Return `t` as an array of floats, or of complex numbers if that is what it holds."""
    return np.asarray(t, dtype=complex) if np.iscomplexobj(t) else check_array("t", t)


def real_like(t: np.ndarray, y: np.ndarray) -> Floats:
    """At real t, conjugate pairs leave `y` only a rounding error of an imaginary part."""
    return y if np.iscomplexobj(t) else np.real(y)


class Curve(Draws, ABC):
    """An immutable function y(t) = 10⁵ Δα_had(t), with t in GeV²."""

    @abstractmethod
    def __call__(self, t: ArrayLike) -> Floats:
        """y at each t. The space-like region is t < 0; a complex t gives a complex y."""

    @abstractmethod
    def taylor(self, count: int) -> Floats:
        """The Taylor coefficients a₁ … a_count of y = a₀ + a₁t + a₂t² + …

        Args:
            count: how many.

        Returns:
            a₁ … a_count, with aₙ in GeV⁻²ⁿ.
        """

    def dalpha_had(self, x: ArrayLike) -> Floats:
        """The conventional Δα_had, with no factor 10⁵.

        Args:
            x: points in [0, 1).

        Returns:
            Its value at each x.
        """
        return self._at(x) / Y_SCALE

    def integrand(self, x: ArrayLike) -> Floats:
        """The integrand of a_μ, whose area is proportional to it.

        Args:
            x: points in [0, 1).

        Returns:
            (1−x)·y at each x.
        """
        return (1 - np.asarray(x, dtype=float)) * self._at(x)

    def _at(self, x: ArrayLike) -> Floats:
        return self(-q2_from_x(check_x(x)))

    def obstacle(self, x_max: Quantity = 1.0) -> Finding | None:
        """Why an observable of this curve does not exist.

        Args:
            x_max: that of a_μ, or any observable.

        Returns:
            The reason, such as a pole on the path or a divergence; None if it does exist.
        """
        return None

    def of(self, observable: Quantity) -> float:
        """An observable of this curve.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            Its value, in the observable's unit.

        Raises:
            NumericalError: if there is an `obstacle`.
        """
        observable = as_observable(observable)
        if reason := self.obstacle(observable):
            raise NumericalError(reason)
        with np.errstate(over="ignore", invalid="ignore"):
            value = observable.integral(self)
        if not np.isfinite(value):
            raise NumericalError(
                f"No {observable.symbol}: the curve is not finite where it counts."
            )
        return value

    def a_mu(self, x_max: float = 1.0) -> float:
        """(α/π) ∫ (1−x) Δα_had dx from 0 to `x_max`, as `of` gives it.

        Args:
            x_max: where the integral ends.

        Returns:
            a_μ in units of 1e-11.
        """
        return self.of(x_max)

    def estimate(self, observable: Quantity) -> Estimate:
        """An observable of this curve, with no exception if it has none.

        Args:
            observable: an observable, its name, or the x_max of a_μ.

        Returns:
            Its value with no interval, or no value and the reason.
        """
        if reason := self.obstacle(observable):
            return Estimate(None, findings=(reason,))
        try:
            return Estimate(self.of(observable))
        except NumericalError as error:
            return Estimate(None, findings=(Finding.warning("no-value", str(error)),))
