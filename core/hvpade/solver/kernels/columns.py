"""The linear problem that is left once the positions are fixed."""

import math

from ..._base import Floats
from ..layout import CAP_SLACK, CONSTANT, CUT, EDGE, FIRST_ATOM, SLOPE_SLACK, Problem, State, Work
from .jit import kernel
from .shapes import complex_shape_at, shape_at
from .vectors import copy, fill

# The weight of an inequality's row, relative to the signal. It then holds to about 1e-10.
STIFFNESS = 1e4
WEIGHT, LOG_G, SPARE, PULL, WEIGHTED = range(5)


@kernel
def tolerance(p: Problem, w: Work, chi2: float) -> float:
    """The least change of χ² that matters: relative where χ² is small, and above rounding."""
    total, rounding = chi2 + w.scratch[0].chi2_outside, 4e-15 * p.signal
    return p.tolerance * min(1.0, total / 10) + rounding * (2 * math.sqrt(chi2) + rounding)


@kernel
def observe(p: Problem, w: Work, values: Floats, out: Floats) -> None:
    """out = design · (weights × values), four rows at a time unless the design is diagonal."""
    weights, weighted, last = w.curve[WEIGHT], w.curve[WEIGHTED], p.design.shape[0] - 1
    if p.diagonal.size:
        for k in range(values.size):
            out[k] = p.diagonal[k] * weights[k] * values[k]
        return
    for k in range(values.size):
        weighted[k] = weights[k] * values[k]
    for block in range(p.blocks.shape[0]):
        a = 4 * block
        b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
        one, two, three, four = p.design[a], p.design[b], p.design[c], p.design[d]
        first = second = third = fourth = 0.0
        # The compiler leaves out its test for negative indices once it sees that there are none.
        for k in range(max(p.blocks[block, 0], 0), p.blocks[block, 1]):
            first += one[k] * weighted[k]
            second += two[k] * weighted[k]
            third += three[k] * weighted[k]
            fourth += four[k] * weighted[k]
        out[a], out[b], out[c], out[d] = first, second, third, fourth


@kernel
def pull_back(p: Problem, w: Work, out: Floats) -> None:
    """out = weights × (designᵀ · residual)."""
    weights, residual, last = w.curve[WEIGHT], w.residual, p.design.shape[0] - 1
    if p.diagonal.size:
        for k in range(out.size):
            out[k] = p.diagonal[k] * weights[k] * residual[k]
        return
    fill(out, 0.0)
    for block in range(p.blocks.shape[0]):
        a = 4 * block
        b, c, d = min(a + 1, last), min(a + 2, last), min(a + 3, last)
        one, two, three, four = p.design[a], p.design[b], p.design[c], p.design[d]
        first, second = residual[a], residual[b] if b > a else 0.0
        third, fourth = residual[c] if c > b else 0.0, residual[d] if d > c else 0.0
        for k in range(max(p.blocks[block, 0], 0), p.blocks[block, 1]):
            total = (first * one[k] + second * two[k]) + (third * three[k] + fourth * four[k])
            out[k] += weights[k] * total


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

    A D-Log is linear in ln g, so it is expanded about the curve that `see_curve` saw last. A
    `trust` below 1 aims only part of the way from that curve to the data.
    """
    logarithmic, spare = p.shape == CUT, w.curve[SPARE]
    if logarithmic:
        observe(p, w, w.curve[LOG_G], w.target)
        for row in range(w.z.size):
            w.target[row] += trust * (w.z[row] - w.columns[CONSTANT, row])
        if w.scratch[0].enabled[EDGE]:
            for k in range(spare.size):
                spare[k] = -p.nodes[k]
            observe(p, w, spare, w.columns[EDGE])
        set_inequalities(p, w.target, 1.0, p.least_slope)
    else:
        fill(spare, 1.0)
        observe(p, w, spare, w.columns[EDGE])
        copy(w.target, w.z)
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
            h, h_slope, h_bend = complex_shape_at(p.shape, fit.u[j] * q2, fit.u[j + 1] * q2)
            w.shapes[j, 0, k], w.shapes[j + 1, 0, k] = h.real, h.imag
            w.shapes[j, 1, k], w.shapes[j + 1, 1, k] = h_slope.real * q2, h_slope.imag * q2
            w.shapes[j, 2, k], w.shapes[j + 1, 2, k] = h_bend.real * q2 * q2, h_bend.imag * q2 * q2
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
        observe(p, w, w.shapes[j][0], w.columns[j])
        set_inequalities(p, w.columns[j], 1.0, slope_entry(p, fit.u[j]))


@kernel
def follow_curve(p: Problem, w: Work, fit: State, atoms: int) -> float:
    """Put a D-Log's own curve in `w.curve`, from atoms already placed, and return its true χ²."""
    for k in range(p.nodes.size):
        log_g = fit.amplitude[CONSTANT] - fit.amplitude[EDGE] * p.nodes[k]
        for j in range(FIRST_ATOM, FIRST_ATOM + atoms):
            log_g += fit.amplitude[j] * w.shapes[j, 0, k]
        w.curve[LOG_G, k], w.curve[WEIGHT, k] = log_g, math.exp(log_g)
    return see_curve(p, w)


@kernel
def see_curve(p: Problem, w: Work) -> float:
    """Make the curve in `w.curve` the constant's column, and return its χ²."""
    ones, seen = w.curve[SPARE], w.columns[CONSTANT]
    fill(ones, 1.0)
    observe(p, w, ones, seen)
    chi2 = 0.0
    for row in range(w.z.size):
        chi2 += (w.z[row] - seen[row]) * (w.z[row] - seen[row])
    return chi2
