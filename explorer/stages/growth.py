"""A partition after its first few cuts."""

import numpy as np

from core.arrays import Floats, Ints
from core.partition import LEAF, Partition


class Growth:
    """The tree of a partition after its first `cuts`, or after all of them if that is None.

    The tree is numbered breadth first, so after k cuts it holds the nodes 0 to 2k. `parents` has the parent of each of
    those, where the root is its own. `leaves` are those not yet cut, and `cells` are their rectangles.
    """

    def __init__(self, partition: Partition, cuts: int | None = None) -> None:
        self.tree = partition.tree
        inner = np.flatnonzero(self.tree.axis != LEAF)
        self.all_cuts = len(inner)
        made = inner[:cuts]
        self.parents = np.append(0, made.repeat(2))
        self.leaves = np.setdiff1d(np.arange(len(self.parents)), made)
        self.nodes = Partition(self.tree.depths, self.tree.indices)
        self.cells = self.nodes[self.leaves]

    def node_at(self, point: tuple[float, ...], up: int) -> int:
        """The node `up` generations above the point's cell, or the root."""
        line = self._ancestry(point)
        return line[min(up, len(line) - 1)]

    def addresses(self) -> tuple[Floats, Ints]:
        """For each node so far, the `point` and `up` for which `node_at` gives it."""
        grown = self.nodes[np.arange(len(self.parents))]
        centres = (grown.lower + grown.upper) / 2
        generation = grown.depth.sum(axis=1)
        return centres, generation[self.leaves[self.cells.locate(centres)]] - generation

    def _ancestry(self, point: tuple[float, ...]) -> list[int]:
        """The nodes from the point's cell up to the root."""
        line = [int(self.leaves[self.cells.locate(np.array([point], float))[0]])]
        while line[-1]:
            line.append(int(self.parents[line[-1]]))
        return line
