"""Step 4 of Section 3.4: the partition of least total cost, by dynamic programming from the finest rectangles up.

Costs add over cells. So the best partition of a rectangle K is either K as one cell, or the best partitions of its two
halves along some axis:

    least(K) = min(W(K, r_K), min over the axes of (least(lower half) + least(upper half))).

This is why a cell is cut: its halves, each partitioned at its best, cost less together than it does whole.
"""

import numpy as np

from core.arrays import Floats, Ints
from core.cancelling import checkpoint
from core.compiled import kernel
from core.estimation.costs import TIE, best_costs
from core.estimation.degrees import degrees_up_to, dimensions
from core.estimation.moments import Moments
from core.estimation.penalty import Penalty
from core.estimation.rectangles import intervals, strides
from core.partition import LEAF


class Search:
    """The best partition of every rectangle. A tie goes to the smaller dimension, then to no cut, then to axis 0."""

    def __init__(self, moments: Moments, penalty: Penalty) -> None:
        checkpoint()
        self._max_degree = moments.degree
        self._intervals = intervals(moments.depth)
        self._strides = strides(moments.depth)

        # These arrays have an entry for each rectangle. They start with the rectangle as one cell.
        costs = best_costs(moments, penalty)
        self.least_cost = costs.value
        self.degree_number = costs.degree_number
        self._dimension = dimensions(moments.degree).take(costs.degree_number)
        self._cut = np.full(len(costs.value), LEAF, np.int8)
        _choose_cuts(self.least_cost, self._dimension, self._cut, moments.mean[0], self._intervals, self._strides)

    def cells(self, rectangle: int = 0) -> Ints:
        """The numbers of the cells in the best partition of a rectangle, by default the cube."""
        # A partition has no more cells than coefficients, and its tree has fewer than two nodes a cell.
        queue = np.full(2 * int(self._dimension[rectangle]), rectangle, np.int64)
        leaves = _gather_leaves(self._cut, self._intervals, self._strides, queue)
        return queue[:leaves]

    def degrees(self, rectangles: Ints) -> Ints:
        """r_K, the best degrees of each rectangle as one cell."""
        return degrees_up_to(self._max_degree)[self.degree_number[rectangles]]


@kernel
def _choose_cuts(least: Floats, dimension: Ints, cut: Ints, constant: Floats, intervals: Ints, strides: Ints) -> None:
    """Run the recursion over all the rectangles, from the highest number down, so that halves precede their parent.

    `least`, `dimension` and `cut` come in as the cost, the number of coefficients and LEAF, for each rectangle as one
    cell. They leave as the cost, the number of coefficients and the axis of the first cut of its best partition.
    `constant` is each rectangle's coefficient of degree 0, which sets the size of a tie. `intervals` and `strides` give
    the numbering of the rectangles.

    The rectangles are taken a line at a time. Those of a line differ only along the last axis, and are consecutive.
    """
    last_axis = len(intervals) - 1
    line_length = intervals[last_axis]
    for line in range(len(least) - line_length, -1, -line_length):
        for axis in range(last_axis + 1):
            stride = strides[axis]
            node = line // stride % intervals[axis]
            if 2 * node + 1 >= intervals[axis]:
                continue  # The line's interval along this axis is a finest one.
            # Along the last axis, only the first half of the line can be cut, and the halves of node v are 2 v + 1 and
            # 2 v + 2 of the same line. Along any other axis, the halves of the whole line are two other lines.
            step = 2 if axis == last_axis else 1
            first_lower_half = line + (node + 1) * stride
            for v in range(line_length // step - 1, -1, -1):
                # Unsigned indices spare numba the check for negative ones.
                whole = np.uint64(line + v)
                lower = np.uint64(first_lower_half + step * v)
                upper = lower + np.uint64(stride)
                cut_cost = least[lower] + least[upper]
                cut_dimension = dimension[lower] + dimension[upper]
                tie = TIE * (constant[whole] * constant[whole] + abs(least[whole]))
                if cut_cost < least[whole] + (tie if cut_dimension < dimension[whole] else -tie):
                    least[whole] = cut_cost
                    dimension[whole] = cut_dimension
                    cut[whole] = axis


@kernel
def _gather_leaves(cut: Ints, intervals: Ints, strides: Ints, queue: Ints) -> int:
    """Follow the cuts breadth first from the rectangle queue[0], and return the number of cells that they lead to.

    Those cells are gathered at the front of the queue, in the part that has already been read.
    """
    read = 0
    written = 1
    leaves = 0
    while read < written:
        rectangle = queue[read]
        read += 1
        axis = cut[rectangle]
        if axis == LEAF:
            queue[leaves] = rectangle
            leaves += 1
        else:
            node = rectangle // strides[axis] % intervals[axis]
            lower_half = rectangle + (node + 1) * strides[axis]
            queue[written] = lower_half
            queue[written + 1] = lower_half + strides[axis]
            written += 2
    return leaves
