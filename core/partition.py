"""Partitions of the unit cube into dyadic rectangles, and the binary tree of their cuts (Figure 2).

Along each axis a cell is the interval (index / 2^depth, (index + 1) / 2^depth], closed at 0 as well when
index = 0. A point on a cut therefore belongs to the lower side.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.compiled import kernel

# This stands for the axis of a node that is not cut.
LEAF = -1


class Tree(NamedTuple):
    """The cuts that make a partition. Node 0 is the cube, and parents come before their children.

    Where a node is cut right through along several axes, the tree cuts the lowest of those axes first.
    """

    axis: Ints  # (nodes,) the axis that the node is cut along, or LEAF
    below: Ints  # (nodes,) the lower child, which the upper one follows; for a leaf, the number of its cell
    depths: Ints  # (nodes, d)
    indices: Ints  # (nodes, d)


@dataclass(frozen=True, eq=False)
class Partition:
    """Cells made by repeated halving. `depth` and `index` have shape (cells, d)."""

    depth: Ints
    index: Ints

    def __len__(self) -> int:
        return len(self.depth)

    def __getitem__(self, cells: Ints | list[int]) -> "Partition":
        """Some of the cells."""
        return Partition(self.depth.take(cells, axis=0), self.index.take(cells, axis=0))

    def halved(self, cell: int, axis: int) -> "Partition":
        """The other cells, then the two halves of this one."""
        cells = self[[*range(cell), *range(cell + 1, len(self)), cell, cell]]
        cells.depth[-2:, axis] += 1
        cells.index[-2:, axis] = 2 * self.index[cell, axis] + np.arange(2)
        return cells

    @cached_property
    def lower(self) -> Floats:
        return self.index * 0.5**self.depth

    @cached_property
    def upper(self) -> Floats:
        return (self.index + 1) * 0.5**self.depth

    @property
    def volume(self) -> Floats:
        return 0.5 ** self.depth.sum(axis=1)

    @cached_property
    def tree(self) -> Tree:
        nodes = 2 * len(self) - 1
        d = self.depth.shape[1]
        tree = Tree(
            axis=np.zeros(nodes, np.int64),
            below=np.zeros(nodes, np.int64),
            depths=np.zeros((nodes, d), np.int64),
            indices=np.zeros((nodes, d), np.int64),
        )
        if not _grow_tree(np.ascontiguousarray(self.depth), np.ascontiguousarray(self.index), *tree):
            raise ValueError("These cells are not a partition of the cube made by repeated halving.")
        return tree

    def locate(self, points: Floats) -> Ints:
        """The cell of each of the (n, d) points, or -1 outside the cube."""
        axis, below, depth, index = self.tree
        nodes = np.arange(len(axis))
        middle = (index[nodes, axis] + 0.5) * 0.5 ** depth[nodes, axis]
        cells = np.empty(len(points), np.int64)
        _descend(points, axis, below, middle, cells)
        return cells


def joined(parts: Sequence[Partition]) -> Partition:
    """The cells of all the parts, in order."""
    return Partition(np.vstack([part.depth for part in parts]), np.vstack([part.index for part in parts]))


@kernel
def _grow_tree(cell_depth: Ints, cell_index: Ints, axis: Ints, below: Ints, depth: Ints, index: Ints) -> bool:
    """Fill in the last four arguments, which are a `Tree`, breadth first. Return False if the cells have no tree."""
    d = depth.shape[1]
    # Node v holds the cells order[start[v]:stop[v]].
    order = np.arange(len(cell_depth))
    start = np.zeros(len(axis), np.int64)
    stop = np.zeros(len(axis), np.int64)
    stop[0] = len(order)
    next_node = 1
    for node in range(len(axis)):
        # The node can be cut along an axis if none of its cells spans the whole of it there.
        cut = LEAF
        for a in range(d - 1, -1, -1):
            is_spanned = False
            for i in range(start[node], stop[node]):
                is_spanned |= cell_depth[order[i], a] <= depth[node, a]
            if not is_spanned:
                cut = a
        axis[node] = cut
        if cut == LEAF:
            if stop[node] - start[node] != 1:
                return False
            below[node] = order[start[node]]
            continue

        # Move the cells of the lower half to the front. One bit of a cell's index says which half it is in.
        split = start[node]
        for i in range(start[node], stop[node]):
            cell = order[i]
            levels_below_half = cell_depth[cell, cut] - depth[node, cut] - 1
            if (cell_index[cell, cut] >> levels_below_half) & 1 == 0:
                order[i], order[split] = order[split], cell
                split += 1
        if split == start[node] or split == stop[node]:
            return False

        below[node] = next_node
        for side in range(2):
            start[next_node] = split if side else start[node]
            stop[next_node] = stop[node] if side else split
            for a in range(d):
                depth[next_node, a] = depth[node, a] + (a == cut)
                index[next_node, a] = 2 * index[node, a] + side if a == cut else index[node, a]
            next_node += 1
    return True


@kernel
def _descend(points: Floats, axis: Ints, below: Ints, middle: Floats, cells: Ints) -> None:
    """Fill in the cell of each point. `axis` and `below` are the tree's, and `middle` is where each node is cut."""
    for i in range(len(points)):
        node = 0
        while axis[node] != LEAF:
            node = below[node] + (points[i, axis[node]] > middle[node])
        cells[i] = below[node]
        for a in range(points.shape[1]):
            if points[i, a] < 0.0 or points[i, a] > 1.0:
                cells[i] = -1
