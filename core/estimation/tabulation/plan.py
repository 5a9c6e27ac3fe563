"""The layout of the work for given r* and J*: shapes and lists of indices, which are worked out once.

A rectangle's raw moments are stored as a matrix. It has a row for each j of the *leading* axes, which are all but the
last. Along a row runs the j of the last axis, padded to a whole number of lanes.

A *slab* is all the rectangles that have the same interval along the first axis. A *strip* is an interval of the first
axis so narrow that its slab, and the slabs of all the intervals within it, fit in the processor's cache together. The
rectangles within a strip are numbered as if the strip were the whole cube.
"""

import math
import threading
from functools import cached_property
from typing import NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from core.arrays import Floats, Ints
from core.estimation.rectangles import cells_of, count, strides
from core.lanes import LANES
from core.legendre import pi, squaring

# The raw moments of a strip take at most this much memory, which is about one core's cache, unless one slab is larger.
STRIP_BYTES = 2**20
# The threads share out the intervals of the first axis that have this depth. Sixteen jobs keep eight cores busy.
BRANCH_DEPTH = 4
# Each thread holds several slabs at a time. So if a slab has more bytes than this, one thread does all the work.
HUGE_SLAB_BYTES = 2**26
# The plans that were used last are kept, up to this much memory.
CACHED_BYTES = 64 * 2**20


class Readout(NamedTuple):
    """How to read, for each k <= r*, the sums of Q_k and of Q_k^2 off a flattened matrix `raw` of raw moments.

    Here Q_k stands for the product over the axes. The sum of Q_k is raw[position[k]]. The sum of Q_k^2 is that of
    square_factor[e] * raw[square_position[e]] over square_start[k] <= e < square_start[k + 1], as in a CSR matrix.
    """

    norm: Floats  # sqrt(pi(k))
    position: Ints
    square_start: Ints
    square_position: Ints
    square_factor: Floats


class Plan:
    """The sizes are known at once, and the long lists are made when they are first used."""

    def __init__(self, degree: tuple[int, ...], depth: tuple[int, ...]) -> None:
        self.degree = degree
        self.depth = depth
        rows = math.prod(2 * r + 1 for r in degree[:-1])
        padded_columns = LANES * math.ceil((2 * degree[-1] + 1) / LANES)
        self.matrix_shape = rows, padded_columns
        self.slab_size = count(depth[1:])  # in rectangles
        slab_bytes = 8 * self.slab_size * rows * padded_columns

        # A strip that can be halved h times holds nearly 2^(h + 1) slabs.
        slabs_that_fit = STRIP_BYTES // slab_bytes
        halvings = min(max(slabs_that_fit.bit_length() - 2, 0), depth[0])
        self.strip_depth = depth[0] - halvings  # There are 2^strip_depth strips.
        self.inner_depth = (halvings, *depth[1:])  # This is J* as seen from within a strip.
        self.strip_size = count(self.inner_depth)  # in rectangles
        self.strip_bytes = slab_bytes * count((halvings,))
        self.branch_depth = min(BRANCH_DEPTH, self.strip_depth) if slab_bytes <= HUGE_SLAB_BYTES else 0

    @property
    def nbytes(self) -> int:
        """About how much memory the lists take: seven numbers a rectangle of a strip, and two a term of the readout."""
        return 56 * self.strip_size + 16 * math.prod((r + 1) * (r + 2) // 2 for r in self.degree)

    @cached_property
    def axes(self) -> Ints:
        """A row for each axis: 2 r*, the number of finest intervals, and the stride of the rectangles' numbers."""
        return np.column_stack([2 * np.array(self.degree), 2 ** np.array(self.depth), strides(self.depth)])

    @cached_property
    def first_finest_cell(self) -> int:
        """The number, within a strip, of the finest cell in its lower corner."""
        return int((2 ** np.array(self.inner_depth) - 1) @ strides(self.depth))

    @cached_property
    def heights(self) -> Floats:
        """The constant Phi_{K,0} = 1 / sqrt(volume) of each rectangle K of a strip, as if the strip were the cube."""
        return cells_of(np.arange(self.strip_size), self.inner_depth).volume ** -0.5

    @cached_property
    def families(self) -> list[Ints]:
        """For each axis, the rectangles of a strip that are merged along it, as rows (parent, lower half, upper half).

        A rectangle is merged along the first axis on which it is not finest. If the axes are taken from the last to the
        first, and the rows in order, then every half is ready before its parent.
        """
        numbers = np.arange(self.strip_size)
        cells = cells_of(numbers, self.inner_depth)
        is_finest = cells.depth == self.inner_depth
        families = []
        for axis, stride in enumerate(strides(self.depth)):
            parents = numbers[~is_finest[:, axis] & is_finest[:, :axis].all(axis=1)][::-1]
            node = 2 ** cells.depth[parents, axis] - 1 + cells.index[parents, axis]
            lower_halves = parents + (node + 1) * stride  # The lower half of node v is node 2 v + 1.
            families.append(np.column_stack([parents, lower_halves, lower_halves + stride]))
        return families

    @cached_property
    def slab_families(self) -> Ints:
        """The families for merging two slabs along the first axis. A parent has the same number as both its halves."""
        return np.arange(self.slab_size).repeat(3).reshape(-1, 3)

    @cached_property
    def readout(self) -> Readout:
        """The map for the squares is the Kronecker product of those of the axes. Only its nonzero entries are made."""
        sizes = [*(2 * r + 1 for r in self.degree[:-1]), self.matrix_shape[1]]
        position = np.zeros(1, np.int64)
        # Entry e of the product so far is factor[e], in row k[e] and column j[e].
        k = np.zeros(1, np.int64)
        j = np.zeros(1, np.int64)
        factor = np.ones(1)
        for r, size in zip(self.degree, sizes, strict=True):
            position = np.add.outer(position * size, np.arange(r + 1)).ravel()
            rows, columns = squaring(r).nonzero()
            k = np.add.outer(k * (r + 1), rows).ravel()
            j = np.add.outer(j * size, columns).ravel()
            factor = np.outer(factor, squaring(r)[rows, columns]).ravel()
        by_k = k.argsort(kind="stable")
        start = k[by_k].searchsorted(np.arange(len(position) + 1)).astype(np.uint64)
        return Readout(np.sqrt(pi(self.degree)).ravel(), position, start, j[by_k], factor[by_k])


@cached(LRUCache(CACHED_BYTES, lambda plan: plan.nbytes), lock=threading.Lock())
def plan_for(degree: tuple[int, ...], depth: tuple[int, ...]) -> Plan:
    return Plan(degree, depth)
