"""The numbering of D*, the dyadic rectangles whose side along axis l is at least 2^-J_l (Section 3.3).

The dyadic intervals of one axis form a binary tree, which is numbered as a heap is. The interval `index` at `depth` is
node 2^depth - 1 + index, so node 0 is [0, 1], and node v has the halves 2 v + 1 and 2 v + 2. A rectangle has one node
on each axis, and its number is those nodes flattened in C order. So rectangle 0 is the cube, and halves always come
after their parent. An argument `depth` below is J*, with one entry for each axis.
"""

import math

import numpy as np

from core.arrays import Ints
from core.indices import all_indices
from core.partition import Partition


def intervals(depth: tuple[int, ...]) -> Ints:
    """The number of dyadic intervals on each axis."""
    return 2 ** (np.array(depth, np.int64) + 1) - 1


def count(depth: tuple[int, ...]) -> int:
    """The number of rectangles."""
    return math.prod(2 ** (j + 1) - 1 for j in depth)


def strides(depth: tuple[int, ...]) -> Ints:
    """For each axis, how much a rectangle's number grows when its node on that axis grows by one."""
    return np.array([count(depth[a + 1 :]) for a in range(len(depth))], np.int64)


def numbers_of(cells: Partition, depth: tuple[int, ...]) -> Ints:
    """The number of each cell."""
    nodes = 2**cells.depth - 1 + cells.index
    return nodes @ strides(depth)


def cells_of(numbers: Ints, depth: tuple[int, ...]) -> Partition:
    """The rectangles with these numbers."""
    nodes = numbers[:, None] // strides(depth) % intervals(depth)
    _, exponents = np.frexp(nodes + 1)
    depths = exponents.astype(np.int64) - 1  # This is floor(log2(node + 1)), without rounding.
    return Partition(depths, nodes + 1 - 2**depths)


def equal_cells(depth: tuple[int, ...]) -> Partition:
    """The cube with axis l halved depth[l] times everywhere, in C order."""
    index = all_indices([2**j for j in depth])
    return Partition(np.full(index.shape, depth), index)


def theorem_depth(n: int, degree: tuple[int, ...]) -> int:
    """Theorem 4's J*: the largest J with 2^(dJ) <= n / log(n Lambda), which is Theorem 3's condition."""
    cells = n / math.log(n * math.prod(r + 1 for r in degree))
    return max(0, math.floor(math.log2(cells) / len(degree)))
