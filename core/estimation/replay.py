"""The search, one rectangle at a time, for someone who wants to watch it."""

from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from core.arrays import Ints
from core.estimation.costs import best_costs
from core.estimation.explanation import Explanation
from core.estimation.rectangles import cells_of, count, equal_cells, numbers_of
from core.partition import Partition, joined


class Option(NamedTuple):
    """A cut along `axis`, with the best score of each half."""

    axis: int
    lower: float
    upper: float


class Replay:
    """The rectangles in an order in which halves come before their parent. A `place` is a position in that order.

    The arrays have one entry for each place, and their scores are those of `Tally`.
    """

    def __init__(self, explanation: Explanation) -> None:
        moments = explanation.moments
        self._search = explanation.search
        self._depth = moments.depth

        # The smallest rectangles come first, and those of one shape stay together.
        depths = cells_of(np.arange(count(self._depth)), self._depth).depth
        order = np.lexsort([*depths.T, -depths.sum(axis=1)])
        self._place_of_number = np.argsort(order)
        self.rectangles = cells_of(order, self._depth)
        self.finest = 2 ** sum(self._depth)  # So many rectangles come first, and cannot be cut.

        whole_cost = best_costs(moments, explanation.penalty).value[order]
        least_cost = self._search.least_cost[order]
        finest_fit = explanation.finest_fits[order]
        self.whole = moments.n * (whole_cost - finest_fit)  # the score of the rectangle as one cell
        self.best = moments.n * (least_cost - finest_fit)  # the score of its best partition
        self.is_cut = whole_cost != least_cost

    def options(self, place: int) -> list[Option]:
        """The cuts that J* allows the rectangle at this place."""
        rectangle = self.rectangles[[place]]
        options = []
        for axis in np.flatnonzero(rectangle.depth[0] < self._depth).tolist():
            lower, upper = self.best[self._places(rectangle.halved(0, axis))].tolist()
            options.append(Option(axis, lower, upper))
        return options

    def covered(self, place: int) -> int:
        """The number of partitions of the rectangle at this place. One visit finds the best of them all."""
        halvings_left = self._depth - self.rectangles.depth[place]
        return count_partitions(tuple(halvings_left.tolist()))

    def so_far(self, place: int) -> Partition:
        """What the search knows at this place, as a partition of the whole cube.

        The cube is tiled with rectangles of the current shape. A tile that has been visited is partitioned at its best.
        Any other is halved, since its halves have been visited, and each half is partitioned at its best.
        """
        tiles = equal_cells(tuple(self.rectangles.depth[place].tolist()))
        options = self.options(place)
        if options:
            is_visited = self._places(tiles) <= place
            halves = [tiles[[tile]].halved(0, options[0].axis) for tile in np.flatnonzero(~is_visited).tolist()]
            tiles = joined([tiles[np.flatnonzero(is_visited)], *halves])
        cells = [self._search.cells(number) for number in numbers_of(tiles, self._depth)]
        return cells_of(np.concatenate(cells), self._depth)

    def _places(self, cells: Partition) -> Ints:
        return self._place_of_number[numbers_of(cells, self._depth)]


@cache
def count_partitions(halvings: tuple[int, ...]) -> int:
    """The number of different partitions of a rectangle whose side l may be halved halvings[l] times.

    A partition is either the rectangle whole, or is cut right through along one axis or more. One that is cut through
    along several axes must be counted only once, which the inclusion-exclusion principle does.

    >>> [count_partitions((j,)) for j in range(5)]
    [1, 2, 5, 26, 677]
    """
    total = 1
    for is_cut in product(*((0, 1) if left else (0,) for left in halvings)):
        cuts = sum(is_cut)
        if cuts:
            # Cuts along this set of axes leave 2^cuts parts, each of which is partitioned freely.
            halvings_of_part = tuple(left - cut for left, cut in zip(halvings, is_cut, strict=True))
            total += (-1) ** (cuts + 1) * count_partitions(halvings_of_part) ** (2**cuts)
    return total
