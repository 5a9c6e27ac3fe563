"""The estimate averaged over every shift of the grid, from a histogram of the points.

All the shifts are solved at once, on the products of `intervals.py`'s intervals. A coefficient is a linear map of
the histogram along each axis, and so is the way back.
"""

from functools import reduce
from typing import NamedTuple

import numpy as np

from core.arrays import Floats
from core.averaging.degrees import Cells, weigh_degrees
from core.averaging.intervals import Resolution, shifted_intervals
from core.averaging.partitions import cell_weights
from core.tensors import along_axes

BLOCK = 2**19  # coefficients at a time, to stay in the processor's cache
# Of the cells that cover a point, those with fewer coefficients to the volume are less noisy, and have more say.
THRIFT, VOLUME = 1.15, 0.8


class Fit(NamedTuple):
    """One value a bin."""

    density: Floats  # may be negative
    detail: Floats  # coefficients per unit of volume


def average_over_shifts(counts: Floats, n: int, resolution: Resolution) -> Fit:
    """`counts` is a histogram on the unit cube, in which n points make unit mass."""
    intervals = shifted_intervals(resolution)
    d, size, orders = counts.ndim, len(intervals.length), resolution.degree + 1
    volume = reduce(np.multiply.outer, [intervals.length] * d)
    rows = max(1, BLOCK * size // (orders * size) ** d)
    blocks = [slice(first, first + rows) for first in range(0, size, rows)]

    mass = (counts / n).astype(np.float32)
    means, variances = (
        along_axes([matrix], mass * factor).reshape(*mass.shape[1:], orders, size)
        for matrix, factor in ((intervals.basis, 1), (intervals.squares, 1 / n))
    )
    cells, inside, kept = Cells(*np.empty((3, *volume.shape))), np.empty(volume.shape), []
    for block in blocks:
        shape = (orders, -1, *(orders, size) * (d - 1))
        mean = along_axes([intervals.basis] * (d - 1), means[..., block]).reshape(shape)
        variance = along_axes([intervals.squares] * (d - 1), variances[..., block]).reshape(shape)
        inside[block] = variance[(0, slice(None)) * d] * volume[block] * n**2
        for whole, part in zip(cells, weigh_degrees(mean, variance, 1 / (volume[block] * n**2)), strict=True):
            whole[block] = part
        kept.append(mean)

    say = (cell_weights(cells, inside, intervals) * volume**VOLUME / cells.dimension**THRIFT).astype(np.float32)
    back, sums = intervals.tapered_basis, np.empty((orders, size, *mass.shape[1:]), np.float32)
    for block, mean in zip(blocks, kept, strict=True):
        mean *= np.expand_dims(say[block], tuple(range(0, 2 * d, 2)))
        others_first = np.moveaxis(mean.reshape(-1, *[orders * size] * (d - 1)), 0, -1)
        sums[:, block] = along_axes([back] * (d - 1), others_first).reshape(orders, -1, *mass.shape[1:])
    density = np.moveaxis(along_axes([back], sums.reshape(-1, *mass.shape[1:])), -1, 0)
    total, detail = (
        along_axes([intervals.taper] * d, values.astype(np.float32)) for values in (say, say * cells.dimension / volume)
    )
    return Fit(density / total.astype(float), detail / total.astype(float))
