"""The best polynomial in L_q for a finite q, by reweighted least squares with a line search.

With weights |residual|^(q - 2), a least-squares fit to the residual is (q - 1) times Newton's step.
"""

from functools import cache

import numpy as np

from core.approximation.residuals import Samples
from core.approximation.rule import orthonormal
from core.approximation.stacks import along, along_all
from core.arrays import Floats
from core.cancelling import checkpoint
from core.legendre import gauss

GAIN = 1e-3  # a cell is done when the next step promises less than this part of its error
MAX_STEPS = 40
STEEPEST = 1024  # the best polynomial hardly moves past this q


def least_powers(samples: Samples, start: Floats, q: float) -> tuple[Floats, Floats]:
    """Each cell's best polynomial, and the L_q mean of its residual."""
    # Newton's method crawls from afar when q is large, so the exponent is raised in stages.
    exponent = 4.0
    while exponent < q and exponent <= STEEPEST:
        start, _ = _descend(samples, start, exponent, MAX_STEPS)
        exponent *= 2
    return _descend(samples, start, q, MAX_STEPS if q <= STEEPEST else 1)


def _descend(samples: Samples, start: Floats, q: float, steps: int) -> tuple[Floats, Floats]:
    best, errors = start.copy(), np.full(start.shape[1], np.inf)
    active, step, gain = np.arange(len(errors)), np.zeros_like(start), np.zeros(len(errors))
    for _ in range(steps):
        checkpoint()
        trial = best.take(active, axis=1) + step
        error, next_step, next_gain = _newton(samples, trial, q)
        better = error < errors[active]
        best[:, active[better]], errors[active[better]] = trial[:, better], error[better]
        step, gain = np.where(better, next_step, step / 2), np.where(better, next_gain, gain / 2)
        going_on = gain > GAIN / q
        if not going_on.any():
            break
        samples, active = samples.of(going_on), active[going_on]
        step, gain = step.compress(going_on, axis=1), gain[going_on]
    return best, errors


def _newton(samples: Samples, polynomials: Floats, q: float) -> tuple[Floats, Floats, Floats]:
    """The errors of these polynomials, the steps to take from them, and the relative gains that those promise."""
    rule, patches = samples.rule, samples.patches
    residual = samples.residual(polynomials)
    size = np.abs(residual)
    scale = samples.largest(size)
    size /= scale[patches.cell]
    if q > 2:
        np.maximum(size, 1e-250 ** (1 / q), out=size)  # underflow is slow
    power = samples.mean(size if q == 1 else size**q)
    error = power ** (1 / q)
    if q < 2:
        np.maximum(size, error[patches.cell] / 10, out=size)  # a residual near zero would get all the weight
    weights = size
    weights **= q - 2
    residual *= weights
    slope = patches.project(along_all([axis.fit for axis in rule], residual))
    gram = _gram(patches.project_squares(along_all([axis.moments for axis in rule], weights)), patches.degree)
    # Near q = 1 Newton's step overshoots: twice the fit may only mirror the residual.
    step = np.ascontiguousarray(np.linalg.solve(gram, slope.T[:, :, None])[:, :, 0].T) / max(q - 1, 2 / 3)
    return error * scale, step, along(np.ones((1, len(step))), step * slope, 1)[0] / (power * scale**2)


def _gram(moments: Floats, degree: tuple[int, ...]) -> Floats:
    """The (cells, terms, terms) inner products of the basis under a weight, from the weight's moments."""
    d, sizes = len(degree), [r + 1 for r in degree]
    pairs = along_all([_products(r) for r in degree], moments).reshape(*np.repeat(sizes, 2), -1)
    terms = int(np.prod(sizes))
    gram = pairs.transpose(2 * d, *range(0, 2 * d, 2), *range(1, 2 * d, 2)).reshape(-1, terms, terms)
    # A weight that lives on a few nodes leaves the matrix singular.
    return gram + 1e-10 * moments[0, :, None, None] * np.eye(terms)


@cache
def _products(degree: int) -> Floats:
    """Row (k, l): the coefficients of phi_k phi_l on phi_0..phi_(2 degree)."""
    x, weights = gauss(2 * degree + 1)
    table = orthonormal(x, 2 * degree)
    low = table[: degree + 1]
    return np.ascontiguousarray(np.einsum("i,ki,li,ji->klj", weights, low, low, table).reshape(-1, len(x)))
