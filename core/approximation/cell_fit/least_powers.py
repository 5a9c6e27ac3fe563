"""The best polynomial in L_q for a finite q, by iteratively reweighted least squares (IRLS).

The aim is to minimise the mean of |residual|^q. A least-squares fit to the residual, with the weights
|residual|^(q - 2), is q - 1 times Newton's step for that problem. A step that makes the error worse is halved and tried
again, which is a backtracking line search.
"""

from functools import cache
from math import prod
from typing import NamedTuple

import numpy as np

from core.approximation.cell_fit.node_values import NodeValues
from core.approximation.cell_fit.quadrature import orthonormal_legendre
from core.approximation.cell_fit.stacks import column_sums, multiply_along_all
from core.arrays import Floats
from core.cancelling import checkpoint
from core.legendre import gauss

# A cell is done when its next step promises to lower the mean of |residual|^q by less than about this share.
TOLERANCE = 1e-3
# This only guards against a search that stalls.
MAX_STEPS = 40
# The best polynomial hardly moves past this q. So a larger q takes the polynomial of this one, and only measures it.
LARGEST_SOLVED_Q = 1024
# Powers are kept above this, since arithmetic that underflows is slow.
SMALLEST_POWER = 1e-250
# This share of the mean weight is added to the diagonal, since weights on a few nodes alone leave the matrix singular.
RIDGE = 1e-10


class NewtonStep(NamedTuple):
    """Each array has one entry, or one column, a cell."""

    error: Floats  # of the polynomial that the step starts from
    step: Floats  # the change in its coefficients
    gain: Floats  # about the share of the error that the step promises to remove


def least_powers(sampled: NodeValues, start: Floats, q: float) -> tuple[Floats, Floats]:
    """The (terms, cells) best polynomials, sought from those in `start`, and the L_q means of their residuals."""
    # Far from the solution, Newton's method crawls when q is large. So q is doubled in stages, which is continuation.
    stage = 4.0
    while stage < q and stage <= LARGEST_SOLVED_Q:
        start, _ = _descend(sampled, start, stage, MAX_STEPS)
        stage *= 2
    return _descend(sampled, start, q, MAX_STEPS if q <= LARGEST_SOLVED_Q else 1)


def _descend(sampled: NodeValues, start: Floats, q: float, max_steps: int) -> tuple[Floats, Floats]:
    """Newton's method with a line search, for one q. Its first step only measures the polynomials in `start`."""
    cells = start.shape[1]
    best = start.copy()
    errors = np.full(cells, np.inf)
    # `sampled`, `step` and `gain` are those of the active cells alone.
    active = np.arange(cells)
    step = np.zeros_like(start)
    gain = np.zeros(cells)
    for _ in range(max_steps):
        checkpoint()
        trial = best.take(active, axis=1) + step
        newton = _newton_step(sampled, trial, q)
        is_better = newton.error < errors[active]
        best[:, active[is_better]] = trial[:, is_better]
        errors[active[is_better]] = newton.error[is_better]
        step = np.where(is_better, newton.step, step / 2)
        gain = np.where(is_better, newton.gain, gain / 2)

        stays_active = gain > TOLERANCE / q
        if not stays_active.any():
            break
        sampled = sampled.only(stays_active)
        active = active[stays_active]
        step = step.compress(stays_active, axis=1)
        gain = gain[stays_active]
    return best, errors


def _newton_step(sampled: NodeValues, polynomials: Floats, q: float) -> NewtonStep:
    rule = sampled.rule
    panels = sampled.panels
    residual = sampled.residual(polynomials)

    # The sizes of each cell's residual are scaled to at most one, so that their powers cannot overflow.
    size = np.abs(residual)
    scale = sampled.largest(size)
    size /= scale[panels.cell]
    if q > 2:
        np.maximum(size, SMALLEST_POWER ** (1 / q), out=size)
    mean_power = sampled.mean(size if q == 1 else size**q)
    error = mean_power ** (1 / q)

    if q < 2:
        # The exponent of the weights is negative, so a residual near zero would get all the weight.
        np.maximum(size, error[panels.cell] / 10, out=size)
    weights = size
    weights **= q - 2

    # These are the normal equations of weighted least squares: gram @ fit = right_side.
    residual *= weights
    right_side = panels.project(multiply_along_all([axis.projection for axis in rule], residual))
    weight_moments = panels.project_to_double_degree(multiply_along_all([axis.moments for axis in rule], weights))
    gram = _gram_matrices(weight_moments, panels.degree)
    fit = np.linalg.solve(gram, right_side.T[:, :, None])[:, :, 0].T

    # Near q = 1, Newton's step overshoots: twice the fit may only mirror the residual. So it is at most 3/2 of the fit.
    step = np.ascontiguousarray(fit) / max(q - 1, 2 / 3)
    gain = column_sums(step * right_side) / (mean_power * scale**2)
    return NewtonStep(error * scale, step, gain)


def _gram_matrices(weight_moments: Floats, degree: tuple[int, ...]) -> Floats:
    """The (cells, terms, terms) weighted inner products of the basis, from the weight's moments up to degree 2 r."""
    d = len(degree)
    sizes = [r + 1 for r in degree]
    terms = prod(sizes)
    # The axes are (k_1, l_1, ..., k_d, l_d, cell) at first, and then (cell, k_1, ..., k_d, l_1, ..., l_d).
    pairs = multiply_along_all([_products_in_basis(r) for r in degree], weight_moments)
    pairs = pairs.reshape(*np.repeat(sizes, 2), -1)
    pairs = pairs.transpose(2 * d, *range(0, 2 * d, 2), *range(1, 2 * d, 2))
    mean_weight = weight_moments[0, :, None, None]
    return pairs.reshape(-1, terms, terms) + RIDGE * mean_weight * np.eye(terms)


@cache
def _products_in_basis(degree: int) -> Floats:
    """Row (k, l) holds the coefficients of the product phi_k phi_l on phi_0 to phi_(2 degree)."""
    x, weights = gauss(2 * degree + 1)
    basis = orthonormal_legendre(x, 2 * degree)
    factors = basis[: degree + 1]
    products = np.einsum("i,ki,li,ji->klj", weights, factors, factors, basis)
    return np.ascontiguousarray(products.reshape(-1, len(basis)))
