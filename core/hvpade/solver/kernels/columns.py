"""The linear problem that is left once the positions are fixed."""

import math

from ..._base import Floats
from ..layout import CAP_SLACK, CONSTANT, CUT, EDGE, FIRST_ATOM, SLOPE_SLACK, Problem, State, Work
from .jit import kernel
from .shapes import complex_shape_at, shape_at

# The weight of an inequality's row, relative to the signal. It then holds to about 1e-10.
STIFFNESS = 1e4
WEIGHT, LOG_G, SPARE, PULL = range(4)


@kernel
def dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(a.size):
        total += a[i] * b[i]
    return total


@kernel
def add(into: Floats, factor: float, other: Floats) -> None:
    for i in range(into.size):
        into[i] += factor * other[i]


@kernel
def copy(into: Floats, other: Floats) -> None:
    for i in range(into.size):
        into[i] = other[i]


@kernel
def tolerance(p: Problem, w: Work, chi2: float) -> float:
    """The least change of χ² that matters: relative where χ² is small, and above rounding."""
    total, rounding = chi2 + w.scratch[0].chi2_outside, 4e-15 * p.signal
    return p.tolerance * min(1.0, total / 10) + rounding * (2 * math.sqrt(chi2) + rounding)


@kernel
def observe(p: Problem, weights: Floats, values: Floats, out: Floats) -> None:
    """out = design · (weights × values)."""
    for row in range(p.design.shape[0]):
        total = 0.0
        for k in range(p.spans[row, 0], p.spans[row, 1]):
            total += p.design[row, k] * weights[k] * values[k]
        out[row] = total


@kernel
def set_inequalities(p: Problem, column: Floats, cap: float, slope: float) -> None:
    """Fill a column's entries in the rows Σγ + slack = 1 and a₂/a₁ − slack = least slope."""
    if p.capped:
        column[p.design.shape[0]] = STIFFNESS * p.signal * cap
    if p.least_slope > 0:
        column[column.size - 1] = STIFFNESS * p.signal * slope


@kernel
def slope_entry(p: Problem, u: float) -> float:
    """An atom's entry in the slope's row: Σγu + β ≥ least, or Σw(u − least) − c·least ≥ 0."""
    return u if p.shape == CUT else u - p.least_slope


@kernel
def linearise(p: Problem, w: Work, trust: float) -> None:
    """Set the target and the columns that have no position.

    A D-Log is linear in ln g, so it is expanded about the curve in `w.curve`. A `trust` below 1
    aims only part of the way from that curve to the data.
    """
    logarithmic, weights, spare = p.shape == CUT, w.curve[WEIGHT], w.curve[SPARE]
    for k in range(spare.size):
        spare[k] = 1.0
    observe(p, weights, spare, w.columns[CONSTANT if logarithmic else EDGE])
    if logarithmic:
        observe(p, weights, w.curve[LOG_G], w.target)
        for row in range(w.z.size):
            w.target[row] += trust * (w.z[row] - w.columns[CONSTANT, row])
        for k in range(spare.size):
            spare[k] = -p.nodes[k]
        observe(p, weights, spare, w.columns[EDGE])
        set_inequalities(p, w.target, 1.0, p.least_slope)
    else:
        copy(w.target[: w.z.size], w.z)
    set_inequalities(p, w.columns[EDGE], 0.0, 1.0 if logarithmic else -p.least_slope)
    set_inequalities(p, w.columns[CAP_SLACK], 1.0, 0.0)
    set_inequalities(p, w.columns[SLOPE_SLACK], 0.0, -1.0)


@kernel
def place_atoms(p: Problem, w: Work, fit: State, atoms: int) -> None:
    """Evaluate the shape of each atom of `fit` at the nodes."""
    first_real = FIRST_ATOM + 2 * fit.pairs
    for j in range(FIRST_ATOM, first_real, 2):
        for k in range(p.nodes.size):
            q2 = p.nodes[k]
            h, h_slope = complex_shape_at(p.shape, fit.u[j] * q2, fit.u[j + 1] * q2)
            w.shapes[j, 0, k], w.shapes[j + 1, 0, k] = h.real, h.imag
            w.shapes[j, 1, k], w.shapes[j + 1, 1, k] = h_slope.real * q2, h_slope.imag * q2
    for j in range(first_real, FIRST_ATOM + atoms):
        for k in range(p.nodes.size):
            q2 = p.nodes[k]
            value, slope, bend = shape_at(p.shape, fit.u[j] * q2)
            w.shapes[j, 0, k] = value
            w.shapes[j, 1, k] = slope * q2
            w.shapes[j, 2, k] = bend * q2 * q2


@kernel
def fill_atom_columns(p: Problem, w: Work, fit: State, atoms: int) -> None:
    for j in range(FIRST_ATOM, FIRST_ATOM + atoms):
        observe(p, w.curve[WEIGHT], w.shapes[j, 0], w.columns[j])
        set_inequalities(p, w.columns[j], 1.0, slope_entry(p, fit.u[j]))


@kernel
def follow_curve(p: Problem, w: Work, fit: State, atoms: int) -> float:
    """Put a D-Log's own curve in `w.curve`, from atoms already placed, and return its true χ²."""
    for k in range(p.nodes.size):
        log_g = fit.amplitude[CONSTANT] - fit.amplitude[EDGE] * p.nodes[k]
        for j in range(FIRST_ATOM, FIRST_ATOM + atoms):
            log_g += fit.amplitude[j] * w.shapes[j, 0, k]
        w.curve[LOG_G, k], w.curve[WEIGHT, k] = log_g, math.exp(log_g)
    chi2 = 0.0
    for row in range(w.z.size):
        residual = w.z[row]
        for k in range(p.spans[row, 0], p.spans[row, 1]):
            residual -= p.design[row, k] * w.curve[WEIGHT, k]
        chi2 += residual * residual
    return chi2
