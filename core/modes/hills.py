"""The hills of a density on a grid, from the merge tree of its superlevel sets (zero-dimensional persistence).

As a level falls, each local maximum starts an island. Two islands meet at a pass (a saddle point), where the one with
the lower summit ends. Nodes are given by their flat indices.
"""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from core.arrays import Floats, Ints

# A summit that rises above its pass by less than this share of its height is a ripple, and no hill.
LEAST_PROMINENCE = 0.02


@dataclass(frozen=True, eq=False)
class Grid:
    """A product grid in the data's units."""

    ticks: tuple[Floats, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.ticks))

    @cached_property
    def places(self) -> Floats:
        """The coordinates of the nodes, with shape (nodes, d)."""
        return np.column_stack([x.ravel() for x in np.meshgrid(*self.ticks, indexing="ij")])

    @cached_property
    def sides(self) -> Floats:
        """The sides of the cell around each node, with shape (nodes, d)."""
        return Grid(tuple(map(np.gradient, self.ticks))).places

    @cached_property
    def volumes(self) -> Floats:
        return reduce(np.multiply, self.sides.T)


class Landscape(NamedTuple):
    """A fitted density, by its height at each node of a grid."""

    grid: Grid
    heights: Floats

    def at(self, places: Floats) -> Floats:
        """The heights at places of shape (..., d), by linear interpolation. They are zero beyond the grid."""
        indices = [
            np.interp(places[..., axis], ticks, np.arange(len(ticks)), left=-1, right=-1)
            for axis, ticks in enumerate(self.grid.ticks)
        ]
        return ndimage.map_coordinates(self.heights.reshape(self.grid.shape), indices, order=1)


class Hill(NamedTuple):
    """An island, just before it meets another."""

    summit: int
    nodes: Ints
    excess: Floats  # the mass above the level of the pass, at each of the nodes
    catchment: Ints  # all the nodes from which the steepest way leads up to it


class Pass(NamedTuple):
    node: int
    lower: Hill
    higher: Hill
    # A hill may be a range of several. These are the parts of the two that adjoin the pass, each with one summit.
    nearest: tuple[Hill, ...]
    rim: Ints  # the nodes that every way from the lower hill to higher ground must cross


def find_passes(grid: Grid, heights: Floats, least_mass: float) -> list[Pass]:
    """The pass of every hill but the highest, if the hill has this much mass above its pass."""
    heights = heights.ravel()
    # Ranks break the ties on a plateau, and from here on they stand for the nodes.
    node_of_rank = np.argsort(heights, kind="stable")
    ranks = np.argsort(node_of_rank).reshape(grid.shape)
    basins = _basins(ranks, node_of_rank)
    islands = {summit: [summit] for summit in np.unique(basins).tolist()}
    island_of = {summit: summit for summit in islands}
    nodes_of = {summit: nodes for summit, (nodes,) in ndimage.value_indices(basins.ravel()).items()}

    def hill(summits: list[int], level: float) -> Hill:
        catchment = np.concatenate([nodes_of[summit] for summit in summits])
        nodes = catchment[heights[catchment] > level]
        return Hill(int(node_of_rank[max(summits)]), nodes, (heights[nodes] - level) * grid.volumes[nodes], catchment)

    passes = []
    for crossing, *neighbours in _crossings(ranks, basins):
        lower, higher = sorted(island_of[basin] for basin in neighbours)
        if lower == higher:
            continue
        node = int(node_of_rank[crossing])
        level = heights[node]
        if level < (1 - LEAST_PROMINENCE) * heights[node_of_rank[lower]]:
            ending = hill(islands[lower], level)
            if ending.excess.sum() >= least_mass:
                inside = np.isin(basins, islands[lower])
                rim = np.flatnonzero(ndimage.maximum_filter(inside, size=3, mode="nearest") & ~inside)
                nearest = tuple(hill([basin], level) for basin in neighbours)
                passes.append(Pass(node, ending, hill(islands[higher], level), nearest, rim))
        island_of |= dict.fromkeys(islands[lower], higher)
        islands[higher] += islands.pop(lower)
    return passes


def _basins(ranks: Ints, node_of_rank: Ints) -> Ints:
    """For each node, the rank of the summit that is reached by always stepping to the highest neighbour."""
    uphill = ndimage.maximum_filter(ranks, size=3, mode="nearest").ravel()[node_of_rank]
    while not np.array_equal(further := uphill[uphill], uphill):
        uphill = further
    return uphill[ranks]


def _crossings(ranks: Ints, basins: Ints) -> Iterator[list[int]]:
    """For each two basins that touch, the rank of the highest way between them and the two basins. Highest first."""
    padded = np.pad(np.array([ranks, basins]), [(0, 0)] + [(1, 1)] * ranks.ndim, "edge")
    found = []
    for offset in itertools.product(range(3), repeat=ranks.ndim):
        window = [slice(start, start + length) for start, length in zip(offset, ranks.shape, strict=True)]
        next_ranks, next_basins = padded[:, *window]
        found.append(np.array([np.minimum(ranks, next_ranks), basins, next_basins])[:, basins < next_basins])
    ways = np.concatenate(found, axis=1)
    ways = ways[:, np.argsort(-ways[0], kind="stable")]
    _, highest = np.unique(ways[1] * ranks.size + ways[2], return_index=True)
    return iter(ways[:, np.sort(highest)].T.tolist())
