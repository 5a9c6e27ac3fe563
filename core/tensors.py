"""Linear maps along the axes of an array that has one dimension for each axis of the cube."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel

# A sparse product is made one tile of this size at a time, which stays in the fastest cache while it is transposed.
TILE_WIDTH = 256
TILE_HEIGHT = 16


def along_axes(matrices: Iterable[Any], tensor: Floats) -> Floats:
    """Apply the l-th matrix, dense or CSR, along axis l. Any axes left over come first in the result.

    Each product consumes the first axis and appends the new one last, so the axes come round in their order. Only dense
    matrices go through BLAS, whose spinning threads make a run of small products slow when the cores are busy.
    """
    for matrix in matrices:
        rest = tensor.shape[1:]
        flat = tensor.reshape(len(tensor), math.prod(rest))
        if isinstance(matrix, np.ndarray):
            product = flat.T @ matrix.T
        else:
            product = np.empty((flat.shape[1], matrix.shape[0]), matrix.dtype)
            flat = np.ascontiguousarray(flat, matrix.dtype)
            _sparse_product(matrix.indptr, matrix.indices, matrix.data, flat, product)
        tensor = product.reshape(*rest, matrix.shape[0])
    return tensor


def block_sums(tensor: Floats, blocks: int) -> Floats:
    """The sums over equal blocks, with this many blocks along each axis.

    >>> block_sums(np.ones((4, 4)), 2).tolist()
    [[4.0, 4.0], [4.0, 4.0]]
    """
    d = tensor.ndim
    by_block = tensor.reshape((blocks, len(tensor) // blocks) * d)
    return by_block.sum(axis=tuple(range(1, 2 * d, 2)))


@kernel
def _sparse_product(start: Ints, columns: Ints, entries: Floats, x: Floats, out: Floats) -> None:
    """out = (A x)^T. Row i of the CSR matrix A has the entries[start[i]:start[i + 1]], in those `columns`.

    The indices of the inner loops are unsigned, which spares the check for negative ones and lets the loops vectorise.
    """
    tile = np.empty((TILE_HEIGHT, TILE_WIDTH), out.dtype)
    for first_column in range(0, len(out), TILE_WIDTH):
        width = np.uint64(min(TILE_WIDTH, len(out) - first_column))
        offset = np.uint64(first_column)
        for first_row in range(0, out.shape[1], TILE_HEIGHT):
            rows = min(TILE_HEIGHT, out.shape[1] - first_row)
            for row in range(rows):
                for i in range(width):
                    tile[row, i] = 0
                first = start[first_row + row]
                stop = start[first_row + row + 1]
                # Four entries at a time need a quarter of the writes to the tile. The last few go one by one.
                end_of_fours = stop - (stop - first) % 4
                for e in range(first, end_of_fours, 4):
                    a0, a1, a2, a3 = entries[e], entries[e + 1], entries[e + 2], entries[e + 3]
                    c0, c1, c2, c3 = columns[e], columns[e + 1], columns[e + 2], columns[e + 3]
                    for i in range(width):
                        j = offset + i
                        tile[row, i] += a0 * x[c0, j] + a1 * x[c1, j] + a2 * x[c2, j] + a3 * x[c3, j]
                for e in range(end_of_fours, stop):
                    entry = entries[e]
                    column = columns[e]
                    for i in range(width):
                        tile[row, i] += entry * x[column, offset + i]
            for i in range(width):
                for row in range(rows):
                    out[offset + i, np.uint64(first_row + row)] = tile[row, i]
