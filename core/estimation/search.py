"""Step 4: the partition of least total cost, by dynamic programming from the finest rectangles up."""

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel
from core.estimation.costs import TIE, best_costs, degrees_up_to
from core.estimation.moments import Moments
from core.estimation.penalty import Penalty
from core.estimation.rectangles import intervals, strides
from core.partition import LEAF


class Search:
    """The best partition of every rectangle. A tie goes to the smaller dimension, then to no cut, then to axis 0."""

    def __init__(self, moments: Moments, penalty: Penalty) -> None:
        self._numbering = intervals(moments.depth), strides(moments.depth)
        self._degrees = degrees_up_to(moments.degree)
        self.least_cost, self._degree = best_costs(moments, penalty)
        self._cut, self._dimension = np.empty(len(self._degree), np.int8), np.empty(len(self._degree), np.int32)
        sizes = (self._degrees + 1).prod(axis=1)
        _solve(self.least_cost, self._degree, sizes, moments.mean[0], *self._numbering, self._cut, self._dimension)

    def cells(self, rectangle: int = 0) -> Ints:
        """The numbers of the cells in the best partition of a rectangle, by default the cube."""
        queue = np.full(2 * int(self._dimension[rectangle]), rectangle, np.int64)
        return _leaves(self._cut, *self._numbering, queue)

    def degrees(self, rectangles: Ints) -> Ints:
        """r_K, the best degrees of each rectangle as one cell."""
        return self._degrees[self._degree[rectangles]]


@kernel
def _solve(
    best: Floats,
    degree: Ints,
    sizes: Ints,
    mean: Floats,
    shape: Ints,
    strides: Ints,
    cut: Ints,
    dimension: Ints,
) -> None:
    """One line of rectangles along the last axis at a time: cuts along the other axes first, as whole lines."""
    last, nodes = len(shape) - 1, shape[-1]
    for line in range(len(best) - nodes, -1, -nodes):
        cost, size, axis, means = best[line:], dimension[line:], cut[line:], mean[line:]
        for v in range(nodes):
            size[v], axis[v] = sizes[np.uint64(degree[np.uint64(line + v)])], LEAF
        for a in range(last):
            node = line // strides[a] % shape[a]
            if 2 * node + 1 < shape[a]:
                lower, upper = line + (node + 1) * strides[a], line + (node + 2) * strides[a]
                costs, sizes_of = (best[lower:], best[upper:]), (dimension[lower:], dimension[upper:])
                for v in range(nodes):
                    halves, together = costs[0][v] + costs[1][v], sizes_of[0][v] + sizes_of[1][v]
                    if _wins(halves, together, cost[v], size[v], means[v]):
                        cost[v], size[v], axis[v] = halves, together, a
        for v in range(nodes // 2 - 1, -1, -1):
            halves, together = cost[2 * v + 1] + cost[2 * v + 2], size[2 * v + 1] + size[2 * v + 2]
            if _wins(halves, together, cost[v], size[v], means[v]):
                cost[v], size[v], axis[v] = halves, together, last


@kernel
def _wins(cost: float, dimension: int, best: float, best_dimension: int, mean: float) -> bool:
    slack = TIE * (mean * mean + abs(best))
    return cost < best + (slack if dimension < best_dimension else -slack)


@kernel
def _leaves(cut: Ints, shape: Ints, strides: Ints, queue: Ints) -> Ints:
    """Follow the cuts from queue[0]. Leaves are gathered in the part of the queue that is already read."""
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
    return queue[:leaves]
