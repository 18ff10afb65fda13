"""What a user would write without hvpade: the forms in NumPy, under SciPy and under Minuit.

The tests use the same code as their independent reference.
"""

from contextlib import suppress

import numpy as np
from scipy.optimize import least_squares

U_MAX = 1 / (4 * 0.13957039**2)


class Pade:
    """Parameters: w₁…w_M, u₁…u_M, and c if N = M+1."""

    def __init__(self, n, m, u_max=U_MAX):
        self.m, self.edge = m, n - m
        self.low = np.zeros(n + m)
        self.high = np.array([np.inf] * m + [u_max] * m + [np.inf] * self.edge)

    def __call__(self, p, q2):
        m = self.m
        return q2 * ((1 / (1 + q2[:, None] * p[m : 2 * m])) @ p[:m] + p[2 * m :].sum())

    def jacobian(self, p, q2):
        m = self.m
        poles = q2[:, None] / (1 + q2[:, None] * p[m : 2 * m])
        return np.hstack([poles, -p[:m] * poles**2, q2[:, None][:, : self.edge]])

    def start_from(self, fitted):
        return np.array(list(fitted.values()))

    def random_start(self, rng):
        shares = 915 * rng.dirichlet(np.ones(self.m + self.edge))
        u = self.high[self.m] ** rng.random(self.m) * rng.random(self.m)
        return np.concatenate([shares[: self.m], u, shares[self.m :]])


class DLog:
    """Parameters: f, u₁…, s₁…, and β if N = M. Each γ is the share s of what Σγ ≤ 1 has left."""

    def __init__(self, n, m, u_max=U_MAX):
        self.cuts, self.edge = m - 1, 1 + n - m
        self.low = np.zeros(n + m)
        self.high = np.array(
            [np.inf] + [u_max] * self.cuts + [1] * self.cuts + [np.inf] * self.edge
        )

    def _split(self, p):
        k = self.cuts
        shares = p[1 + k : 1 + 2 * k]
        left = np.cumprod(np.append(1, 1 - shares))[:-1]
        return p[1 : 1 + k], shares, left, p[1 + 2 * k :].sum()

    def __call__(self, p, q2):
        u, shares, left, beta = self._split(p)
        return p[0] * q2 * np.exp(-np.log1p(q2[:, None] * u) @ (shares * left) - beta * q2)

    def jacobian(self, p, q2):
        u, shares, left, beta = self._split(p)
        z = q2[:, None] * u
        logs, gamma = np.log1p(z), shares * left
        shape = q2 * np.exp(-logs @ gamma - beta * q2)
        by_share = np.diag(left) - np.tril(np.outer(gamma, 1 / (1 - shares + 1e-300)), -1)
        relative = [-gamma * q2[:, None] / (1 + z), -logs @ by_share, -q2[:, None][:, : self.edge]]
        return shape[:, None] * np.hstack([np.ones((q2.size, 1)), p[0] * np.hstack(relative)])

    def start_from(self, fitted):
        p = np.array(list(fitted.values()))
        gamma = p[1 + self.cuts : 1 + 2 * self.cuts]
        gamma /= np.maximum(1 - np.cumsum(gamma) + gamma, 1e-12)
        return p

    def random_start(self, rng):
        u = self.high[1 : 1 + self.cuts] ** rng.random(self.cuts) * rng.random(self.cuts)
        return np.concatenate([[915], u, rng.random(self.cuts), rng.random(self.edge)])


class Qed:
    """Parameters: K and 1/4M, in the paper's closed form."""

    def __init__(self, u_max=U_MAX):
        self.low, self.high = np.array([0, 0.05]), np.array([np.inf, u_max])

    def _loop(self, z):
        bubble = np.sqrt(1 + 1 / z) * np.arcsinh(np.sqrt(z))
        series = 4 * z / 15 * (1 - 3 * z / 7 + 16 * z**2 / 63)
        return np.where(z < 1e-3, series, -5 / 9 + (1 / z + (2 - 1 / z) * bubble) / 3), bubble

    def __call__(self, p, q2):
        return p[0] / (4 * p[1]) * self._loop(p[1] * q2)[0]

    def jacobian(self, p, q2):
        z = p[1] * q2
        loop, bubble = self._loop(z)
        slope = ((bubble - 1) / z + (1 - 0.5 / z) * (1 - bubble / (1 + z))) / 3
        return np.column_stack([loop, p[0] * (slope - loop) / p[1]]) / (4 * p[1])

    def start_from(self, fitted):
        return np.array([fitted["K"], 0.25 / fitted["M"]])

    def random_start(self, rng):
        return np.array([13700, rng.uniform(0.05, min(self.high[1], 50))])


def peer_model(name, u_max=U_MAX):
    if name == "QED":
        return Qed(u_max)
    n, m = map(int, name[1:].split("/"))
    return (Pade if name[0] == "P" else DLog)(n, m, u_max)


def peer_inputs(data):
    """Q², y and the inverse Cholesky factor of its covariance."""
    cov = np.diag(data.err**2) if data.cov is None else data.cov
    return data.q2, 1e5 * data.dalpha_had, 1e-5 * np.linalg.inv(np.linalg.cholesky(cov))


def scipy_fit(model, q2, y, weight, start, **tolerances):
    """Parameters and χ². `weight` is 1/σ, or the inverse Cholesky factor of a covariance."""

    def whiten(array):
        return weight @ array if weight.ndim == 2 else (array.T * weight).T

    result = least_squares(
        lambda p: whiten(model(p, q2) - y),
        np.clip(start, model.low, model.high),
        lambda p: whiten(model.jacobian(p, q2)),
        bounds=(model.low, model.high),
        x_scale="jac",
        **tolerances,
    )
    return result.x, 2 * result.cost


def minuit_fit(model, q2, y, weight, start):
    """Parameters and χ² from one call of Migrad."""
    from iminuit import Minuit

    def chi2(p):
        pulls = (model(p, q2) - y) * weight
        return pulls @ pulls

    minuit = Minuit(chi2, np.clip(start, model.low, model.high))
    minuit.limits = list(zip(model.low, model.high, strict=True))
    minuit.migrad()
    return np.array(minuit.values), minuit.fval


def best_of_many(model, q2, y, weight, starts, rng, wide=False):
    """The lowest χ² from many random starts, each run to convergence.

    With `wide`, every other start has its unbounded parameters spread over four more decades.
    """
    tight = {"ftol": 1e-10, "xtol": 1e-12, "gtol": 1e-10, "max_nfev": 600}
    lowest = np.inf
    for index in range(starts):
        start = model.random_start(rng)
        if wide and index % 2:
            start *= np.where(np.isinf(model.high), 10 ** rng.uniform(-1, 3, start.size), 1)
        with np.errstate(all="ignore"), suppress(ValueError, np.linalg.LinAlgError):
            lowest = min(lowest, scipy_fit(model, q2, y, weight, start, **tight)[1])
    return lowest
