"""The cost of a rectangle as one cell, with a soft choice of its degrees.

As in Section 3.4, W(K, r) = sum_{k <= r} (kappa variance_k - mean_k^2) plus a price, but prices are counted in the
cell's own noise, the mean variance of its coefficients, so that a peak elsewhere does not raise them. Each r gets a
weight proportional to exp(-W(K, r) / temperature), and the cost is the matching soft minimum.
"""

from typing import NamedTuple

import numpy as np

from core.arrays import Floats

KAPPA = 2.45
# A coefficient's own variance is noisy, so a share of it is replaced by the constant's. With KAPPA (1 - POOLING) > 1,
# a lone point never pays for a degree.
POOLING = 0.4
DEGREE_PRICE = 1.3  # for each degree along each axis
TEMPERATURE = 0.9
FAINT = -30.0  # lower exponents would give subnormal numbers, which are slow


class Cells(NamedTuple):
    """One entry a rectangle."""

    cost: Floats
    noise: Floats
    dimension: Floats  # the mean number of coefficients kept


def weigh_degrees(mean: Floats, variance: Floats, least_noise: Floats) -> Cells:
    """Multiply each coefficient in `mean` by the weight of the degrees that keep it.

    `mean` and `variance` have axes (k_1, interval_1, ..., k_d, interval_d). Both are overwritten.
    """
    orders = tuple(range(0, mean.ndim, 2))
    constant = (0, slice(None)) * len(orders)
    variance += np.expand_dims(variance[constant] * (POOLING / (1 - POOLING)), orders)
    noise = variance.mean(axis=orders, keepdims=True) * (1 - POOLING)
    noise += least_noise.reshape(noise.shape)
    temperature = TEMPERATURE * noise

    # The constant's fit is in every W(K, r), and so large that it would drown the rest in single precision.
    fit = mean * mean
    fit[constant] = 0
    w = np.subtract(fit, np.multiply(variance, KAPPA * (1 - POOLING), out=variance), out=fit)
    w *= 1 / temperature
    for axis in orders:
        _accumulate(np.moveaxis(w, axis, 0))
    w -= DEGREE_PRICE / TEMPERATURE * sum(np.indices(_only(mean.shape, orders), np.float32, True))
    best = w.max(axis=orders, keepdims=True)
    w -= best
    np.exp(np.maximum(w, FAINT, out=w), out=w)
    for axis in orders:
        _accumulate(np.moveaxis(w, axis, 0)[::-1])
    total = w[constant].reshape(noise.shape).copy()
    w *= 1 / total
    cost = -(temperature * (best + np.log(total)))[constant] - mean[constant].astype(float) ** 2
    mean *= w
    return Cells(cost, noise[constant], w.sum(axis=orders))


def _only(shape: tuple[int, ...], axes: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(size if axis in axes else 1 for axis, size in enumerate(shape))


def _accumulate(terms: Floats) -> None:
    """A running sum along the first axis, in place; several times faster than cumsum on a short axis."""
    for k in range(1, len(terms)):
        terms[k] += terms[k - 1]
