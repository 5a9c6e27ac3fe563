"""Cycle spinning: the paper's estimator averaged over shifts of its grid, from a histogram of the points.

All the shifts are solved at once, on the products of the intervals of `intervals.py`. A coefficient is a linear map of
the histogram along each axis, and so is the way back. With p_K for the fitted polynomial of rectangle K, the result is

    sum_K w_K taper_K(x) p_K(x) / sum_K w_K taper_K(x).

The weight w_K is that of the partitions in which K is a cell, divided by the variance of p_K. The taper falls towards
the edges of K, where a polynomial is least reliable.
"""

from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from core.arrays import Floats
from core.averaging.candidates.candidate import Candidate
from core.averaging.candidates.degrees import Cells, weigh_degrees
from core.averaging.candidates.intervals import Intervals, Resolution, shifted_intervals
from core.averaging.candidates.partitions import cell_weights
from core.averaging.sample import Histogram
from core.tensors import along_axes

# This many coefficients are handled at a time, to stay in the processor's cache.
BLOCK = 2**19
# In a small sample, some one of the many rectangles fits by chance, and draws ragged contours. So the degrees of
# freedom are multiplied by 1 + (SMALL_SAMPLE d^2 / n)^2, much as in the corrected AIC.
SMALL_SAMPLE = 15.0


def average_over_shifts(histogram: Histogram, n: float, resolution: Resolution) -> Candidate:
    """The dyadic candidate for a histogram on the unit cube, in which a weight of n makes unit mass."""
    d = histogram.sums.ndim
    intervals = shifted_intervals(resolution)
    blocks, cells_by_block = zip(*_coefficients(histogram, n, intervals), strict=True)
    cells = Cells(*map(np.concatenate, zip(*cells_by_block, strict=True)))
    partition_weights = cell_weights(cells, intervals)

    # The variance of a cell's polynomial is proportional to its number of coefficients over its volume.
    volumes = reduce(np.multiply.outer, [intervals.length] * d)
    weights = (partition_weights * volumes / cells.dimension).astype(np.float32)
    total_weight = along_axes([intervals.taper] * d, weights).astype(float)
    density = _sum_of_polynomials(blocks, weights, intervals) / total_weight

    # The degrees of freedom per unit of volume are the same average of dimension / volume, which cancels in w_K.
    degrees_of_freedom = along_axes([intervals.taper] * d, partition_weights) / total_weight
    small_sample_factor = 1 + (SMALL_SAMPLE * d**2 / n) ** 2
    return Candidate(density, degrees_of_freedom * small_sample_factor, is_dyadic=True)


def _coefficients(histogram: Histogram, n: float, intervals: Intervals) -> Iterator[tuple[Floats, Cells]]:
    """The shrunken coefficients and the costs of all rectangles, for a few intervals of the first axis at a time.

    A block of coefficients has axes (k_1, interval_1, ..., k_d, interval_d).
    """
    other_axes = histogram.sums.ndim - 1
    count = len(intervals.length)
    terms = intervals.terms

    # Only the first axis is transformed for all intervals at once. The whole table would not fit in memory.
    shape = *histogram.sums.shape[1:], terms, count
    means = along_axes([intervals.basis], histogram.sums / n).reshape(shape)
    variances = along_axes([intervals.squares], histogram.variances / n**2).reshape(shape)

    block_size = max(1, BLOCK // (terms * (terms * count) ** other_axes))
    block_shape = terms, -1, *(terms, count) * other_axes
    for first in range(0, count, block_size):
        block = slice(first, first + block_size)
        mean = along_axes([intervals.basis] * other_axes, means[..., block]).reshape(block_shape)
        variance = along_axes([intervals.squares] * other_axes, variances[..., block]).reshape(block_shape)
        volumes = reduce(np.multiply.outer, [intervals.length] * other_axes, intervals.length[block])
        variance_of_one_point = 1 / (volumes * n**2)
        cells = weigh_degrees(mean, variance, variance_of_one_point)  # This also shrinks `mean`.
        yield mean, cells


def _sum_of_polynomials(blocks: Sequence[Floats], weights: Floats, intervals: Intervals) -> Floats:
    """On the bins, the sum of every rectangle's tapered polynomial times its weight. The blocks are overwritten."""
    other_axes = weights.ndim - 1
    to_bins = intervals.tapered_basis
    bins, columns = to_bins.shape  # There is a column for each (k, interval).
    # As on the way in, the other axes are transformed block by block, and the first axis for all the blocks at once.
    partial_sums = []
    first = 0
    for block in blocks:
        block_size = block.shape[1]
        k_axes = tuple(range(0, block.ndim, 2))
        block *= np.expand_dims(weights[first : first + block_size], k_axes)
        others_first = np.moveaxis(block.reshape(-1, *[columns] * other_axes), 0, -1)
        on_other_axes = along_axes([to_bins] * other_axes, others_first)
        partial_sums.append(on_other_axes.reshape(intervals.terms, block_size, *[bins] * other_axes))
        first += block_size
    joined = np.concatenate(partial_sums, axis=1).reshape(columns, *[bins] * other_axes)
    return np.moveaxis(along_axes([to_bins], joined), -1, 0)
