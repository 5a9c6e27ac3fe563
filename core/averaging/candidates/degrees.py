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
# A coefficient's own variance is noisy, so this share of it is replaced by the constant's. Since
# KAPPA (1 - POOLING) > 1, a lone point never gains enough to pay for a degree.
POOLING = 0.4
# The price of each degree along each axis, in units of the noise. It acts as a prior that favours low degrees.
DEGREE_PRICE = 1.3
# Lower exponents than this would give subnormal numbers, which are slow.
LEAST_EXPONENT = -30.0


class Cells(NamedTuple):
    """Each array has one entry for each rectangle."""

    cost: Floats  # the soft minimum over the degrees
    noise: Floats  # the mean variance of the coefficients
    dimension: Floats  # the mean number of coefficients kept


def weigh_degrees(mean: Floats, variance: Floats, variance_of_one_point: Floats) -> Cells:
    """Shrink each coefficient in `mean` by the total weight of the degrees that keep it, and give the cells' costs.

    `mean` and `variance` have axes (k_1, interval_1, ..., k_d, interval_d), and both are overwritten.
    `variance_of_one_point` is what a lone point of unit weight adds to the variance of each rectangle's constant. It is
    added to the noise, which is then positive even in an empty rectangle.
    """
    k_axes = tuple(range(0, mean.ndim, 2))
    constant = (0, slice(None)) * len(k_axes)  # the index of k = 0, for every rectangle
    constant_fit = mean[constant].astype(float) ** 2

    # From here on, `variance` is the pooled one over 1 - POOLING, which saves a pass.
    variance += np.expand_dims(variance[constant] * (POOLING / (1 - POOLING)), k_axes)
    noise = variance.mean(axis=k_axes) * (1 - POOLING) + variance_of_one_point.astype(np.float32)

    # A coefficient's gain is how much it lowers the cost, in units of the noise.
    gains = mean * mean
    gains[constant] = 0  # It is in every W(K, r), and so large that it would drown the rest in single precision.
    gains -= np.multiply(variance, KAPPA * (1 - POOLING), out=variance)
    gains *= np.expand_dims(1 / noise, k_axes)
    kept, log_total = _shares_kept(_scores_of_degrees(gains, k_axes), k_axes)
    mean *= kept
    return Cells(cost=-noise * log_total - constant_fit, noise=noise, dimension=kept.sum(axis=k_axes))


def _scores_of_degrees(gains: Floats, k_axes: tuple[int, ...]) -> Floats:
    """In place: -W(K, r) / noise for each r, from the gain of each coefficient."""
    for axis in k_axes:
        _accumulate(np.moveaxis(gains, axis, 0))
    degrees = np.indices([size if axis in k_axes else 1 for axis, size in enumerate(gains.shape)], np.float32)
    gains -= DEGREE_PRICE * degrees.sum(axis=0)
    return gains


def _shares_kept(scores: Floats, k_axes: tuple[int, ...]) -> tuple[Floats, Floats]:
    """In place: for each k, the share of exp(score) that lies on the degrees r >= k. Also gives log sum exp(score)."""
    best = scores.max(axis=k_axes)
    scores -= np.expand_dims(best, k_axes)
    weights = np.exp(np.maximum(scores, LEAST_EXPONENT, out=scores), out=scores)
    for axis in k_axes:
        _accumulate(np.moveaxis(weights, axis, 0)[::-1])
    total = weights[(0, slice(None)) * len(k_axes)].copy()
    weights *= np.expand_dims(1 / total, k_axes)
    return weights, best + np.log(total)


def _accumulate(terms: Floats) -> None:
    """A running sum along the first axis, in place. On a short axis, this is several times faster than cumsum."""
    for k in range(1, len(terms)):
        terms[k] += terms[k - 1]
