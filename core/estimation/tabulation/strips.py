"""Sorting the points into strips, which are equal intervals of the first axis, by a counting sort.

The points are taken in chunks, and each chunk is sorted by itself, so that it is read from main memory only once. The
sort is stable and the chunks are fixed, so the sums over a strip do not depend on the number of threads.
"""

import math
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints, check_in_cube
from core.compiled import in_parallel, kernel

# A chunk has at most this many points, so that it stays in the processor's cache while it is sorted.
CHUNK = 2**15


class Strips(NamedTuple):
    chunks: Floats  # (chunks, d, points a chunk): the sorted coordinates, with one more row for the weights, if any
    start: Ints  # (strips + 1, chunks): in chunk c, strip s has the columns start[s, c]:start[s + 1, c]


def sort_into_strips(points: Floats, weights: Floats | None, depth: int) -> Strips:
    """Sort the (n, d) points into 2^depth strips. A point outside the unit cube raises ValueError."""
    n, d = points.shape
    chunk_count = math.ceil(n / CHUNK)
    chunk_size = math.ceil(n / chunk_count)
    chunks = np.empty((chunk_count, d if weights is None else d + 1, chunk_size))
    start = np.zeros((chunk_count, 2**depth + 1), np.uint32)

    def sort_chunk(c: int) -> None:
        rows = slice(c * chunk_size, (c + 1) * chunk_size)
        unsorted = points[rows]
        strip, order = np.empty((2, len(unsorted)), np.uint32)
        is_inside = _counting_sort(unsorted, unsorted.reshape(-1), strip, start[c], order, chunks[c])
        if not is_inside:
            check_in_cube(points)  # This names the point.
        if weights is not None:
            chunks[c, d, : len(order)] = weights[rows].take(order)

    in_parallel(sort_chunk, range(chunk_count))
    return Strips(chunks, start.T.astype(np.int64, order="C"))


@kernel
def _counting_sort(points: Floats, coordinates: Floats, strip: Ints, start: Ints, order: Ints, chunk: Floats) -> bool:
    """Sort the `points` into the columns of `chunk`, and return True. Return False if one is outside the cube.

    `coordinates` is the flattened points. The kernel also fills in each point's `strip`, the `start` of each strip,
    which must come in as zeros, and the `order`, which is the point that each column holds.
    """
    is_inside = True
    for i in range(len(coordinates)):
        is_inside &= (coordinates[i] >= 0) & (coordinates[i] <= 1)
    if not is_inside:
        return False

    strips = len(start) - 1
    for i in range(len(points)):
        # Intervals are closed on the right, and the first also holds 0.
        strip[i] = math.ceil(points[i, 0] * strips) - (points[i, 0] > 0)
    for i in range(len(points)):
        start[strip[i]] += 1
    for s in range(strips):
        start[s + 1] += start[s]

    # Now `start` holds the end of each strip. Filling the strips backwards brings it down to their starts.
    for i in range(len(points) - 1, -1, -1):
        s = strip[i]
        column = np.uint32(start[s] - 1)
        start[s] = column
        order[column] = i
    for axis in range(points.shape[1]):
        for i in range(len(points)):
            chunk[axis, i] = points[order[i], axis]
    return True
