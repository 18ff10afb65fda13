"""An observable that is the integral of Δα_had with a kernel of the user's."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..._base import BadInputError, Floats, NumericalError, check_array, check_choice
from ..kinematics import Y_SCALE, q2_from_x
from ..quadrature import FINEST_PANEL, adaptive_rule, gauss_panels
from ..user_functions import ByValue, check_function, check_name, values_of
from .a_mu import path_at
from .base import LOG_Q2_ENDS, MARGIN, NODES_PER_PANEL, Integral
from .names import is_built_in

# A kernel is called up to the first of these Q² (GeV²) at which it follows a steady power.
_LAST_CALLED = (1e8, 1e6, 1e4)
# The width in ln Q² of the panels that look for peaks, and the accuracy of the rule.
_SEARCH_STEP, _TOLERANCE = 0.04, 1e-9
_MOST_NODES = 5_000


class Kernel(Integral):
    """Your own observable: ∫ function(Q²) Δα_had(−Q²) dQ², or the same integral in x.

    Every `.of(...)` takes it, that of the envelope too. Δα_had is the conventional one, with no
    factor 10⁵. Beyond 10⁸ GeV² the kernel is continued as the power of Q² that it follows there,
    and a curve that outgrows that power has no value.

    Args:
        function: the kernel, of an array or of one number: Q² in GeV², or x.
        variable: `Q2` or `x`, which is the muon's: Q² = x²m_μ²/(1−x).
        limits: the ends of the integral, in that variable. The default is its whole range.
        features: the places of any steps, and of peaks narrower than 0.1% of their Q².
        name: for tables and files. The default is the function's name.
        unit: the unit of the result, such as `1e-11` or `GeV²`. It is only a label.

    Raises:
        BadInputError: if the kernel is not finite or not smooth, or the integral cannot converge.

    Examples:
        >>> import math
        >>> import hvpade
        >>> factor = 1e11 / (137.035999 * math.pi)
        >>> a_mu = hvpade.Kernel(lambda x: factor * (1 - x), variable="x", name="mine")
        >>> round(hvpade.Truth.named("paper").of(a_mu), 2)
        6992.35
    """

    def __init__(
        self,
        function: Callable[[Any], Any],
        *,
        variable: str = "Q2",
        limits: tuple[float, float] | None = None,
        features: Sequence[float] = (),
        name: str | None = None,
        unit: str = "",
    ) -> None:
        self._in_x = check_choice("The variable", variable, ("Q2", "x")) == "x"
        self._function, self._unit = function, " ".join(str(unit).split())
        self._name = check_name(name, function, "kernel")
        if is_built_in(self._name):
            raise BadInputError(
                f"{self._name} is a built-in observable. Give your kernel another `name`."
            )
        low, high = self._checked(limits)
        check_function("The kernel", function, low + min(high - low, 1) / 2)
        self._low, self._high = self._to_q2(np.array([low, high])).tolist()
        places = check_array("features", features).ravel()
        self._features = np.log(self._to_q2(places[(places > low) & (places < high)]))
        self._last, self._falls = self._high, math.inf
        if math.isinf(self._high):
            self._last, self._falls = self._far_power()
        try:
            self._check_rule()
        except NumericalError as error:
            raise BadInputError(
                f"The kernel {self.name} cannot be integrated: it has a pole, oscillates without "
                "end, or is lost in rounding. Give `limits` between which it is smooth."
            ) from error

    def __repr__(self) -> str:
        return f"Kernel({self.name!r})"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_function": ByValue(self._function)}

    @property
    def name(self) -> str:
        return self._name

    @property
    def symbol(self) -> str:
        return self._name

    @property
    def unit(self) -> str:
        return self._unit

    @property
    def decimals(self) -> int:
        """Enough for five digits of a curve like the real one."""
        q2, weights = self.rule()
        size = np.abs(weights) @ (220 * np.log1p(4.2 * q2))
        return max(4 - math.floor(math.log10(size)), 0)

    @property
    def steepest(self) -> float:
        return min(round(self._falls, 2), 2) - MARGIN

    @property
    def reach(self) -> float:
        return self._last if math.isinf(self._falls) else math.inf

    def density(self, q2: Floats) -> Floats:
        called = np.minimum(q2, self._last)
        values = self._called_density(called)
        if not np.isfinite(values).all():
            raise BadInputError(
                f"The kernel {self.name} is not finite at Q² = "
                f"{called[~np.isfinite(values)].min():.4g} GeV². Mend it there, or give `limits`."
            )
        return values if math.isinf(self._falls) else values * (called / q2) ** self._falls

    @cached_property
    def ends(self) -> Floats:
        """The widest panels that agree with a fine search, so that no peak is stepped over."""
        first, last = self._first_end(), min(math.log(self.reach), LOG_Q2_ENDS[-1])
        wide = np.unique(np.clip([first, *LOG_Q2_ENDS, *self._features, last], first, last))
        fine = np.union1d(wide, np.arange(first, min(last, math.log(self._last)), _SEARCH_STEP))
        parts = self._sums(fine)
        allowed, totals = _TOLERANCE * np.abs(parts).sum(), np.append(0, np.cumsum(parts))
        kept = np.searchsorted(fine, wide)
        while True:
            missed = np.abs(self._sums(fine[kept]) - np.diff(totals[kept])) > allowed
            halved = np.union1d(kept, (kept[:-1] + kept[1:])[missed] // 2)
            if halved.size == kept.size:
                return fine[kept]
            kept = halved

    @cached_property
    def _rule(self) -> tuple[Floats, Floats, None]:
        log_q2, terms = adaptive_rule(
            self._probed, self.ends, _TOLERANCE, NODES_PER_PANEL, FINEST_PANEL
        )
        q2 = np.exp(log_q2[terms != 0])
        return q2, terms[terms != 0] / self._probe(q2), None

    def _first_end(self) -> float:
        """Where the integral starts in ln Q²: lower than usual, if the kernel is singular at 0."""
        if self._low:
            return math.log(self._low)
        usual = min(LOG_Q2_ENDS[0], math.log(self._last) - 20)
        sizes = np.abs(self._probed(np.arange(usual, math.log(self._last))))
        return usual - 50 if sizes[0] > _TOLERANCE * sizes.max() else usual

    def _probe(self, q2: Floats) -> Floats:
        """The flattest curve plus the steepest, each scaled to its own integral."""
        return self._shares @ self._extreme_curves(q2)

    def _probed(self, log_q2: Floats) -> Floats:
        return self.density(np.exp(log_q2)) * self._probe(np.exp(log_q2))

    def _sums(self, ends: Floats) -> Floats:
        log_q2, widths = gauss_panels(ends[:-1], ends[1:], NODES_PER_PANEL)
        return (widths * self._probed(log_q2.ravel()).reshape(widths.shape)).sum(axis=1)

    def _extreme_curves(self, q2: Floats) -> Floats:
        return np.array([q2 / (1e-4 + q2), q2 / (1 + q2) ** max(1 - self.steepest, 0)])

    @cached_property
    def _shares(self) -> Floats:
        q2 = np.geomspace(self._low or min(1e-14, 1e-8 * self._last), self._last, 20_000)[1:-1]
        q2 = np.append(q2, np.exp(self._features))
        sizes = self._extreme_curves(q2) @ np.abs(self.density(q2))
        if not sizes.all():
            raise BadInputError(
                f"The kernel {self.name} is zero wherever it was tried. Give its peak's place "
                "in `features`, or narrower `limits`."
            )
        return 1 / sizes

    def _check_rule(self) -> None:
        q2, weights = self.rule()
        at_zero = abs(self._probed(self.ends[:1])[0]) if not self._low else 0
        if at_zero > 1e-6 * np.abs(weights) @ self._probe(q2):
            raise BadInputError(
                f"The integral of {self.name} diverges at Q² = 0, or all but. Give a kernel that "
                "rises more slowly there, or a lower limit above 0."
            )
        if not 0 < q2.size <= _MOST_NODES:
            raise NumericalError

    def _far_power(self) -> tuple[float, float]:
        """The last Q² at which it is called, and the power at which its density falls beyond."""
        for last in _LAST_CALLED:
            values = self._called_density(last * np.array([1 / 9, 1 / 3, 1]))
            if last == _LAST_CALLED[0] and not values.any():
                return last, math.inf
            with np.errstate(all="ignore"):
                before, falls = np.log(values[:-1] / values[1:]) / math.log(3)
            # Where rounding spoils a kernel sooner, what lies beyond must not matter.
            harmless = last == _LAST_CALLED[0] or falls > 1.5
            if abs(falls - before) < 0.02 and harmless and last > 100 * self._low:
                if falls < 3 * MARGIN:
                    raise BadInputError(
                        f"The integral of {self.name} diverges at large Q², or all but. Give a "
                        "kernel that falls faster, or an upper limit."
                    )
                return last, float(falls)
        raise BadInputError(
            f"The kernel {self.name} follows no steady power at large Q²: it oscillates, is not "
            "finite, or is lost in rounding. Give an upper limit in `limits`."
        )

    def _called_density(self, q2: Floats) -> Floats:
        point, _, per_log_q2 = path_at(q2) if self._in_x else (q2, None, q2)
        return values_of(self._function, point) * per_log_q2 / Y_SCALE

    def _to_q2(self, values: Floats) -> Floats:
        return q2_from_x(values) if self._in_x else values

    def _checked(self, limits: tuple[float, float] | None) -> tuple[float, float]:
        end, most = (1.0, 1 - 1e-12) if self._in_x else (math.inf, 1e12)
        pair = check_array("limits", (0, end) if limits is None else limits)
        if pair.shape != (2,) or not (
            0 <= pair[0] < pair[1] and (pair[1] <= most or pair[1] == end)
        ):
            wanted = "1" if self._in_x else "1e12 GeV², or high = inf"
            raise BadInputError(
                f"The limits are {limits!r:.60}. Give (low, high) with 0 ≤ low < high ≤ {wanted}."
            )
        return float(pair[0]), float(pair[1])
