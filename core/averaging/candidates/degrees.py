"""The cost of a rectangle as one cell, with exponential weights over its degrees in place of a choice.

As in Section 3.4, the cost of degrees r is W(K, r) = sum_{k <= r} (KAPPA variance_k - mean_k^2), plus a price for each
degree. Prices are counted in the cell's own noise, the mean variance of its coefficients, so that a peak elsewhere does
not raise them. Each r gets a weight proportional to exp(-W(K, r) / noise), and the cell's cost is the soft minimum

    -noise * log sum_r exp(-W(K, r) / noise).
"""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats

# The price of a coefficient, in units of its variance. Mallows' Cp has 2, and a choice among many needs a little more.
KAPPA = 2.45
# A coefficient's own variance is noisy, so this share of it is replaced by the constant's. With
# KAPPA (1 - POOLING) > 1, a lone point never pays for a degree.
POOLING = 0.4
# The price of each degree along each axis, in units of the noise. It acts as a prior that favours low degrees.
DEGREE_PRICE = 1.3
# Lower exponents than this would give subnormal numbers, which are slow.
LEAST_EXPONENT = -30.0


class Cells(NamedTuple):
    """Each array has one entry for each rectangle."""

    cost: Floats
    noise: Floats
    dimension: Floats  # the mean number of coefficients kept


def weigh_degrees(mean: Floats, variance: Floats, one_point: Floats) -> Cells:
    """Shrink each coefficient in `mean` by the total weight of the degrees that keep it, and give the cells' costs.

    `mean` and `variance` have axes (k_1, interval_1, ..., k_d, interval_d), and both are overwritten. `one_point` is
    the variance that a lone point of unit weight gives each rectangle's constant.
    """
    orders = tuple(range(0, mean.ndim, 2))  # the axes k_1, ..., k_d
    constant = (0, slice(None)) * len(orders)
    constant_fit = mean[constant].astype(float) ** 2

    # From here on, `variance` is the pooled one over 1 - POOLING, which saves a pass.
    variance += np.expand_dims(variance[constant] * (POOLING / (1 - POOLING)), orders)
    noise = variance.mean(axis=orders) * (1 - POOLING) + one_point.astype(np.float32)

    gains = mean * mean
    gains[constant] = 0  # It is in every W(K, r), and so large that it would drown the rest in single precision.
    gains -= np.multiply(variance, KAPPA * (1 - POOLING), out=variance)
    gains *= np.expand_dims(1 / noise, orders)
    kept, log_total = _shares_kept(_scores_of_degrees(gains, orders), orders)
    mean *= kept
    return Cells(-noise * log_total - constant_fit, noise, kept.sum(axis=orders))


def _scores_of_degrees(gains: Floats, orders: tuple[int, ...]) -> Floats:
    """In place: -W(K, r) / noise for each r, from the gain of each coefficient."""
    for axis in orders:
        _accumulate(np.moveaxis(gains, axis, 0))
    degrees = np.indices([size if axis in orders else 1 for axis, size in enumerate(gains.shape)], np.float32)
    gains -= DEGREE_PRICE * degrees.sum(axis=0)
    return gains


def _shares_kept(scores: Floats, orders: tuple[int, ...]) -> tuple[Floats, Floats]:
    """In place: for each k, the share of exp(score) that lies on the degrees r >= k. Also gives log sum exp(score)."""
    best = scores.max(axis=orders)
    scores -= np.expand_dims(best, orders)
    weights = np.exp(np.maximum(scores, LEAST_EXPONENT, out=scores), out=scores)
    for axis in orders:
        _accumulate(np.moveaxis(weights, axis, 0)[::-1])
    total = weights[(0, slice(None)) * len(orders)].copy()
    weights *= np.expand_dims(1 / total, orders)
    return weights, best + np.log(total)


def _accumulate(terms: Floats) -> None:
    """A running sum along the first axis, in place; several times faster than cumsum on a short axis."""
    for k in range(1, len(terms)):
        terms[k] += terms[k - 1]
