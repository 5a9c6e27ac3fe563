"""Step 4: the partition of least total cost, by dynamic programming from the finest rectangles up."""

import numpy as np

from core.arrays import Floats, Ints
from core.cancelling import checkpoint
from core.compiled import kernel
from core.estimation.costs import TIE, best_costs, degrees_up_to
from core.estimation.moments import Moments
from core.estimation.penalty import Penalty
from core.estimation.rectangles import intervals, strides
from core.partition import LEAF


class Search:
    """The best partition of every rectangle. A tie goes to the smaller dimension, then to no cut, then to axis 0."""

    def __init__(self, moments: Moments, penalty: Penalty) -> None:
        checkpoint()
        self._numbering = intervals(moments.depth), strides(moments.depth)
        self._degrees = degrees_up_to(moments.degree)
        self.least_cost, self._degree = best_costs(moments, penalty)
        self._cut = np.full(len(self._degree), LEAF, np.int8)
        self._dimension = (self._degrees + 1).prod(axis=1, dtype=np.int32).take(self._degree)
        _solve(self.least_cost, self._dimension, self._cut, moments.mean[0], *self._numbering)

    def cells(self, rectangle: int = 0) -> Ints:
        """The numbers of the cells in the best partition of a rectangle, by default the cube."""
        queue = np.full(2 * int(self._dimension[rectangle]), rectangle, np.int64)
        return queue[: _leaves(self._cut, *self._numbering, queue)]

    def degrees(self, rectangles: Ints) -> Ints:
        """r_K, the best degrees of each rectangle as one cell."""
        return self._degrees[self._degree[rectangles]]


@kernel
def _solve(least: Floats, dimension: Ints, cut: Ints, mean: Floats, shape: Ints, strides: Ints) -> None:
    """The first three come in for each rectangle as one cell, and leave for its best partition.

    A line holds the rectangles that differ only along the last axis. It tries the cuts along one axis after another.
    """
    last = len(shape) - 1
    for line in range(len(least) - shape[last], -1, -shape[last]):
        for a in range(last + 1):
            node, stride = line // strides[a] % shape[a], strides[a]
            if 2 * node + 1 >= shape[a]:
                continue
            # Along the last axis, only the first half of the line can be cut, and its halves lie within the line.
            step, first_half = 2 if a == last else 1, line + (node + 1) * stride
            for v in range(shape[last] // step - 1, -1, -1):
                whole, lower = np.uint64(line + v), np.uint64(first_half + step * v)
                upper = lower + np.uint64(stride)
                cost, size = least[lower] + least[upper], dimension[lower] + dimension[upper]
                slack = TIE * (mean[whole] * mean[whole] + abs(least[whole]))
                if cost < least[whole] + (slack if size < dimension[whole] else -slack):
                    least[whole], dimension[whole], cut[whole] = cost, size, a


@kernel
def _leaves(cut: Ints, shape: Ints, strides: Ints, queue: Ints) -> int:
    """Follow the cuts from queue[0]. Leaves are counted, and gathered in the part of the queue that is already read."""
    read, written, leaves = 0, 1, 0
    while read < written:
        rectangle = queue[read]
        read += 1
        if cut[rectangle] == LEAF:
            queue[leaves] = rectangle
            leaves += 1
        else:
            stride = strides[cut[rectangle]]
            queue[written] = rectangle + (rectangle // stride % shape[cut[rectangle]] + 1) * stride
            queue[written + 1] = queue[written] + stride
            written += 2
    return leaves
